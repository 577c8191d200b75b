import { gaussRule, legendre } from "@isofront/linalg";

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
