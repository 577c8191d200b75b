import { checkFormula } from "@isofront/expression";
import { extrapolate, ScalarBoundaries, type Grid, type GridField } from "@isofront/grid";
import { InputError, isField, type Formula } from "@isofront/kernel";
import { input, maximum, scalar, stencil } from "@isofront/stencil";
import { Coefficients } from "./coefficients.js";
import { isCut } from "./cut-edges.js";
import { prepareFrontValue, type SideEquation } from "./front-value.js";
import { prepareGhostFluidJumps } from "./ghost-fluid-jumps.js";
import { fluxParts, type BoundProblem, type ReadProblem } from "./problem.js";

const findLargestGradient = stencil(
  "poisson.largestGradient",
  { isCut, h: [scalar], inner: [input], phi: input, largest: maximum },
  ({ isCut, axes, h, inner, phi, largest }) => {
    for (const a of axes) largest.add(isCut(phi, inner, a, 1) ? Math.abs(phi.at(a, 1) - phi.here) / h[a] : 0);
  },
);

/** Prepares to set φ from a shape, which may be in any units. Cut edges compare φ with h, so it is scaled to be a length. */
function prepareShape(phi: GridField, shape: number | Formula): (time: number) => void {
  const grid = phi.mesh;
  const assign = grid.assignment(phi, shape);
  const measure = grid.bind(findLargestGradient, { h: grid.spacing, inner: grid.innerFaces, phi });
  const scale = grid.combination(phi, [phi]);
  return (time) => {
    assign(time);
    grid.fillGhosts(phi);
    const { largest } = measure.run();
    if (!(largest > 0 && largest < Infinity)) return;
    scale([1 / largest]);
    grid.fillGhosts(phi);
  };
}

function refuseWeights({ transfer, ...problem }: ReadProblem): void {
  const weighted = (["inside", "outside"] as const).find((key) => (problem[key]?.weight ?? 1) !== 1);
  if (weighted || transfer)
    throw new InputError(
      "this needs the method correction-function",
      weighted ? [weighted, "weight"] : ["transfer"],
    );
}

/** Binds a problem to the ghost fluid methods: that for a value on the front, or that for jumps. */
export function bindAtCells(grid: Grid, problem: ReadProblem): BoundProblem {
  const { name, shape, frontValue } = problem;
  refuseWeights(problem);
  const boundaries = new ScalarBoundaries(grid, problem.boundaries ?? {});
  const coefficients = new Coefficients(grid);
  const equation = (key: "inside" | "outside"): SideEquation => ({
    coefficient: coefficients.add(problem[key]?.coefficient ?? 1, [key, "coefficient"], { above: 0 }),
    source: coefficients.add(problem[key]?.source ?? 0, [key, "source"]),
  });
  checkFormula(grid, shape, ["shape"]);
  const distance = isField(shape) ? grid.own(shape) : grid.field("shape", { boundary: () => extrapolate });
  const updateShape = isField(shape) ? undefined : prepareShape(distance, shape);
  const solution = grid.field(name, { ghosts: 1, boundary: boundaries.reflected });
  const unknown = grid.field(name, { ghosts: 1, boundary: boundaries.held });
  const cure = "Give a value on some boundary, and check that the formulas are defined.";
  const common = { solution: unknown, distance, boundaries, cure };

  let solve: (time: number) => number;
  if (frontValue === undefined) {
    const [fluxJump, fluxVector] = fluxParts(problem, grid.axes);
    solve = prepareGhostFluidJumps({
      ...common,
      inside: equation("inside"),
      outside: equation("outside"),
      jump: coefficients.add(problem.jump ?? 0, ["jump"]),
      fluxJump: coefficients.add(fluxJump, ["fluxJump"]),
      fluxVector: fluxVector.map((part, axis) => coefficients.add(part, ["fluxJump", axis])),
    });
  } else {
    const solvesBoth = !problem.inside && !problem.outside;
    solve = prepareFrontValue({
      ...common,
      inside: problem.inside || solvesBoth ? equation("inside") : undefined,
      outside: problem.outside || solvesBoth ? equation("outside") : undefined,
      value: coefficients.add(frontValue, ["frontValue"]),
    });
  }
  const clear = grid.assignment(unknown, 0);
  const copyToSolution = grid.assignment(solution, unknown);
  return {
    solution,
    solve(time) {
      updateShape?.(time);
      coefficients.update(time);
      clear(time);
      solve(time);
      copyToSolution(time);
      grid.fillGhosts(solution);
    },
  };
}
