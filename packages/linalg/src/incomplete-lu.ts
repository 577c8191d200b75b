import { SparseRows } from "./sparse.js";

/** A pivot under this share of the largest entry left in its row is exchanged for that one. */
const LEAST_PIVOT = 0.3;

/**
 * Incomplete LU factors with a threshold and column pivoting (ILUTP, after Saad, 1994), for matrices that may have
 * zeros on the diagonal. Weakness: what is dropped depends on the scales of the columns, so make those alike.
 */
export class IncompleteLu {
  /** Its columns count the pivots, and those of `upper` the unknowns. The pivots themselves are in neither. */
  private readonly lower = new SparseRows();
  private readonly upper = new SparseRows();
  private inversePivots = new Float64Array(0);
  /** The unknown of each pivot, and the reverse. */
  private unknownAt = new Int32Array(0);
  private placeOf = new Int32Array(0);
  /** The row in hand, by unknown, and for each the latest row in which it appeared. */
  private row = new Float64Array(0);
  private seenIn = new Int32Array(0);
  /** The row's places before its pivot, which wait in falling order, and its unknowns from the pivot on. */
  private waiting = new Int32Array(0);
  private later = new Int32Array(0);
  private waitingCount = 0;
  private laterCount = 0;

  /** @param threshold - Entries under this share of the largest in their row of the matrix are dropped. With 0 the factors are exact. */
  constructor(private readonly threshold: number) {}

  /** Factors a square matrix. */
  factor(matrix: SparseRows): void {
    const size = matrix.count;
    if (size > this.row.length) {
      [this.inversePivots, this.row] = [0, 1].map(() => new Float64Array(2 * size));
      [this.unknownAt, this.placeOf, this.seenIn, this.waiting, this.later] = [0, 1, 2, 3, 4].map(
        () => new Int32Array(2 * size),
      );
    }
    for (let i = 0; i < size; i++) this.unknownAt[i] = this.placeOf[i] = i;
    this.seenIn.fill(-1);
    this.lower.clear();
    this.upper.clear();
    for (let i = 0; i < size; i++) {
      let largest = 0;
      for (let at = matrix.starts[i]; at < matrix.starts[i + 1]; at++)
        largest = Math.max(largest, Math.abs(matrix.values[at]));
      this.waitingCount = this.laterCount = 0;
      this.addRow(i, matrix, i, 1);
      this.eliminate(i, this.threshold * largest);
      this.pivot(i, this.threshold * largest, largest || 1);
    }
  }

  /** Replaces the right side in `x` by the approximate solution. */
  solve(x: Float64Array): void {
    const { lower, upper, row, inversePivots, unknownAt } = this;
    for (let i = 0; i < lower.count; i++) row[i] = x[i] - lower.times(i, row);
    for (let i = lower.count - 1; i >= 0; i--)
      x[unknownAt[i]] = (row[i] - upper.times(i, x)) * inversePivots[i];
  }

  /** Adds a multiple of row k of a matrix to row i, which is in hand. */
  private addRow(i: number, { starts, columns, values }: SparseRows, k: number, factor: number): void {
    const { row, seenIn, placeOf, waiting } = this;
    for (let at = starts[k], end = starts[k + 1]; at < end; at++) {
      const unknown = columns[at];
      if (seenIn[unknown] === i) {
        row[unknown] += factor * values[at];
        continue;
      }
      seenIn[unknown] = i;
      row[unknown] = factor * values[at];
      const place = placeOf[unknown];
      if (place >= i) {
        this.later[this.laterCount++] = unknown;
        continue;
      }
      let slot = this.waitingCount++;
      for (; slot > 0 && waiting[slot - 1] < place; slot--) waiting[slot] = waiting[slot - 1];
      waiting[slot] = place;
    }
  }

  private eliminate(i: number, negligible: number): void {
    while (this.waitingCount > 0) {
      const k = this.waiting[--this.waitingCount];
      const entry = this.row[this.unknownAt[k]];
      if (Math.abs(entry) <= negligible) continue;
      this.lower.add(k, entry * this.inversePivots[k]);
      this.addRow(i, this.upper, k, -entry * this.inversePivots[k]);
    }
    this.lower.endRow();
  }

  /** @param fallback - The pivot of a row in which nothing is left. */
  private pivot(i: number, negligible: number, fallback: number): void {
    const { row, later, laterCount, unknownAt, placeOf } = this;
    const own = unknownAt[i];
    if (this.seenIn[own] !== i) row[own] = 0;
    let best = own;
    for (let n = 0; n < laterCount; n++) if (Math.abs(row[later[n]]) > Math.abs(row[best])) best = later[n];
    if (Math.abs(row[own]) >= LEAST_PIVOT * Math.abs(row[best])) best = own;
    unknownAt[placeOf[best]] = own;
    placeOf[own] = placeOf[best];
    unknownAt[i] = best;
    placeOf[best] = i;
    this.inversePivots[i] = 1 / (Math.abs(row[best]) > negligible ? row[best] : fallback);
    for (let n = 0; n < laterCount; n++)
      if (later[n] !== best && Math.abs(row[later[n]]) > negligible) this.upper.add(later[n], row[later[n]]);
    this.upper.endRow();
  }
}
