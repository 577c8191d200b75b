import { IncompleteLu, SparseRows } from "@isofront/linalg";
import { expect, it } from "vitest";

function build(matrix, size, entry) {
  matrix.clear();
  for (let i = 0; i < size; i++) {
    // In two halves, which must add up.
    for (let j = 0; j < 2 * size; j++) if (entry(i, j % size)) matrix.add(j % size, entry(i, j % size) / 2);
    matrix.endRow();
  }
  return matrix;
}

function errorOf(factors, matrix) {
  const exact = Float64Array.from({ length: matrix.count }, (_, i) => Math.cos(i));
  const x = exact.map((_, i) => matrix.times(i, exact));
  factors.factor(matrix);
  factors.solve(x);
  return Math.max(...x.map((value, i) => Math.abs(value - exact[i])));
}

it("is exact without a threshold, with zeros on the diagonal and as the size changes", () => {
  const [factors, matrix] = [new IncompleteLu(0), new SparseRows()];
  for (const size of [2, 40, 7, 150, 90]) {
    const entry = (i, j) =>
      i === j || (Math.abs(i - j) > 3 && (i * j) % 11) ? 0 : Math.sin(size + i * i + 7 * j);
    expect(errorOf(factors, build(matrix, size, entry))).toBeLessThan(1e-8);
  }
});

it("comes closer as the threshold falls", () => {
  const entry = (i, j) => (i === j ? 5 : [1, 10].includes(Math.abs(i - j)) ? -1 + 0.2 * Math.sign(i - j) : 0);
  const matrix = build(new SparseRows(), 100, entry);
  const [coarse, fine] = [1e-2, 1e-5].map((threshold) => errorOf(new IncompleteLu(threshold), matrix));
  expect(coarse).toBeLessThan(0.3);
  expect(fine).toBeLessThan(coarse / 100);
  expect(fine).toBeGreaterThan(1e-12);
});

it("stays finite for a singular matrix", () => {
  const ones = build(new SparseRows(), 5, () => 1);
  expect(errorOf(new IncompleteLu(1e-3), ones)).toBeLessThan(10);
});
