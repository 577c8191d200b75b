import { extrapolate, MappedGrid, type Grid, type GridField } from "@isofront/grid";
import { output, scalar, stencil } from "@isofront/stencil";
import { measureDistance } from "./mapped.js";
import { GridMarcher } from "./marching/on-grid.js";
import { beyondDomain } from "./marching/redistance.js";

/** Within this many cells of the front, the field's own values are kept. */
const OWN_CELLS = 3;

const keepNear = stencil(
  "levelSet.keepNear",
  { near: scalar, phi: scalar, whole: output },
  ({ near, phi, whole }) => {
    if (Math.abs(phi) < near) whole.set(phi);
  },
);

/** Whether the cells are so much longer than wide that a level set may count its distance in cells. */
export function isElongated(grid: Grid): boolean {
  return !(grid instanceof MappedGrid) && grid.coarsest > 3 * Math.min(...grid.spacing);
}

/** A field that continues a banded distance over the whole grid, and the function that marches it. */
export function prepareWholeDistance(phi: GridField): { field: GridField; update(): void } {
  const grid = phi.mesh;
  const whole = grid.field("distance", { boundary: () => extrapolate });
  if (grid instanceof MappedGrid) return { field: whole, update: () => measureDistance(grid, phi, whole) };
  const marcher = new GridMarcher(grid, beyondDomain(grid));
  const keep = grid.bind(keepNear, { near: OWN_CELLS * Math.min(...grid.spacing), phi, whole });
  return {
    field: whole,
    update() {
      marcher.march({ phi, result: whole });
      if (!isElongated(grid)) keep.run();
    },
  };
}
