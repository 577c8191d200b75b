import type { PointLattice, Samples } from "./samples.js";

/** Tensor-product cubic interpolation, with its gradient. Beside an end the four points are the outermost ones. */
export class CubicInterpolant {
  /** Set by `evaluate`, per unit of length. */
  readonly gradient = new Float64Array(3);
  private readonly counts: Int32Array;
  private readonly indices = new Int32Array(12);
  private readonly weights = Float64Array.from({ length: 12 }, (_, n) => (n % 4 === 0 ? 1 : 0));
  private readonly slopes = new Float64Array(12);

  constructor(private readonly lattice: PointLattice) {
    this.counts = Int32Array.from([0, 1, 2], (a) =>
      lattice.periodic[a] ? 4 : Math.min(4, lattice.cells[a] ?? 1),
    );
  }

  /** Chooses the place, given in indices, of the evaluations that follow. */
  moveTo(position: Float64Array): void {
    const { cells, spacing, periodic } = this.lattice;
    for (let axis = 0; axis < cells.length; axis++) {
      const count = this.counts[axis];
      const n = cells[axis];
      const centred = Math.floor(position[axis]) - 1;
      const first = periodic[axis] ? centred : Math.max(0, Math.min(centred, n - count));
      const t = position[axis] - first;
      for (let m = 0; m < count; m++) {
        let weight = 1;
        let slope = 0;
        for (let other = 0; other < count; other++) {
          if (other === m) continue;
          const inverse = 1 / (m - other);
          slope = (slope * (t - other) + weight) * inverse;
          weight *= (t - other) * inverse;
        }
        this.indices[4 * axis + m] = (first + m + 8 * n) % n;
        this.weights[4 * axis + m] = weight;
        this.slopes[4 * axis + m] = slope / spacing[axis];
      }
    }
  }

  evaluate({ values, origin, layout: { strides } }: Samples): number {
    const { counts, indices, weights, slopes, gradient } = this;
    let value = 0;
    gradient[0] = gradient[1] = gradient[2] = 0;
    for (let k = 8; k < 8 + counts[2]; k++) {
      for (let j = 4; j < 4 + counts[1]; j++) {
        const row = origin + indices[j] * strides[1] + indices[k] * strides[2];
        let along = 0;
        let slope = 0;
        for (let i = 0; i < counts[0]; i++) {
          along += weights[i] * values[row + indices[i]];
          slope += slopes[i] * values[row + indices[i]];
        }
        value += along * weights[j] * weights[k];
        gradient[0] += slope * weights[j] * weights[k];
        gradient[1] += along * slopes[j] * weights[k];
        gradient[2] += along * weights[j] * slopes[k];
      }
    }
    return value;
  }
}
