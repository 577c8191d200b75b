/**
 * The corridor counts lengths in cells: cell (i, j) is the unit square with its centre at (i + ½, j + ½).
 * Side 0 is the inside, and side 1 the outside.
 */
import type { Grid } from "@isofront/grid";

/** How far past the ends of the grid a cell may be asked for. */
export const FARTHEST = 64;

/** The numbers of a 2D grid's cells, across periodic sides too. */
export class Lattice {
  readonly width: number;
  readonly height: number;
  private readonly columns: Int32Array;
  private readonly rows: Int32Array;

  constructor(readonly grid: Grid) {
    [this.width, this.height] = grid.cells;
    [this.columns, this.rows] = grid.cells.map((n, axis) =>
      Int32Array.from({ length: n + 2 * FARTHEST }, (_, place) => {
        const index = place - FARTHEST;
        if (grid.periodic[axis]) return (index + FARTHEST * n) % n;
        return index >= 0 && index < n ? index : -1;
      }),
    );
  }

  /** The column of the grid that `i` stands for, or −1 beyond a boundary. */
  column(i: number): number {
    return this.columns[i + FARTHEST];
  }

  row(j: number): number {
    return this.rows[j + FARTHEST];
  }

  /** The number of a cell, or −1 beyond a boundary. */
  site(i: number, j: number): number {
    const column = this.columns[i + FARTHEST];
    const row = this.rows[j + FARTHEST];
    return (column | row) < 0 ? -1 : column + row * this.width;
  }

  /** The column and the row of the cell with a number. */
  columnOf(site: number): number {
    return site % this.width;
  }

  rowOf(site: number): number {
    return Math.floor(site / this.width);
  }

  /** The shortest form of a difference of indices. */
  shortest(difference: number, axis: number): number {
    if (!this.grid.periodic[axis]) return difference;
    const n = axis === 0 ? this.width : this.height;
    return difference - n * Math.round(difference / n);
  }

  /** A coordinate in cells, as a length. */
  position(axis: number, coordinate: number): number {
    return this.grid.bounds.min[axis] + coordinate * this.grid.spacing[axis];
  }

  /** The factor by which the metric scales areas and volumes at an x in cells. */
  weight(x: number): number {
    return this.grid.revolutions > 0 ? this.position(0, x) : 1;
  }

  /** The part u/r of the divergence at an x in cells. Beside the axis it is ∂u/∂r, and in a plane it is 0. */
  hoopRate(x: number, u: number, slope: number): number {
    if (this.grid.revolutions === 0) return 0;
    const radius = this.position(0, x);
    return radius > this.grid.spacing[0] / 2 ? u / radius : slope;
  }
}
