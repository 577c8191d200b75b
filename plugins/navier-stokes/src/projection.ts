import type { GridField, PoissonSolver, PreparedPoisson } from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import { input, maximum, output, scalar, stencil, Variable, type Call, type Source } from "@isofront/stencil";
import type { FlowFields } from "./flow-fields.js";

const MOST_ITERATIONS = 200;
/** A fluid at rest is judged against this share of the speed that its forces would give it in a step, unopposed. */
const AT_REST = 1e-3;

/** The accelerations that the pressure has to answer. */
const driving = {
  open: [input],
  mobility: [input],
  tension: [input],
  force: [input],
  gravity: [scalar],
  driven: scalar,
};

const assemble = stencil(
  "navierStokes.pressureEquation",
  {
    driving,
    h: [scalar],
    tau: scalar,
    weights: [input],
    trial: [input],
    push: [input],
    conductance: [output],
    rightSide: output,
    speed: maximum,
    unopposed: maximum,
  },
  ({
    driving: { open, mobility, tension, force, gravity, driven },
    axes,
    h,
    tau,
    weights,
    trial,
    push,
    conductance,
    rightSide,
    speed,
    unopposed,
  }) => {
    let outflow = 0;
    for (const a of axes) {
      const drive = (k: number): number =>
        driven *
        open[a].at(a, k) *
        (gravity[a] + mobility[a].at(a, k) * (tension[a].at(a, k) + force[a].at(a, k)));
      const flux = (k: number): number =>
        weights[a].at(a, k) * (trial[a].at(a, k) / tau + drive(k) - push[a].at(a, k));
      outflow += (flux(1) - flux(0)) / h[a];
      conductance[a].set((open[a].here * weights[a].here * mobility[a].here) / h[a] ** 2);
      speed.add(Math.abs(trial[a].here));
      unopposed.add(Math.abs(drive(0)));
    }
    rightSide.set(-outflow);
  },
);

const correct = stencil(
  "navierStokes.project",
  {
    driving,
    h: [scalar],
    tau: scalar,
    dt: scalar,
    pressure: input,
    trial: [scalar],
    push: [output],
    velocity: [output],
    slope: [output],
  },
  ({
    driving: { open, mobility, tension, force, gravity, driven },
    axes,
    h,
    tau,
    dt,
    pressure,
    trial,
    push,
    velocity,
    slope,
  }) => {
    for (const a of axes) {
      const gradient = (pressure.here - pressure.at(a, -1)) / h[a];
      const drive = gravity[a] + mobility[a].here * (tension[a].here + force[a].here);
      const next = open[a].here * (driven * drive - mobility[a].here * gradient);
      const projected = trial[a] + tau * (next - push[a].here);
      slope[a].set((projected - velocity[a].here) / dt);
      velocity[a].set(projected);
      push[a].set(next);
    }
  },
);

/** The forces on a flow beside tension. */
export interface BodyForces {
  readonly gravity: readonly Source[];
  /** Per volume, at faces. */
  readonly force: readonly Source[];
}

/**
 * Replaces the last step's push in `trial` by the one that leaves the velocity free of divergence (an incremental
 * projection). Gravity, tension and the pressure gradient meet on the same faces, so a fluid at rest stays so.
 */
export class Projection {
  private readonly assemble: Call<{ speed: number; unopposed: number }>;
  private readonly correct: Call;
  private readonly poisson: PreparedPoisson;
  private readonly conductance: GridField;
  private readonly driven = new Variable();

  constructor(
    private readonly flow: FlowFields,
    forces: BodyForces,
    solver: PoissonSolver,
    private readonly tolerance: number,
  ) {
    const { grid, pressure, tau, dt } = flow;
    const [trial, push, velocity, slope] = [flow.trial, flow.push, flow.velocity, flow.slope].map(
      (field) => field.components,
    );
    const driving = {
      open: grid.innerFaces,
      mobility: flow.mobility.components,
      tension: flow.tension.components,
      ...forces,
      driven: this.driven,
    };
    const shared = { driving, h: grid.spacing, tau, trial, push };
    const conductance = (this.conductance = grid.field("conductance", {
      location: "faces",
      ghosts: 1,
      boundary: () => undefined,
    }));
    const rightSide = grid.field("pressureSource", { ghosts: 1 });
    this.assemble = grid.bind(assemble, {
      ...shared,
      weights: grid.weights.face,
      conductance: conductance.components,
      rightSide,
    });
    this.poisson = solver.prepare({ solution: pressure, rightSide, conductance, singular: true });
    this.correct = grid.bind(correct, { ...shared, dt, pressure, velocity, slope });
  }

  /**
   * Sets `pressure`, `push`, `velocity` and `slope`. Returns the iterations of the pressure solve.
   * @param driven - If false, no force acts, and `trial` only loses its divergence.
   */
  run(driven = true): number {
    this.driven.value = Number(driven);
    const { grid, tau, velocity, push, slope } = this.flow;
    const { speed, unopposed } = this.assemble.run();
    grid.fillGhosts(this.conductance);
    this.poisson.update();
    const scale = Math.max(speed / tau.value, AT_REST * unopposed) / Math.min(...grid.spacing);
    const { converged, iterations, residual } = this.poisson.solve({
      absolute: this.tolerance * scale,
      relative: 1e-13,
      maxIterations: MOST_ITERATIONS,
    });
    if (!converged && !Number.isNaN(residual)) {
      const cure = "Raise the tolerance of navier-stokes, or lower the ratio of the densities.";
      throw new RunError({
        field: "pressure",
        what: `the solve did not converge in ${iterations} iterations`,
        cure,
      });
    }
    this.correct.run();
    for (const field of [velocity, push, slope]) grid.fillGhosts(field);
    return iterations;
  }
}
