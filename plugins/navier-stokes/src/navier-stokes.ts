import { checkVector } from "@isofront/expression";
import type { PreparedJump } from "@isofront/ghost-fluid";
import { ghostValue, GRID, mirror, type Grid, type GridField } from "@isofront/grid";
import {
  bdf2Span,
  BODY_FORCE,
  DIVERGENCE_SOURCE,
  FLOW,
  FlowBoundaries,
  flowOutputFields,
  Fluids,
  prepareFlowDiagnostics,
  type BodyForce,
  type DivergenceSource,
} from "@isofront/incompressible";
import {
  all,
  component,
  InputError,
  INTERFACE,
  optional,
  PHYSICS,
  TIME,
  token,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Physics,
  type Quantity,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
} from "@isofront/kernel";
import { Constant, output, scalar, stencil } from "@isofront/stencil";
import { checkSources, prepareMixture } from "./expansion.js";
import { Flow } from "./flow.js";
import type { PreparedTransport } from "./momentum/transport.js";
import { options, type Options } from "./options.js";
import { blockedBy, Passages } from "./passages.js";
import { Projection } from "./projection.js";
import { prepareStepLimits } from "./step-limits.js";
import type { PreparedViscousStep } from "./viscosity/kinds.js";

/** The work of the latest step's solves. */
export interface SolverEffort {
  pressureIterations: number;
  viscousIterations: number;
}

/** Gives the work of the flow's latest solves. */
export const SOLVER_EFFORT = token<Readonly<SolverEffort>>("solver effort");

const stopInSolids = stencil(
  "navierStokes.stop",
  { reach: [scalar], trial: [output] },
  ({ axes, reach, trial }) => {
    for (const a of axes) if (reach[a] === 0) trial[a].set(0);
  },
);

function makeFlow(
  grid: Grid,
  given: Options,
  representation: InterfaceRepresentation | undefined,
  sources: readonly DivergenceSource[],
): Flow {
  for (const key of ["gravity", "force", "velocity"] as const) checkVector(grid, given[key], [key]);
  if (grid.dimension < 2) throw new InputError("navier-stokes needs a mesh of 2 or 3 dimensions");
  const obstacle = given.obstacle?.on(grid, ["obstacle"]);
  const sides = obstacle ? blockedBy(grid, obstacle, given.boundaries) : given.boundaries;
  const boundaries = new FlowBoundaries(grid, { ...given, boundaries: sides });
  const fluids = Fluids.of(grid, given, representation);
  const massShare = checkSources(sources, { boundaries, fluids }, given);
  return new Flow(grid, fluids, boundaries, new Passages(grid, boundaries, obstacle), massShare);
}

function assignment(field: GridField, vector: readonly Quantity[]): (time: number) => void {
  const parts = field.components.map((part, axis) => field.mesh.assignment(part, vector[axis]));
  return (time) => parts.forEach((assign) => assign(time));
}

/**
 * ρ(∂u/∂t + u·∇u) = −∇p + ∇·(2μD) + ρg + f and ∇·u = 0 or a given source, with the jump σκ in p, on a staggered grid.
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
  private readonly transport: PreparedTransport;
  private readonly viscous: PreparedViscousStep;
  private readonly projection: Projection;
  private readonly limits: (lastStep: number) => StepLimit[];
  /** Bring the density, the added viscosity and the force to the present front and a time. */
  private readonly refreshes: ((time: number) => void)[] = [];
  private readonly setInitialVelocity: (time: number) => void;
  private lastStep = 0;

  constructor(
    readonly flow: Flow,
    given: Options,
    private readonly time: TimeSettings,
    pushes: readonly BodyForce[],
    sources: readonly DivergenceSource[],
    representation: InterfaceRepresentation | undefined,
  ) {
    const { grid, fluids, boundaries, mobility, pressure } = flow;
    this.transport = given.momentum.prepare(flow);
    const added = given.addedViscosity?.prepare(flow);
    const viscousWork = grid.workspace();
    const stress = given.viscousStress.prepare(flow, viscousWork, added?.viscosity);
    this.viscous = given.viscousStep.prepare(flow, stress, viscousWork, given.tolerance);

    const zeros = grid.axes.map(() => new Constant(0));
    const tension = flow.push;
    // No pressure can bear a weight along a periodic axis. There the weight of part of a cell has to count.
    const falls = grid.axes.some((a) => grid.periodic[a] && given.gravity?.[a]);
    const borne = given.gravity?.map((g, a) => (grid.periodic[a] ? 0 : g));
    const prefersVolumeDensity =
      falls ||
      (fluids.differWidely && !representation?.feelsShearInCells) ||
      given.viscousStress.needsVolumeDensity ||
      given.viscousStep.needsVolumeDensity;
    const problem = {
      fluids,
      mobility,
      tension,
      pressure,
      before: flow.before,
      open: flow.passages.open,
      gravity: borne,
      prefersVolumeDensity,
    };
    const jump: PreparedJump | undefined =
      fluids.within.length > 0 && !flow.massShare
        ? given.pressureJump.prepare({ ...problem, stressJump: stress.stressJump })
        : undefined;
    const uniform = grid.axes.map(() => 1 / fluids.outside.density);
    if (flow.massShare && stress.stressJump)
      throw new InputError("expected laminate or smoothed, since mass crosses the front in a band", [
        "viscousStress",
      ]);
    const mixture = flow.massShare && prepareMixture(flow, flow.massShare);
    if (mixture) this.refreshes.push(mixture.update);
    else this.refreshes.push(jump ? () => jump.updateDensity() : assignment(mobility, uniform));
    if (added) this.refreshes.push(() => added.update());
    const forces = {
      tension: jump ? tension.components : zeros,
      gravity: given.gravity ?? zeros,
      bodyForces: [
        ...this.bindForce(given.force),
        ...pushes.flatMap(({ force }) => (force ? [force.components] : [])),
      ],
      extraWeights: pushes.flatMap(({ extraWeight }) => extraWeight ?? []),
    };
    if (forces.extraWeights.length > 0 && !given.gravity)
      throw new InputError("missing; expected one entry per axis, since another physics adds buoyancy", [
        "gravity",
      ]);
    const { solver, tolerance } = given;
    const divergences = sources.flatMap(({ divergence }) => divergence ?? []);
    this.projection = new Projection(flow, { forces, divergences, jump, solver, tolerance });
    this.limits = prepareStepLimits(flow, given, this.transport.scheme, time);
    const assign = assignment(flow.trial, given.velocity ?? grid.axes.map(() => 0));
    const stop = grid.bind(stopInSolids, { reach: flow.passages.reach, trial: flow.trial.components });
    this.setInitialVelocity = (time) => (assign(time), void stop.run());

    this.motion = {
      ...boundaries.motion,
      velocity: flow.trial,
      update: (time) => flow.extrapolate(time - flow.time),
    };
    this.diagnostics = prepareFlowDiagnostics(flow);
    this.fields = {
      ...flowOutputFields(flow),
      ...(mixture && { density: mixture.density }),
      ...this.transport.fields,
      ...(added && { addedViscosity: () => (added.update(), added.viscosity) }),
      ...(flow.passages.solid && { solid: () => flow.passages.solid! }),
    };
    this.state = {
      fields: [
        flow.velocity,
        flow.slope,
        flow.push,
        pressure,
        ...(jump?.fields ?? []),
        ...(this.transport.state ?? []),
      ],
      save: () => ({ time: flow.time, lastStep: this.lastStep }),
      restore: ({ time, lastStep }) => {
        [flow.time, this.lastStep] = [time as number, lastStep as number];
        flow.fillAhead(flow.velocity, 0);
        grid.fillGhosts(pressure);
      },
    };
  }

  /** A force of plain numbers needs no field. */
  private bindForce(force: Options["force"]): (readonly (GridField | number)[])[] {
    if (!force) return [];
    if (force.every((part) => typeof part === "number")) return [force];
    const field = this.flow.grid.field("force", { location: "faces" });
    this.refreshes.push(assignment(field, force), () => field.mesh.fillGhosts(field));
    return [field.components];
  }

  start(time: number): void {
    const { flow } = this;
    const { grid, velocity, trial, slope, push, pressure, tau, dt } = flow;
    flow.time = time;
    flow.passages.start();
    this.refresh(time);
    this.setInitialVelocity(time);
    flow.fillAhead(trial, 0);
    tau.value = dt.value = 1;
    // Taking the divergence out is no step in time, so the pressure on an outflow must not act either.
    grid.setBoundary(pressure, ({ name }) => (flow.boundaries.isOutflow(name) ? ghostValue(0) : mirror));
    this.projection.run(false);
    grid.setBoundary(pressure, flow.boundaries.pressure);
    for (const field of [slope, push, pressure]) field.values.fill(0);

    // A short step with the front held still finds the first pressure and acceleration, and is then taken back.
    const { step: span = this.time.end - this.time.start || 1 } = this.time;
    this.beforeMove();
    this.advanceMomentum(0.01 * Math.min(span, ...this.stepLimits().map(({ step }) => step)));
    grid.combination(velocity, [velocity, slope])([1, -dt.value]);
    flow.fillAhead(velocity, 0);
  }

  stepLimits(): StepLimit[] {
    if (!this.viscous.stepLimit) return this.limits(this.lastStep);
    this.refresh(this.flow.time);
    return [...this.limits(this.lastStep), this.viscous.stepLimit()];
  }

  beforeMove(): void {
    this.flow.keepFront();
  }

  afterMove({ time, dt }: Step): void {
    this.refresh(time + dt);
    this.advanceMomentum(dt);
    [this.flow.time, this.lastStep] = [time + dt, dt];
  }

  private refresh(time: number): void {
    for (const refresh of this.refreshes) refresh(time);
  }

  private advanceMomentum(dt: number): void {
    const { flow, effort, lastStep } = this;
    flow.dt.value = dt;
    flow.tau.value = bdf2Span(dt, lastStep);
    this.transport.predict();
    effort.viscousIterations = this.viscous.run();
    flow.fillAhead(flow.trial, dt);
    effort.pressureIterations = this.projection.run();
    this.transport.afterProjection?.();
  }
}

/** The `navier-stokes` physics. */
export const navierStokes = component({
  kind: PHYSICS,
  type: "navier-stokes",
  distributes: true,
  description: "Incompressible flow of one, two or more fluids, with surface tension, gravity and viscosity.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: optional(INTERFACE),
    pushes: all(BODY_FORCE),
    sources: all(DIVERGENCE_SOURCE),
  },
  provides: { effort: SOLVER_EFFORT, flow: FLOW },
  create: (given, { grid, time, representation, pushes, sources }) =>
    new NavierStokes(
      makeFlow(grid, given, representation, sources),
      given,
      time,
      pushes,
      sources,
      representation,
    ),
});
