/** Small arithmetic in 3D, for work that is not done for every triangle. */
export type Vector = readonly [x: number, y: number, z: number];

export const vectorAt = (values: ArrayLike<number>, at: number): Vector => [
  values[at],
  values[at + 1],
  values[at + 2],
];
export const minus = (p: Vector, q: Vector): Vector => [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
export const dot = (p: Vector, q: Vector): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
export const norm = (p: Vector): number => Math.sqrt(dot(p, p));

export function cross(p: Vector, q: Vector): Vector {
  return [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
}

/** p + t · direction. */
export function moved(p: Vector, direction: Vector, t: number): Vector {
  return [p[0] + t * direction[0], p[1] + t * direction[1], p[2] + t * direction[2]];
}

/** Of length 1, or 0 if it has no length. */
export const unit = (p: Vector): Vector => moved([0, 0, 0], p, 1 / (norm(p) || 1));

export function centreOf(polygon: readonly Vector[]): Vector {
  return polygon.reduce((sum, p) => moved(sum, p, 1 / polygon.length), [0, 0, 0]);
}

/** The corners of a facet, from a list of nine numbers to each. */
export function triangleAt(corners: Float64Array, facet: number): Vector[] {
  return [vectorAt(corners, 9 * facet), vectorAt(corners, 9 * facet + 3), vectorAt(corners, 9 * facet + 6)];
}

/** Its normal times its area. */
export function areaVector([a, b, c]: readonly Vector[]): Vector {
  return moved([0, 0, 0], cross(minus(b, a), minus(c, a)), 0.5);
}
