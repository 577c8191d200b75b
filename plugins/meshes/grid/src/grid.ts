import {
  AXIS_NAMES,
  didYouMean,
  InputError,
  serialCommunicator,
  type Bounds,
  type Communicator,
  type Field,
  type LatticeTopology,
  type MappedTopology,
  type Mesh,
  type Path,
  type Point,
  type Quantity,
  type Split,
  type Subset,
} from "@isofront/kernel";
import {
  box,
  BoxList,
  Constant,
  slab,
  type Block,
  type Bound,
  type Box,
  type Call,
  type CallOptions,
  type Engine,
  type Results,
  type Signatures,
  type Source,
  type Stencil,
} from "@isofront/stencil";
import { cached } from "./cached.js";
import {
  bindAssignment,
  bindCombination,
  denseLength,
  firstNonFinite,
  forEachDenseRow,
  interpolate,
  readAtCells,
  weightedSum,
  writeDense,
} from "./field-operations.js";
import type { GridField, GridFieldOptions, Workspace } from "./field.js";
import { bindGhostFills, mirror, type BoundaryRules, type GhostFill, type Side } from "./ghosts.js";
import { evenCuts, Slabs } from "./slabs.js";
import { firstPlace, splitOf } from "./split.js";
import { Storage, wholeBox } from "./storage.js";

/** The shape of a grid. */
export interface GridGeometry extends Bounds {
  readonly cells: readonly number[];
  readonly periodic?: readonly boolean[];
  /** With x the radius and, in 2D, y the axis. */
  readonly axisymmetric?: boolean;
  /** In 1D, with x the radius of a sphere. */
  readonly spherical?: boolean;
  /** With several ranks: where along the last axis the slab of each begins, and the last ends. Even by default. */
  readonly cuts?: readonly number[];
}

/** The factors by which the metric scales volumes and areas: the radius, its square, or a 1 that is compiled away. */
export interface MetricWeights {
  readonly cell: Source;
  /** For the faces normal to each axis. */
  readonly face: readonly Source[];
}

/** Equal cells in a box, in 1D, 2D or 3D. */
export class Grid implements Mesh {
  readonly dimension: number;
  readonly axes: readonly number[];
  readonly metric: "cartesian" | "axisymmetric" | "spherical" | "polar" | "cylindrical";
  /** How many directions are swept round x = 0: 0, 1 if axisymmetric, 2 if spherical. Areas grow as x to this power. */
  readonly revolutions: number;
  readonly bounds: Bounds;
  readonly cells: readonly number[];
  readonly cellCount: number;
  /** The length of each cell along each axis. Methods that serve a `MappedGrid` bind this in place of `spacing`. */
  readonly widths: readonly Source[];
  /** The longest side of any cell. */
  readonly coarsest: number;
  readonly periodic: readonly boolean[];
  /** The sides that are boundaries: not periodic, and not the axis of revolution of a 2D grid. */
  readonly sides: readonly Side[];
  readonly boundaries: readonly string[];
  readonly weights: MetricWeights;
  /** The radius at each cell, unless the grid is Cartesian. */
  readonly radius: Source | undefined;
  /** For the faces normal to each axis: 1 between two cells, 0 on a boundary or the axis of revolution. */
  readonly innerFaces: readonly Block[];
  /** Every cell, and so every face but the last along each axis. */
  readonly allCells: BoxList;
  /** Every node, and so every face. */
  readonly allNodes: BoxList;
  /** The cells of this rank. Indices are those of the whole grid, and fields and lists hold only these. */
  readonly share: Box;
  /** Present if there are several ranks. */
  readonly slabs: Slabs | undefined;
  readonly split: Split | undefined;
  private readonly steps: readonly number[];
  private confinement?: (staggered: readonly boolean[]) => readonly Box[];
  private held?: BoxList;
  private readonly storage = new Storage(this);
  private readonly boxLists = new Map<string, BoxList>();
  private readonly ghostFills = new WeakMap<Field, GhostFill>();
  private readonly preludes = new WeakMap<Field, (fill: () => void) => void>();
  private readonly sums = new WeakMap<Field, Map<BoxList, Call<{ total: number }>>>();

  constructor(
    { min, max, cells, periodic = [], axisymmetric = false, spherical = false, cuts }: GridGeometry,
    readonly engine: Engine,
    readonly communicator: Communicator = serialCommunicator,
  ) {
    this.dimension = cells.length;
    this.axes = cells.map((_, axis) => axis);
    this.metric = spherical ? "spherical" : axisymmetric ? "axisymmetric" : "cartesian";
    this.revolutions = spherical ? 2 : +axisymmetric;
    const hasAxis = axisymmetric && cells.length === 2 && min[0] === 0;
    this.bounds = { min, max };
    this.cells = cells;
    this.cellCount = cells.reduce((count, n) => count * n);
    this.widths = this.steps = cells.map((n, axis) => (max[axis] - min[axis]) / n);
    this.coarsest = Math.max(...this.steps);
    this.periodic = cells.map((_, axis) => periodic[axis] ?? false);
    const [last, { size }] = [cells.length - 1, communicator];
    if (size > 1 && last === 0) throw new InputError("a 1D grid is not split among ranks. Run one process");
    const slabs = (this.slabs =
      size > 1
        ? new Slabs(communicator, cuts ?? evenCuts(cells[last], size), last, this.periodic[last])
        : undefined);
    this.share = slabs ? slab(box(cells), last, ...slabs.own) : box(cells);
    this.split = slabs && splitOf(this, (field, point) => this.interpolated(field, point));
    this.sides = this.sidesNamed(AXIS_NAMES, hasAxis);
    this.boundaries = this.sides.map(({ name }) => name);
    this.allCells = this.boxesFor(cells.map(() => false));
    this.allNodes = this.boxesFor(cells.map(() => true));
    const radius = (i: number, staggered = false): number => Math.abs(this.coordinate(0, i, staggered));
    // A shell's weight is the mean of r² over it.
    const weight = (i: number, staggered: boolean): number =>
      radius(i, staggered) ** this.revolutions + (spherical && !staggered ? this.spacing[0] ** 2 / 12 : 0);
    const [centre, edge] = [false, true].map((staggered) =>
      this.revolutions > 0 ? this.table(0, (i) => weight(i, staggered)) : new Constant(1),
    );
    this.innerFaces = this.axes.map((axis) =>
      this.table(axis, (i) => +(this.periodic[axis] || (i > 0 && i < cells[axis]))),
    );
    this.radius = spherical ? this.table(0, radius) : axisymmetric ? centre : undefined;
    this.weights = { cell: centre, face: this.axes.map((axis) => (axis === 0 ? edge : centre)) };
  }

  /** The grid itself, under the name by which its component provides it. */
  get grid(): Grid {
    return this;
  }

  /** The same, for the components that take any grid. */
  get anyGrid(): Grid {
    return this;
  }

  /** The length of every cell along each axis. */
  get spacing(): readonly number[] {
    return this.steps;
  }

  get bytes(): number {
    return this.engine.bytes;
  }

  /** The position of a cell's centre along an axis or, if staggered, of its low edge. */
  coordinate(axis: number, index: number, staggered = false): number {
    return this.bounds.min[axis] + (index + (staggered ? 0 : 0.5)) * this.steps[axis];
  }

  /** The point that has a `coordinate` along each axis. */
  place(coordinates: Point): Point {
    return coordinates;
  }

  protected sidesNamed(names: readonly string[], hasAxis: boolean): Side[] {
    return this.axes
      .flatMap((axis) =>
        [false, true].map((high) => ({ axis, high, name: names[axis] + (high ? "max" : "min") })),
      )
      .filter(({ axis, high }) => !this.periodic[axis] && !(hasAxis && axis === 0 && !high));
  }

  /** The boundary that a user named in the option at `path`. */
  side(name: string, path: Path): Side {
    const side = this.sides.find((each) => each.name === name);
    if (side) return side;
    const accepted = this.boundaries.join(", ") || "none, as every axis is periodic";
    throw new InputError(
      `there is no boundary "${name}".${didYouMean(name, this.boundaries)} Accepted: ${accepted}`,
      path,
    );
  }

  /** Like `innerFaces`, but 2 on the sides where a value is given, half a cell from the nearest centre. */
  faceReach(given: readonly Side[]): Block[] {
    return this.axes.map((axis) => {
      const ends = given.flatMap((side) => (side.axis === axis ? [side.high ? this.cells[axis] : 0] : []));
      if (ends.length === 0) return this.innerFaces[axis];
      return this.table(axis, (i) => (ends.includes(i) ? 2 : +(i > 0 && i < this.cells[axis])));
    });
  }

  /** Whether this rank has cells beside a side. */
  touches({ axis, high }: Omit<Side, "name">): boolean {
    return axis !== this.slabs?.axis || this.slabs.reaches(high);
  }

  /** This rank's faces on a side. */
  facesOn(side: Omit<Side, "name">): BoxList {
    const index = side.high ? this.cells[side.axis] : 0;
    return new BoxList(
      this.dimension,
      this.touches(side) ? [slab(this.share, side.axis, index, index + 1)] : [],
    );
  }

  topology(): LatticeTopology | MappedTopology {
    const edges = (n: number, axis: number): Float64Array =>
      Float64Array.from({ length: n + 1 }, (_, i) => this.coordinate(axis, i, true));
    return { kind: "lattice", edges: this.cells.map(edges) };
  }

  /** Binds a stencil, by default over every cell. Its sums, minima and maxima cover all ranks. */
  bind<S extends Signatures>(
    stencil: Stencil<S>,
    args: Bound<S>,
    boxes = this.allCells,
    options: CallOptions = {},
  ): Call<Results<S>> {
    return this.engine.bind(stencil, args, boxes, { communicator: this.communicator, ...options });
  }

  /** All the indices of values that are staggered along the given axes. */
  boxesFor(staggered: readonly boolean[]): BoxList {
    const along = this.axes.map((axis) => !!staggered[axis]);
    const make = (): BoxList =>
      new BoxList(this.dimension, this.confinement?.(along) ?? [wholeBox(this, along)]);
    return cached(this.boxLists, along.join(), make);
  }

  /**
   * For a refined mesh: makes the lists of `boxesFor`, `allCells` and `allNodes` hold only some boxes from now on.
   * @param held - All the cells that have values. Ghosts far from them are no longer filled.
   */
  confine(boxesFor: (staggered: readonly boolean[]) => readonly Box[], held: BoxList): void {
    [this.confinement, this.held] = [boxesFor, held];
    for (const [key, list] of this.boxLists)
      list.boxes = boxesFor(key.split(",").map((flag) => flag === "true"));
  }

  /** A block whose values depend on the index along one axis only. */
  table(axis: number, valueAt: (index: number) => number): Block {
    return this.storage.table(axis, valueAt);
  }

  field(name: string, options: GridFieldOptions = {}): GridField {
    return this.storage.field(name, options);
  }

  /**
   * Makes fields to work in, on memory that all workspaces of the grid share. They keep their values for one use: see
   * `claimWorkspace`. Use `components`, not `values`, of a vector.
   */
  workspace(): Workspace {
    return this.storage.workspace();
  }

  /**
   * Begins a use of a workspace, and ends the one before. From here on, every value in every workspace of the grid, ghosts
   * included, is undefined until it is written, and may be NaN. It does nothing unless the engine poisons workspaces.
   */
  claimWorkspace(): void {
    if (this.engine.poisonsWorkspaces) this.storage.poisonWorkspaces();
  }

  /** The same field, typed as one of this grid's. */
  own(field: Field): GridField {
    if (field.mesh !== this) throw new TypeError(`The field ${field.name} belongs to another mesh.`);
    return field as GridField;
  }

  /** Chooses how a field's ghosts are filled from now on. */
  setBoundary(field: GridField, boundary: BoundaryRules): void {
    this.ghostFills.set(field, this.bindFill(field, boundary));
  }

  /** Makes each fill of a field's ghosts begin with an action, such as one that sets the cells within solids. It may fill them too. */
  beforeGhosts(field: GridField, action: (fill: () => void) => void): void {
    this.preludes.set(field, action);
  }

  protected bindFill(
    field: GridField,
    boundary: BoundaryRules,
    sparesAxis = false,
  ): (changed?: BoxList) => void {
    return bindGhostFills(field, boundary, sparesAxis);
  }

  /** @param changed - The only cells that changed since the last fill. Ghosts far from them are then passed over. */
  fillGhosts(field: Field, changed: BoxList | undefined = this.held): void {
    const whole = this.storage.wholes.get(field) ?? this.own(field);
    if (!this.ghostFills.has(whole)) this.setBoundary(whole, () => mirror);
    const [fill, prelude] = [this.ghostFills.get(whole)!, this.preludes.get(whole)];
    prelude?.(() => fill(this.held));
    fill(prelude ? this.held : changed);
  }

  /** Prepares to set a scalar field to a quantity at any time. A field is averaged to where the target's values sit. */
  assignment(
    target: GridField,
    quantity: Quantity,
    boxes = this.boxesFor(target.staggered),
  ): (time: number) => void {
    return bindAssignment(target, quantity, boxes);
  }

  combination(
    target: Field,
    sources: readonly Field[],
    subset?: Subset,
  ): (weights: readonly number[]) => void {
    const parts = this.own(target).components.map((part, n) => {
      const boxes = (subset as BoxList | undefined) ?? this.boxesFor(part.staggered);
      return bindCombination(
        part,
        sources.map((source) => this.own(source).components[n]),
        boxes,
      );
    });
    return (weights) => parts.forEach((combine) => combine(weights));
  }

  read(field: Field): Float64Array {
    const dense = new Float64Array(denseLength(this.own(field)));
    forEachDenseRow(this.own(field), (row, place) => dense.set(row, place));
    return dense;
  }

  readAtCells(field: Field): Float64Array {
    return readAtCells(this.own(field));
  }

  write(field: Field, values: ArrayLike<number>): void {
    writeDense(this.own(field), values);
    this.fillGhosts(field, new BoxList(this.dimension, [this.share]));
  }

  integrate(field: Field): number {
    if (field.location !== "cells" || field.components.length > 1) {
      throw new TypeError(`Only a scalar at cells can be integrated, and ${field.name} is none.`);
    }
    return this.integral(this.own(field));
  }

  protected integral(field: GridField): number {
    return this.cellMeasure * this.weightedSum(field);
  }

  /** The volume of a cell, over its weight. */
  get cellMeasure(): number {
    return this.spacing.reduce((volume, h) => volume * h, 2 * Math.PI * this.revolutions || 1);
  }

  sample(field: Field, point: Point): number {
    if (!this.split) return this.interpolated(field, point);
    const value = Float64Array.of(this.split.sampleOwn(field, point));
    this.communicator.reduce(value);
    return value[0];
  }

  private interpolated(field: Field, point: Point): number {
    const own = this.own(field);
    return interpolate(own, (a) => (point[a] - this.coordinate(a, 0, own.staggered[a])) / this.steps[a]);
  }

  findNonFinite(field: Field, subset?: Subset): Point | undefined {
    const suspect = this.own(field).components.find(
      (part) => !Number.isFinite(this.weightedSum(part, subset as BoxList | undefined)),
    );
    return suspect && firstPlace(this, firstNonFinite(suspect));
  }

  private weightedSum(value: GridField, boxes = this.boxesFor(value.staggered)): number {
    const bind = (): Call<{ total: number }> =>
      this.bind(weightedSum, { value, weight: this.weights.cell }, boxes);
    const calls = cached(this.sums, value, () => new Map<BoxList, Call<{ total: number }>>());
    return cached(calls, boxes, bind).run().total;
  }
}
