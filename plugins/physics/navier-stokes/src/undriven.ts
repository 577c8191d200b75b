import type { Flow } from "./flow.js";
import type { Options } from "./options.js";

/**
 * Whether the options give a flow no energy but what its columns count: it is closed, its walls are at rest and wetted
 * alike by both fluids, and it has no force but gravity, which does not run round a periodic axis.
 */
export function isUndriven({ grid }: Flow, { boundaries, force = [], gravity = [] }: Options): boolean {
  const isPassive = (entry: Options["boundaries"][string]): boolean =>
    typeof entry === "string"
      ? entry !== "outflow"
      : ["wall", "slip"].includes(entry.type) &&
        !entry.velocity?.some(Boolean) &&
        entry.contactAngle === undefined;
  const isSteady = gravity.every((g: unknown, a) => typeof g === "number" && !(g && grid.periodic[a]));
  return isSteady && !force.some(Boolean) && Object.values(boundaries).every(isPassive);
}

/** The energy of a wave across the domain that is a tenth of a cell high. Less than that cannot be told from rest. */
export function stillEnergy({ grid, fluids }: Flow, { gravity = [] }: Options): number {
  const { min, max } = grid.bounds;
  const sides = max.map((high, a) => high - min[a]);
  const area =
    (sides.reduce((all, side) => all * side) / Math.min(...sides)) *
    (grid.metric === "cartesian" ? 1 : Math.PI * max[0]);
  const weight =
    Math.max(...fluids.materials.map(({ density }) => density)) * Math.hypot(...gravity.map(Number));
  return weight * area * (grid.coarsest / 10) ** 2;
}
