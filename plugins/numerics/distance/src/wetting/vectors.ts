/** Vectors with three entries in every dimension. */
import type { Grid } from "@isofront/grid";

export type Vector = readonly [number, number, number];

export const ZERO: Vector = [0, 0, 0];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const norm = (a: Vector): number => Math.sqrt(dot(a, a));

export const times = (factor: number, a: Vector): Vector => [factor * a[0], factor * a[1], factor * a[2]];

/** a + factor · b. */
export const plus = (a: Vector, factor: number, b: Vector): Vector => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

export const unit = (a: Vector): Vector => times(1 / (norm(a) || 1), a);

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const along = (axis: number, length = 1): Vector => [
  axis === 0 ? length : 0,
  axis === 1 ? length : 0,
  axis === 2 ? length : 0,
];

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(value, most));

/** to − from, the short way round the periodic axes of a grid. */
export function gap({ periodic, bounds }: Grid, from: Vector, to: Vector): Vector {
  const part = (a: number): number => {
    if (!periodic[a]) return to[a] - from[a];
    const period = bounds.max[a] - bounds.min[a];
    return to[a] - from[a] - period * Math.round((to[a] - from[a]) / period);
  };
  return [part(0), part(1), part(2)];
}

/** The unit tangent and the curvature vector, at a point, of the circle through it and two neighbours. */
export function circleThrough(toBefore: Vector, toAfter: Vector): { tangent: Vector; bend: Vector } {
  const [before, after] = [toBefore, toAfter].map((offset) => times(1 / dot(offset, offset), offset));
  // Inversion about the point turns the circle into a line, whose nearest point is half the curvature vector.
  const tangent = unit(plus(after, -1, before));
  return { tangent, bend: times(2, plus(after, -dot(after, tangent), tangent)) };
}
