/** What kind of cell a fraction makes, and how stencils walk over a cell's neighbours. */
import { helper, type Input } from "@isofront/stencil";

/**
 * Whether a cell holds enough of both phases for either to move. A smaller remnant is round-off. It stays where it is
 * until the front comes by, so it neither widens the band nor is lost.
 */
export function isMixed(fraction: number): boolean {
  return Math.abs(fraction - 0.5) < 0.5 - 1e-12;
}

/** Whether a cell holds enough of both phases to say where the front is. Less is flotsam, which moves but has no shape. */
export function isCut(fraction: number): boolean {
  return Math.abs(fraction - 0.5) < 0.5 - 1e-6;
}

/** Whether the front cuts a cell, or lies on one of its faces. */
export const holdsFront = helper(
  { isCut },
  ({ isCut }) =>
    (fraction: Input, axes: readonly number[]): boolean =>
      axes
        .flatMap((a) => [fraction.at(a, -1), fraction.at(a, 1)])
        .reduce(
          (holds, other) => holds || (!isCut(other) && other > 0.5 !== fraction.here > 0.5),
          isCut(fraction.here),
        ),
);

/** The offsets of the block of 3, 9 or 27 cells around one, with an entry for each of `count` axes. */
export function blockOffsets(count: number): number[][] {
  let offsets: number[][] = [[]];
  for (let axis = 0; axis < count; axis++)
    offsets = offsets.flatMap((offset) => [-1, 0, 1].map((steps) => [...offset, steps]));
  return offsets;
}

/** A field as seen from another cell. The offset has an entry for each of the given axes. */
export function seenFrom(field: Input, axes: readonly number[], offset: readonly number[]): Input {
  return axes.reduce((moved, axis, n) => moved.shifted(axis, offset[n]), field);
}
