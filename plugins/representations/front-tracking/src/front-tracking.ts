import {
  FrontBoundaries,
  furtherRegions,
  prepareInitialDistance,
  regionShapes,
  savedByRegion,
  type NamedShape,
} from "@isofront/distance";
import { judgeCorrections, keepsVolume } from "@isofront/distance/internal";
import { shape } from "@isofront/geometry";
import { GRID, type Grid, type GridField } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  AXIS_NAMES,
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  refuseOtherTerms,
  TIME,
  WARNINGS,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeIntegrator,
  type Warnings,
} from "@isofront/kernel";
import { distanceOptions } from "@isofront/level-set";
import { z } from "zod";
import { sideBit } from "./domain.js";
import { FRONT_POINTS, frontPoints, type FrontPoints } from "./front-points.js";
import { FrontVolumeKeeper } from "./keep-volume.js";
import { FrontMover } from "./mover.js";
import { PointMotion } from "./point-motion.js";
import { FrontRegion } from "./region.js";
import { Tracker } from "./tracker.js";

/** An edge must be well under half a period long, to tell which way round it runs. */
const LEAST_PERIOD = 4;

/** Under a gas, nothing else damps the wiggles of a liquid: with the weaker value a drop of six cells' radius gains energy. */
const SMOOTHING = { usual: 0.15, underGas: 2 };

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  regions: furtherRegions.describe(
    "In 1D, further regions by name. Where shapes overlap, the earlier one holds.",
  ),
  spacing: z
    .number()
    .min(0.1)
    .max(1.25)
    .default(0.75)
    .describe("The distance between points, in cells. Lower it to hold tighter bends."),
  redistribute: z
    .union([z.literal("auto"), z.int().min(1)])
    .default("auto")
    .describe(
      "Points are respaced where they are uneven. With a number, whole curves are too, every so many steps (2D).",
    ),
  smoothing: z
    .number()
    .min(0)
    .max(2)
    .optional()
    .describe(
      "Under a flow solver: how strongly wiggles too short for the grid are damped, per cell travelled. By default 0.15, and 2 for water and air.",
    ),
  band: z
    .number()
    .min(4)
    .default(5)
    .describe("How many cells from the front the distance is exact. Outputs continue it by marching."),
  keepVolume: distanceOptions.shape.keepVolume,
  symmetry: distanceOptions.shape.symmetry,
});

type Options = z.output<typeof options>;

function check(grid: Grid, { symmetry, spacing }: Options): void {
  for (const name of symmetry) grid.side(name, ["symmetry"]);
  const least = (LEAST_PERIOD * (4 / 3) * spacing * Math.min(...grid.spacing)) / (1 + 1e-9);
  const short = grid.axes.find((a) => grid.periodic[a] && grid.cells[a] * grid.spacing[a] < least);
  if (short !== undefined && grid.dimension > 1)
    throw new InputError(
      `the periodic axis ${AXIS_NAMES[short]} is too short to hold a tracked front. Give it more cells, or lower spacing`,
    );
}

class FrontTracking implements InterfaceRepresentation {
  readonly regions: readonly [FrontRegion];
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly addsNoEnergy = true;
  readonly points: FrontPoints;
  readonly start: (time: number) => void;
  private readonly phi: GridField;
  private readonly tracker: Tracker;
  private boundaries?: FrontBoundaries;
  private keeper?: FrontVolumeKeeper;

  constructor(
    { name, shape, path }: NamedShape,
    private readonly options: Options,
    private readonly grid: Grid,
    private readonly integrator: TimeIntegrator,
    private readonly cfl: number | undefined,
    private readonly warnings: Warnings,
  ) {
    check(grid, options);
    const phi = (this.phi = grid.field(name === "inside" ? "distance" : `${name}.distance`));
    const tracker = (this.tracker = new Tracker(phi, options));
    const inside = new FrontRegion(name, tracker, phi);
    this.regions = [inside];
    this.fields = { [phi.name]: () => inside.wholeDistance() };
    this.points = frontPoints(tracker, grid.revolutions);
    this.state = {
      save: () => ({ ...tracker.save(), ...this.keeper?.save(), ...inside.wetted.save() }),
      restore: (saved) => {
        tracker.restore(saved);
        this.keeper?.restore(saved);
        inside.wetted.restore(saved);
      },
    };
    const initial = shape.on(grid, path);
    const initialise = prepareInitialDistance(phi, shape, path);
    this.start = (time) => {
      initialise(time);
      tracker.trace(initial, time);
      this.boundaries?.refuseNewFronts("front-tracking", inside);
      inside.wetted.start(time);
    };
  }

  appendedDiagnostics(): Diagnostics {
    return this.keeper ? { correctedVolume: this.keeper.corrected } : {};
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid } = this;
    const [inside] = this.regions;
    const boundaries = (this.boundaries = new FrontBoundaries(grid, motions, {
      symmetry: this.options.symmetry,
      wets: true,
    }));
    grid.setBoundary(this.phi, boundaries.distance());
    inside.wetted.meet(boundaries);
    const mover = this.movePoints(motions, boundaries);
    return inside.wetted.following({
      stepLimits: (time) => mover.stepLimits(time),
      advance(step) {
        mover.advance(step);
        inside.follow();
      },
    });
  }

  private movePoints(motions: readonly Motion[], { walls, wetting }: FrontBoundaries): Mover {
    const { grid, tracker } = this;
    tracker.domain.wetted = grid.sides
      .filter(({ name }) => wetting.has(name))
      .reduce((bits, { axis, high }) => bits | sideBit(axis, high), 0);
    const onAxis = grid.metric === "axisymmetric" && grid.bounds.min[0] === 0;
    tracker.domain.walls = grid.sides
      .filter(({ name }) => walls.includes(name))
      .reduce((bits, { axis, high }) => bits | sideBit(axis, high), onAxis ? sideBit(0, false) : 0);
    const isUnderGas = motions.some(({ asksToKeepVolume }) => asksToKeepVolume);
    tracker.smoothing = this.options.smoothing ?? (isUnderGas ? SMOOTHING.underGas : SMOOTHING.usual);
    const mover = new FrontMover(
      tracker,
      new PointMotion(grid, motions, tracker.domain.walls),
      this.integrator,
      this.cfl,
    );
    const obstacle =
      (grid.dimension === 1 && "points on a line lose no volume") ||
      (motions.some(({ divergences }) => divergences?.length) && "the flow has sources");
    if (!keepsVolume(this.options.keepVolume, motions, obstacle)) return mover;
    const [inside] = this.regions;
    const keeper = (this.keeper = new FrontVolumeKeeper(tracker, inside, {
      openSides: grid.sides.filter(({ name }) => !walls.includes(name)),
      isAxisymmetric: grid.metric === "axisymmetric",
    }));
    return {
      stepLimits: (time) => mover.stepLimits(time),
      advance: (step) => {
        keeper.correct();
        judgeCorrections(this.warnings, inside.name, keeper.corrected, keeper.target);
        mover.advance(step);
      },
    };
  }
}

/** Each region has its own points. On a line, those that two regions share move alike, and so stay together. */
function severalFronts(parts: readonly FrontTracking[]): InterfaceRepresentation & { points: FrontPoints } {
  return {
    regions: parts.flatMap(({ regions }) => regions),
    fields: Object.fromEntries(parts.flatMap(({ fields = {} }) => Object.entries(fields))),
    state: savedByRegion(parts),
    points: parts[0].points,
    start: (time) => parts.forEach((part) => part.start(time)),
    moveBy(motions) {
      refuseOtherTerms(
        motions,
        "front-tracking",
        ["velocity"],
        "with further regions it moves by a velocity alone",
      );
      const movers = parts.map((part) => part.moveBy(motions));
      return {
        stepLimits: (time) => movers.flatMap((mover) => mover.stepLimits(time)),
        advance: (step) => movers.forEach((mover) => mover.advance(step)),
      };
    },
  };
}

/** The `front-tracking` representation. */
export const frontTracking = component({
  kind: INTERFACE,
  type: "front-tracking",
  description:
    "Curves or triangles whose points move with the front. Keeps corners and films thinner than a cell; bodies merge only once they cross.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR), warnings: WARNINGS },
  provides: { points: FRONT_POINTS },
  create(given, { grid, time, integrator = methods.rk4, warnings }) {
    const { named } = regionShapes(given);
    if (named.length > 1 && grid.dimension > 1)
      throw new InputError("a tracked front has further regions in 1D only. Use level-set", ["regions"]);
    const parts = named.map((own) => new FrontTracking(own, given, grid, integrator, time.cfl, warnings));
    return parts.length > 1 ? severalFronts(parts) : parts[0];
  },
});
