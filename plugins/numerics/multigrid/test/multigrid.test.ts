import { Expression } from "@isofront/expression";
import { Grid } from "@isofront/grid";
import { prepareMultigrid } from "@isofront/multigrid";
import { Engine } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

/** Solves −∇·(k∇x) + d x = f on the unit box, with no flux through the boundary or with x = 0 on it. */
function solve({ cells, k = "1", f, d = undefined, periodic = [], dirichlet = false, relative = 1e-8 }) {
  const grid = new Grid(
    { min: cells.map(() => 0), max: cells.map(() => 1), cells, periodic },
    new Engine({ backend: "wasm" }),
  );
  const filled = (formula, field = grid.field("f")) => (
    grid.assignment(field, Expression.parse(formula))(0),
    field
  );
  const conductance = grid.field("k", { location: "faces", boundary: () => undefined });
  conductance.components.forEach((faces, a) => {
    const edge = periodic[a] ? "1" : `(abs(${"xyz"[a]} - 0.5) > 0.499999 ? ${dirichlet ? 2 : 0} : 1)`;
    filled(`(${k}) * ${edge} * ${cells[a] ** 2}`, faces);
  });
  grid.fillGhosts(conductance);
  const solution = grid.field("x", { boundary: () => undefined });
  const singular = !d && (!dirichlet || grid.sides.length === 0);
  const poisson = prepareMultigrid({
    solution,
    rightSide: filled(f),
    conductance,
    diagonal: d && filled(d),
    singular,
  });
  poisson.update();
  const convergence = poisson.solve({ relative, maxIterations: 100 });
  const error = (exact) => {
    const wanted = grid.read(filled(exact));
    return grid.read(solution).reduce((most, value, i) => Math.max(most, Math.abs(value - wanted[i])), 0);
  };
  return { ...convergence, error };
}

it("converges at second order with a variable coefficient and given boundary values", () => {
  const exact = "sin(pi*x) * sin(pi*y)";
  const f = `2*pi^2 * (1 + x) * ${exact} - pi * cos(pi*x) * sin(pi*y)`;
  const [coarse, fine] = [
    [21, 13],
    [42, 26],
  ].map((cells) => solve({ cells, k: "1 + x", f, dirichlet: true }).error(exact));
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

it("converges at second order in 3D with a periodic axis and a diagonal term", () => {
  const exact = "sin(2*pi*x) * cos(pi*y) * cos(pi*z)";
  const [coarse, fine] = [11, 22].map((n) =>
    solve({ cells: [n, n, n], f: `(6*pi^2 + 3) * ${exact}`, d: "3", periodic: [true] }).error(exact),
  );
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0.8);
});

const SIZES = [
  [64, 64],
  [128, 128],
  [256, 256],
  [512, 512],
  [100, 37],
  [50, 130],
  [33, 47, 40],
];
it.each(SIZES.map((cells) => [cells]))(
  "gains seven digits in under 15 iterations at a ratio of 1000 on %j",
  (cells) => {
    const r = cells.length === 2 ? "hypot(x - 0.45, y - 0.5)" : "hypot(x - 0.45, y - 0.5, z - 0.6)";
    for (const inside of [1000, 0.001]) {
      const { converged, iterations } = solve({
        cells,
        k: `${r} < 0.25 ? ${inside} : 1`,
        f: "sin(7*x + 3*y) + x*y",
        relative: 1e-7,
      });
      expect([converged, Math.max(iterations, 14)]).toEqual([true, 14]);
    }
  },
);

it("converges for any cell counts and boundaries", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 23 }), { minLength: 1, maxLength: 3 }),
    fc.array(fc.boolean(), { minLength: 3 }),
    fc.boolean(),
    (cells, periodic, dirichlet) => {
      const { converged, iterations } = solve({
        cells,
        periodic,
        dirichlet,
        k: "2 + sin(2*pi*x)",
        f: cells.length > 1 ? "exp(x) * (1 + y)" : "exp(x)",
      });
      expect([converged, Math.max(iterations, 16)]).toEqual([true, 16]);
    },
  );
  fc.assert(property, { seed: 9, numRuns: 60 });
});

it("gives up at once on a value that is not finite", () => {
  expect(solve({ cells: [8, 8], f: "sqrt(x - 0.5)" })).toMatchObject({
    converged: false,
    iterations: 0,
    residual: NaN,
  });
});
