import {
  AXIS_NAMES,
  contextual,
  InputError,
  type Formula,
  type Mesh,
  type Path,
  type Quantity,
  type ReadContext,
} from "@isofront/kernel";
import { z } from "zod";
import { Expression, readNumber } from "./expression.js";
import { Law } from "./law.js";

/** A formula written in JavaScript. It is taken to vary in time if it declares all four parameters. */
export type FormulaFunction = (x: number, y: number, z: number, t: number) => number;

/** A formula as an option is given. */
export type FormulaInput = number | string | FormulaFunction;

/** Checks the form of a formula without reading it. Use it within a `contextual` option, with `readFormula`. */
export const formulaInput: z.ZodType<FormulaInput, FormulaInput> = z
  .union([z.number(), z.string(), z.custom<FormulaFunction>((value) => typeof value === "function")])
  .meta({ accepts: "a number or a formula" });

/** Reads a formula. One that is constant becomes a number. */
export function readFormula(given: FormulaInput, { parameters }: ReadContext): number | Formula {
  if (typeof given === "number") return given;
  if (typeof given === "function") {
    // A function with rest parameters has length 0, and may use any of them.
    const variesInTime = given.length > 3 || given.length === 0;
    return { variesInTime, at: (point, time) => given(point[0], point[1] ?? 0, point[2] ?? 0, time) };
  }
  const expression = Expression.parse(given, parameters);
  return typeof expression.tree === "number" ? readNumber(given, parameters) : expression;
}

/** An option that takes a number, a formula or, in code, a function. Give it a default with `.prefault()`. */
export const formula: z.ZodType<number | Formula, FormulaInput> = contextual(formulaInput, readFormula);

/** An option that takes a number, or a formula that may also use some named variables. */
export function law(...names: string[]): z.ZodType<Law, number | string> {
  const given = z.union([z.number(), z.string()]).meta({ accepts: `a formula of ${names.join(", ")}` });
  return contextual(given, (text, { parameters }) => new Law(String(text), names, parameters));
}

/** Refuses a formula that uses a coordinate which the mesh lacks. */
export function checkFormula(
  mesh: Pick<Mesh, "dimension">,
  quantity: Quantity | Law | undefined,
  path: Path,
): void {
  const axes = quantity instanceof Expression || quantity instanceof Law ? quantity.axes : [];
  const axis = axes.find((a) => a >= mesh.dimension);
  if (axis === undefined) return;
  throw new InputError(`the formula uses ${AXIS_NAMES[axis]}, but the mesh is ${mesh.dimension}D`, path);
}

/** Refuses a vector that has not one entry per axis of the mesh, or whose formulas do not fit it. */
export function checkVector(
  mesh: Pick<Mesh, "dimension">,
  vector: readonly Quantity[] | undefined,
  path: Path,
): void {
  if (vector && vector.length !== mesh.dimension) {
    throw new InputError(
      `expected ${mesh.dimension} entries, one per axis of the mesh; got ${vector.length}`,
      path,
    );
  }
  vector?.forEach((entry, axis) => checkFormula(mesh, entry, [...path, axis]));
}
