import { factorSymmetric, solveFactored } from "@isofront/linalg";

/** The terms of a quadratic beside its constant: x, y, x², xy and y². */
export const TERMS = 5;
/** Those of a linear function. */
export const LINEAR_TERMS = 2;
/** No support has more points. */
export const MOST_POINTS = 160;

/** A term is left open by the data if what the earlier terms cannot express of it has a mean square under this. */
const LEAST_SPREAD = 0.01;
/** A fitted value is not trusted if the sizes of its weights add to more than this. */
const MOST_GAIN = 12;

/** The weight of a point at a share of the farthest one's distance: 4/9 at 0, 1/9 at 1/√2 and 1/36 at 1. */
export function distanceWeight(share: number): number {
  return (
    4 / 9 + share * (1 / (4 * (1 - Math.SQRT2)) + (share * (8 - 5 * Math.SQRT2)) / (12 * (Math.SQRT2 - 1)))
  );
}

/**
 * The weighted least-squares quadratic on scattered data (LSq3; Nourgaliev, Liou and Theofanous, 2008, appendix B), as
 * weights that serve any values. A datum is the mean over a polygon, or a point. Where the data leave the quadratic
 * open, as in a film thinner than two cells, the fit is linear and leans towards no slope.
 */
export class Support {
  count = 0;
  /** The caller's number for each datum. */
  readonly ids = new Int32Array(MOST_POINTS);
  /** The mean of each term over each datum, with x and y from the origin of the fit. */
  private readonly terms = new Float64Array(TERMS * MOST_POINTS);
  private readonly distances = new Float64Array(MOST_POINTS);
  private readonly weights = new Float64Array(MOST_POINTS);
  private readonly nearest = new Float64Array(MOST_POINTS);
  private readonly matrix = new Float64Array(15);
  private readonly factor = new Float64Array(15);
  private readonly column = new Float64Array(TERMS);
  private readonly sums = new Float64Array(TERMS);
  private total = 0;
  /** How many terms the factor is good for, or −1 if there is none. */
  private factored = -1;

  /** Adds a polygon by its centroid, and the means of x², xy and y² about that. */
  add(id: number, x: number, y: number, xx = 0, xy = 0, yy = 0): void {
    const n = this.count++;
    const { terms } = this;
    this.ids[n] = id;
    this.distances[n] = x * x + y * y;
    terms[TERMS * n] = x;
    terms[TERMS * n + 1] = y;
    terms[TERMS * n + 2] = x * x + xx;
    terms[TERMS * n + 3] = x * y + xy;
    terms[TERMS * n + 4] = y * y + yy;
  }

  /** How far the data reach in a direction, among those within a cell of that line. */
  depthAlong(x: number, y: number): number {
    const { terms } = this;
    const length = Math.sqrt(x * x + y * y);
    let deepest = 0;
    for (let at = 0; at < TERMS * this.count; at += TERMS)
      if (Math.abs(terms[at] * y - terms[at + 1] * x) < length)
        deepest = Math.max(deepest, terms[at] * x + terms[at + 1] * y);
    return deepest / length;
  }

  /** Keeps the nearest data, and with them those about as near as the last, so that a symmetric support stays so. */
  keepNearest(wanted: number): void {
    const { count, distances, nearest, terms, ids } = this;
    if (count <= wanted) return;
    for (let n = 0; n < count; n++) {
      const distance = distances[n];
      if (n >= wanted && distance >= nearest[wanted - 1]) continue;
      let rank = n < wanted ? n : wanted - 1;
      for (; rank > 0 && nearest[rank - 1] > distance; rank--) nearest[rank] = nearest[rank - 1];
      nearest[rank] = distance;
    }
    const limit = 1.03 * nearest[wanted - 1];
    let kept = 0;
    for (let n = 0; n < count; n++) {
      if (distances[n] > limit) continue;
      ids[kept] = ids[n];
      distances[kept] = distances[n];
      for (let k = 0; k < TERMS; k++) terms[TERMS * kept + k] = terms[TERMS * n + k];
      kept++;
    }
    this.count = kept;
  }

  /** Forms the normal equations. The fit will be anchored at the origin, or at a polygon there with these means. */
  weigh(byDistance: boolean, xx = 0, xy = 0, yy = 0): void {
    const { count, distances, weights, terms, matrix, sums } = this;
    let farthest = 1e-30;
    for (let n = 0; n < count; n++) if (distances[n] > farthest) farthest = distances[n];
    const scale = 1 / farthest;
    let total = 0;
    for (let n = 0, at = 0; n < count; n++, at += TERMS) {
      total += weights[n] = byDistance ? distanceWeight(Math.sqrt(scale * distances[n])) : 1;
      terms[at + 2] -= xx;
      terms[at + 3] -= xy;
      terms[at + 4] -= yy;
    }
    this.total = total;
    this.factored = -1;
    for (let k = 0, entry = 0; k < TERMS; k++, entry += k) {
      let sum = 0;
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      let fifth = 0;
      for (let n = 0, at = 0; n < count; n++, at += TERMS) {
        const weighted = weights[n] * terms[at + k];
        sum += weighted;
        first += weighted * terms[at];
        second += weighted * terms[at + 1];
        third += weighted * terms[at + 2];
        fourth += weighted * terms[at + 3];
        fifth += weighted * terms[at + 4];
      }
      // The entries beyond the diagonal are overwritten by the next row.
      sums[k] = sum;
      matrix[entry] = first;
      matrix[entry + 1] = second;
      matrix[entry + 2] = third;
      matrix[entry + 3] = fourth;
      matrix[entry + 4] = fifth;
    }
  }

  /**
   * Writes the weights of the first `wanted` coefficients, `TERMS` places apart from one datum to the next. A coefficient
   * is the sum of its weights times (datum − anchor).
   */
  coefficientWeights(size: number, into: Float64Array, first: number, wanted = TERMS): void {
    const { count, weights, terms, column } = this;
    const used = this.factorFor(size);
    for (let k = 0; k < wanted; k++) {
      for (let m = 0; m < TERMS; m++) column[m] = m === k && k < used ? 1 : 0;
      solveFactored(this.factor, used, column);
      const x = column[0];
      const y = column[1];
      const xx = column[2];
      const xy = column[3];
      const yy = column[4];
      for (let n = 0, at = 0; n < count; n++, at += TERMS) {
        const bend = xx * terms[at + 2] + xy * terms[at + 3] + yy * terms[at + 4];
        into[first + at + k] = weights[n] * (x * terms[at] + y * terms[at + 1] + bend);
      }
    }
  }

  /** Writes one weight per datum, for the anchor's value where that is fitted too. */
  valueWeights(size: number, into: Float64Array, first: number): void {
    const { count, weights, terms, column } = this;
    const used = this.factorFor(size);
    for (let k = 0; k < used; k++) column[k] = this.sums[k];
    solveFactored(this.factor, used, column);
    let sum = 0;
    let gain = 0;
    for (let n = 0; n < count; n++) {
      let rest = 1;
      for (let k = 0; k < used; k++) rest -= column[k] * terms[TERMS * n + k];
      const weight = (into[first + n] = rest * weights[n]);
      sum += weight;
      gain += Math.abs(weight);
    }
    if (used > 0 && !(gain < MOST_GAIN * sum && sum > 1e-4 * this.total))
      return this.valueWeights(used === TERMS ? LINEAR_TERMS : 0, into, first);
    for (let n = 0; n < count; n++) into[first + n] /= sum;
  }

  /** Returns how many terms the data settle. */
  private factorFor(size: number): number {
    const { matrix, factor, total } = this;
    if (size <= this.factored) return size;
    for (let k = 0; k < matrix.length; k++) factor[k] = matrix[k];
    factorSymmetric(factor, size);
    let isSettled = true;
    for (let k = 0; k < size; k++) {
      const inversePivot = factor[(k * (k + 3)) / 2];
      if (!(inversePivot > 0 && LEAST_SPREAD * total * inversePivot * inversePivot < 1)) isSettled = false;
    }
    if (isSettled) return (this.factored = size);
    this.factored = -1;
    if (size === TERMS) return this.factorFor(LINEAR_TERMS);
    factor[0] = matrix[0] + LEAST_SPREAD * total;
    factor[1] = matrix[1];
    factor[2] = matrix[2] + LEAST_SPREAD * total;
    factorSymmetric(factor, LINEAR_TERMS);
    return LINEAR_TERMS;
  }
}
