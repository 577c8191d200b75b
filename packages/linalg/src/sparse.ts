/** A sparse matrix in compressed rows, built one row after another. It keeps its memory when cleared. */
export class SparseRows {
  /** The number of finished rows. Row i has the entries from `starts[i]` up to `starts[i + 1]`. */
  count = 0;
  starts: Int32Array = new Int32Array(64);
  columns: Int32Array = new Int32Array(256);
  values: Float64Array = new Float64Array(256);
  private length = 0;
  /** For each column, where its latest entry is. */
  private latest: Int32Array = new Int32Array(64);

  clear(): void {
    this.count = this.length = 0;
  }

  /** Adds to an entry of the row that is being built. */
  add(column: number, value: number): void {
    if (column >= this.latest.length) this.latest = enlarged(this.latest, new Int32Array(2 * column));
    const at = this.latest[column];
    if (at >= this.starts[this.count] && at < this.length && this.columns[at] === column) {
      this.values[at] += value;
      return;
    }
    if (this.length === this.columns.length) {
      this.columns = enlarged(this.columns, new Int32Array(2 * this.length));
      this.values = enlarged(this.values, new Float64Array(2 * this.length));
    }
    this.latest[column] = this.length;
    this.columns[this.length] = column;
    this.values[this.length++] = value;
  }

  endRow(): void {
    if (++this.count === this.starts.length)
      this.starts = enlarged(this.starts, new Int32Array(2 * this.count));
    this.starts[this.count] = this.length;
  }

  /** One row times a vector. */
  times(row: number, x: Float64Array): number {
    const { columns, values } = this;
    let total = 0;
    for (let at = this.starts[row], end = this.starts[row + 1]; at < end; at++)
      total += values[at] * x[columns[at]];
    return total;
  }
}

function enlarged<T extends Int32Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
