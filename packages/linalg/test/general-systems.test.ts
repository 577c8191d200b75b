import { bicgstab, gmres } from "@isofront/linalg";
import { box, BoxList, denseLayout, Engine } from "@isofront/stencil";
import { describe, expect, it } from "vitest";

const N = 12;

/** A dense system of two blocks, with a known solution. */
function problem(entry, { preconditioned = false, unit = 1 } = {}) {
  const engine = new Engine({ backend: "wasm" });
  const boxes = new BoxList(1, [box([N / 2])]);
  const allocate = () => engine.blocks(denseLayout(boxes.hull), 2).blocks;
  const read = (vector) => vector.flatMap(({ values }) => [...values.subarray(0, N / 2)]);
  const write = (vector, values) =>
    vector.forEach((block, n) => block.values.set(values.slice((n * N) / 2, ((n + 1) * N) / 2)));
  const matrix = Array.from({ length: N }, (_, i) => Array.from({ length: N }, (_, j) => entry(i, j)));
  const times = (x) => matrix.map((row) => row.reduce((total, a, j) => total + a * x[j], 0));
  const exact = matrix.map((_, i) => unit * Math.cos(i * i));
  const [solution, residual, direction, product] = [0, 1, 2, 3].map(allocate);
  write(residual, times(exact));
  const divided = () => read(residual).map((r, i) => r / matrix[i][i]);
  const system = {
    ...{ solution, residual, direction, product, allocate },
    multiply: () => write(product, times(read(direction))),
    precondition: preconditioned ? () => write(direction, divided()) : undefined,
  };
  const errors = () => read(solution).map((x, i) => exact[i] - x);
  return {
    space: { bind: (stencil, args) => engine.bind(stencil, args, boxes) },
    system,
    error: () => Math.hypot(...errors()) / unit,
    mismatch: () => Math.hypot(...times(errors()).map((r, i) => r - read(residual)[i])),
  };
}

const noise = (seed) => (i, j) => Math.sin(seed * 91.7 + i * 12.9898 + j * j * 78.233 + i * j);
const dominant = (seed) => (i, j) => noise(seed)(i, j) + (i === j ? 5 : 0);

describe.each([
  ["gmres", gmres],
  ["gmres with restarts", (space, system) => gmres(space, system, 4)],
  ["bicgstab", bicgstab],
])("%s", (_, method) => {
  it("solves unsymmetric systems in any units", () => {
    for (const [seed, unit] of [1, 1e-30, 1e30, 7].entries()) {
      const { space, system, error } = problem(dominant(seed), { unit });
      expect(method(space, system)({ relative: 1e-12, maxIterations: 200 }).converged).toBe(true);
      expect(error()).toBeLessThan(1e-10);
    }
  });

  it("takes one iteration with an exact preconditioner, and none when solved", () => {
    const { space, system, error } = problem((i, j) => (i === j ? 10 ** i : 0), { preconditioned: true });
    const solve = method(space, system);
    expect(solve({ relative: 1e-12, maxIterations: 9 })).toMatchObject({ converged: true, iterations: 1 });
    expect(error()).toBeLessThan(1e-12);
    expect(solve({ absolute: 1, maxIterations: 9 }).iterations).toBe(0);
  });

  it("leaves the true residual when it stops early", () => {
    const { space, system, mismatch } = problem(dominant(1), { preconditioned: true });
    const ended = method(space, system)({ relative: 1e-14, maxIterations: 5 });
    expect(ended).toMatchObject({ converged: false, iterations: 5 });
    expect(mismatch()).toBeLessThan(1e-12);
  });

  it("reports a system that is not finite, and one that it cannot solve", () => {
    const broken = problem(dominant(1));
    broken.system.multiply = () => broken.system.product[0].values.fill(NaN);
    expect(method(broken.space, broken.system)({ maxIterations: 50 }).residual).toBeNaN();
    const empty = problem(dominant(1));
    empty.system.multiply = () => empty.system.product.forEach(({ values }) => values.fill(0));
    const ended = method(empty.space, empty.system)({ relative: 0.1, maxIterations: 9 });
    expect(ended.converged).toBe(false);
    expect(ended.residual).toBeGreaterThan(1);
  });
});

it("gmres ends within the size of an indefinite system", () => {
  const { space, system, error } = problem(noise(3));
  expect(gmres(space, system)({ relative: 1e-10, maxIterations: 99 }).iterations).toBeLessThanOrEqual(N);
  expect(error()).toBeLessThan(1e-7);
});
