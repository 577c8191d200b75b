import { type DistanceRegion, FrontBoundaries, prepareInitialDistance } from "@isofront/distance";
import {
  beyondDomain,
  isElongated,
  judgeCorrections,
  keepsVolume,
  NarrowBand,
  prepareDistortion,
  prepareFastMarching,
} from "@isofront/distance/internal";
import { shape, type Shape } from "@isofront/geometry";
import { MappedGrid, type Grid, type GridField, type Level, type Solids } from "@isofront/grid";
import {
  includesSolvedFlow,
  type Diagnostics,
  type Warnings,
  part,
  termsOf,
  type Formula,
  type Path,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type Step,
} from "@isofront/kernel";
import type { BoxList } from "@isofront/stencil";
import { z } from "zod";
import { prepareBackflow } from "./backflow.js";
import { fastMarching } from "./fast-marching.js";
import { MovingRegion } from "./moving-region.js";
import { constrainedPde, pde } from "./pde-reinitialisation.js";
import { REINITIALISER } from "./reinitialisation.js";
import { subcell } from "./subcell.js";
import { VolumeKeeper } from "./keep-volume/keeper.js";
import { prepareWaitingFronts, sparingWaitingFronts } from "./waiting-fronts.js";

/** The options of a `MovingDistance`, for a component to extend. */
export const distanceOptions = z.strictObject({
  shape: shape.describe("The inside at the start."),
  reinitialise: z
    .union([z.enum(["auto", "never"]), z.int().min(1)])
    .default("auto")
    .describe("When to restore the distance: once it is distorted, never, or every so many steps."),
  keepValues: z
    .boolean()
    .optional()
    .describe(
      "Starts from the shape's own values. By default one that is no distance is made one, even with reinitialise: never.",
    ),
  distortion: z
    .number()
    .positive()
    .default(0.1)
    .describe("For auto: by how much |∇φ| at the front may drift from 1."),
  reinitialiser: part(REINITIALISER, [subcell, pde, constrainedPde, fastMarching])
    .prefault(subcell())
    .describe("How the distance is restored."),
  keepVolume: z
    .boolean()
    .optional()
    .describe(
      "Shifts each piece of the front back to its volume after every step. By default only among solids, and where the flow asks for it, as that of water and air does.",
    ),
  symmetry: z
    .array(z.string())
    .default([])
    .describe("Boundaries that mirror the front, as the walls of a flow do."),
});

/** What a transport moves. */
export interface Transported {
  readonly phi: GridField;
  /** The cells of the narrow band, if there is one. */
  readonly boxes: BoxList | undefined;
  /** Fills the ghosts of φ and shows it to others. Call it before each use of a changed φ within a step. */
  announce(): void;
  /** How many steps have been taken. */
  steps(): number;
  /** Restores the distance now, unless the options say never. For a transport that needs it more often than they ask. */
  reinitialise(): void;
}

/** How a `MovingDistance` is carried through a step. */
export interface Transport {
  /** How many cells it looks to each side. */
  readonly reach: number;
  /** The half-width of a narrow band in cells, if it is to work on one. */
  readonly band?: number;
  /** See `InterfaceRepresentation`. */
  readonly addsNoEnergy?: boolean;
  bind(motions: readonly Motion[], transported: Transported): Mover;
}

/** Which region of a case a `MovingDistance` holds. */
export interface Placing {
  /** `inside` by default. */
  readonly name?: string;
  /** Where the case gives its shape. */
  readonly path?: Path;
  /** The time at which the run starts, for a shape that depends on it. */
  readonly startTime?: number;
  /** On a refined mesh, the level of the grid. Only the finest keeps a distance, and need resolve the shape. */
  readonly level?: Level;
  /** Where to say that much volume had to be corrected. */
  readonly warnings?: Warnings;
  /** The solids that the front wets. */
  readonly solids?: Solids;
}

const asItIs = (given: Shape): Shape => ({ isDistance: true, on: (mesh, path) => given.on(mesh, path) });

/** Reinitialisers and the curvature need this many layers of ghosts. */
const LEAST_GHOSTS = 3;

/** A representation by a signed distance on a grid, with all but its transport: start, boundaries, band, upkeep, state. */
export class MovingDistance implements InterfaceRepresentation {
  readonly regions: readonly [DistanceRegion];
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly wetsSolids?: boolean;
  readonly addsNoEnergy?: boolean;
  private readonly phi: GridField;
  private readonly inside: MovingRegion;
  private readonly band?: NarrowBand;
  private readonly initial: { shape: Formula; time: number };
  private readonly initialise: ReturnType<typeof prepareInitialDistance>;
  private readonly isFinest: boolean;
  private boundaries?: FrontBoundaries;
  private awaitInflows?: () => void;
  private distortion = (): number => NaN;
  private reinitialise?: () => void;
  /** Makes the initial distance one in cells, if it is to be. */
  private countInCells?: () => void;
  /** The distortion that reinitialising cannot remove, such as that of corners. */
  private baseline = 0;
  private steps = 0;

  constructor(
    private readonly grid: Grid,
    private readonly options: z.output<typeof distanceOptions>,
    private readonly transport: Transport,
    private readonly placing: Placing = {},
  ) {
    const { name = "inside", path = ["shape"], startTime = 0, level } = placing;
    const fieldName = name === "inside" ? "distance" : `${name}.distance`;
    this.initial = { shape: options.shape.on(grid, path), time: startTime };
    for (const name of options.symmetry) grid.side(name, ["symmetry"]);
    const phi = (this.phi = grid.field(fieldName, { ghosts: Math.max(transport.reach, LEAST_GHOSTS) }));
    const band = (this.band = transport.band === undefined ? undefined : new NarrowBand(phi, transport.band));
    const inside = (this.inside = new MovingRegion(name, phi));
    this.regions = [inside];
    this.addsNoEnergy = transport.addsNoEnergy;
    this.wetsSolids = !!placing.solids;
    this.isFinest = level?.isFinest ?? true;
    level?.carry({ fields: [phi], reach: phi.ghosts, changed: () => inside.changed() });
    // Reinitialisers keep φ a distance near the front only. Without them, it is the user's own function.
    this.fields = {
      [fieldName]: () =>
        this.countInCells || (placing.solids && band) || (options.reinitialise !== "never" && this.steps > 0)
          ? inside.wholeDistance()
          : phi,
    };
    this.initialise = prepareInitialDistance(
      phi,
      options.keepValues ? asItIs(options.shape) : options.shape,
      path,
    );
    this.state = {
      fields: [phi],
      subset: band?.cells,
      save: () => ({
        baseline: this.baseline,
        steps: this.steps,
        ...inside.keeper?.save(),
        ...inside.wetted.save(),
      }),
      restore: ({ baseline, steps, ...saved }) => {
        [this.baseline, this.steps] = [baseline as number, steps as number];
        inside.wetted.restore(saved);
        if (saved.wettedAt !== undefined) grid.fillGhosts(phi);
        band?.find();
        inside.keeper?.restore(saved);
        inside.changed();
      },
    };
  }

  start(time: number): void {
    this.initialise(time, this.isFinest ? this.boundaries?.brings : { inside: true, outside: true });
    this.awaitInflows?.();
    this.countInCells?.();
    // The continuation is capped, and beside a distance that is not it would seem to fall to a front.
    if (this.placing.solids) this.band?.impose();
    this.inside.wetted.enterSolids();
    this.band?.find();
    this.baseline = Math.min(this.distortion(), this.options.distortion);
    this.inside.remember();
    this.inside.keeper?.start();
    this.regions[0].changed();
    this.inside.wetted.start(time);
  }

  appendedDiagnostics(): Diagnostics {
    const { keeper, name } = this.inside;
    return keeper
      ? { [name === "inside" ? "correctedVolume" : `${name}.correctedVolume`]: keeper.corrected }
      : {};
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid, phi, band } = this;
    this.boundaries = new FrontBoundaries(grid, motions, {
      symmetry: this.options.symmetry,
      initial: this.initial,
      // A motion by curvature differences φ itself, and so finds the angle in the ghosts.
      wets: !termsOf(motions).has("curvature") && !this.placing.level && !(grid instanceof MappedGrid),
    });
    const { solids } = this.placing;
    this.inside.wetted.meet(
      this.boundaries,
      solids && { solids, cap: band?.cap ?? beyondDomain(grid), use: "carried" },
    );
    grid.setBoundary(phi, this.boundaries.distance(band?.cap));
    this.awaitInflows = prepareWaitingFronts(phi, this.boundaries);
    this.prepareUpkeep(this.boundaries, includesSolvedFlow(motions));
    const keeper = (this.inside.keeper = this.chooseKeeper(motions));
    const takeBackflow = prepareBackflow(phi, this.boundaries, motions);
    const announce = (): void => this.changed();
    const mover = this.transport.bind(motions, {
      phi,
      boxes: band?.cells,
      announce,
      steps: () => this.steps,
      reinitialise: () => this.reinitialise?.(),
    });
    return this.inside.wetted.following({
      stepLimits: (time) => mover.stepLimits(time),
      advance: (step) => {
        // Until now the distance holds everywhere, for whoever looks at the initial state.
        if (this.steps === 0) band?.impose();
        this.inside.remember();
        mover.advance(step);
        announce();
        if (takeBackflow) {
          takeBackflow(step.dt);
          announce();
        }
        this.steps++;
        this.keepDistance();
        if (keeper) this.keepVolume(keeper, step);
        band?.follow();
      },
    });
  }

  private chooseKeeper(motions: readonly Motion[]): VolumeKeeper | undefined {
    const { grid, phi, band, options } = this;
    const obstacle =
      (this.placing.level && "it does not work on a refined mesh") ||
      (grid instanceof MappedGrid && "it needs a grid of equal cells");
    // Cut cells carry φ too slowly, so a line that moves along a solid gains or loses about a percent.
    const asking = this.placing.solids ? [...motions, { asksToKeepVolume: true }] : motions;
    if (!keepsVolume(options.keepVolume, asking, obstacle)) return undefined;
    return new VolumeKeeper(
      phi,
      this.inside.distanceBefore(),
      band,
      [...motions, { walls: options.symmetry }],
      this.placing.solids,
    );
  }

  private keepVolume(keeper: VolumeKeeper, step: Step): void {
    keeper.afterMove(step);
    this.changed();
    judgeCorrections(this.placing.warnings, this.inside.name, keeper.corrected, keeper.typicalVolume);
  }

  /**
   * A true distance has ridges that long cells cannot resolve, and a film under a flow then loses a tenth of its volume.
   * There every cell counts as long as its longest side.
   */
  private prepareUpkeep(boundaries: FrontBoundaries, underSolver: boolean): void {
    const { grid, phi, band, options } = this;
    const inCells = underSolver && isElongated(grid) && options.reinitialise !== "never";
    const spacing = inCells ? grid.axes.map(() => grid.coarsest) : undefined;
    if (inCells) this.countInCells = prepareFastMarching(phi, Infinity, spacing);
    this.distortion = prepareDistortion(phi, band?.cells, spacing, this.placing.solids);
    if (options.reinitialise === "never" || !this.isFinest) return;
    const restore = options.reinitialiser.prepare(phi, band, spacing);
    const reinitialise = (): void => this.inside.wetted.reinitialising(restore);
    if (options.reinitialiser.followsBand) {
      this.reinitialise = reinitialise;
      return;
    }
    const rebuild = sparingWaitingFronts(phi, boundaries, reinitialise);
    this.reinitialise = () => {
      rebuild();
      band?.impose();
    };
  }

  /** Prepares to make φ a distance again from its zero alone, after it was changed everywhere. */
  prepareRebuild(): () => void {
    const { grid, phi, band } = this;
    const march = prepareFastMarching(phi, band?.cap);
    return () => {
      grid.fillGhosts(phi);
      march();
      band?.impose();
      this.baseline = this.distortion() || 0;
      this.changed();
    };
  }

  /** Says that the distance has new values near the front. */
  changed(): void {
    this.grid.fillGhosts(this.phi, this.band?.cells);
    this.regions[0].changed();
  }

  private keepDistance(): void {
    const { reinitialise: when } = this.options;
    if (!this.reinitialise) return;
    if (when === "auto") {
      const now = this.distortion();
      if (now < this.baseline) this.baseline = now;
      if (!(now > this.baseline + this.options.distortion)) return;
    } else if (this.steps % Number(when) !== 0) {
      return;
    }
    this.reinitialise();
    this.baseline = this.distortion() || 0;
  }
}
