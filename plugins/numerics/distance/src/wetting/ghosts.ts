/** The ghosts of a distance beyond a wall whose contact angle is imposed in the curvature. They carry no angle. */
import type { GhostRule, GridField, Side } from "@isofront/grid";
import { helper, placeOf } from "@isofront/stencil";

/** How many cells from a contact line the front is continued in full, if its flattest angle has this cotangent. */
export function continuedCells(cotangent: number): number {
  return 2 + 1.5 * Math.abs(cotangent);
}

/**
 * The share of its slope with which a distance goes on into a wall. Where the slope heads towards zero, it fades over two
 * cells beyond `reach` cells from the contact line. Otherwise a film would lie in the ghosts, and reinitialising would keep it.
 * @param changeAlong - The change along the wall, per cell.
 */
export function continuedShare(value: number, slope: number, changeAlong: number, reach: number): number {
  if (slope * value > 0) return 1;
  return Math.max(0, Math.min((reach + 2 - Math.abs(value) / (changeAlong + 1e-300)) / 2, 1));
}

/** The ghost for any function that rises through the front. */
export const continueIntoWall = (reach: number): GhostRule["ghost"] =>
  helper(
    { continuedShare, reach },
    ({ continuedShare, reach }): GhostRule["ghost"] =>
      ({ inner, layer, changeAlong }) => {
        const slope = inner(0) - inner(1);
        return inner(0) + layer * slope * continuedShare(inner(0), slope, changeAlong(0), reach);
      },
  );

/**
 * Runs `action` while the first ghosts beyond some sides continue φ as a parabola. Heights need that: with the straight
 * line, a flat contact angle shakes. Transport needs the line.
 */
export function withParabolicGhosts(phi: GridField, sides: readonly Side[], action: () => void): void {
  const { values, layout, mesh: grid } = phi;
  const changed: number[] = [];
  for (const side of sides.filter((each) => grid.touches(each) && grid.cells[each.axis] > 2)) {
    const { axis, high } = side;
    const layer = high ? grid.cells[axis] : -1;
    const inward = (high ? -1 : 1) * layout.strides[axis];
    const [from, to] = [-1, 1].map((way) =>
      [0, 1, 2].map((a) => {
        if (a === axis) return layer + Math.max(way, 0);
        return (way < 0 ? grid.share.from : grid.share.to)[a] + (a < grid.dimension ? way : 0);
      }),
    );
    for (let k = from[2]; k < to[2]; k++)
      for (let j = from[1]; j < to[1]; j++)
        for (let i = from[0]; i < to[0]; i++) {
          const at = placeOf(phi, i, j, k);
          changed.push(at, values[at]);
          values[at] = 3 * (values[at + inward] - values[at + 2 * inward]) + values[at + 3 * inward];
        }
  }
  action();
  for (let n = changed.length - 2; n >= 0; n -= 2) values[changed[n]] = changed[n + 1];
}
