import { mirror, type BoundaryRules, type GhostRule, type Grid } from "@isofront/grid";

/** How near the front, in cells, a boundary may continue the distance towards zero. */
const NEAR_CELLS = 6;

/**
 * Continues the distance in a straight line. Far from any front a line towards zero is flattened, or an inflow could
 * invent a front. Weakness: that bends a front that slides along an inflow by a fraction of a cell.
 */
const continueFront: GhostRule["ghost"] = ({ inner, layer, value: near }) => {
  const slope = inner(0) - inner(1);
  return inner(0) + (Math.abs(inner(0)) < near || slope * inner(0) > 0 ? layer * slope : 0);
};

/**
 * The ghost rules for a distance: fronts meet walls at a right angle, and pass through other boundaries.
 * @param cap - The size at which the distance is capped, if it is.
 */
export function distanceBoundaries(grid: Grid, walls: readonly string[], cap = Infinity): BoundaryRules {
  const h = Math.max(...grid.spacing);
  const open = { ghost: continueFront, value: Math.min(NEAR_CELLS * h, cap - h) };
  return ({ name }) => (walls.includes(name) ? mirror : open);
}
