import { checkVector, readFormula } from "@isofront/expression";
import { GRID, type Grid, type GridField } from "@isofront/grid";
import {
  component,
  InputError,
  INTERFACE,
  isField,
  optional,
  PHYSICS,
  type Physics,
  type ReadContext,
} from "@isofront/kernel";
import { maximum, minimum, scalar, stencil } from "@isofront/stencil";
import { bindAtCells } from "./at-cells.js";
import { bindAtNodes } from "./at-nodes.js";
import { options } from "./options.js";
import { fluxParts, type BoundProblem, type InterfaceProblem, type ReadProblem } from "./problem.js";

export { AugmentedLevelSet, type CellArcs, type FrontPoint } from "./augmented-level-set.js";
export type { CellProblem } from "./cell-system.js";
export { Coefficients, type Range } from "./coefficients.js";
export { isCut, shareToFront, viewOfFront, type FrontView } from "./cut-edges.js";
export { prepareExtension } from "./extension.js";
export { FrontSpeed, rippleRates } from "./front-speed.js";
export {
  faceCoefficient,
  prepareFrontValue,
  type FrontValueProblem,
  type SideEquation,
} from "./front-value.js";
export type { InterfaceProblem, PoissonData, PoissonSide } from "./problem.js";

function bind(grid: Grid, problem: ReadProblem): BoundProblem {
  if (problem.frontValue !== undefined && (problem.jump ?? problem.fluxJump) !== undefined)
    throw new InputError("expected either a value on the front or jumps, not both", ["frontValue"]);
  checkVector(grid, fluxParts(problem, grid.axes)[1], ["fluxJump"]);
  return problem.method === "correction-function" ? bindAtNodes(grid, problem) : bindAtCells(grid, problem);
}

/** Turns the functions within a problem into formulas. */
function read(given: unknown): unknown {
  if (typeof given === "function")
    return readFormula(given as () => number, { parameters: {} } as ReadContext);
  if (Array.isArray(given)) return given.map(read);
  if (typeof given !== "object" || given === null || isField(given) || "variesInTime" in given) return given;
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [key, read(value)]));
}

/** Solves a Poisson problem with jumps across a front, or with a value on it. Each call makes new fields on the grid. */
export function solveInterfaceProblem(grid: Grid, problem: InterfaceProblem, time = 0): GridField {
  const bound = bind(grid, read({ name: "potential", ...problem }) as ReadProblem);
  bound.solve(time);
  return bound.solution;
}

const findRange = stencil(
  "poisson.range",
  { u: scalar, least: minimum, most: maximum },
  ({ u, least, most }) => {
    least.add(u);
    most.add(u);
  },
);

/** The `poisson` physics. */
export const poisson = component({
  kind: PHYSICS,
  type: "poisson",
  description:
    "A Poisson problem with jumps across the front or a value on it, solved after each step. It moves nothing.",
  options,
  needs: { grid: GRID, representation: optional(INTERFACE) },
  create(given, { grid, representation }): Physics {
    const region = representation?.regions[0];
    const shape = given.shape?.on(grid, ["shape"]) ?? region?.distance();
    if (!shape) throw new InputError("expected a shape, as the case has no interface", ["shape"]);
    const { name } = given;
    const bound = bind(grid, { ...given, shape });
    const { solution } = bound;
    const range = grid.bind(findRange, { u: solution }, grid.boxesFor(solution.staggered));
    const solve = (time: number): void => {
      if (!given.shape) region!.distance();
      bound.solve(time);
    };
    return {
      fields: { [name]: () => solution },
      state: { fields: [solution] },
      start: solve,
      afterMove: ({ time, dt }) => solve(time + dt),
      diagnostics() {
        const { least, most } = range.run();
        return { [`${name}.min`]: least, [`${name}.max`]: most };
      },
    };
  },
});
