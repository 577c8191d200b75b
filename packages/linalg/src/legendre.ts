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
