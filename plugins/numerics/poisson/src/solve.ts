import { checkVector, readFormula } from "@isofront/expression";
import type { Grid, GridField } from "@isofront/grid";
import { InputError, isField, type ReadContext } from "@isofront/kernel";
import { bindAtCells } from "./at-cells.js";
import { bindAtNodes } from "./at-nodes.js";
import { fluxParts, type BoundProblem, type InterfaceProblem, type ReadProblem } from "./problem.js";

/** Checks a problem, and binds it to its method. */
export function bindProblem(grid: Grid, problem: ReadProblem): BoundProblem {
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
  const bound = bindProblem(grid, read({ name: "potential", ...problem }) as ReadProblem);
  bound.solve(time);
  return bound.solution;
}
