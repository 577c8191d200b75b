/** Values that belong to the front, such as its curvature, in the cells that hold it and in those beside them. */
import type { GridField } from "@isofront/grid";
import { input, output, scalar, stencil, type BoxList } from "@isofront/stencil";
import { blockOffsets, seenFrom } from "./cells.js";

/** Marks a cell that does not hold the front. */
export const NO_VALUE = 1e100;

const spread = stencil(
  "volumeOfFluid.spread",
  { blockOffsets, seenFrom, none: scalar, found: input, target: output },
  ({ blockOffsets, seenFrom, axes, none, found, target }) => {
    const around = blockOffsets(axes.length).map((offset) => seenFrom(found, axes, offset).here);
    const count = around.reduce((sum, value) => sum + (value < none ? 1 : 0), 0);
    const total = around.reduce((sum, value) => sum + (value < none ? value : 0), 0);
    if (count > 0) target.set(found.here < none ? found.here : total / count);
  },
);

/**
 * Prepares to set `target` from what some stencils find at the front. Each cell beside the front gets the mean of the
 * values around it, and the rest of `target` stays as it is.
 * @param found - A field to work in, with a layer of ghosts.
 * @param find - Sets `found` where a cell of the band holds the front. Elsewhere it must leave `NO_VALUE` or more.
 */
export function prepareFrontValues(
  target: GridField,
  band: BoxList,
  found: GridField,
  find: () => void,
): () => void {
  const grid = target.mesh;
  const clear = grid.assignment(found, NO_VALUE);
  const call = grid.bind(spread, { none: NO_VALUE, found, target }, band);
  return () => {
    clear(0);
    find();
    grid.fillGhosts(found);
    call.run();
    grid.fillGhosts(target);
  };
}
