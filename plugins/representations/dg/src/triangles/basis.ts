import { factorSymmetric, gaussRule } from "@isofront/linalg";
import { triangleRule, type TrianglePoint } from "@isofront/unstructured";

/** The corners of the reference triangle, and those of its four children in the order of the refinement tree. */
const CORNERS = [0, 0, 1, 0, 0, 1];
const CHILDREN = [
  [0, 0, 0.5],
  [0.5, 0, 0.5],
  [0, 0.5, 0.5],
  [0.5, 0.5, -0.5],
];

/** The number of modes up to a total degree. */
export const modeCount = (degree: number): number => ((degree + 1) * (degree + 2)) / 2;

/**
 * Monomials about the centroid of the triangle (0, 0), (1, 0), (0, 1), made orthonormal in the mean over it by Cholesky's
 * method. They come in order of degree, so the projection on a lower degree is a truncation.
 */
export class TriangleBasis {
  /** The powers of r and s in the leading term of each mode. */
  readonly modes: number[][] = [];
  readonly count: number;
  readonly rule: TrianglePoint[];
  /** Gauss's rule along a side, from 0 to 1. */
  readonly sideRule: { share: number; weight: number }[];
  /** By point of the rule and then by mode: the values, their slopes in r and s, and the values times the weight. */
  readonly values: Float64Array;
  readonly slopes: Float64Array[];
  readonly tests: Float64Array;
  /** By side, by part of it (whole, first half, second half), by point of the side's rule and by mode. */
  readonly traces: Float64Array;
  /** By child, by its mode and by the parent's: the share of the one in the other. */
  readonly inheritance: Float64Array;
  private readonly factor: Float64Array;
  private readonly scratch: Float64Array;

  constructor(readonly degree: number) {
    for (let total = 0; total <= degree; total++)
      for (let j = 0; j <= total; j++) this.modes.push([total - j, j]);
    const count = (this.count = this.modes.length);
    const rule = (this.rule = triangleRule(2 * degree + 1));
    const mean = (of: (r: number, s: number) => number): number =>
      rule.reduce((sum, { r, s, weight }) => sum + weight * of(r, s), 0);
    this.sideRule = gaussRule(degree + 1).map(({ xi, weight }) => ({ share: (1 + xi) / 2, weight }));
    this.factor = Float64Array.from(
      this.modes.flatMap(([i, j], m) =>
        this.modes
          .slice(0, m + 1)
          .map(([k, l]) => mean((r, s) => (r - 1 / 3) ** (i + k) * (s - 1 / 3) ** (j + l))),
      ),
    );
    factorSymmetric(this.factor, count);
    this.scratch = new Float64Array(count);
    const slope = (r: number, s: number, axis: number): number[] => {
      const term = (powers: number[]): number =>
        powers[axis] &&
        [r, s].reduce((product, x, a) => product * (x - 1 / 3) ** (powers[a] - +(a === axis)), powers[axis]);
      return [...this.orthonormalise(Float64Array.from(this.modes, term))];
    };
    this.values = Float64Array.from(rule.flatMap(({ r, s }) => [...this.at(r, s)]));
    this.slopes = [0, 1].map((axis) => Float64Array.from(rule.flatMap(({ r, s }) => slope(r, s, axis))));
    this.tests = this.values.map((value, n) => value * rule[Math.floor(n / count)].weight);
    const onSide = (side: number, share: number): number[] => {
      const [r, s] = [0, 1].map(
        (a) => (1 - share) * CORNERS[2 * side + a] + share * CORNERS[(2 * side + 2 + a) % 6],
      );
      return [...this.at(r, s)];
    };
    this.traces = Float64Array.from(
      [0, 1, 2].flatMap((side) =>
        [0, 1, 2].flatMap((part) =>
          this.sideRule.flatMap(({ share }) => onSide(side, part ? (part - 1 + share) / 2 : share)),
        ),
      ),
    );
    this.inheritance = Float64Array.from(
      CHILDREN.flatMap(([r0, s0, scale]) =>
        this.modes.flatMap((_, m) =>
          this.modes.map((_, n) =>
            mean((r, s) => this.at(r, s)[m] * this.at(r0 + scale * r, s0 + scale * s)[n]),
          ),
        ),
      ),
    );
  }

  /** The value of each mode. The next call overwrites them. */
  at(r: number, s: number): Float64Array {
    const { scratch, degree } = this;
    scratch[0] = 1;
    for (let total = 1, m = 1; total <= degree; total++) {
      for (let j = 0; j < total; j++, m++) scratch[m] = scratch[m - total] * (r - 1 / 3);
      scratch[m] = scratch[m++ - total - 1] * (s - 1 / 3);
    }
    return this.orthonormalise(scratch);
  }

  private orthonormalise(monomials: Float64Array): Float64Array {
    for (let m = 0, entry = 0; m < this.count; m++) {
      for (let n = 0; n < m; n++) monomials[m] -= this.factor[entry++] * monomials[n];
      monomials[m] *= this.factor[entry++];
    }
    return monomials;
  }
}
