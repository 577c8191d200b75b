import { InputError, type Formula, type Path } from "@isofront/kernel";
import { output, scalar, stencil, sum } from "@isofront/stencil";
import type { GridField } from "./field.js";

const markCells = stencil(
  "grid.mask",
  { within: scalar, mask: output, covered: sum },
  ({ within, mask, covered }) => {
    const isCovered = mask.here < 0;
    covered.add(isCovered ? 1 : 0);
    mask.set(isCovered ? within : 1 - within);
  },
);

/**
 * Prepares to set a mask to `within` in the cells whose centres a shape covers, and to the other of 0 and 1 elsewhere.
 * A shape that covers none of them, or all, is refused as a mistake in the option at `path`.
 */
export function prepareCellMask(
  mask: GridField,
  shape: Formula,
  within: 0 | 1,
  path: Path,
): (time: number) => void {
  const grid = mask.mesh;
  const assign = grid.assignment(mask, shape);
  const mark = grid.bind(markCells, { within, mask });
  return (time) => {
    assign(time);
    const { covered } = mark.run();
    if (covered > 0 && covered < grid.cellCount) return;
    const what = `it covers ${covered ? "every" : "no"} cell centre`;
    throw new InputError(`${what}. Check its sign, its units and its size against a cell`, path);
  };
}
