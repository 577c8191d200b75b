import type { EquationOfState, FlowOf, FlowState, GasScheme } from "@isofront/gas-dynamics";
import type { BoundaryRules, Grid, GridField } from "@isofront/grid";
import {
  kind,
  type Diagnostics,
  type Motion,
  type Point,
  type Region,
  type State,
  type Step,
  type StepLimit,
} from "@isofront/kernel";
import type { BoxList, Source } from "@isofront/stencil";

/** One material of a compressible flow. It has a state in every cell: real in its own, a ghost in the others. */
export interface Medium {
  /** That of its region, or `outside`. */
  readonly name: string;
  readonly material: EquationOfState;
  readonly viscosity: number;
  readonly flow: FlowOf<GridField>;
  /** Negative in its own cells and positive in all others, so that each cell has one owner. Its ghosts are mirrored. */
  readonly distance: GridField;
  /** 1 in the cells that a step advances, else 0. These are its own cells, unless the coupling says otherwise. */
  readonly active: GridField;
  /** Boxes that cover its own cells, and those within `CompressibleProblem.layers` of them. */
  readonly cells: BoxList;
  /** Fills the values beyond the boundaries. */
  fillGhosts(time: number): void;
  /** Its formulas for the start. They need hold only in its own region. */
  initial(point: Point, time: number): FlowState;
}

/** The cells along x of an axisymmetric or spherical grid, by index, as a sweep sees them. */
export interface RadialMetric {
  /** The area of a cell's low (0) or high (1) face, over its volume. */
  area(cell: number, face: number): number;
  /** A cell's entry in `Line.spreading`. */
  spreading(cell: number): number;
}

/** What crosses the faces normal to one axis, per area and time. The momentum along that axis comes first. */
export interface FaceFluxes {
  readonly mass: GridField;
  readonly momentum: readonly GridField[];
  readonly energy: GridField;
  /** Along the radius of a curved grid: the part of `momentum[0]` that is a pressure. */
  readonly pressure: GridField | undefined;
}

/** The fluxes of a medium along one axis, as its scheme has just found them in a sweep or a stage. */
export interface Sweep {
  /** Its number in `media`. */
  readonly medium: number;
  readonly axis: number;
  readonly flux: FaceFluxes;
  /** The faces normal to the axis that lie in `band`. */
  readonly faces: BoxList;
  /** What the scheme was given as its `Line`. */
  readonly line: Readonly<Record<"h" | "dt" | "gravity" | "fastest" | "spreading", Source>>;
  /** 0 on the faces that are shut by hand, else 1. */
  readonly open: Source;
}

/** The mean fluxes of a medium over a step, along all axes at once. All media take turns with the same fields. */
export interface UnsplitFluxes {
  readonly fluxes: readonly FaceFluxes[];
  find(step: Step): void;
  /** Ends the run if a stencil has marked a cell whose density, or whose pressure, the material cannot hold. */
  insistPossible(marks: { readonly badDensity: number; readonly badPressure: number }): void;
}

/** Materials that a scheme advances one at a time, and that must feel each other across their fronts. */
export interface CompressibleProblem {
  readonly grid: Grid;
  readonly regions: readonly Region[];
  /** One for each region, and then the outside. */
  readonly media: readonly Medium[];
  readonly scheme: GasScheme;
  readonly radial: RadialMetric;
  /** One entry per axis. */
  readonly gravity: readonly number[];
  readonly surfaceTension: number;
  /** How many layers of ghosts the boxes leave room for: two that can be advanced, and the reach of the scheme. */
  readonly layers: number;
  /** Boxes that cover the cells within that many of a front. */
  readonly band: BoxList;
  /** The boundaries that nothing crosses, and ghost rules for a velocity that respects them. */
  readonly walls: readonly string[];
  readonly velocityBoundary: BoundaryRules;
  /** Brings the distances, the active cells and the boxes to the present fronts. */
  locate(): void;
  /** For a coupling that has `advance`: prepares the fluxes of a medium, by its number. */
  unsplitFluxes?(medium: number): UnsplitFluxes;
}

/** A coupling, bound to a problem. Its stages are listed in the order in which they run. */
export interface Coupled {
  /** Sets the coupling's own state, once the media have theirs. */
  start?(time: number): void;
  /**
   * Follows `locate` at the start, after each step and after a restart. It may set ghosts, which the step limit then
   * heeds, and the motion. It may not change a real cell, and must give the same again after a restart.
   */
  predict(time: number): void;
  /** Limits beside those of the active cells. */
  stepLimits?(courant: number): StepLimit[];
  /** The step is known, and the fronts have not moved. This is the place to throw what `predict` met. */
  beforeMove(step: Step): void;
  /** The fronts have moved. The media still show where they were, unless this calls `locate`. */
  afterMove?(step: Step): void;
  /** Around the sweep of all media along an axis. A scheme with an integrator has no sweeps. */
  beforeSweep?(axis: number, step: Step): void;
  afterSweep?(axis: number, step: Step): void;
  /** Called at set-up. What it returns may change the inviscid fluxes before they are used. */
  amendFluxes?(sweep: Sweep): () => void;
  /** Takes the place of the sweeps or stages, for a coupling that advances the media itself. */
  advance?(step: Step): void;
  /** All media have advanced. They still show where the fronts were. */
  afterAdvance?(step: Step): void;
  /** With `advance`: the Courant number of the fastest axis to take by default. */
  readonly courant?: number;
  /** For a coupling that keeps them itself: each medium's mass and total energy. */
  amounts?(): readonly { readonly mass: number; readonly energy: number }[];
  /** Columns of its own, after all others. */
  diagnostics?(): Diagnostics;
  /** Whether it is known to go wrong at the curved surface of a liquid, over many steps. The flow then warns. */
  readonly failsAtCurvedLiquids?: boolean;
  /** A coupling that moves the fronts itself gives the walls alone. */
  readonly motion?: Motion;
  readonly state?: State;
}

/** A treatment of the fronts between compressible materials. */
export interface Coupling {
  /** Allocates and binds what the method needs. Throws an `InputError` for a problem that it cannot serve. */
  prepare(problem: CompressibleProblem): Coupled;
}

/** The kind of the `coupling` option of `euler`. */
export const COUPLING = kind<Coupling>("coupling", "How compressible materials meet at a front");
