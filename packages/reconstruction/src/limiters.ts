/** Each limiter gives the slope of a cell from those to its two neighbours, and 0 at an extremum. Stencils may call them. */

/** The smaller slope. The most diffusive limiter. */
export function minmod(a: number, b: number): number {
  return Math.max(0, Math.min(a, b)) + Math.min(0, Math.max(a, b));
}

/** The larger slope, up to twice the smaller. The sharpest limiter; it squares off smooth profiles. */
export function superbee(a: number, b: number): number {
  const size = Math.min(Math.max(Math.abs(a), Math.abs(b)), 2 * Math.abs(a), 2 * Math.abs(b));
  return a * b > 0 ? (a > 0 ? size : -size) : 0;
}

/** The harmonic mean. */
export function vanLeer(a: number, b: number): number {
  return a * b > 0 ? (2 * a * b) / (a + b) : 0;
}

/** The mean slope, up to twice the smaller. */
export function monotonisedCentral(a: number, b: number): number {
  const quarter = 0.25 * (a + b);
  return 2 * (Math.max(0, Math.min(a, b, quarter)) + Math.min(0, Math.max(a, b, quarter)));
}
