import { EigenvalueDecomposition, LuDecomposition, Matrix } from "ml-matrix";

/** One equation (a + i·b)·z = s·(c·z), in complex unknowns z and an eigenvalue s. */
export interface Row {
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly c: Float64Array;
}

/** An eigenvalue, and the size of each entry of its vector. */
export interface Eigenpair {
  readonly real: number;
  readonly imaginary: number;
  readonly sizes: readonly number[];
}

/**
 * The finite eigenvalues of such equations, from those of (A − σC)⁻¹C, written as a real matrix of twice the size. That
 * has each eigenvalue and its conjugate; the true one is that whose vector (x, y) leaves x + iy standing.
 * @param shift - σ, near the eigenvalues that matter. It must be none of them, nor differ from one by a real number.
 */
export function eigenpairs(rows: readonly Row[], shift: { real: number; imaginary: number }): Eigenpair[] {
  const n = rows.length;
  const [left, right] = [Matrix.zeros(2 * n, 2 * n), Matrix.zeros(2 * n, 2 * n)];
  rows.forEach(({ a, b, c }, i) => {
    const real = a.map((entry, j) => entry - shift.real * c[j]);
    const imaginary = b.map((entry, j) => entry - shift.imaginary * c[j]);
    const scale = 1 / Math.hypot(...real, ...imaginary);
    for (let j = 0; j < n; j++) {
      left.set(i, j, scale * real[j]).set(n + i, n + j, scale * real[j]);
      left.set(n + i, j, scale * imaginary[j]).set(i, n + j, -scale * imaginary[j]);
      right.set(i, j, scale * c[j]).set(n + i, n + j, scale * c[j]);
    }
  });
  const found = new EigenvalueDecomposition(new LuDecomposition(left).solve(right));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix: vectors } = found;
  return realEigenvalues.flatMap((real, k) => {
    if (!(imaginaryEigenvalues[k] > 0)) return [];
    const [sizes, mirrored] = [1, -1].map((sign) =>
      rows.map((_, j) =>
        Math.hypot(
          vectors.get(j, k) - sign * vectors.get(n + j, k + 1),
          sign * vectors.get(j, k + 1) + vectors.get(n + j, k),
        ),
      ),
    );
    const isTrue = Math.hypot(...sizes) > Math.hypot(...mirrored);
    const imaginary = (isTrue ? 1 : -1) * imaginaryEigenvalues[k];
    const square = real ** 2 + imaginary ** 2;
    return [
      {
        real: shift.real + real / square,
        imaginary: shift.imaginary - imaginary / square,
        sizes: isTrue ? sizes : mirrored,
      },
    ];
  });
}
