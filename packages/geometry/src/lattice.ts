import type { Bounds } from "@isofront/kernel";
import { placeOf, type Block } from "@isofront/stencil";

/** Equal cells in a box. */
export interface CellLattice {
  readonly bounds: Bounds;
  readonly cells: readonly number[];
  readonly periodic: readonly boolean[];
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
  private readonly periodic: readonly boolean[];

  constructor({ bounds, cells, periodic }: CellLattice) {
    this.periodic = periodic;
    this.dimension = cells.length;
    this.lines = cells.map((n, axis) => new NodeLine(bounds.min[axis], bounds.max[axis], n));
    const [nx, ny, nz] = (this.counts = [0, 1, 2].map((axis) => this.lines[axis]?.count ?? 1));
    this.strides = [1, nx, nx * ny];
    this.values = new Float64Array(nx * ny * nz);
    this.inside = new Uint8Array(nx * ny * nz);
  }

  /** Takes the values of a block at cells, whose first layer of ghosts is filled. */
  load(block: Block): void {
    const { values, inside } = this;
    const [nx, ny, nz] = this.counts;
    const cellOf = (node: number, count: number): number =>
      count === 1 ? 0 : Math.min(Math.max(node - 2, -1), count - 4);
    const source = block.values;
    for (let k = 0, row = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++, row += nx) {
        const first = placeOf(block, -2, cellOf(j, ny), cellOf(k, nz));
        for (let i = 1; i < nx - 1; i++) values[row + i] = source[first + i];
        values[row] = values[row + 1];
        values[row + nx - 1] = values[row + nx - 2];
      }
    }
    for (let axis = 0; axis < this.dimension; axis++) this.interpolateBoundaries(axis);
    const pad = (count: number): number => (count === 1 ? 0 : 1);
    for (let k = pad(nz); k < nz - pad(nz); k++) {
      for (let j = pad(ny); j < ny - pad(ny); j++) {
        const row = nx * (j + ny * k);
        for (let node = row + 1; node < row + nx - 1; node++) inside[node] = values[node] < 0 ? 1 : 0;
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
