import { gaussRule } from "@isofront/linalg";

/** The number of values that determine a bicubic: u, ∂u/∂x and ∂u/∂y at each corner of the unit square, x fastest. */
export const BICUBIC_SIZE = 12;

/** Hermite's cubics for the value at 0, the slope at 0, the value at 1 and the slope at 1; or a derivative of them. */
function hermite(t: number, derivative: number, into: Float64Array): void {
  const s = 1 - t;
  into[0] = derivative === 0 ? s * s * (1 + 2 * t) : derivative === 1 ? -6 * t * s : 12 * t - 6;
  into[1] = derivative === 0 ? t * s * s : derivative === 1 ? s * (1 - 3 * t) : 6 * t - 4;
  into[2] = (derivative === 0 ? 1 : 0) - into[0];
  into[3] = derivative === 0 ? -t * t * s : derivative === 1 ? t * (3 * t - 2) : 6 * t - 2;
}

/** Room for the four cubics along each axis. */
const X = new Float64Array(4);
const Y = new Float64Array(4);

/**
 * Adds to `row` the weights, times `factor`, that give a derivative of the bicubic at (x, y). The cross derivative is
 * not among the data (after Nave, Rosales and Seibold, 2010). It is differenced along each edge, and a corner takes
 * 3/4 of that of its own two edges less 1/4 of that of the others. Every cubic is held exactly.
 */
export function addBicubic(
  row: Float64Array,
  x: number,
  y: number,
  alongX: number,
  alongY: number,
  factor: number,
): void {
  hermite(x, alongX, X);
  hermite(y, alongY, Y);
  const quarter = ((X[1] + X[3]) * (Y[1] + Y[3])) / 4;
  for (let corner = 0; corner < 4; corner++) {
    const i = 2 * (corner & 1);
    const j = corner & 2;
    const edgeAlongY = X[i + 1] * (Y[1] + Y[3]) - quarter;
    const edgeAlongX = (X[1] + X[3]) * Y[j + 1] - quarter;
    row[3 * corner] += factor * X[i] * Y[j];
    row[3 * corner + 1] += factor * (X[i + 1] * Y[j] + (j - 1) * edgeAlongY);
    row[3 * corner + 2] += factor * (X[i] * Y[j + 1] + (i - 1) * edgeAlongX);
  }
}

/** Gauss's rule of six points on [0, 1]. */
export const GAUSS = gaussRule(6).map(({ xi, weight }) => ({ at: (1 + xi) / 2, weight }));
