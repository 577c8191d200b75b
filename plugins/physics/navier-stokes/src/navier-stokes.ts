import { checkVector } from "@isofront/expression";
import {
  ghostValue,
  GRID,
  mirror,
  SOLIDS,
  VOLUME_FLUXES,
  type Grid,
  type Solids,
  type VolumeFluxes,
} from "@isofront/grid";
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
import { prepareEnergies, VolumeBudget, watchEnergy } from "@isofront/incompressible/internal";
import {
  all,
  component,
  InputError,
  INTERFACE,
  later,
  optional,
  PHYSICS,
  TIME,
  token,
  WARNINGS,
  WRITTEN_CASE,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Physics,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
  type Warnings,
} from "@isofront/kernel";
import { blockedBy } from "@isofront/solids/internal";
import { warnOfCoarseFront } from "./coarse-front.js";
import { prepareDensity } from "./density.js";
import { checkSources } from "./expansion.js";
import { isUndriven, stillEnergy } from "./undriven.js";
import { warnOfFalseEnergy } from "./false-energy.js";
import { Flow } from "./flow.js";
import { prepareForces } from "./forces.js";
import { prepareInitialVelocity } from "./initial-velocity.js";
import type { PreparedTransport } from "./momentum/transport.js";
import { options, type Options } from "./options.js";
import { Passages } from "./passages.js";
import { Projection } from "./projection.js";
import { warnOfSlowBubble } from "./slow-bubble.js";
import { SolidCoupling } from "./solids/solid-coupling.js";
import { warnOfUnwettedSolids } from "./solids/unwetted.js";
import { prepareStepLimits } from "./step-limits.js";
import type { PreparedViscousStep } from "./viscosity/kinds.js";

/** The work of the latest step's solves. */
export interface SolverEffort {
  pressureIterations: number;
  viscousIterations: number;
}

/** Gives the work of the flow's latest solves. */
export const SOLVER_EFFORT = token<Readonly<SolverEffort>>("solver effort");

/** What the flow takes from the other components. */
interface Surroundings {
  readonly grid: Grid;
  readonly time: TimeSettings;
  readonly representation: InterfaceRepresentation | undefined;
  readonly fluxes: VolumeFluxes | undefined;
  readonly solids: Solids | undefined;
  readonly bodyForces: readonly BodyForce[];
  readonly sources: readonly DivergenceSource[];
  readonly physics: () => readonly Physics[];
  readonly warnings: Warnings;
  readonly written: Readonly<Record<string, unknown>>;
}

function makeFlow(
  given: Options,
  { grid, representation, fluxes, solids, sources, written }: Surroundings,
): Flow {
  for (const key of ["gravity", "force", "velocity"] as const) checkVector(grid, given[key], [key]);
  if (grid.dimension < 2) throw new InputError("navier-stokes needs a mesh of 2 or 3 dimensions");
  const sides = solids ? blockedBy(grid, solids, given.boundaries) : given.boundaries;
  const boundaries = new FlowBoundaries(grid, { ...given, boundaries: sides });
  const fluids = Fluids.of(grid, given, representation);
  // A density that follows the tails of a profile can be far from that of a gas, or negative.
  const sharpFluxes = fluxes?.isDiffuse ? undefined : fluxes;
  const massShare = checkSources(sources, { boundaries, fluids }, given);
  return new Flow(
    grid,
    fluids,
    boundaries,
    new Passages(grid, boundaries, solids),
    massShare,
    sharpFluxes,
    solids,
    (written.physics as unknown[]).length > 1,
  );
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
  readonly frontMotion?: Motion;
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly diagnostics: () => Diagnostics;
  readonly appendedDiagnostics: () => Diagnostics;
  readonly effort: SolverEffort = { pressureIterations: 0, viscousIterations: 0 };
  private readonly transport: PreparedTransport;
  private readonly viscous: PreparedViscousStep;
  private readonly walls?: SolidCoupling;
  private readonly solvesForWalls: boolean;
  private readonly projection: Projection;
  private readonly limits: (lastStep: number) => StepLimit[];
  /** Brings the density, the added viscosity and the force to the present front and a time. */
  private readonly refresh: (time: number) => void;
  private readonly setInitialVelocity: (time: number) => void;
  private readonly budget: VolumeBudget;
  private watchEnergy?: (step: Step) => void;
  private readonly gravity: readonly number[];
  private lastStep = 0;

  constructor(
    readonly flow: Flow,
    private readonly given: Options,
    private readonly surroundings: Surroundings,
  ) {
    const { time, bodyForces, sources, representation, warnings } = surroundings;
    const { grid, boundaries, pressure } = flow;
    flow.warnings = warnings;
    this.gravity = given.gravity ?? [];
    this.transport = given.momentum.prepare(flow);
    warnOfFalseEnergy(flow, this.transport, given.gravity, surroundings);
    warnOfUnwettedSolids(flow, surroundings);
    const added = given.addedViscosity?.prepare(flow);
    const viscousWork = grid.workspace();
    const stress = given.viscousStress.prepare(flow, viscousWork, added?.viscosity);
    const walls = (this.walls = flow.solids && new SolidCoupling(flow, flow.solids, stress, given));
    this.viscous = given.viscousStep.prepare(flow, stress, viscousWork, given.tolerance, walls?.viscous);
    this.solvesForWalls = !!given.viscousStep.takesSolids;

    const density = prepareDensity(flow, given, stress, this.transport, representation);
    const { jump } = density;
    const { forces, updateForces } = prepareForces(flow, given, bodyForces, jump !== undefined);
    this.refresh = (time) => {
      density.update(time);
      added?.update();
      updateForces(time);
    };
    const { solver, tolerance } = given;
    const divergences = sources.flatMap(({ divergence }) => divergence ?? []);
    this.projection = new Projection(flow, {
      forces,
      divergences,
      jump,
      solver,
      tolerance,
      solids: walls?.pressure,
    });
    this.limits = prepareStepLimits(flow, given, this.transport.scheme, time, surroundings.fluxes?.isDiffuse);
    this.setInitialVelocity = prepareInitialVelocity(flow, given);
    this.budget = new VolumeBudget(flow, {
      regions: representation?.regions ?? [],
      divergences,
      warnings,
      flux: flow.volumes?.flux,
    });

    const { transport } = this;
    const toFluxes = flow.prepareFluxes(flow.trial);
    this.motion = {
      ...boundaries.motion,
      velocity: flow.trial,
      isSolvedFlow: true,
      divergences,
      update(time) {
        if (transport.extrapolate) transport.extrapolate(time - flow.time);
        else flow.extrapolate(time - flow.time);
        toFluxes(time - flow.time);
      },
    };
    if (transport.extrapolateForFront) {
      const update = (time: number): void => {
        transport.extrapolateForFront!(time - flow.time);
        toFluxes(time - flow.time);
      };
      this.frontMotion = { ...this.motion, update, asksToKeepVolume: true };
    }
    this.diagnostics = prepareFlowDiagnostics(flow);
    const energies = prepareEnergies(flow, {
      representation,
      gravity: given.gravity,
      mobility: flow.mobility,
    });
    this.appendedDiagnostics = () => ({ ...energies(), ...this.budget.diagnostics() });
    this.fields = {
      ...flowOutputFields(flow),
      ...density.fields,
      ...this.transport.fields,
      ...(added && { addedViscosity: () => (added.update(), added.viscosity) }),
    };
    this.state = {
      fields: [
        flow.velocity,
        flow.velocityRate,
        flow.acceleration,
        pressure,
        ...flow.fluxOffsets,
        ...(jump?.fields ?? []),
        ...(this.transport.state ?? []),
      ],
      save: () => ({ time: flow.time, lastStep: this.lastStep, ...this.budget.save(), ...walls?.save() }),
      // The default transport of an earlier release had other state. The present one then starts from the flow.
      upgrade: ({ fields, values }) => {
        const lacking = transport.start ? (transport.state ?? []).filter(({ name }) => !fields[name]) : [];
        // Its obstacles had no cut faces.
        const absent = [...lacking, ...flow.fluxOffsets.filter(({ name }) => !fields[name])];
        const filled = Object.fromEntries(absent.map((field) => [field.name, grid.read(field).fill(0)]));
        return {
          fields: { ...fields, ...filled },
          values: { ...values, ...(lacking.length > 0 && { startsTransport: 1 }) },
        };
      },
      restore: ({ time, lastStep, startsTransport, ...saved }) => {
        flow.time = time as number;
        this.lastStep = lastStep as number;
        flow.passages.start();
        walls?.restore(saved);
        flow.fillAhead(flow.velocity, 0);
        grid.fillGhosts(pressure);
        density.update(flow.time);
        if (startsTransport) transport.start?.(this.lastStep || 1);
        else transport.resume?.();
        this.budget.restore(saved);
      },
    };
  }

  start(time: number): void {
    const { flow, walls } = this;
    const { grid, velocity, trial, velocityRate, acceleration, pressure, tau, dt } = flow;
    flow.time = time;
    flow.passages.start();
    this.refresh(time);
    this.setInitialVelocity(time);
    flow.fillAhead(trial, 0);
    tau.value = dt.value = 1;
    // Taking the divergence out is no step in time, so the pressure on an outflow must not act either.
    grid.setBoundary(pressure, ({ name }) => (flow.boundaries.isOutflow(name) ? ghostValue(0) : mirror));
    walls?.checkInflows();
    this.removeDivergence();
    grid.setBoundary(pressure, flow.boundaries.pressure);
    for (const field of [velocityRate, acceleration, pressure]) field.values.fill(0);

    // A short step with the front held still finds the first pressure and acceleration, and is then taken back.
    const { start, end, step: span = end - start || 1 } = this.surroundings.time;
    flow.holdFront();
    const { warnings, representation } = this.surroundings;
    warnOfCoarseFront(flow, warnings);
    if (representation && this.transport.extrapolateForFront)
      warnOfSlowBubble(flow, representation, this.gravity, warnings);
    this.transport.start?.(span);
    // Cut faces settle a little in any step, however short, and that must not pass for an acceleration.
    const short = (walls ? 0.5 : 0.01) * Math.min(span, ...this.stepLimits().map(({ step }) => step));
    if (flow.solids) flow.solids.mechanics.rehearse(time, short, () => this.advanceMomentum(short, time));
    else this.advanceMomentum(short, time);
    if (walls) grid.combination(flow.fluxOffsets[0], flow.fluxOffsets)([1, -short]);
    grid.combination(velocity, [velocity, velocityRate])([1, -dt.value]);
    flow.fillAhead(velocity, 0);
    this.transport.start?.(dt.value);
    const others = this.surroundings.physics().filter((each) => each !== this);
    flow.movesFrontAlone = others.every(({ motion }) => !motion);
    this.budget.start(others);
    const { bodyForces, sources } = this.surroundings;
    if (!flow.solids && [...others, ...bodyForces, ...sources].length === 0 && isUndriven(flow, this.given))
      this.watchEnergy = watchEnergy(this.appendedDiagnostics, {
        ...this.surroundings,
        floor: stillEnergy(flow, this.given),
      });
  }

  /** Brings `trial` into `velocity`, free of divergence. What cut faces pass follows the unknowns only in part, so that takes a few turns. */
  private removeDivergence(): void {
    const { flow, walls } = this;
    const restart = walls && flow.grid.combination(flow.trial, [flow.velocity]);
    for (let turn = 0; turn < (walls ? 4 : 1); turn++) {
      if (turn > 0) restart?.([1]);
      flow.acceleration.values.fill(0);
      flow.pressure.values.fill(0);
      walls?.viscous.skip();
      this.projection.removeDivergence();
    }
  }

  stepLimits(): StepLimit[] {
    if (!this.viscous.stepLimit) return this.limits(this.lastStep);
    this.refresh(this.flow.time);
    this.flow.grid.claimWorkspace();
    return [...this.limits(this.lastStep), this.viscous.stepLimit()];
  }

  beforeMove(step: Step): void {
    this.budget.beforeStep(step);
    this.flow.keepFront();
    this.flow.passages.follow();
  }

  afterMove({ time, dt }: Step): void {
    this.budget.afterMove();
    if (!this.transport.readsVolumeFlux) this.refresh(time + dt);
    this.advanceMomentum(dt, time + dt);
    this.flow.time = time + dt;
    this.lastStep = dt;
  }

  afterStep(step: Step): void {
    this.budget.afterStep(step);
    this.watchEnergy?.(step);
  }

  /** @param frontTime - That of the present front. */
  private advanceMomentum(dt: number, frontTime: number): void {
    const { flow, effort, lastStep, walls } = this;
    flow.dt.value = dt;
    flow.tau.value = bdf2Span(dt, lastStep);
    this.transport.predict();
    if (this.transport.readsVolumeFlux) this.refresh(frontTime);
    flow.grid.claimWorkspace();
    walls?.viscous.hold();
    effort.viscousIterations = this.viscous.run();
    if (!this.solvesForWalls) walls?.viscous.applyFriction();
    walls?.viscous.finish();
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
    fluxes: optional(VOLUME_FLUXES),
    solids: optional(SOLIDS),
    bodyForces: all(BODY_FORCE),
    sources: all(DIVERGENCE_SOURCE),
    physics: later(all(PHYSICS)),
    warnings: WARNINGS,
    written: WRITTEN_CASE,
  },
  provides: { effort: SOLVER_EFFORT, flow: FLOW },
  create: (given, surroundings) => new NavierStokes(makeFlow(given, surroundings), given, surroundings),
});
