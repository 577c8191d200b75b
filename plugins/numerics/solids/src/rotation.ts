/** Vectors of three entries, and rotations. A 2D body lies in the plane z = 0. */
export type Vector = readonly number[];
/** By rows. */
export type Matrix = readonly Vector[];
/** Of length 1, with the real part first. */
export type Quaternion = readonly number[];

export const XYZ = [0, 1, 2];
export const NO_ROTATION: Quaternion = [1, 0, 0, 0];

export const dot = (u: ArrayLike<number>, v: ArrayLike<number>): number =>
  u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

export const cross = (u: ArrayLike<number>, v: ArrayLike<number>): number[] =>
  XYZ.map((a) => u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]);

export const times = (matrix: Matrix, v: ArrayLike<number>): number[] => matrix.map((row) => dot(row, v));

/** A rotation, followed by a turn about a vector by its length. */
export function turned([real, ...rest]: Quaternion, turn: Vector): Quaternion {
  const angle = Math.hypot(...turn);
  if (angle === 0) return [real, ...rest];
  const [cosine, half] = [Math.cos(angle / 2), turn.map((part) => (part * Math.sin(angle / 2)) / angle)];
  const product = [
    cosine * real - dot(half, rest),
    ...cross(half, rest).map((part, a) => part + cosine * rest[a] + real * half[a]),
  ];
  const length = Math.hypot(...product);
  return product.map((part) => part / length);
}

export function matrixOf([w, x, y, z]: Quaternion): Matrix {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
}
