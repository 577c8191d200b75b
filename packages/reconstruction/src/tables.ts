/**
 * The coefficients of reconstruction from cell means (Shu, 1998). Cell k covers [k − ½, k + ½], the face is at ½, and a
 * polynomial is the list of its coefficients, lowest power first.
 */

const range = (length: number): number[] => Array.from({ length }, (_, n) => n);
const total = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0);

/** Σ weights[n] · values[first + n]. */
export function weighted(weights: readonly number[], values: readonly number[], first: number): number {
  return weights.reduce((sum, weight, n) => sum + weight * values[first + n], 0);
}

/** For each of `count` cells from `first` on, the polynomial whose mean is 1 over that cell and 0 over the others. */
function cardinalPolynomials(first: number, count: number): number[][] {
  const edges = range(count + 1).map((m) => first + m - 0.5);
  const lagrange = edges.map((own) =>
    edges
      .filter((other) => other !== own)
      .reduce(
        (p, other) => [...p, 0].map((c, power) => ((p[power - 1] ?? 0) - other * c) / (own - other)),
        [1],
      ),
  );
  // Such a polynomial is the derivative of one that steps from 0 to 1 across the cell.
  return range(count).map((cell) =>
    range(count).map((power) => (power + 1) * total(lagrange.slice(cell + 1).map((p) => p[power + 1]))),
  );
}

/** The weights of `count` cells from `first` on in the value at the face, which is of order `count`. */
export function faceWeights(first: number, count: number): number[] {
  return cardinalPolynomials(first, count).map((p) => total(p.map((c, power) => c * 0.5 ** power)));
}

/** The face weights of each run of `count` cells that holds cell 0, from the upwind one on. */
export function candidateWeights(count: number): number[][] {
  return range(count).map((run) => faceWeights(run + 1 - count, count));
}

/** The shares of those candidates in the face value of order 2 · count − 1. */
export function linearWeights(count: number): number[] {
  const [wide, candidates] = [faceWeights(1 - count, 2 * count - 1), candidateWeights(count)];
  const shares: number[] = [];
  for (const run of range(count))
    shares.push(
      (wide[run] - total(shares.map((share, k) => share * candidates[k][run - k]))) / candidates[run][0],
    );
  return shares;
}

/**
 * The roughness of each candidate, Σₖ ∫ (dᵏp/dxᵏ)² over cell 0 (Jiang and Shu, 1996), as rows of weights: it is the sum
 * of the squares of the rows' weighted sums.
 */
export function roughnessWeights(count: number): number[][][] {
  const powers = range(count - 1).map((n) => n + 1);
  const falling = (n: number, k: number): number => range(k).reduce((product, i) => product * (n - i), 1);
  const moment = (power: number): number => (power % 2 === 0 ? 0.5 ** power / (power + 1) : 0);
  const gram = (m: number, n: number): number =>
    total(powers.slice(0, Math.min(m, n)).map((k) => falling(m, k) * falling(n, k) * moment(m + n - 2 * k)));
  // Cholesky's factor of that matrix turns the quadratic form into squares.
  const factor: number[][] = [];
  powers.forEach((m, i) => {
    const rest = powers.map((n, j) => (j < i ? 0 : gram(m, n) - total(factor.map((row) => row[i] * row[j]))));
    factor.push(rest.map((entry) => entry / Math.sqrt(rest[i])));
  });
  return range(count).map((run) => {
    const cardinals = cardinalPolynomials(run + 1 - count, count);
    return factor.map((row) => cardinals.map((p) => weighted(row, p, 1)));
  });
}

/** The largest eigenvalue, times h, of the derivative that a linear reconstruction gives. */
export function spectralRadius(weights: readonly number[]): number {
  const sizes = range(257).map((n) => {
    const angle = (Math.PI * n) / 256;
    const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
      total(weights.map((w, k) => w * wave(k * angle))),
    );
    return 2 * Math.sin(angle / 2) * Math.hypot(real, imaginary);
  });
  return Math.max(...sizes);
}
