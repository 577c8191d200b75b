import type { Grid, Solids } from "@isofront/grid";
import { placeOf } from "@isofront/stencil";

/** Visits this rank's cells whose distance from the solids lies in (least, most]. */
export function forEachAtDepth(
  { distance, near }: Solids,
  least: number,
  most: number,
  visit: (i: number, j: number, k: number, depth: number) => void,
): void {
  const { values } = distance;
  for (const { from, to } of near.boxes) {
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) {
        const row = placeOf(distance, 0, j, k);
        for (let i = from[0]; i < to[0]; i++)
          if (values[row + i] > least && values[row + i] <= most) visit(i, j, k, values[row + i]);
      }
    }
  }
}

/** A value that is found anew only when the solids have moved. */
export function untilMoved<T>(solids: Solids, find: () => T): () => T {
  let kept: { version: number; value: T } | undefined;
  return () => {
    if (kept?.version !== solids.version) kept = { version: solids.version, value: find() };
    return kept.value;
  };
}

/** Whether an index along an axis is that of a cell, or of its periodic image. */
export function exists({ cells, periodic }: Grid, axis: number, index: number): boolean {
  return periodic[axis] || (index >= 0 && index < cells[axis]);
}
