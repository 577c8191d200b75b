/** A stencil names a cell by adding its mark to a `maximum`, which also works across threads and ranks. */
import type { Point } from "@isofront/kernel";
import type { Grid } from "./grid.js";

/** For stencils: a whole number above 0 that stands for a cell. Bind `cells` to the grid's. */
export function cellMark(index: readonly number[], cells: readonly number[]): number {
  return 1 + cells.reduceRight((mark, count, axis) => mark * count + index[axis], 0);
}

/** The centre of the cell that has a mark. */
export function markedPlace(grid: Grid, mark: number): Point {
  let rest = mark - 1;
  const coordinates = grid.cells.map((count, axis) => {
    const index = rest % count;
    rest = (rest - index) / count;
    return grid.coordinate(axis, index);
  });
  return grid.place(coordinates);
}
