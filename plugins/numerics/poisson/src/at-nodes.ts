import { checkFormula } from "@isofront/expression";
import { extrapolate, type Grid, type GridField } from "@isofront/grid";
import {
  InputError,
  isField,
  valueAt,
  type Formula,
  type Path,
  type Point,
  type Quantity,
} from "@isofront/kernel";
import { output, placeOf, scalar, stencil } from "@isofront/stencil";
import { AugmentedLevelSet } from "./augmented-level-set.js";
import { compactWeights, prepareCompactScheme, type Correction } from "./compact-scheme.js";
import { CorrectionFunction } from "./correction-function.js";
import { fluxParts, type BoundProblem, type ReadProblem } from "./problem.js";

const SIDES = ["inside", "outside"] as const;

const unweight = stencil(
  "correctionFunction.unweight",
  { weights: [scalar], phi: scalar, solution: output },
  ({ weights, phi, solution }) => solution.set(solution.here / (phi < 0 ? weights[0] : weights[1])),
);

function refuse(need: string, path: Path): never {
  throw new InputError(`correction-function needs ${need}. Otherwise use the method ghost-fluid`, path);
}

/** The weight α of each side, and k/α, which must be the same on both. */
function scalesOf(problem: ReadProblem): { weights: number[]; k: number } {
  const weights = SIDES.map((key) => problem[key]?.weight ?? 1);
  const coefficients = SIDES.map((key) => {
    const k = problem[key]?.coefficient ?? 1;
    return typeof k === "number" && k > 0 ? k : refuse("a positive number here", [key, "coefficient"]);
  });
  const [k, other] = weights.map((weight, n) => coefficients[n] / weight);
  if (!(k > 0 && Math.abs(k / other - 1) < 1e-12))
    refuse("the same coefficient on both sides, or weights in the ratio of the coefficients", [
      "inside",
      "coefficient",
    ]);
  return { weights, k };
}

/** The polynomial through the 6 × 6 cells round a point, or as near as the grid has them. */
function interpolant(field: GridField): (point: Point) => number {
  const { bounds, spacing, cells } = field.mesh;
  return (point) => {
    const [x, y] = cells.map((n, a) => {
      const place = (point[a] - bounds.min[a]) / spacing[a] - 0.5;
      const count = Math.min(n, 6);
      const first = Math.max(0, Math.min(Math.round(place - 2.25), n - count));
      const offsets = Array.from({ length: count }, (_, k) => k);
      const weights = offsets.map((k) =>
        offsets.reduce((w, m) => (m === k ? w : (w * (place - first - m)) / (k - m)), 1),
      );
      return { first, weights };
    });
    const row = (j: number): number =>
      x.weights.reduce(
        (total, w, i) => total + w * field.values[placeOf(field, x.first + i, y.first + j)],
        0,
      );
    return y.weights.reduce((total, w, j) => total + w * row(j), 0);
  };
}

/**
 * A stencil needs the solution of its centre's side at all its nodes. At those across the front, that is the stored value
 * plus D for a centre outside, and less D for one inside. The terms in D go to the right side.
 */
function correctionsOf(front: AugmentedLevelSet, correction: CorrectionFunction): Correction[] {
  const weights = compactWeights(front.grid.spacing);
  return correction.centres().map(([i, j]) => {
    const isInside = front.atNode(i, j) < 0;
    const across = [-1, 0, 1].flatMap((n) =>
      [-1, 0, 1].flatMap((m) => (front.atNode(i + m, j + n) < 0 === isInside ? [] : [{ m, n }])),
    );
    const values = correction.at(
      i,
      j,
      across.map(({ m, n }) => front.node(i + m, j + n)),
    );
    const total = across.reduce(
      (sum, { m, n }, k) => sum + weights[Math.abs(m) + 2 * Math.abs(n)] * values[k],
      0,
    );
    return { i, j, value: isInside ? total : -total };
  });
}

/** Binds a problem to the correction function method. It solves for w = αu, whose matrix is that without a front. */
export function bindAtNodes(grid: Grid, problem: ReadProblem): BoundProblem {
  const { name, shape, jump = 0, transfer = 0, boundaries = {} } = problem;
  if (
    grid.dimension !== 2 ||
    grid.metric !== "cartesian" ||
    grid.periodic.includes(true) ||
    Math.min(...grid.cells) < 2
  )
    refuse("a 2D Cartesian grid that is not periodic", ["method"]);
  if (problem.frontValue !== undefined) refuse("jumps, not a value on the front", ["frontValue"]);
  for (const each of Object.keys(boundaries)) grid.side(each, ["boundaries", each]);
  const sideValues = grid.sides.map((side) => {
    const given = boundaries[side.name];
    if (typeof given !== "object" || !("value" in given))
      refuse("a value on every side", ["boundaries", side.name]);
    checkFormula(grid, given.value, ["boundaries", side.name, "value"]);
    return { ...side, value: given.value };
  });
  const { weights, k } = scalesOf(problem);
  const [fluxJump, fluxVector] = fluxParts(problem, grid.axes);
  const sources = SIDES.map((key) => problem[key]?.source ?? 0);
  const named: [Quantity, ...Path][] = [
    [shape, "shape"],
    [jump, "jump"],
    [fluxJump, "fluxJump"],
  ];
  for (const [quantity, ...path] of named) checkFormula(grid, quantity, path);
  SIDES.forEach((key, n) => checkFormula(grid, sources[n], [key, "source"]));

  const [solution, phi, ...scaled] = [name, "shape", ...SIDES].map((each) =>
    grid.field(each, { location: "nodes", ghosts: 1, boundary: () => extrapolate }),
  );
  const fills = scaled.map((field, n) => ({
    assign: grid.assignment(field, sources[n]),
    scale: grid.combination(field, [field]),
  }));
  const clear = grid.assignment(solution, 0);
  const solve = prepareCompactScheme(solution, phi, scaled);
  const finish = grid.bind(unweight, { weights, phi, solution }, grid.allNodes);
  const [nx, ny] = grid.cells;

  return {
    solution,
    solve(time) {
      const front = new AugmentedLevelSet(
        grid,
        isField(shape) ? interpolant(grid.own(shape)) : (point) => valueAt(shape, point, time),
      );
      for (let j = 0; j <= ny; j++)
        for (let i = 0; i <= nx; i++) phi.values[placeOf(phi, i, j)] = front.atNode(i, j);
      for (const { assign, scale } of fills) {
        assign(time);
        scale([1 / k]);
      }
      clear(time);
      for (const { axis, high, value } of sideValues) {
        for (let n = 0; n <= grid.cells[1 - axis]; n++) {
          const [i, j] = axis === 0 ? [high ? nx : 0, n] : [n, high ? ny : 0];
          const weight = weights[front.atNode(i, j) < 0 ? 0 : 1];
          solution.values[placeOf(solution, i, j)] = weight * valueAt(value, front.node(i, j), time);
        }
      }
      const at = (quantity: number | Formula, point: Point): number => valueAt(quantity, point, time);
      const correction = new CorrectionFunction(front, {
        value: (point) => at(jump, point),
        normalDerivative: (point, normal) =>
          normal.reduce(
            (b, part, a) => b + part * at(fluxVector[a], point),
            at(fluxJump, point) - transfer * at(jump, point),
          ) / k,
        laplacian: (point) => (at(sources[0], point) - at(sources[1], point)) / k,
      });
      solve(correctionsOf(front, correction));
      finish.run();
      grid.fillGhosts(solution);
    },
  };
}
