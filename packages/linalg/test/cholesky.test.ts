import {
  factorSymmetric,
  IncompleteCholesky,
  solveFactored,
  SparseRows,
  sparseSolver,
} from "@isofront/linalg";
import { Engine } from "@isofront/stencil";
import { expect, it } from "vitest";

const SIDE = 12;
const EXACT = Float64Array.from({ length: SIDE * SIDE }, (_, n) => Math.sin(n * n));

/** The five-point Laplacian, with a drift along x. */
function laplacian(drift = 0) {
  const matrix = new SparseRows();
  for (let n = 0; n < EXACT.length; n++) {
    matrix.add(n, 4);
    if (n % SIDE > 0) matrix.add(n - 1, -1 - drift);
    if (n % SIDE < SIDE - 1) matrix.add(n + 1, drift - 1);
    for (const other of [n - SIDE, n + SIDE]) if (other in EXACT) matrix.add(other, -1);
    matrix.endRow();
  }
  return matrix;
}

function iterationsOf(method, matrix, factors) {
  const x = new Float64Array(EXACT.length);
  const solve = sparseSolver(new Engine({ backend: "wasm" }), x.length, method);
  factors?.factor(matrix);
  const { iterations } = solve(
    matrix,
    x.map((_, n) => matrix.times(n, EXACT)),
    x,
    { relative: 1e-11, maxIterations: 200 },
    factors,
  );
  x.forEach((value, n) => expect(value).toBeCloseTo(EXACT[n], 8));
  return iterations;
}

it("solves a small system, and gives 0 for an unknown that it leaves open", () => {
  const [packed, x] = [Float64Array.of(9, 4, 0, 0, 2, 0, 3), Float64Array.of(8, 0, 8)];
  factorSymmetric(packed, 3, 1);
  solveFactored(packed, 3, x, 1);
  expect([...x]).toEqual([1, 0, 2].map((value) => expect.closeTo(value, 13)));
});

it("needs fewer iterations with more fill, and one with all of it", () => {
  const counts = [undefined, 0, 3, SIDE].map((extra) =>
    iterationsOf(
      "conjugate-gradients",
      laplacian(),
      extra === undefined ? undefined : new IncompleteCholesky(extra),
    ),
  );
  expect(counts.map((count, n) => count < (counts[n - 1] ?? Infinity))).not.toContain(false);
  expect(counts[3]).toBe(1);
});

it("solves a sparse system that is not symmetric", () => {
  expect(iterationsOf("bicgstab", laplacian(0.7))).toBeLessThan(60);
});
