/** Formulas at the places of a mesh. */
import { checkFormula, compileAtPoints, Expression } from "@isofront/expression";
import type { Formula } from "@isofront/kernel";
import type { Engine } from "@isofront/stencil";
import type { UnstructuredMesh } from "./mesh.js";

/** Sets one value per place. */
export type Evaluate = (points: Float64Array, time: number, values: Float64Array) => void;

/** Prepares a formula for many points. One that varies in time is compiled, if it is an expression. Call it at set-up. */
export function evaluator(given: number | Formula, engine: Engine): Evaluate {
  if (typeof given === "number") return (_points, _time, values) => void values.fill(given);
  if (given instanceof Expression && given.variesInTime) return compileAtPoints(given, engine);
  const point = [0, 0, 0];
  return (points, time, values) => {
    for (let n = 0; n < values.length; n++) {
      for (let a = 0; a < 3; a++) point[a] = points[3 * n + a];
      values[n] = given.at(point, time);
    }
  };
}

/** Prepares what the option `inflow` gives, if anything. */
export function inflowEvaluator(
  mesh: UnstructuredMesh,
  inflow: number | Formula | undefined,
  engine: Engine,
): Evaluate | undefined {
  checkFormula(mesh, inflow, ["inflow"]);
  return inflow === undefined ? undefined : evaluator(inflow, engine);
}

/** The values of a formula at the cells or nodes of a mesh. */
export function valuesAt(
  mesh: UnstructuredMesh,
  location: "cells" | "nodes",
  given: Formula,
  time: number,
): Float64Array {
  const length = location === "cells" ? mesh.cellCount : mesh.nodeCount;
  return new Float64Array(length).map((_, n) => given.at(mesh.placeOf(location, n), time));
}
