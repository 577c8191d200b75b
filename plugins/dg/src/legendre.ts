/** Sets `values[k]` to the Legendre polynomial P_k(ξ), for as many k as it holds. */
export function fillLegendre(values: Float64Array, xi: number): Float64Array {
  values[0] = 1;
  for (let k = 1; k < values.length; k++)
    values[k] = k === 1 ? xi : ((2 * k - 1) * xi * values[k - 1] - (k - 1) * values[k - 2]) / k;
  return values;
}

/** P_0(ξ) to P_degree(ξ). */
export function legendre(degree: number, xi: number): Float64Array {
  return fillLegendre(new Float64Array(degree + 1), xi);
}

/** P_k′(ξ) = (2k − 1) P_(k−1) + (2k − 5) P_(k−3) + …, for k from 0 to `degree`. */
export function legendreSlopes(degree: number, xi: number): Float64Array {
  const [values, slopes] = [legendre(degree, xi), new Float64Array(degree + 1)];
  for (let k = 1; k <= degree; k++) slopes[k] = (2 * k - 1) * values[k - 1] + (k > 1 ? slopes[k - 2] : 0);
  return slopes;
}

/** Gauss's rule for the mean over [−1, 1]: exact up to degree 2 · count − 1. */
export function gaussRule(count: number): { xi: number; weight: number }[] {
  return Array.from({ length: count }, (_, n) => {
    let xi = Math.sin((Math.PI * (2 * n + 1 - count)) / (2 * count + 1));
    for (let turn = 0; turn < 8; turn++) xi -= legendre(count, xi)[count] / legendreSlopes(count, xi)[count];
    return { xi, weight: 1 / ((1 - xi * xi) * legendreSlopes(count, xi)[count] ** 2) };
  });
}

/** The Legendre coefficients, up to `degree`, of a polynomial of at most that degree on [−1, 1]. */
export function legendreCoefficients(degree: number, polynomial: (xi: number) => number): number[] {
  const rule = gaussRule(degree + 1);
  return Array.from({ length: degree + 1 }, (_, k) =>
    rule.reduce((sum, { xi, weight }) => sum + (2 * k + 1) * weight * legendre(k, xi)[k] * polynomial(xi), 0),
  );
}

/** Row k holds the coefficients of 1, ξ, ξ², … in P_k. */
export function powersInLegendre(degree: number): number[][] {
  const rows = [Array.from({ length: degree + 1 }, (_, n): number => (n === 0 ? 1 : 0))];
  for (let k = 1; k <= degree; k++) {
    const entry = (n: number): number =>
      ((2 * k - 1) * (rows[k - 1][n - 1] ?? 0) - (k - 1) * (rows[k - 2]?.[n] ?? 0)) / k;
    rows.push(rows[0].map((_, n) => entry(n)));
  }
  return rows;
}

/** Row k turns values at some places into the coefficient of P_k in their least-squares fit of a degree. */
export function leastSquaresWeights(places: readonly number[], degree: number): number[][] {
  // The fit is the sum of the projections on polynomials that are orthonormal over the places.
  const orthonormal: { coefficients: number[]; values: number[] }[] = [];
  for (let k = 0; k <= degree; k++) {
    let coefficients = Array.from({ length: degree + 1 }, (_, n): number => (n === k ? 1 : 0));
    let values = places.map((xi) => legendre(k, xi)[k]);
    for (const earlier of orthonormal) {
      const overlap = values.reduce((sum, value, n) => sum + value * earlier.values[n], 0);
      coefficients = coefficients.map((c, n) => c - overlap * earlier.coefficients[n]);
      values = values.map((value, n) => value - overlap * earlier.values[n]);
    }
    const norm = Math.hypot(...values);
    orthonormal.push({
      coefficients: coefficients.map((c) => c / norm),
      values: values.map((v) => v / norm),
    });
  }
  return orthonormal.map((_, k) =>
    places.map((_, n) => orthonormal.reduce((sum, each) => sum + each.coefficients[k] * each.values[n], 0)),
  );
}
