import { mirror, type BoundaryRules, type GhostRule, type Grid } from "@isofront/grid";

/** How near the front, in cells, a boundary may continue the distance towards zero. */
const NEAR_CELLS = 6;

/** A front passes through the boundary unbent. Far from any front the line is flattened, or it could invent one. */
const continueFront: GhostRule["ghost"] = ({ inner, layer, value: near }) => {
  const slope = inner(0) - inner(1);
  return inner(0) + (Math.abs(inner(0)) < near || slope * inner(0) > 0 ? layer * slope : 0);
};

/** The ghost rules for a distance: fronts meet walls at a right angle, and pass through other boundaries. */
export function distanceBoundaries(grid: Grid, walls: readonly string[]): BoundaryRules {
  const open = { ghost: continueFront, value: NEAR_CELLS * Math.max(...grid.spacing) };
  return ({ name }) => (walls.includes(name) ? mirror : open);
}
