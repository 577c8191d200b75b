import { FrontBoundaries } from "@isofront/distance";
import { prepareCarrier, prepareShapeValues, type CutFractions } from "@isofront/distance/internal";
import { shape } from "@isofront/geometry";
import {
  extrapolate,
  GRID,
  SOLIDS,
  VOLUME_FLUXES,
  type Grid,
  type GridField,
  type Solids,
  type VolumeFluxes,
  type VolumeTransport,
} from "@isofront/grid";
import {
  component,
  formatPoint,
  InputError,
  INTERFACE,
  optional,
  refuseOtherTerms,
  TIME,
  WARNINGS,
  type Diagnostics,
  type Formula,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeSettings,
  type Warning,
  type Warnings,
} from "@isofront/kernel";
import { Constant, type Bound, type Source } from "@isofront/stencil";
import { z } from "zod";
import { Advection, compression, sweepOrder, type MoveFields, type Tally } from "./advection.js";
import { FrontBand } from "./band.js";
import { inflowsOf, withWetting } from "./boundaries.js";
import { prepareCurvature } from "./curvature.js";
import { distanceReach, prepareDistance } from "./distance.js";
import { prepareElevation } from "./elevation.js";
import { columnReach, type columnSource } from "./heights.js";
import { FractionRegion } from "./region.js";
import { cutFractionsOf, fillToSolids, prepareWholeFlux } from "./solids.js";
import { prepareSprayShare } from "./spray.js";
import { setFractions } from "./subdivision.js";
import { prepareVelocity } from "./velocity.js";

/** The share of a cell that a step may exchange, up to which the fractions are known to stay within [0, 1]. */
const STABLE_COURANT = 0.5;
/** It leaves room for a velocity that grows within the step. */
const DEFAULT_COURANT = 0.45;
/** Within this many cells of a solid, what a sweep cannot hold is handed on. */
const SPILL_REACH = 2;
/** How often the first fractions are continued into the solids. Each turn mends the planes that the next one starts from. */
const FIRST_CONTINUATIONS = 3;
/** A share of a cell that is far above round-off. */
const NOTABLE_OVERSHOOT = 1e-6;

/** The share of a front's cells that lack heights on a sphere with a radius of 5.3 cells. A smaller drop of water does not stay at rest. */
const NOTABLE_MISSES = 0.18;

const COARSE: Warning = {
  id: "coarse curvature",
  what: "much of the front bends too sharply for the heights of volume-of-fluid, so surface tension may stir a fluid of low viscosity",
  cure: "Give drops and bubbles a radius of six cells or more, or use level-set. Watch the column kineticEnergy.",
};

/** The share of a fluid that may be spray before a flow warns, and the steps from one look to the next. */
const [NOTABLE_SPRAY, SPRAY_INTERVAL] = [0.05, 50];

const SPRAY: Warning = {
  id: "unresolved spray",
  what: `over ${100 * NOTABLE_SPRAY}% of a fluid is in drops or films smaller than a cell, which drift with the fluid around them and hardly fall or rise`,
  cure: "Use more cells.",
};

/** For how many steps a front may lie too low on a wall before a flow warns. */
const NOTABLE_THIN_STEPS = 200;

const THIN: Warning = {
  id: "thin wetting film",
  what: "a fluid lies under 2.5 cells thick on a wall that it wets, where volume-of-fluid holds its contact angle poorly and may stir it",
  cure: "Use more cells, or level-set. Watch the column kineticEnergy.",
};

const CLIPPED: Warning = {
  id: "clipped fractions",
  what: "a step of volume-of-fluid took a fraction beyond [0, 1], and clipping it changed the volume",
  cure: "Take shorter steps, with a smaller time.cfl or time.maxStep.",
};

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  project: z
    .boolean()
    .optional()
    .describe(
      "Whether a given velocity is made free of divergence on the grid, which keeps the volume exact. By default a formula is, unless it has a divergence of its own.",
    ),
});

type Options = z.output<typeof options>;

class VolumeOfFluid implements InterfaceRepresentation, VolumeFluxes {
  readonly regions: readonly [FractionRegion];
  readonly movesByFluxes = true;
  readonly addsNoEnergy = true;
  readonly wetsSolids = true;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly fluxes: VolumeFluxes = this;
  private readonly fraction: GridField;
  private readonly distance: GridField;
  private readonly band: FrontBand;
  private readonly initial: { shape: Formula; time: number };
  private readonly tally: Tally = { moves: 0, overshoot: 0, inflowVolume: 0 };
  /** Present if there are solids. */
  private readonly cut?: CutFractions;
  /** Present if a flow has asked for the fluxes. */
  private recorded?: MoveFields & { velocity: GridField };
  /** What `moveBy` learns of the boundaries. */
  private met?: { boundaries: FrontBoundaries; columns: Bound<typeof columnSource>; hasInflows: boolean };

  constructor(
    private readonly options: Options,
    private readonly grid: Grid,
    private readonly time: TimeSettings,
    private readonly warnings: Warnings,
    private readonly solids?: Solids,
  ) {
    const fraction = (this.fraction = grid.field("fraction", { ghosts: columnReach(grid.dimension) }));
    const distance = (this.distance = grid.field("distance"));
    const { cells } = (this.band = new FrontBand(fraction, distanceReach(grid).cells));
    const open = solids?.openCells ?? new Constant(1);
    const inside = new FractionRegion(fraction, {
      open,
      band: cells,
      distance,
      findDistance: prepareDistance(distance, fraction, cells),
      prepareCurvature: (curvature) =>
        prepareCurvature(
          curvature,
          this.met!.columns,
          cells,
          (share) => {
            if (grid.dimension === 3 && share > NOTABLE_MISSES) warnings.raise(COARSE);
          },
          open,
        ),
    });
    this.regions = [inside];
    const cut = (this.cut =
      solids &&
      cutFractionsOf(fraction, solids, distance, distanceReach(grid).cap, () => {
        this.findFront();
        inside.distance();
      }));
    this.fields = { distance: () => inside.wholeDistance() };
    this.initial = { shape: options.shape.on(grid, ["shape"]), time: time.start };
    this.state = {
      fields: [fraction, ...(cut ? [cut.excess] : [])],
      save: () => ({ ...this.tally, ...inside.wetted.save(), ...cut?.save() }),
      restore: (saved) => {
        for (const key of Object.keys(this.tally) as (keyof Tally)[]) this.tally[key] = saved[key] as number;
        inside.wetted.restore(saved);
        cut?.restore(saved);
        this.findFront();
      },
    };
  }

  start(time: number): void {
    const { grid, fraction } = this;
    const values = grid.workspace().field("shape", { ghosts: 1, boundary: () => extrapolate });
    prepareShapeValues(values, this.options.shape, ["shape"])(time, this.met!.boundaries.brings);
    grid.fillGhosts(values);
    setFractions(fraction, values, this.initial.shape, time);
    const place = grid.findNonFinite(fraction);
    if (place) throw new InputError(`it is not finite in the cell at ${formatPoint(place)}`, ["shape"]);
    if (this.solids) fillToSolids(fraction, values, this.solids);
    this.regions[0].wetted.enterSolids();
    for (let turn = 0; turn < FIRST_CONTINUATIONS; turn++) this.cut?.start();
    this.findFront();
    this.regions[0].wetted.start(time);
  }

  diagnostics(): Diagnostics {
    const { overshoot, inflowVolume } = this.tally;
    return { overshoot, ...(this.met?.hasInflows && { inflowVolume }) };
  }

  appendedDiagnostics(): Diagnostics {
    return this.cut?.diagnostics() ?? {};
  }

  record(velocity: GridField, spare?: GridField): VolumeTransport {
    const { grid, tally } = this;
    if (this.recorded || this.met) throw new TypeError("The volume fluxes are recorded once, before moveBy.");
    const before = grid.field("fractionBefore");
    const flux = spare ?? grid.field("volumeFlux", { location: "faces", ghosts: 1 });
    this.recorded = { before, flux, velocity };
    const sweeps = (): number[][] =>
      sweepOrder(Math.max(tally.moves - 1, 0), grid.axes).map((axis) => [axis]);
    return { before, after: this.fraction, flux, compression, sweeps };
  }

  prepareElevation(direction: readonly Source[], elevation: GridField): () => void {
    let find: (() => void) | undefined;
    return () => (find ??= prepareElevation(elevation, direction, this.met!.columns, this.band.cells))();
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid, fraction, band, recorded, solids, cut, tally } = this;
    const advice =
      "it carries a conserved volume with a velocity, and that term makes or destroys volume. Use level-set or front-tracking";
    refuseOtherTerms(motions, "volume-of-fluid", ["velocity"], advice);
    const inflows = inflowsOf(grid, motions, this.initial);
    this.meet(motions, inflows.length > 0);
    band.meet(inflows);
    const velocity = prepareVelocity(grid, motions, this.options.project);
    const work = grid.workspace();
    const fields = recorded ?? {
      before: work.field("fractionBefore"),
      flux: work.field("volumeFlux", { location: "faces" }),
    };
    const carrier = prepareCarrier(velocity.components, solids);
    const advection = new Advection(
      fraction,
      band,
      fields,
      carrier.components,
      inflows,
      cut && {
        weight: cut.weight,
        spill: {
          depth: solids!.distance,
          reach: SPILL_REACH * grid.coarsest,
          metric: grid.weights.cell,
          excess: cut.excess,
        },
      },
    );
    const keepsTotal = !!solids?.before && !motions.some(({ divergences }) => divergences?.length);
    const completeFlux =
      recorded && solids?.before && prepareWholeFlux(recorded, velocity.components, carrier, solids);
    const handOver = recorded && prepareHandOver(recorded, velocity.components);
    const sprayShare = recorded && prepareSprayShare(fraction);
    const { cfl = DEFAULT_COURANT } = this.time;
    return this.regions[0].wetted.following({
      stepLimits(time) {
        velocity.estimate(time);
        carrier.update();
        const rate = advection.exchangeRate();
        if (Number.isNaN(rate)) velocity.check(time);
        return [{ name: "front speed", step: cfl / rate, stable: STABLE_COURANT / rate }];
      },
      advance: ({ time, dt }) => {
        velocity.update(time + dt / 2);
        for (const inflow of inflows) inflow.update(time + dt / 2);
        carrier.update();
        const kept = keepsTotal ? cut!.volumeBefore - tally.inflowVolume : 0;
        cut?.begin();
        advection.advance(dt, tally);
        completeFlux?.();
        cut?.settle();
        if (keepsTotal) cut!.keepTotal(kept + tally.inflowVolume);
        cut?.continueFront();
        if (this.tally.overshoot > NOTABLE_OVERSHOOT) this.warnings.raise(CLIPPED);
        if (sprayShare && this.tally.moves % SPRAY_INTERVAL === 0 && sprayShare() > NOTABLE_SPRAY)
          this.warnings.raise(SPRAY);
        if (this.regions[0].wetted.thinCount > NOTABLE_THIN_STEPS) this.warnings.raise(THIN);
        handOver?.();
        if (cut) band.find();
        else band.follow();
        this.regions[0].changed();
      },
    });
  }

  private meet(motions: readonly Motion[], hasInflows: boolean): void {
    const { grid, fraction } = this;
    const { spacing: h, revolutions, radius } = grid;
    const boundaries = new FrontBoundaries(grid, motions.map(withWetting), {
      initial: this.initial,
      wets: true,
    });
    this.regions[0].wetted.meet(
      boundaries,
      this.solids && { solids: this.solids, cap: distanceReach(grid).cap, use: "derived" },
    );
    grid.setBoundary(this.distance, boundaries.distance(distanceReach(grid).cap));
    const revolved = radius === undefined ? undefined : { revolutions, radius, weight: grid.weights.cell };
    const columns = { fraction, h, revolved };
    this.met = { boundaries, columns, hasInflows };
  }

  /** Follows a change of the fractions anywhere. */
  private findFront(): void {
    this.grid.fillGhosts(this.fraction);
    this.band.find();
    this.regions[0].changed();
  }
}

/** Prepares to leave a move's fields as `VolumeTransport` promises them. */
function prepareHandOver(
  { before, flux, velocity }: MoveFields & { velocity: GridField },
  moving: readonly Source[],
): () => void {
  const grid = before.mesh;
  const copies = velocity.components.flatMap((part, a) =>
    part === moving[a] ? [] : [grid.assignment(part, moving[a] as number | GridField)],
  );
  return () => {
    for (const copy of copies) copy(0);
    for (const field of [before, flux, ...(copies.length > 0 ? [velocity] : [])]) grid.fillGhosts(field);
  };
}

/** The `volume-of-fluid` representation. */
export const volumeOfFluid = component({
  kind: INTERFACE,
  type: "volume-of-fluid",
  distributes: true,
  description:
    "The inside's share of each cell, carried by geometric fluxes. It keeps volume exactly; films under a cell thick break up.",
  options,
  needs: { grid: GRID, time: TIME, warnings: WARNINGS, solids: optional(SOLIDS) },
  provides: { fluxes: VOLUME_FLUXES },
  create: (given, { grid, time, warnings, solids }) => new VolumeOfFluid(given, grid, time, warnings, solids),
});
