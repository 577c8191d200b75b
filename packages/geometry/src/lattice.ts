import type { Bounds, Split } from "@isofront/kernel";
import { placeOf, type Block } from "@isofront/stencil";

/** Equal cells in a box. */
export interface CellLattice {
  readonly bounds: Bounds;
  readonly cells: readonly number[];
  readonly periodic: readonly boolean[];
  /** Present if ranks share it in slabs along the last axis. */
  readonly split?: Pick<Split, "communicator" | "shares">;
}

/**
 * The nodes along one axis on which a contour is traced: the cell centres, the two boundaries, and beyond each a
 * pad. A pad lies at its boundary and counts as outside, which closes the contour there. It stores the ghost value.
 */
export class NodeLine {
  readonly count: number;
  readonly positions: Float64Array;
  /** The nodes one cell apart on either side, where there are such. */
  readonly before: Int32Array;
  readonly after: Int32Array;
  /** One over the distance from `before` to `after`. */
  readonly inverseSpan: Float64Array;

  constructor(min: number, max: number, cells: number) {
    const h = (max - min) / cells;
    const last = cells + 3;
    const nodes = { length: (this.count = cells + 4) };
    this.positions = Float64Array.from(nodes, (_, m) =>
      m < 2 ? min : m > last - 2 ? max : min + (m - 1.5) * h,
    );
    this.before = Int32Array.from(nodes, (_, m) => (m <= 2 ? 0 : m - 1));
    this.after = Int32Array.from(nodes, (_, m) => (m >= last - 2 ? last : m + 1));
    this.inverseSpan = Float64Array.from(nodes, (_, m) => (m === 1 || m === last - 1 ? 1 / h : 0.5 / h));
  }
}

/** The values of a block on the nodes of a lattice. */
export class NodeValues {
  readonly dimension: number;
  readonly lines: readonly NodeLine[];
  /** Nodes per axis, with 1 for an axis that is absent. */
  readonly counts: readonly number[];
  readonly strides: readonly number[];
  readonly values: Float64Array;
  /** 1 at nodes that are inside. */
  readonly inside: Uint8Array;
  /** Along each axis, the number on its line of the first node. It is 0 but on the later slabs of a split lattice. */
  readonly first: readonly number[];
  /** Along each axis, the range of nodes from which this rank traces towards the next. */
  readonly traced: readonly (readonly number[])[];
  private readonly periodic: readonly boolean[];
  /** The axis along which the lattice is split, or −1. */
  private readonly splitAxis: number;

  constructor({ bounds, cells, periodic, split }: CellLattice) {
    this.periodic = periodic;
    this.dimension = cells.length;
    this.lines = cells.map((n, axis) => new NodeLine(bounds.min[axis], bounds.max[axis], n));
    this.splitAxis = split ? cells.length - 1 : -1;
    const { from, to } = split?.shares[split.communicator.rank] ?? { from: cells.map(() => 0), to: cells };
    // A slab takes in the nodes that the cubics at its ends look at.
    const first = (this.first = [0, 1, 2].map((a) => (from[a] > 0 ? from[a] + 1 : 0)));
    const [nx, ny, nz] = (this.counts = first.map((node, a) => (a in cells ? to[a] + 4 - node : 1)));
    this.traced = this.counts.map((count, a) => [
      +(first[a] > 0),
      Math.max(1, count - (to[a] < cells[a] ? 2 : 1)),
    ]);
    this.strides = [1, nx, nx * ny];
    this.values = new Float64Array(nx * ny * nz);
    this.inside = new Uint8Array(nx * ny * nz);
  }

  /** Takes the values of a block at cells, whose first layer of ghosts is filled. */
  load(block: Block): void {
    const { values, inside, lines } = this;
    const [nx, ny, nz] = this.counts;
    const cellOf = (node: number, axis: number): number =>
      axis < this.dimension ? Math.min(Math.max(node + this.first[axis] - 2, -1), lines[axis].count - 4) : 0;
    const source = block.values;
    for (let k = 0, row = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++, row += nx) {
        const first = placeOf(block, -2, cellOf(j, 1), cellOf(k, 2));
        for (let i = 1; i < nx - 1; i++) values[row + i] = source[first + i];
        values[row] = values[row + 1];
        values[row + nx - 1] = values[row + nx - 2];
      }
    }
    if (this.splitAxis >= 0) this.interpolateEndsOfSlab(block);
    for (let axis = 0; axis < this.dimension; axis++)
      if (axis !== this.splitAxis) this.interpolateBoundaries(axis);
    for (let k = +this.isPad(2, 0); k < nz - +this.isPad(2, nz - 1); k++) {
      for (let j = +this.isPad(1, 0); j < ny - +this.isPad(1, ny - 1); j++) {
        const row = nx * (j + ny * k);
        for (let node = row + 1; node < row + nx - 1; node++) inside[node] = values[node] < 0 ? 1 : 0;
      }
    }
  }

  /** Whether a node along an axis lies beyond a boundary. */
  isPad(axis: number, node: number): boolean {
    const number = node + this.first[axis];
    return axis < this.dimension && (number === 0 || number === this.lines[axis].count - 1);
  }

  /** The same as `interpolateBoundaries`, for the ends of the axis that this slab has. A periodic one needs two ghosts. */
  private interpolateEndsOfSlab(block: Block): void {
    const { values, splitAxis: axis, counts, strides } = this;
    const weights = this.periodic[axis] ? [-1 / 16, 9 / 16, 9 / 16, -1 / 16] : [0, 3 / 8, 6 / 8, -1 / 8];
    for (const [pad, inward] of [
      [0, 1],
      [counts[axis] - 1, -1],
    ]) {
      if (!this.isPad(axis, pad)) continue;
      const [outermost, step] = [
        inward > 0 ? 0 : this.lines[axis].count - 5,
        inward * block.layout.strides[axis],
      ];
      for (let node = 0; node < strides[axis]; node++) {
        const [i, j] = [node % counts[0], Math.floor(node / counts[0])].map((m, a) =>
          Math.min(Math.max(m - 2, -1), counts[a] - 4),
        );
        const place = axis === 1 ? placeOf(block, i, outermost) : placeOf(block, i, j, outermost);
        values[(pad + inward) * strides[axis] + node] = weights.reduce(
          (sum, weight, n) => (weight === 0 ? sum : sum + weight * block.values[place + (n - 2) * step]),
          0,
        );
      }
    }
  }

  /** A boundary takes the parabola through the ghost and the two cells within. Periodic ones share the mean of both. */
  private interpolateBoundaries(axis: number): void {
    const { values } = this;
    const [stride, count] = [this.strides[axis], this.counts[axis]];
    for (let layer = 0; layer < values.length; layer += stride * count) {
      for (let low = layer; low < layer + stride; low++) {
        const high = low + (count - 1) * stride;
        const atLow = 3 * values[low] + 6 * values[low + 2 * stride] - values[low + 3 * stride];
        const atHigh = 3 * values[high] + 6 * values[high - 2 * stride] - values[high - 3 * stride];
        values[low + stride] = this.periodic[axis] ? (atLow + atHigh) / 16 : atLow / 8;
        values[high - stride] = this.periodic[axis] ? (atLow + atHigh) / 16 : atHigh / 8;
      }
    }
  }
}
