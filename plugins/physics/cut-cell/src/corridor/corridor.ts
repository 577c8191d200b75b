import type { FrontShape } from "./front-shape.js";
import { Front, MOMENTS } from "./front.js";
import type { Lattice } from "./lattice.js";
import { integers, reals, room } from "./lists.js";
import { Parts, WHOLE_CELL } from "./merging.js";

/** Under this area, round-off decides the centroid of a speck that has nothing to join. */
const SPECK = 1e-9;

/**
 * The cells round a front (the C2 grid), each of one fluid. They come in four runs: the irregular ones, which are cut or
 * merged, and three layers of whole cells. The first layer is advanced with the irregular cells, the second gives states
 * to the edges of the first, and the third only serves as data.
 */
export class Corridor {
  readonly front: Front;
  readonly parts: Parts;
  /** Where each run of cells ends. */
  irregular = 0;
  advanced = 0;
  fitted = 0;
  count = 0;
  /** Of each cell, the indices of the grid's cell that holds most of it, and its side. */
  columns = integers();
  rows = integers();
  sides = integers();
  /** `MOMENTS` numbers for each cell: its area, its centroid from the centre of its home, and the means of x², xy and y² about that. */
  shapes = reals();
  /** At twice the number of a cell of the grid, plus a side: the cell that holds that part of it, or −1. */
  readonly owners: Int32Array;

  constructor(
    readonly lattice: Lattice,
    shape: FrontShape,
  ) {
    this.front = new Front(lattice, shape);
    this.parts = new Parts(this.front);
    this.owners = new Int32Array(2 * lattice.grid.cellCount).fill(-1);
  }

  /** Follows the shape. What it finds does not depend on the `earlier` corridor, which only speeds up the search. */
  rebuild(earlier?: Corridor): void {
    const { parts, owners } = this;
    for (let part = 0; part < parts.count; part++) owners[parts.keys[part]] = -1;
    for (let cell = this.irregular; cell < this.count; cell++) owners[this.keyOf(cell)] = -1;
    this.count = 0;
    this.front.cut(earlier?.front);
    parts.merge();
    this.gatherParts();
    this.irregular = this.count;
    const { lattice } = this;
    for (let part = 0; part < parts.count; part++) {
      const site = parts.keys[part] >> 1;
      this.surround(lattice.columnOf(site), lattice.rowOf(site));
    }
    this.advanced = this.count;
    for (let cell = this.irregular; cell < this.advanced; cell++)
      this.surround(this.columns[cell], this.rows[cell]);
    this.fitted = this.count;
    for (let cell = this.advanced; cell < this.fitted; cell++)
      this.surround(this.columns[cell], this.rows[cell]);
  }

  /** How far the centre of a column of the grid lies from a cell's centroid. */
  offsetX(cell: number, i: number): number {
    return this.lattice.shortest(i - this.columns[cell], 0) - this.shapes[MOMENTS * cell + 1];
  }

  offsetY(cell: number, j: number): number {
    return this.lattice.shortest(j - this.rows[cell], 1) - this.shapes[MOMENTS * cell + 2];
  }

  centroidX(cell: number): number {
    return this.columns[cell] + 0.5 + this.shapes[MOMENTS * cell + 1];
  }

  centroidY(cell: number): number {
    return this.rows[cell] + 0.5 + this.shapes[MOMENTS * cell + 2];
  }

  private keyOf(cell: number): number {
    return 2 * (this.columns[cell] + this.rows[cell] * this.lattice.width) + this.sides[cell];
  }

  private add(i: number, j: number, side: number): number {
    const cell = this.count++;
    if (cell >= this.sides.length) {
      this.columns = room(this.columns, this.count);
      this.rows = room(this.rows, this.count);
      this.sides = room(this.sides, this.count);
      this.shapes = room(this.shapes, MOMENTS * this.sides.length);
    }
    this.columns[cell] = i;
    this.rows[cell] = j;
    this.sides[cell] = side;
    return (this.owners[this.keyOf(cell)] = cell);
  }

  private gatherParts(): void {
    const { parts, owners, lattice } = this;
    const { keys, moments } = parts;
    for (let part = 0; part < parts.count; part++) {
      if (parts.rootOf(part) !== part) continue;
      const site = keys[part] >> 1;
      this.add(lattice.columnOf(site), lattice.rowOf(site), keys[part] & 1);
    }
    const shapes = this.shapes.fill(0, 0, MOMENTS * this.count);
    for (let part = 0; part < parts.count; part++) {
      const cell = (owners[keys[part]] = owners[keys[parts.rootOf(part)]]);
      const x = lattice.shortest(lattice.columnOf(keys[part] >> 1) - this.columns[cell], 0);
      const y = lattice.shortest(lattice.rowOf(keys[part] >> 1) - this.rows[cell], 1);
      addMoved(shapes, MOMENTS * cell, moments, MOMENTS * part, x, y);
    }
    for (let cell = 0; cell < this.count; cell++) centre(shapes, MOMENTS * cell);
  }

  /** Adds the whole cells round one that are not in the corridor yet. */
  private surround(i: number, j: number): void {
    const { lattice, owners } = this;
    for (let row = j - 1; row <= j + 1; row++) {
      for (let column = i - 1; column <= i + 1; column++) {
        const site = lattice.site(column, row);
        if (site < 0 || owners[2 * site] >= 0 || owners[2 * site + 1] >= 0) continue;
        const x = lattice.column(column);
        const y = lattice.row(row);
        const cell = this.add(x, y, this.front.sideOf(x, y));
        for (let k = 0; k < MOMENTS; k++) this.shapes[MOMENTS * cell + k] = WHOLE_CELL[k];
      }
    }
  }
}

/** Adds the moments of a polygon that is moved by (x, y). */
export function addMoved(
  sums: Float64Array,
  to: number,
  moments: Float64Array,
  from: number,
  x: number,
  y: number,
): void {
  const area = moments[from];
  const alongX = moments[from + 1];
  const alongY = moments[from + 2];
  sums[to] += area;
  sums[to + 1] += alongX + x * area;
  sums[to + 2] += alongY + y * area;
  sums[to + 3] += moments[from + 3] + x * (2 * alongX + x * area);
  sums[to + 4] += moments[from + 4] + x * alongY + y * (alongX + x * area);
  sums[to + 5] += moments[from + 5] + y * (2 * alongY + y * area);
}

/** Turns moments into the area, the centroid and the means about it. */
function centre(shapes: Float64Array, at: number): void {
  const scale = shapes[at] > SPECK ? 1 / shapes[at] : 0;
  const x = (shapes[at + 1] *= scale);
  const y = (shapes[at + 2] *= scale);
  shapes[at + 3] = scale * shapes[at + 3] - x * x;
  shapes[at + 4] = scale * shapes[at + 4] - x * y;
  shapes[at + 5] = scale * shapes[at + 5] - y * y;
}
