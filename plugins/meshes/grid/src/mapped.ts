import { compileAtPoints, Expression } from "@isofront/expression";
import {
  AXIS_NAMES,
  InputError,
  type Bounds,
  type Communicator,
  type Field,
  type MappedTopology,
  type Point,
  type Quantity,
} from "@isofront/kernel";
import {
  box,
  BoxList,
  output,
  scalar,
  shifted,
  stencil,
  sum,
  triple,
  type Call,
  type Engine,
  type Source,
} from "@isofront/stencil";
import { forEachRow, interpolate, pointOf } from "./field-operations.js";
import type { GridField } from "./field.js";
import type { BoundaryRules, Side } from "./ghosts.js";
import { Grid, type GridGeometry, type MetricWeights } from "./grid.js";

/** The shape of a grid whose cells are not all equal. */
export interface MappedGeometry extends Omit<GridGeometry, "spherical"> {
  /** With the radius and the angle as the first two axes. A full turn is periodic. */
  readonly polar?: boolean;
  /** For each axis that is stretched, the coordinates of its cell edges. */
  readonly edges?: readonly (Float64Array | undefined)[];
}

const TURN = 2 * Math.PI;

/** The ghosts beyond the pole are the cells on its far side. */
const crossPole = stencil("ghosts.crossPole", { near: [output], far: [scalar] }, ({ near, far }) =>
  near.forEach((ghost, layer) => ghost.set(far[layer])),
);

const sumVolumes = stencil(
  "mapped.integral",
  { value: scalar, factors: [scalar], total: sum },
  ({ value, factors, total }) => total.add(factors.reduce((product, factor) => product * factor, value)),
);

/** The box around a sector of a ring. */
function sectorBounds({ min, max }: Bounds): Bounds {
  const quarters = Array.from({ length: 5 }, (_, n) => ((Math.ceil((4 * min[1]) / TURN) + n) * TURN) / 4);
  const angles = [min[1], max[1], ...quarters.filter((angle) => angle < max[1])];
  const extreme = (corner: Point, pick: typeof Math.min): Point => [
    ...[Math.cos, Math.sin].map((along) =>
      pick(...angles.flatMap((a) => [min[0] * along(a), max[0] * along(a)])),
    ),
    ...corner.slice(2),
  ];
  return { min: extreme(min, Math.min), max: extreme(max, Math.max) };
}

/**
 * A grid that is stretched along its axes, or polar, or both. Indices, fields and stencils are those of any grid.
 * Points, formulas and `bounds` are Cartesian; `coordinate` is along the grid's own lines.
 */
export class MappedGrid extends Grid {
  override readonly metric: Grid["metric"];
  override readonly revolutions: number;
  override readonly bounds: Bounds;
  override readonly sides: readonly Side[];
  override readonly boundaries: readonly string[];
  override readonly weights: MetricWeights;
  override readonly radius: Source | undefined;
  override readonly widths: readonly Source[];
  override readonly coarsest: number;
  readonly isPolar: boolean;
  private readonly edges: readonly Float64Array[];
  private readonly integrals = new WeakMap<Field, Call<{ total: number }>>();

  constructor(geometry: MappedGeometry, engine: Engine, communicator?: Communicator) {
    const { min, max, cells, polar = false, axisymmetric = false } = geometry;
    super({ min, max, cells, periodic: geometry.periodic }, engine, communicator);
    this.isPolar = polar;
    this.edges = cells.map(
      (n, a) =>
        geometry.edges?.[a] ??
        Float64Array.from({ length: n + 1 }, (_, i) => min[a] + ((max[a] - min[a]) * i) / n),
    );
    this.metric = polar
      ? cells.length > 2
        ? "cylindrical"
        : "polar"
      : axisymmetric
        ? "axisymmetric"
        : "cartesian";
    this.revolutions = +axisymmetric;
    this.bounds = polar ? sectorBounds(geometry) : { min, max };
    const hasAxis = min[0] === 0 && (polar || (axisymmetric && cells.length === 2));
    this.sides = this.sidesNamed(polar ? ["r", "theta", "z"] : AXIS_NAMES, hasAxis);
    this.boundaries = this.sides.map(({ name }) => name);
    const radius = (i: number, staggered = false): number => Math.abs(this.coordinate(0, i, staggered));
    const [centre, edge] = [false, true].map((staggered) =>
      this.table(0, (i) => (polar || axisymmetric ? radius(i, staggered) : 1)),
    );
    this.weights = { cell: centre, face: this.axes.map((axis) => (axis === 0 ? edge : centre)) };
    this.radius = axisymmetric ? centre : undefined;
    const step = (axis: number, i: number): number => this.edge(axis, i + 1) - this.edge(axis, i);
    const isArc = (axis: number): boolean => polar && axis === 1;
    this.widths = this.axes.map((a) =>
      isArc(a) ? this.table(0, (i) => radius(i) * step(1, 0)) : this.table(a, (i) => step(a, i)),
    );
    const longest = (a: number): number =>
      this.edges[a].reduce((most, _, i) => Math.max(most, step(a, i)), 0);
    this.coarsest = Math.max(...this.axes.map((a) => longest(a) * (isArc(a) ? max[0] : 1)));
  }

  /** Whoever asks for `GRID` takes the cells to be equal, and is refused. */
  override get grid(): never {
    const kind = this.isPolar ? this.metric : "stretched";
    throw new InputError(
      `it works on equal cells only, and this grid is ${kind}. ` +
        `Leave out mesh.${this.isPolar ? "polar" : "stretch"}, or choose a method for such grids, as g-equation is`,
    );
  }

  override get spacing(): never {
    return this.grid;
  }

  /** Beyond the ends, the cells are images of those within. */
  private edge(axis: number, index: number): number {
    const [edges, n] = [this.edges[axis], this.cells[axis]];
    if (index >= 0 && index <= n) return edges[index];
    if (this.periodic[axis])
      return this.edge(axis, index - Math.sign(index) * n) + Math.sign(index) * (edges[n] - edges[0]);
    const end = index < 0 ? 0 : n;
    return 2 * edges[end] - this.edge(axis, 2 * end - index);
  }

  /** The index may be any number: between centres, the coordinate is linear in it. */
  override coordinate(axis: number, index: number, staggered = false): number {
    const below = Math.floor(index);
    if (below < index) {
      const low = this.coordinate(axis, below, staggered);
      return low + (index - below) * (this.coordinate(axis, below + 1, staggered) - low);
    }
    return staggered ? this.edge(axis, index) : (this.edge(axis, index) + this.edge(axis, index + 1)) / 2;
  }

  override place(coordinates: Point): Point {
    if (!this.isPolar) return coordinates;
    const [r, angle, ...rest] = coordinates;
    return [r * Math.cos(angle), r * Math.sin(angle), ...rest];
  }

  /** The inverse of `place`, with the angle that is nearest to the middle of the grid's. */
  private coordinatesOf(point: Point): Point {
    if (!this.isPolar) return point;
    const [x, y, ...rest] = point;
    const [angle, middle] = [Math.atan2(y, x), (this.edges[1][0] + this.edges[1][this.cells[1]]) / 2];
    return [Math.hypot(x, y), angle + TURN * Math.round((middle - angle) / TURN), ...rest];
  }

  contains(point: Point): boolean {
    return this.coordinatesOf(point).every((x, axis) => {
      const [low, high] = [this.edges[axis][0], this.edges[axis][this.cells[axis]]];
      return Math.abs(2 * x - low - high) <= (high - low) * (1 + 1e-9);
    });
  }

  override sample(field: Field, point: Point): number {
    const own = this.own(field);
    const indices = this.coordinatesOf(point).map((x, axis) => {
      const at = (i: number): number => this.coordinate(axis, i, own.staggered[axis]);
      let [low, high] = [-1, this.cells[axis]];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (at(middle) <= x) low = middle;
        else high = middle;
      }
      return low + (x - at(low)) / (at(high) - at(low));
    });
    return interpolate(own, (axis) => indices[axis]);
  }

  override topology(): MappedTopology {
    const [nx, ny, nz] = triple((a) => (this.cells[a] ?? 0) + 1);
    const points = new Float64Array(3 * nx * ny * nz);
    for (let node = 0; node < nx * ny * nz; node++) {
      const index = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
      points.set(this.place(this.edges.map((edges, a) => edges[index[a]])), 3 * node);
    }
    return { kind: "mapped", cells: this.cells, points };
  }

  /** On a polar grid a formula does not separate along the axes. */
  override assignment(
    target: GridField,
    quantity: Quantity,
    boxes = this.boxesFor(target.staggered),
  ): (time: number) => void {
    if (!this.isPolar || !(quantity instanceof Expression)) return super.assignment(target, quantity, boxes);
    const [whole, evaluate] = [target.box, compileAtPoints(quantity, this.engine)];
    const [nx, ny, nz] = whole.to;
    const [points, values] = [new Float64Array(3 * nx * ny * nz), new Float64Array(nx * ny * nz)];
    forEachRow(target, whole, (_, j, k) => {
      for (let i = 0; i < nx; i++) points.set(pointOf(target, [i, j, k]), 3 * (i + nx * (j + ny * k)));
    });
    return (time) => {
      evaluate(points, time, values);
      for (const each of boxes.boxes) {
        forEachRow(target, each, (place, j, k) => {
          const row = nx * (j + ny * k);
          target.values.set(values.subarray(row + each.from[0], row + each.to[0]), place);
        });
      }
    };
  }

  /** Values at cells, and so Cartesian components, continue across a pole. Others are mirrored in it. */
  protected override bindFill(field: GridField, boundary: BoundaryRules): (changed?: BoxList) => void {
    if (!this.isPolar || this.edges[0][0] > 0 || field.location !== "cells")
      return super.bindFill(field, boundary);
    const [half, fillRest] = [this.cells[1] / 2, super.bindFill(field, boundary, true)];
    const line = new BoxList(this.dimension, [box(this.cells.with(0, 1).with(1, half))]);
    const layers = Array.from({ length: field.ghosts }, (_, layer) => layer);
    const calls = field.components.flatMap((part) =>
      [0, half].map((turn) => {
        const near = layers.map((layer) => shifted(shifted(part, 1, turn), 0, -1 - layer));
        const far = layers.map((layer) => shifted(shifted(part, 1, half - turn), 0, layer));
        return this.bind(crossPole, { near, far }, line);
      }),
    );
    return () => {
      for (const call of calls) call.run();
      fillRest();
    };
  }

  protected override integral(value: GridField): number {
    if (!this.integrals.has(value)) {
      const factors = [...this.widths, ...(this.radius ? [TURN, this.radius] : [])];
      this.integrals.set(value, this.bind(sumVolumes, { value, factors }));
    }
    return this.integrals.get(value)!.run().total;
  }
}
