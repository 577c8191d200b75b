import type { CaseParameters } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { parse } from "./parser.js";
import { evaluate, TIME_VARIABLE, variablesOf } from "./tree.js";

/** The value of a law at a point and a time, for the values of its own variables in their order. */
export type LawFunction = (point: readonly number[], time: number, values: readonly number[]) => number;

/** A formula of x, y, z and t, and of variables that its user names: a diffusivity that depends on the solution, say. */
export class Law {
  readonly variesInTime: boolean;
  /** The axes whose coordinates it uses. */
  readonly axes: readonly number[];
  /** A plain function, which a stencil may also take as a `fixed` parameter. */
  readonly at: LawFunction;

  /** @throws InputError that says where the text goes wrong. */
  constructor(text: string, names: readonly string[], parameters: CaseParameters = {}) {
    const tree = parse(text, parameters, names);
    const used = variablesOf(tree);
    this.variesInTime = used.has(TIME_VARIABLE);
    this.axes = [0, 1, 2].filter((axis) => used.has(axis));
    this.at = helper(
      { evaluate, tree },
      ({ evaluate, tree }): LawFunction =>
        (point, time, values) =>
          evaluate(tree, [point[0] ?? 0, point[1] ?? 0, point[2] ?? 0, time, ...values]),
    );
  }
}
