/** The Chebyshev polynomials T₀ to Tₙ₋₁ at x and their derivatives, as `[order][degree]`. */
export function chebyshev(count: number, x: number, highestOrder: number): number[][] {
  const table: number[][] = [];
  for (let order = 0; order <= highestOrder; order++) {
    const row = order === 0 ? [1, x] : [0, order === 1 ? 1 : 0];
    for (let n = 2; n < count; n++)
      row.push(2 * x * row[n - 1] - row[n - 2] + (order > 0 ? 2 * order * table[order - 1][n - 1] : 0));
    table.push(row);
  }
  return table;
}

/** The zeros of Tₙ. */
export function chebyshevZeros(count: number): number[] {
  return Array.from({ length: count }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / count));
}

/** The coefficients of the series that agrees with a function at those zeros. Those of round-off's size are dropped. */
export function chebyshevSeries(count: number, value: (x: number) => number): number[] {
  const samples = chebyshevZeros(count).map(value);
  const noise = 1e-14 * Math.max(...samples.map(Math.abs));
  return samples.map((_, n) => {
    const sum = samples.reduce(
      (total, sample, k) => total + sample * Math.cos((Math.PI * n * (k + 0.5)) / count),
      0,
    );
    const coefficient = ((n === 0 ? 1 : 2) * sum) / count;
    return Math.abs(coefficient) < noise ? 0 : coefficient;
  });
}
