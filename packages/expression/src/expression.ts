import { InputError, type CaseParameters, type Formula, type Point } from "@isofront/kernel";
import { parse } from "./parser.js";
import { evaluate, isCondition, TIME_VARIABLE, variablesOf, type Tree } from "./tree.js";

/** A parsed formula of x, y, z and t. */
export class Expression implements Formula {
  readonly variesInTime: boolean;
  /** The axes whose coordinates it uses. */
  readonly axes: readonly number[];
  /** @internal */
  readonly tree: Tree;

  /** @internal */
  constructor(tree: Tree) {
    const used = variablesOf(tree);
    this.tree = tree;
    this.variesInTime = used.delete(TIME_VARIABLE);
    this.axes = [...used].sort();
  }

  /** @throws InputError that says where the text goes wrong. */
  static parse(text: string, parameters: CaseParameters = {}): Expression {
    return new Expression(parse(text, parameters));
  }

  /** Whether it is a comparison or a logical combination, and so is 0 or 1 everywhere. */
  get isCondition(): boolean {
    return isCondition(this.tree);
  }

  at(point: Point, time = 0): number {
    return evaluate(this.tree, [point[0] ?? 0, point[1] ?? 0, point[2] ?? 0, time]);
  }
}

/** The value of a formula that uses no variable, such as `2*R`. */
export function readNumber(text: string, parameters: CaseParameters = {}): number {
  const tree = parse(text, parameters);
  if (typeof tree !== "number") throw new InputError(`"${text}" must not depend on x, y, z or t here`);
  if (!Number.isFinite(tree)) throw new InputError(`"${text}" comes to ${tree}`);
  return tree;
}
