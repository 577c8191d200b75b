import { GRID, LEVEL, type Grid, type GridField, type Level } from "@isofront/grid";
import { BODY_FORCE, DIVERGENCE_SOURCE, FlowBoundaries, Fluids } from "@isofront/incompressible";
import { prepareEnergies, VolumeBudget } from "@isofront/incompressible/internal";
import {
  all,
  component,
  forcedStep,
  formatPoint,
  InputError,
  INTERFACE,
  later,
  optional,
  PHYSICS,
  TIME,
  WARNINGS,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Physics,
  type Region,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
  type Warnings,
} from "@isofront/kernel";
import { FrontShape } from "./corridor/front-shape.js";
import { Bulk, STAGES, type Pushes } from "./flow/bulk.js";
import { calibrate } from "./flow/calibration.js";
import { Cells } from "./flow/cells.js";
import { Diffuse } from "./flow/diffuse.js";
import { FirstState } from "./flow/first-state.js";
import { Force } from "./flow/force.js";
import { meanInCells } from "./flow/means.js";
import { Medium } from "./flow/medium.js";
import { bindVelocity, observe } from "./flow/observations.js";
import { Sharp } from "./flow/sharp.js";
import { prepareTopSpeed, stepLimit } from "./flow/step-limits.js";
import { oneFluid, type Treatment } from "./flow/treatment.js";
import { checkOptions, options, type Options } from "./options.js";

/** How many cells the bulk solver and the shape of the front look to each side. */
const REACH = 3;

interface Surroundings {
  readonly representation?: InterfaceRepresentation;
  readonly level?: Level;
  readonly physics: () => readonly Physics[];
  readonly warnings: Warnings;
}

function treatmentFor(
  cells: Cells,
  shape: FrontShape | undefined,
  velocity: GridField,
  given: Options,
): Treatment {
  if (!shape) return oneFluid(cells);
  if (given.method === "diffuse")
    return new Diffuse(cells, shape, given.smearing ?? { width: 2, mean: "arithmetic" });
  return new Sharp(cells, shape, velocity, given.method === "sim3" ? 3 : 2);
}

/**
 * Two pseudo-compressible fluids. A step advances the flow in three stages with the front held, and then moves the
 * front with the new velocity. That staggers the two by half a step, as the leapfrog scheme does.
 */
class CutCell implements Physics {
  readonly motion: Motion;
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly diagnostics: () => Diagnostics;
  readonly appendedDiagnostics?: () => Diagnostics;
  /** There is none on a refined mesh, where no level holds all of a region. */
  private readonly budget?: VolumeBudget;
  private readonly cells: Cells;
  private readonly region?: Region;
  private readonly shape?: FrontShape;
  private readonly treatment: Treatment;
  private readonly force: Force;
  private readonly pushes: Pushes;
  private readonly bulk: Bulk;
  private readonly firstState: FirstState;
  /** The copies of this physics on all levels of the mesh. */
  private readonly everyLevel: readonly CutCell[];
  private readonly isFinest: boolean;
  private readonly frontVelocity: GridField;
  private readonly topSpeed: () => number;
  private readonly takeFluidVelocity: () => void;
  private readonly setVelocity: readonly ((time: number) => void)[];
  /** For each axis, enters the fluxes in the accounts of a refined mesh. */
  private readonly entries: readonly ((duration: number) => void)[];

  constructor(
    private readonly grid: Grid,
    private readonly given: Options,
    private readonly time: TimeSettings,
    private readonly around: Surroundings,
  ) {
    const { representation, level, warnings } = around;
    const fluids = Fluids.of(grid, { ...given, fluids: {} }, representation);
    const boundaries = new FlowBoundaries(grid, { ...given, fluids: {} }, "cells");
    const { gravity = [0, 0], velocity = [0, 0], inside = given.outside, outside } = given;
    const borne = gravity.map((g, a) => (grid.periodic[a] ? 0 : g));
    const own = new Medium([inside, outside], representation ? given.surfaceTension : 0, borne);
    // A compression must mean the same pressure on every level.
    const [medium] = level?.gather(Medium, own) ?? [own];
    const cells = (this.cells = new Cells(grid, medium, boundaries));
    this.isFinest = level?.isFinest ?? true;
    this.frontVelocity = grid.field("front velocity", { components: 2 });
    this.region = representation?.regions[0];
    this.shape = this.region && new FrontShape(grid.own(this.region.distance()), boundaries.motion);
    const treatment = (this.treatment = treatmentFor(cells, this.shape, this.frontVelocity, given));
    this.force = new Force(grid, given.force);
    this.pushes = {
      forces: grid.axes.map((a) => [this.force.parts, treatment.force].flatMap((parts) => parts?.[a] ?? [])),
      acceleration: gravity.map((g, a) => g - borne[a]),
    };
    this.bulk = new Bulk(cells, this.pushes, treatment.isSmeared);
    this.firstState = new FirstState(
      cells,
      this.pushes,
      treatment.isSmeared ? undefined : this.shape,
      given.pressure,
    );
    this.everyLevel = level?.gather<CutCell>(CutCell, this) ?? [this];
    this.topSpeed = prepareTopSpeed(cells);
    this.takeFluidVelocity = bindVelocity(cells, this.frontVelocity);
    this.setVelocity = velocity.map((part, a) =>
      grid.assignment(cells.momentum.components[a], meanInCells(grid, part)),
    );
    this.motion = { ...boundaries.motion, velocity: this.frontVelocity.components };
    ({ fields: this.fields, diagnostics: this.diagnostics } = observe(cells, fluids, level));

    const fields = [cells.compression, cells.momentum];
    const ledger = level?.carry({ fields, reach: REACH, changed: () => this.followOtherLevels() });
    this.entries = ledger ? grid.axes.map((axis) => ledger.bind(axis, this.bulk.fluxes[axis])) : [];
    level?.surroundFronts(treatment.reach);
    if (representation && !level) {
      const flow = { grid, fluids, boundaries, velocity: this.frontVelocity };
      this.budget = new VolumeBudget(flow, { regions: representation.regions, divergences: [], warnings });
      const energies = prepareEnergies(flow, { representation, gravity });
      this.appendedDiagnostics = () => ({ ...energies(), ...this.budget!.diagnostics() });
    }
    this.state = {
      fields,
      save: () => ({ ...medium.save(), ...treatment.save?.(), ...this.budget?.save() }),
      restore: (saved) => {
        medium.restore(saved);
        this.settle(() => treatment.restore?.(saved));
        this.budget?.restore(saved);
      },
    };
  }

  start(time: number): void {
    const { cells, given, force } = this;
    for (const set of this.setVelocity) set(time);
    const place = this.grid.findNonFinite(cells.momentum);
    if (place) throw new InputError(`it is not finite at ${formatPoint(place)}`, ["velocity"]);
    force.update(time);
    this.seeFront();
    if (!this.isFinest) return;
    // The finest level starts last, and knows best what the sound speed has to be.
    const outlook = {
      speed: this.topSpeed(),
      force,
      acceleration: this.pushes.acceleration,
      time: this.time,
    };
    calibrate(cells, this.shape, given, outlook);
    for (const level of this.everyLevel)
      level.settle(() =>
        level.treatment.start(given.velocity ?? [0, 0], time, () => level.firstState.impose(time)),
      );
    this.budget?.start(this.around.physics().filter((each) => each !== this));
  }

  stepLimits(): StepLimit[] {
    const limit = stepLimit(this.cells, this.topSpeed(), this.time.cfl);
    const varies = this.force.variesInTime || this.cells.boundaries.variesInTime;
    return varies ? [limit, { name: "changing force", step: forcedStep(this.time) }] : [limit];
  }

  beforeMove({ time, dt }: Step): void {
    const { cells, bulk, treatment } = this;
    this.budget?.beforeStep({ time, dt });
    this.force.update(time + dt / 2);
    treatment.begin?.(this.pushes);
    for (const stage of STAGES) {
      cells.fillGhosts(time + stage.at * dt);
      bulk.findFluxes();
      treatment.correctFluxes?.(bulk.fluxes);
      for (const enter of this.entries) enter(stage.weight * dt);
      bulk.takeStage(stage, dt);
      treatment.takeStage?.(stage, dt);
    }
    cells.fillGhosts(time + dt);
    if (!this.shape) return;
    this.takeFluidVelocity();
    treatment.setFrontVelocity?.();
    this.grid.fillGhosts(this.frontVelocity);
  }

  afterMove(): void {
    if (this.shape) this.settle(() => this.treatment.follow?.());
  }

  afterStep(step: Step): void {
    this.budget?.afterStep(step);
  }

  /** The finest level keeps its cut cells, which lie far from where its patches change. */
  private followOtherLevels(): void {
    this.settle(() => (this.isFinest ? undefined : this.treatment.adopt?.()));
  }

  /** Brings all that derives from the front and the cells up to date, round an action on the cut cells. */
  private settle(action: () => void): void {
    this.seeFront();
    this.treatment.fill();
    action();
    this.takeFluidVelocity();
    this.grid.fillGhosts(this.frontVelocity);
  }

  private seeFront(): void {
    this.region?.distance();
    this.shape?.update();
  }
}

/** The `cut-cell` physics. */
export const cutCell = component({
  kind: PHYSICS,
  type: "cut-cell",
  description:
    "Nearly incompressible flow of two fluids in 2D, with the stress jumps held on cut cells. For instabilities under shear.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: optional(INTERFACE),
    level: optional(LEVEL),
    pushes: all(BODY_FORCE),
    sources: all(DIVERGENCE_SOURCE),
    physics: later(all(PHYSICS)),
    warnings: WARNINGS,
  },
  create(given, { grid, time, pushes, sources, ...around }) {
    // A scalar provides a force even without buoyancy. It would be carried by the front's velocity, which is not the fluid's.
    if (pushes.length > 0 || sources.some(({ divergence }) => divergence))
      throw new InputError(
        "cut-cell carries no scalar, and no other physics can push it or make it expand. Use navier-stokes",
      );

    checkOptions(grid, given, around.representation);
    return new CutCell(grid, given, time, around);
  },
});
