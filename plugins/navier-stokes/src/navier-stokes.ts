import { checkVector } from "@isofront/expression";
import { GRID, type Grid, type GridField } from "@isofront/grid";
import {
  component,
  InputError,
  INTERFACE,
  optional,
  PHYSICS,
  TIME,
  token,
  type Diagnostics,
  type Motion,
  type Physics,
  type Quantity,
  type Region,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
} from "@isofront/kernel";
import { Constant } from "@isofront/stencil";
import { Walls } from "./boundaries.js";
import { FlowFields } from "./flow-fields.js";
import { prepareMomentum } from "./momentum.js";
import { prepareDiagnostics, prepareFields } from "./observations.js";
import { options, type Options } from "./options.js";
import { Projection } from "./projection.js";
import { prepareStepLimits } from "./step-limits.js";
import { prepareViscosities } from "./viscosity.js";

/** The work of the latest step's solves. */
export interface SolverEffort {
  pressureIterations: number;
  viscousIterations: number;
}

/** Gives the work of the flow's latest solves. */
export const SOLVER_EFFORT = token<Readonly<SolverEffort>>("solver effort");

function check(grid: Grid, region: Region | undefined, given: Options): void {
  for (const key of ["gravity", "force", "velocity"] as const) checkVector(grid, given[key], [key]);
  if (grid.dimension < 2) throw new InputError("navier-stokes needs a mesh of 2 or 3 dimensions");
  if (region && !given.inside)
    throw new InputError("missing; expected { density, viscosity }, since there is an interface", ["inside"]);
  if (!region && given.inside)
    throw new InputError("there is no interface to hold this fluid. Add one, or give outside alone", [
      "inside",
    ]);
}

/**
 * ρ(∂u/∂t + u·∇u) = −∇p + ∇·(2μD) + ρg + f and ∇·u = 0, with the jump σκ in p, on a staggered grid.
 *
 * The front moves first, with the velocity extrapolated in time. The momentum then takes a BDF2 step with the front
 * in its new place. Each is of second order, and for a capillary wave the pair is exactly the leapfrog scheme, which
 * neither damps nor drives it. There is one pressure solve per step.
 */
class NavierStokes implements Physics {
  readonly motion: Motion;
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly diagnostics: () => Diagnostics;
  readonly effort: SolverEffort = { pressureIterations: 0, viscousIterations: 0 };
  private readonly flow: FlowFields;
  private readonly projection: Projection;
  private readonly momentum: () => number;
  private readonly limits: (lastStep: number) => StepLimit[];
  /** Sets `trial` to weights[0] · velocity + weights[1] · slope. */
  private readonly combine: (weights: readonly number[]) => void;
  /** Bring densities, tension, viscosities and forces to the present front and a time. */
  private readonly refreshes: ((time: number) => void)[] = [];
  private readonly setInitialVelocity: (time: number) => void;
  private readonly duration: number;
  private time = 0;
  private lastStep = 0;

  constructor(given: Options, grid: Grid, region: Region | undefined, time: TimeSettings) {
    check(grid, region, given);
    this.duration = time.end - time.start;
    const { outside, inside = outside, surfaceTension } = given;
    const density = { inside: inside.density, outside: outside.density };
    const flow = (this.flow = new FlowFields(grid, new Walls(grid, given.boundaries)));
    const assignment = (field: GridField, vector: readonly Quantity[]): ((time: number) => void) => {
      const parts = field.components.map((part, axis) => grid.assignment(part, vector[axis]));
      return (time) => parts.forEach((assign) => assign(time));
    };

    const jump = region && given.pressureJump.prepare({ region, density, surfaceTension, ...flow });
    this.refreshes.push(
      jump
        ? () => jump.update()
        : assignment(
            flow.mobility,
            grid.axes.map(() => 1 / outside.density),
          ),
    );
    const viscosity = { inside: inside.viscosity, outside: outside.viscosity };
    const viscous = prepareViscosities(grid, region ? grid.own(region.fraction()) : 0, viscosity);
    this.refreshes.push(() => {
      region?.fraction();
      viscous.update();
    });
    const zeros = grid.axes.map(() => new Constant(0));
    const force = given.force && grid.field("force", { location: "faces", boundary: flow.walls.change });
    if (force) this.refreshes.push(assignment(force, given.force!), () => grid.fillGhosts(force));

    this.momentum = prepareMomentum(flow, viscous.bound, given.tolerance);
    const forces = { gravity: given.gravity ?? zeros, force: force?.components ?? zeros };
    this.projection = new Projection(flow, forces, given.pressureSolver, given.tolerance);
    this.limits = prepareStepLimits(flow, given, time);
    this.combine = grid.combination(flow.trial, [flow.velocity, flow.slope]);
    this.setInitialVelocity = assignment(flow.trial, given.velocity ?? grid.axes.map(() => 0));

    this.motion = {
      velocity: flow.trial,
      walls: grid.boundaries,
      update: (time) => this.extrapolate(time - this.time),
    };
    this.diagnostics = prepareDiagnostics(flow, region);
    this.fields = prepareFields(flow, region, density);
    this.state = {
      fields: [flow.velocity, flow.slope, flow.push, flow.pressure, ...(jump?.fields ?? [])],
      save: () => ({ time: this.time, lastStep: this.lastStep }),
      restore: ({ time, lastStep }) =>
        void ([this.time, this.lastStep] = [time as number, lastStep as number]),
    };
  }

  start(time: number): void {
    const { grid, velocity, trial, slope, push, pressure, tau, dt } = this.flow;
    this.time = time;
    for (const refresh of this.refreshes) refresh(time);
    this.setInitialVelocity(time);
    grid.fillGhosts(trial);
    pressure.values.fill(0);
    tau.value = dt.value = 1;
    this.projection.run(false);
    for (const field of [slope, push, pressure]) field.values.fill(0);

    // A short step with the front held still finds the first pressure and acceleration, and is then taken back.
    const initial = grid.read(velocity);
    this.advanceMomentum(0.01 * Math.min(this.duration || 1, ...this.stepLimits().map(({ step }) => step)));
    grid.write(velocity, initial);
  }

  stepLimits(): StepLimit[] {
    return this.limits(this.lastStep);
  }

  afterMove({ time, dt }: Step): void {
    for (const refresh of this.refreshes) refresh(time + dt);
    this.advanceMomentum(dt);
    [this.time, this.lastStep] = [time + dt, dt];
  }

  private advanceMomentum(dt: number): void {
    const { flow, effort, lastStep } = this;
    flow.dt.value = dt;
    flow.tau.value = lastStep > 0 ? (dt * (dt + lastStep)) / (2 * dt + lastStep) : dt;
    this.extrapolate(dt);
    effort.viscousIterations = this.momentum();
    effort.pressureIterations = this.projection.run();
  }

  private extrapolate(ahead: number): void {
    this.combine([1, ahead]);
    this.flow.grid.fillGhosts(this.flow.trial);
  }
}

/** The `navier-stokes` physics. */
export const navierStokes = component({
  kind: PHYSICS,
  type: "navier-stokes",
  description: "Incompressible flow of one or two fluids, with surface tension, gravity and viscosity.",
  options,
  needs: { grid: GRID, time: TIME, representation: optional(INTERFACE) },
  provides: { effort: SOLVER_EFFORT },
  create: (given, { grid, time, representation }) =>
    new NavierStokes(given, grid, representation?.regions[0], time),
});
