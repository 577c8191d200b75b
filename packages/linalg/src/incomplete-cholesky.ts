import { SparseRows } from "./sparse.js";

/** The first shift of the scaled diagonal that is tried when a pivot is not positive. It then doubles. */
const FIRST_SHIFT = 1e-3;

/**
 * Incomplete Cholesky factors in limited memory (after Lin and Moré, 1999). The matrix is scaled to a unit diagonal, each
 * column of L is formed with all its fill, and its largest entries are kept: as many as the matrix has there, and `extra`
 * more. Weakness: a matrix far from diagonal dominance needs a shift, which costs iterations.
 */
export class IncompleteCholesky {
  /** Row j holds column j of L below the diagonal, in rising order. */
  private readonly factors = new SparseRows();
  private scales = new Float64Array(0);
  private diagonal = new Float64Array(0);
  /** The column in hand: its values by row, its rows, and for each row the latest column in which it appeared. */
  private column = new Float64Array(0);
  private rows = new Int32Array(0);
  private seenIn = new Int32Array(0);
  /** Each finished column waits, in a linked list, under the row of its next entry, which is at `cursor`. */
  private firstWaiting = new Int32Array(0);
  private nextWaiting = new Int32Array(0);
  private cursor = new Int32Array(0);

  constructor(private readonly extra: number) {}

  /** Factors a symmetric matrix with a positive diagonal, of which both triangles are given. */
  factor(matrix: SparseRows): void {
    const { count, starts, columns, values } = matrix;
    if (count !== this.scales.length) {
      [this.scales, this.diagonal, this.column] = [0, 1, 2].map(() => new Float64Array(count));
      [this.rows, this.seenIn, this.firstWaiting, this.nextWaiting, this.cursor] = [0, 1, 2, 3, 4].map(
        () => new Int32Array(count),
      );
    }
    for (let i = 0; i < count; i++) {
      let own = 0;
      for (let at = starts[i]; at < starts[i + 1]; at++) if (columns[at] === i) own = values[at];
      if (!(own > 0))
        throw new RangeError(`Row ${i} has ${own} on the diagonal, so the matrix is not positive definite.`);
      this.scales[i] = 1 / Math.sqrt(own);
    }
    for (let shift = 0; !this.attempt(matrix, shift); shift = Math.max(FIRST_SHIFT, 2 * shift))
      if (shift > count) throw new RangeError("The matrix is not positive definite.");
  }

  /** Replaces the right side in `x` by the approximate solution. */
  solve(x: Float64Array): void {
    const { factors, scales, diagonal } = this;
    const { count, starts, columns, values } = factors;
    for (let j = 0; j < count; j++) x[j] *= scales[j];
    for (let j = 0; j < count; j++) {
      const value = (x[j] *= diagonal[j]);
      for (let at = starts[j], end = starts[j + 1]; at < end; at++) x[columns[at]] -= values[at] * value;
    }
    for (let j = count - 1; j >= 0; j--) x[j] = (x[j] - factors.times(j, x)) * diagonal[j];
    for (let j = 0; j < count; j++) x[j] *= scales[j];
  }

  /** It leaves the inverse pivots in `diagonal`. */
  private attempt({ count, starts, columns, values }: SparseRows, shift: number): boolean {
    const { factors, scales, diagonal, column, rows, seenIn } = this;
    factors.clear();
    diagonal.fill(1 + shift);
    seenIn.fill(-1);
    this.firstWaiting.fill(-1);
    for (let j = 0; j < count; j++) {
      if (!(diagonal[j] > 0)) return false;
      const inverse = (diagonal[j] = 1 / Math.sqrt(diagonal[j]));
      let own = 0;
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        const i = columns[at];
        if (i <= j) continue;
        column[i] = values[at] * scales[i] * scales[j];
        seenIn[i] = j;
        rows[own++] = i;
      }
      const kept = this.keepLargest(this.subtractEarlier(j, own), own + this.extra);
      for (let n = 0; n < kept; n++) {
        const entry = column[rows[n]] * inverse;
        factors.add(rows[n], entry);
        diagonal[rows[n]] -= entry * entry;
      }
      factors.endRow();
      this.wait(j, factors.starts[j]);
    }
    return true;
  }

  /** Returns the new length of the column in hand. */
  private subtractEarlier(j: number, length: number): number {
    const { column, rows, seenIn } = this;
    const { starts, columns, values } = this.factors;
    for (let k = this.firstWaiting[j]; k >= 0;) {
      const first = this.cursor[k];
      for (let at = first + 1; at < starts[k + 1]; at++) {
        const i = columns[at];
        if (seenIn[i] !== j) {
          seenIn[i] = j;
          column[i] = 0;
          rows[length++] = i;
        }
        column[i] -= values[first] * values[at];
      }
      const next = this.nextWaiting[k];
      this.wait(k, first + 1);
      k = next;
    }
    return length;
  }

  /** Leaves at most `room` rows, in rising order, and returns how many. */
  private keepLargest(length: number, room: number): number {
    const { column, rows } = this;
    while (length > room) {
      let least = 0;
      for (let n = 1; n < length; n++)
        if (Math.abs(column[rows[n]]) < Math.abs(column[rows[least]])) least = n;
      rows[least] = rows[--length];
    }
    for (let n = 1; n < length; n++) {
      const row = rows[n];
      let slot = n;
      for (; slot > 0 && rows[slot - 1] > row; slot--) rows[slot] = rows[slot - 1];
      rows[slot] = row;
    }
    return length;
  }

  private wait(k: number, at: number): void {
    if (at === this.factors.starts[k + 1]) return;
    const row = this.factors.columns[at];
    this.cursor[k] = at;
    this.nextWaiting[k] = this.firstWaiting[row];
    this.firstWaiting[row] = k;
  }
}
