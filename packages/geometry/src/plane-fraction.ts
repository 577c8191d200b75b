/**
 * The share of a box in which a linear function is negative, from its value at the centre and its change across the
 * box along each axis. By inclusion and exclusion over the corners (Scardovelli and Zaleski, 2000). Changes under
 * 1e-4 of their total are raised to that, which bounds the cancellation and costs as much accuracy. Works in stencils.
 */
export function planeFraction(value: number, changes: readonly number[]): number {
  const total = changes.reduce((sum, change) => sum + Math.abs(change), 0);
  if (!(Math.abs(value) < total / 2)) return value < 0 ? 1 : 0;
  const sides = changes.map((change) => Math.max(Math.abs(change) / total, 1e-4));
  const depth = sides.reduce((sum, side) => sum + side, 0) / 2 - Math.abs(value) / total;
  const beyond = (axis: number, rest: number): number =>
    axis === sides.length
      ? Math.max(rest, 0) ** sides.length
      : beyond(axis + 1, rest) - beyond(axis + 1, rest - sides[axis]);
  const smaller = beyond(0, depth) / sides.reduce((product, side, axis) => product * side * (axis + 1), 1);
  return value < 0 ? 1 - smaller : smaller;
}
