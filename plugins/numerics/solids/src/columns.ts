import type { Grid } from "@isofront/grid";
import { componentName, type Diagnostics } from "@isofront/kernel";
import { freedomsOn, type Body } from "./body.js";

/** The columns of each body: the fluid's force and torque if a flow reports them, and its place and velocity if it moves. */
export function bodyColumns(
  grid: Grid,
  bodies: readonly Body[],
  loads: Float64Array | undefined,
): Diagnostics {
  const columns: Diagnostics = {};
  bodies.forEach(({ name, moves, centre, angles, velocities }, n) => {
    const add = (names: readonly string[], values: ArrayLike<number>): void => {
      for (const k of freedomsOn(grid))
        columns[`${name}.${componentName(names[Math.floor(k / 3)], k % 3)}`] = values[k];
    };
    if (loads) add(["force", "torque"], loads.subarray(6 * n));
    if (!moves) return;
    add(["center", "angle"], [...centre, ...angles]);
    add(["velocity", "angularVelocity"], velocities);
  });
  return columns;
}
