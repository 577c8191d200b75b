/** Fits a few unknowns to any number of equations, taken one at a time, by QR with Givens rotations. */
export class LeastSquares {
  /** The rows of R, each followed by its entry of Qᵀb. */
  private readonly triangle: Float64Array;
  private readonly row: Float64Array;

  constructor(readonly unknowns: number) {
    this.triangle = new Float64Array(unknowns * (unknowns + 1));
    this.row = new Float64Array(unknowns + 1);
  }

  clear(): void {
    this.triangle.fill(0);
  }

  /** Adds weight · (coefficients · x − value)² to what is minimised. */
  add(coefficients: ArrayLike<number>, value: number, weight = 1): void {
    const { unknowns, triangle, row } = this;
    const root = Math.sqrt(weight);
    for (let k = 0; k < unknowns; k++) row[k] = root * coefficients[k];
    row[unknowns] = root * value;
    for (let k = 0, start = 0; k < unknowns; k++, start += unknowns + 1) {
      if (row[k] === 0) continue;
      const length = Math.sqrt(triangle[start + k] ** 2 + row[k] ** 2);
      const cosine = triangle[start + k] / length;
      const sine = row[k] / length;
      for (let m = k; m <= unknowns; m++) {
        const kept = triangle[start + m];
        triangle[start + m] = cosine * kept + sine * row[m];
        row[m] = cosine * row[m] - sine * kept;
      }
    }
  }

  /** The best fit, or `undefined` if the equations do not settle it. The unknowns should be of like size. */
  solve(): Float64Array | undefined {
    const { unknowns, triangle } = this;
    const x = new Float64Array(unknowns);
    const pivots = x.map((_, k) => triangle[k * (unknowns + 2)]);
    if (!(Math.min(...pivots) > 1e-12 * Math.max(...pivots))) return undefined;
    for (let k = unknowns - 1; k >= 0; k--) {
      const start = k * (unknowns + 1);
      let rest = triangle[start + unknowns];
      for (let m = k + 1; m < unknowns; m++) rest -= triangle[start + m] * x[m];
      x[k] = rest / pivots[k];
    }
    return x;
  }
}
