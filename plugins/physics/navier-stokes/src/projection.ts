import type { GridField, PoissonSolver, PreparedPoisson } from "@isofront/grid";
import type { PreparedJump } from "@isofront/incompressible";
import { RunError } from "@isofront/kernel";
import {
  BoxList,
  Constant,
  input,
  maximum,
  optional,
  output,
  scalar,
  stencil,
  Variable,
  type Bound,
  type Call,
  type Seen,
} from "@isofront/stencil";
import type { Flow } from "./flow.js";
import { prepareOpenBoundaries } from "./open-boundaries.js";
import type { PressureStage } from "./solids/pressure-stage.js";

const MOST_ITERATIONS = 200;
/** A fluid at rest is judged against this share of the speed that its forces would give it in a step, unopposed. */
const AT_REST = 1e-3;

/** The forces on a flow. All but `gravity` and `extraWeights` are per volume, and at faces. */
const forces = {
  tension: [input],
  gravity: [scalar],
  bodyForces: [[input]],
  extraWeights: [input],
} as const;

/** What acts on the faces. `tensioned` is 1 on those where surface tension does. */
const driving = {
  forces,
  tensioned: [input],
  aperture: [input],
  mobility: [input],
  isDriven: scalar,
} as const;

/** The acceleration that the pressure has to answer, on the face k along axis a. */
function drive(
  { forces, tensioned, aperture, mobility, isDriven }: Seen<typeof driving>,
  a: number,
  k: number,
): number {
  const force = forces.bodyForces.reduce(
    (total, vector) => total + vector[a].at(a, k),
    tensioned[a].at(a, k) > 0 ? forces.tension[a].at(a, k) : 0,
  );
  const weight = forces.extraWeights.reduce(
    (total, extra) => total + (extra.at(a, k) + extra.at(a, k - 1)) / 2,
    1,
  );
  return isDriven > 0 && aperture[a].at(a, k) > 0
    ? weight * forces.gravity[a] + mobility[a].at(a, k) * force
    : 0;
}

const step = { drive, driving, h: [scalar], gradientScale: [scalar], tau: scalar } as const;

const assemble = stencil(
  "navierStokes.pressureEquation",
  {
    ...step,
    weights: [input],
    volume: scalar,
    openCells: scalar,
    divergences: [scalar],
    trial: [input],
    excess: optional([input]),
    velocity: [scalar],
    conductance: [output],
    rightSide: output,
    speed: maximum,
    unopposed: maximum,
  },
  ({
    drive,
    driving,
    axes,
    h,
    gradientScale,
    tau,
    weights,
    volume,
    openCells,
    divergences,
    trial,
    excess,
    velocity,
    conductance,
    rightSide,
    speed,
    unopposed,
  }) => {
    let outflow = 0;
    for (const a of axes) {
      const flux = (k: number): number =>
        weights[a].at(a, k) *
        (excess === undefined
          ? trial[a].at(a, k) / tau + drive(driving, a, k)
          : (trial[a].at(a, k) + excess[a].at(a, k)) / tau +
            driving.aperture[a].at(a, k) * drive(driving, a, k));
      outflow += (flux(1) - flux(0)) / h[a];
      speed.add(Math.max(Math.abs(trial[a].here), Math.abs(trial[a].at(a, 1)), Math.abs(velocity[a])));
      unopposed.add(Math.abs(drive(driving, a, 0)));
    }
    for (const a of axes)
      conductance[a].set(
        (driving.aperture[a].here * gradientScale[a] * weights[a].here * driving.mobility[a].here) /
          h[a] ** 2,
      );
    // No fluid can be made in a cell that has no way out.
    const isOpen = (): boolean =>
      Math.max(...axes.flatMap((a) => [0, 1].map((k) => driving.aperture[a].at(a, k)))) > 0;
    const made = divergences.reduce((total, divergence) => total + divergence, 0);
    const source = divergences.length > 0 ? (volume * openCells * made) / tau - outflow : -outflow;
    rightSide.set(excess === undefined || isOpen() ? source : 0);
    if (divergences.length > 0) speed.add(Math.abs(made) * Math.min(...h));
  },
);

/** On the high side of the grid, where `assemble` does not come. */
const conductOutflow = stencil(
  "navierStokes.outflowConductance",
  {
    h: scalar,
    aperture: scalar,
    gradientScale: scalar,
    weight: scalar,
    mobility: scalar,
    conductance: output,
  },
  ({ h, aperture, gradientScale, weight, mobility, conductance }) =>
    conductance.set((aperture * gradientScale * weight * mobility) / h ** 2),
);

const correct = stencil(
  "navierStokes.project",
  {
    ...step,
    dt: scalar,
    pressure: input,
    trial: [scalar],
    acceleration: [output],
    velocity: [output],
    velocityRate: [output],
  },
  ({
    drive,
    driving,
    axes,
    h,
    gradientScale,
    tau,
    dt,
    pressure,
    trial,
    acceleration,
    velocity,
    velocityRate,
  }) => {
    for (const a of axes) {
      const gradient =
        driving.aperture[a].here > 0 ? (gradientScale[a] * (pressure.here - pressure.at(a, -1))) / h[a] : 0;
      const next = drive(driving, a, 0) - driving.mobility[a].here * gradient;
      const projected = trial[a] + tau * next;
      velocityRate[a].set((projected - velocity[a].here) / dt);
      velocity[a].set(projected);
      acceleration[a].set(next);
    }
  },
);

/** What a projection is made of. */
export interface ProjectionParts {
  readonly forces: Bound<typeof forces>;
  readonly divergences: readonly GridField[];
  readonly jump: PreparedJump | undefined;
  readonly solver: PoissonSolver;
  readonly tolerance: number;
  readonly solids: PressureStage | undefined;
}

/**
 * Gives `trial` the acceleration that leaves the velocity no divergence but that of the sources. The viscous step saw the
 * last acceleration, so this is an incremental projection. Gravity, surface tension and the pressure gradient meet on the
 * same faces, so a fluid at rest stays so.
 */
export class Projection {
  private readonly openBoundaries: () => void;
  private readonly withBodies: (solve: () => number) => number;
  private readonly assemble: Call<{ speed: number; unopposed: number }>;
  private readonly highSides: Call[];
  private readonly correct: Call;
  private readonly poisson: PreparedPoisson;
  private readonly conductance: GridField;
  private readonly isDriven = new Variable();

  constructor(
    private readonly flow: Flow,
    private readonly parts: ProjectionParts,
  ) {
    const { grid, boundaries, pressure, tau, dt } = flow;
    const { forces, solids } = parts;
    const work = grid.workspace();
    const velocity = flow.velocity.components;
    const mobility = flow.mobility.components;
    const { passable, active, aperture, gradientScale } = flow.passages;
    const weights = grid.weights.face;
    const h = grid.spacing;
    const tensioned = parts.jump?.actsOnOutflows ? aperture : passable;
    const driving = { forces, tensioned, aperture, mobility, isDriven: this.isDriven };
    const shared = { driving, h, gradientScale, tau, trial: flow.trial.components };
    const conductance = (this.conductance = work.field("conductance", { location: "faces", ghosts: 1 }));
    const rightSide = work.field("pressureSource", { ghosts: 1 });
    this.openBoundaries = prepareOpenBoundaries(flow);
    this.withBodies = solids?.prepareSolves(rightSide) ?? ((solve) => solve());
    this.assemble = grid.bind(assemble, {
      ...shared,
      weights,
      volume: grid.weights.cell,
      openCells: flow.solids?.openCells ?? new Constant(1),
      excess: solids?.excess,
      divergences: parts.divergences,
      velocity,
      conductance: conductance.components,
      rightSide,
    });
    this.highSides = grid.axes.map((axis) => {
      const face = {
        h: h[axis],
        aperture: aperture[axis],
        gradientScale: gradientScale[axis],
        weight: weights[axis],
        mobility: mobility[axis],
      };
      const faces = grid.facesOn({ axis, high: true });
      return grid.bind(conductOutflow, { ...face, conductance: conductance.components[axis] }, faces);
    });
    const singular = boundaries.outflows.length === 0;
    this.poisson = parts.solver.prepare({
      solution: pressure,
      rightSide,
      conductance,
      singular,
      active,
      coupling: solids?.coupling,
      workspace: work,
    });
    const beyond = boundaries.outflows.flatMap(({ side }) => (side.high ? grid.facesOn(side).boxes : []));
    const faces = new BoxList(grid.dimension, [grid.allCells.hull, ...beyond]);
    this.correct = grid.bind(
      correct,
      {
        ...shared,
        dt,
        pressure,
        velocity,
        acceleration: flow.acceleration.components,
        velocityRate: flow.velocityRate.components,
      },
      faces,
    );
  }

  /** Sets `pressure`, `acceleration`, `velocity` and `velocityRate`. Returns the iterations of the pressure solve. */
  run(): number {
    return this.project(true);
  }

  /** The same with no force acting, so that `trial` only loses its divergence. */
  removeDivergence(): void {
    this.project(false);
  }

  private project(driven: boolean): number {
    this.isDriven.value = Number(driven);
    const { grid, tau, velocity, acceleration, velocityRate } = this.flow;
    const { jump, tolerance, solids } = this.parts;
    if (driven) jump?.updateTension();
    this.openBoundaries();
    solids?.begin(driven);
    grid.claimWorkspace();
    const { speed, unopposed } = this.assemble.run();
    for (const call of this.highSides) call.run();
    grid.fillGhosts(this.conductance);
    const scale = Math.max(speed / tau.value, AT_REST * unopposed) / Math.min(...grid.spacing);
    const iterations = this.withBodies(() => this.solve(tolerance * scale));
    if (driven) jump?.afterSolve?.();
    this.correct.run();
    for (const field of [velocity, acceleration, velocityRate]) grid.fillGhosts(field);
    solids?.finish();
    return iterations;
  }

  private solve(absolute: number): number {
    this.poisson.update();
    const { converged, iterations, residual } = this.poisson.solve({
      absolute,
      relative: 1e-13,
      maxIterations: MOST_ITERATIONS,
    });
    if (!converged && !Number.isNaN(residual)) {
      throw new RunError({
        field: "pressure",
        what: `the solve did not converge in ${iterations} iterations`,
        cure: "Check that every inflow has a way out. Else raise the tolerance, or lower the ratio of the densities.",
      });
    }
    return iterations;
  }
}
