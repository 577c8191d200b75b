import { checkVector } from "@isofront/expression";
import { GRID, SOLIDS, type Grid, type Solids } from "@isofront/grid";
import {
  BODY_FORCE,
  DIVERGENCE_SOURCE,
  FlowBoundaries,
  flowOutputFields,
  Fluids,
  prepareFlowDiagnostics,
  type BodyForce,
  type DivergenceSource,
} from "@isofront/incompressible";
import { prepareEnergies, VolumeBudget } from "@isofront/incompressible/internal";
import {
  all,
  component,
  forcedStep,
  InputError,
  INTERFACE,
  later,
  optional,
  PHYSICS,
  TIME,
  token,
  WARNINGS,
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
import { Forcing } from "./forcing.js";
import { options, type Options } from "./options.js";
import { SolvedFront } from "./solved-front.js";
import { StokesSolver, type StokesEffort } from "./solver.js";
import { frontLimits } from "./step-limits.js";
import { FlowVector, Unknowns } from "./unknowns.js";
import { prepareWallLoads } from "./wall-loads.js";
import { Walls } from "./walls.js";

/** Beyond this ratio, round-off in the pressure outweighs the stress of the weaker fluid. */
const GREATEST_CONTRAST = 1e12;

/** Gives the work of the Stokes solver. */
export const STOKES_EFFORT = token<Readonly<StokesEffort>>("Stokes effort");

interface Surroundings {
  readonly grid: Grid;
  readonly time: TimeSettings;
  readonly representation: InterfaceRepresentation | undefined;
  readonly solids: Solids | undefined;
  readonly bodyForces: readonly BodyForce[];
  readonly sources: readonly DivergenceSource[];
  readonly physics: () => readonly Physics[];
  readonly warnings: Warnings;
}

function check(given: Options, { grid, representation, solids, bodyForces, sources }: Surroundings): void {
  if (solids?.mechanics.free)
    throw new InputError(
      "stokes takes solids at rest or in a given motion, and no free body. Use navier-stokes",
    );
  if (solids && given.viscosityJump === "sharp")
    throw new InputError("expected auto or stepped, since there are solids", ["viscosityJump"]);
  if (sources.some(({ divergence }) => divergence))
    throw new InputError(
      "another physics makes the fluid expand, which stokes cannot follow. Use navier-stokes",
    );
  if (grid.dimension < 2 || Math.min(...grid.cells) < 2)
    throw new InputError("stokes needs a mesh of 2 or 3 dimensions, with at least 2 cells along each axis");
  if (representation && representation.regions.length > 1)
    throw new InputError("stokes takes two fluids, and the interface has more regions. Use navier-stokes");
  for (const key of ["gravity", "force"] as const) checkVector(grid, given[key], [key]);
  if (!given.gravity && bodyForces.some(({ extraWeight }) => extraWeight))
    throw new InputError("missing; another component changes the weight of the fluid", ["gravity"]);
  const stiffest = Math.max(given.outside.viscosity, given.inside?.viscosity ?? 0);
  for (const key of ["outside", "inside"] as const) {
    const viscosity = given[key]?.viscosity ?? stiffest;
    if (viscosity > 0 && viscosity * GREATEST_CONTRAST * (1 + 1e-9) >= stiffest) continue;
    const accepted = "a number above 0, and at least 1e-12 of the other viscosity";
    throw new InputError(`without inertia nothing else resists a force; expected ${accepted}`, [
      key,
      "viscosity",
    ]);
  }
}

/**
 * ∇·(2μD) − ∇p + ρg + f = 0 and ∇·u = 0, with the jump σκ in the normal stress, on a staggered grid. The flow has no
 * memory, so it is solved anew wherever a stage of the integrator puts the front, and the order in time is that of
 * the integrator. The last solution is the first guess.
 */
class Stokes implements Physics {
  readonly motion: Motion;
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly diagnostics: () => Diagnostics;
  readonly appendedDiagnostics: () => Diagnostics;
  readonly effort: StokesEffort;
  private readonly unknowns: Unknowns;
  private readonly fluids: Fluids;
  private readonly front: SolvedFront;
  private readonly forcing: Forcing;
  private readonly solver: StokesSolver;
  private readonly variesInTime: boolean;
  private readonly budget: VolumeBudget;
  private readonly walls?: Walls;
  private readonly findFlux?: () => void;
  private readonly checkInflows?: () => void;
  private limits: StepLimit[] = [];
  private solvedAt = 0;

  constructor(
    private readonly given: Options,
    private readonly surroundings: Surroundings,
  ) {
    check(given, surroundings);
    const { grid, representation, solids, bodyForces, warnings } = surroundings;
    const shared = {
      ...given,
      fluids: {},
      boundaries: solids ? blockedBy(grid, solids, given.boundaries) : given.boundaries,
    };
    const fluids = (this.fluids = Fluids.of(grid, shared, representation));
    const boundaries = new FlowBoundaries(grid, shared);
    const unknowns = (this.unknowns = new Unknowns(grid, boundaries, !!solids));
    const walls = (this.walls = solids && new Walls(unknowns, solids));
    const solution = new FlowVector(grid, "velocity", unknowns.rules);
    const { velocity } = solution;
    this.front = new SolvedFront(grid, fluids, solution.pressure);
    const { phi } = this.front;
    this.forcing = new Forcing(unknowns, fluids, phi, given, bodyForces);
    this.solver = new StokesSolver(unknowns, solution, { phi, forces: this.forcing.forces }, given, walls);
    this.findFlux = walls?.prepareFlux(solution);
    const checkSeals = walls?.prepareSealCheck(velocity);
    this.checkInflows = checkSeals && (() => (solution.fillGhosts(), checkSeals()));
    this.effort = this.solver.effort;
    this.variesInTime =
      boundaries.variesInTime ||
      (given.force ?? []).some((part) => typeof part !== "number" && part.variesInTime);

    this.motion = {
      ...boundaries.motion,
      velocity: walls?.flux ?? velocity,
      isSolvedFlow: true,
      update: (time) => this.update(time),
    };
    const flow = { grid, fluids, boundaries, solids, velocity, pressure: grid.field("wholePressure") };
    const addRestingPressure = this.forcing.bindWholePressure(solution.pressure, flow.pressure);
    const findLoads = walls && prepareWallLoads(walls, flow, this.forcing);
    if (findLoads) solids.mechanics.report(() => (addRestingPressure(), findLoads()));
    const shown = flowOutputFields(flow);
    this.fields = {
      ...shown,
      pressure() {
        addRestingPressure();
        return shown.pressure();
      },
    };
    this.diagnostics = prepareFlowDiagnostics(flow);
    this.budget = new VolumeBudget(flow, {
      regions: representation?.regions ?? [],
      divergences: [],
      warnings,
    });
    const energies = prepareEnergies(flow, { representation, gravity: given.gravity });
    this.appendedDiagnostics = () => ({ ...energies(), ...this.budget.diagnostics() });
    this.state = {
      fields: [velocity, solution.pressure, phi],
      save: () => ({ solvedAt: this.solvedAt, ...this.budget.save() }),
      restore: ({ solvedAt, ...saved }) => {
        boundaries.update((this.solvedAt = solvedAt as number));
        solution.fillGhosts();
        if (walls) {
          walls.follow();
          this.forcing.update(this.solvedAt);
          this.solver.resume();
          this.findFlux?.();
        }
        this.budget.restore(saved);
      },
    };
  }

  start(time: number): void {
    const { grid, time: span } = this.surroundings;
    const [fraction] = this.fluids.fractions();
    const insideSurrounds = fraction !== undefined && grid.integrate(fraction) > this.unknowns.volume / 2;
    const { outside, inside = outside } = this.given;
    const stiffSurrounds = insideSurrounds === inside.viscosity > outside.viscosity;
    this.solver.start(stiffSurrounds);
    this.limits = frontLimits(this.unknowns, this.given, stiffSurrounds);
    if (this.variesInTime)
      this.limits.push({
        name: "changing force",
        step: forcedStep(span),
      });
    this.walls?.follow();
    this.unknowns.boundaries.update(time);
    this.checkInflows?.();
    this.update(time, true);
    this.budget.start(this.surroundings.physics().filter((each) => each !== this));
  }

  stepLimits(): readonly StepLimit[] {
    return this.limits;
  }

  beforeMove(step: Step): void {
    this.budget.beforeStep(step);
  }

  afterStep(step: Step): void {
    this.budget.afterStep(step);
  }

  /** This solve serves the outputs, and the first stage of the next step. */
  afterMove({ time, dt }: Step): void {
    this.update(time + dt, this.surroundings.bodyForces.length > 0 || this.wallsMove);
  }

  private get wallsMove(): boolean {
    const { solids } = this.surroundings;
    return !!solids && (!!solids.before || solids.surfaceVelocity !== solids.velocity);
  }

  private update(time: number, forcesChanged = false): void {
    const moved = this.front.follow();
    if (!moved && !forcesChanged && !(this.variesInTime && time !== this.solvedAt)) return;
    this.unknowns.boundaries.update(time);
    this.forcing.update(time);
    if (this.wallsMove) this.walls?.follow();
    this.solver.solve();
    this.findFlux?.();
    this.solvedAt = time;
  }
}

/** The `stokes` physics. */
export const stokes = component({
  kind: PHYSICS,
  type: "stokes",
  description:
    "Flow without inertia of one or two fluids, with buoyancy, surface tension and any contrast in viscosity.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: optional(INTERFACE),
    solids: optional(SOLIDS),
    bodyForces: all(BODY_FORCE),
    sources: all(DIVERGENCE_SOURCE),
    physics: later(all(PHYSICS)),
    warnings: WARNINGS,
  },
  provides: { effort: STOKES_EFFORT },
  create: (given, surroundings) => new Stokes(given, surroundings),
});
