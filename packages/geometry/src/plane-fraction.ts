/**
 * The share of a box in which a linear function is negative, from its value at the centre and its change across the
 * box along each of up to three axes (Scardovelli and Zaleski, 2000). It is written so that nothing cancels, and is
 * exact to round-off for a plane along an axis too. Works in stencils.
 */
export function planeFraction(value: number, changes: readonly number[]): number {
  const sizes = changes.map((change) => Math.abs(change));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const depth = total / 2 - Math.abs(value);
  if (!(depth > 0)) return value < 0 ? 1 : 0;
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const pair = sizes.length === 3 ? total - most : least;
  let smaller = (depth - (sizes.length > 1 ? pair / 2 : 0)) / most;
  if (sizes.length === 2 && depth < least) smaller = depth ** 2 / (2 * least * most);
  if (sizes.length === 3 && depth < pair) {
    const middle = Math.max(pair - least, least);
    const corner = (rest: number): number => (rest > 0 && least > 0 ? rest ** 2 * (rest / least) : 0);
    const wedge = depth < least ? corner(depth) : 3 * depth * (depth - least) + least ** 2;
    smaller = (wedge - corner(depth - middle) - corner(depth - most)) / (6 * middle * most);
  }
  return value < 0 ? 1 - smaller : smaller;
}
