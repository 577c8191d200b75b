/** A pivot under this share of its diagonal entry is round-off. */
const LEAST_PIVOT = 1e-12;

/**
 * Replaces a small positive semi-definite matrix by its Cholesky factor L, with the inverse of L's diagonal in the place
 * of that. Both are packed by rows: entry (i, j), for j ≤ i, is at `first + i(i + 1)/2 + j`. An unknown that the matrix
 * leaves open gets a column of zeros, and so is 0 in a solution.
 */
export function factorSymmetric(packed: Float64Array, size: number, first = 0): void {
  for (let i = 0, row = first; i < size; row += ++i) {
    for (let j = 0, other = first; j <= i; other += ++j) {
      let rest = packed[row + j];
      for (let k = 0; k < j; k++) rest -= packed[row + k] * packed[other + k];
      if (j < i) packed[row + j] = rest * packed[other + j];
      else packed[row + i] = rest > LEAST_PIVOT * packed[row + i] ? 1 / Math.sqrt(rest) : 0;
    }
  }
}

/** Replaces the right side in `x` by the solution, for a factor from `factorSymmetric`. */
export function solveFactored(packed: Float64Array, size: number, x: Float64Array, first = 0): void {
  let row = first;
  for (let i = 0; i < size; row += ++i) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= packed[row + k] * x[k];
    x[i] = rest * packed[row + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    row -= i + 1;
    const value = (x[i] *= packed[row + i]);
    for (let k = 0; k < i; k++) x[k] -= packed[row + k] * value;
  }
}
