import type { SparseRows } from "@isofront/linalg";

/** Multiplies each of the `rows` rows of a table, x fastest, by a matrix. */
export function alongX(matrix: SparseRows, from: Float64Array, rows: number, to: Float64Array): void {
  const { starts, columns, values, count } = matrix;
  const length = from.length / rows;
  for (let i = 0; i < count; i++) {
    const end = starts[i + 1];
    for (let row = 0; row < rows; row++) {
      let total = 0;
      for (let at = starts[i]; at < end; at++) total += values[at] * from[row * length + columns[at]];
      to[row * count + i] = total;
    }
  }
}

/** Multiplies each column of a table by a matrix that has no empty row. */
export function alongY(matrix: SparseRows, from: Float64Array, to: Float64Array): void {
  const { starts, columns, values, count } = matrix;
  const length = to.length / count;
  for (let j = 0; j < count; j++) {
    const target = j * length;
    const last = starts[j + 1] - 1;
    // Four rows at a time spare most of the loads and stores. Those beyond the last have no weight.
    for (let at = starts[j], kept = 0; at <= last; at += 4, kept = 1) {
      const a = values[at];
      const b = at + 1 <= last ? values[at + 1] : 0;
      const c = at + 2 <= last ? values[at + 2] : 0;
      const d = at + 3 <= last ? values[at + 3] : 0;
      const p = columns[at] * length;
      const q = columns[Math.min(at + 1, last)] * length;
      const r = columns[Math.min(at + 2, last)] * length;
      const s = columns[Math.min(at + 3, last)] * length;
      for (let i = 0; i < length; i++)
        to[target + i] =
          (kept ? to[target + i] : 0) + a * from[p + i] + b * from[q + i] + c * from[r + i] + d * from[s + i];
    }
  }
}

/** Prepares to apply one matrix along each axis of a table that has `rows` rows. */
export function tensorProduct(
  [x, y]: readonly SparseRows[],
  rows: number,
): (from: Float64Array, to: Float64Array) => void {
  const between = new Float64Array(x.count * rows);
  return (from, to) => {
    alongX(x, from, rows, between);
    alongY(y, between, to);
  };
}
