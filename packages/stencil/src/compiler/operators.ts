import { Unsupported, type Branches } from "./branches.js";
import { Node, type Arithmetic, type Condition, type Term } from "./graph.js";

/** Calls a function on behalf of the stencil. */
export type Caller = (callee: unknown, args: unknown[]) => unknown;

const AT_SET_UP: Record<string, (a: number, b: number) => unknown> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
};

const DIRECT: Record<string, Arithmetic> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "<": "less",
  "<=": "lessOrEqual",
};

/** Whole and half powers up to this one become products. */
const HIGHEST_PRODUCT = 32;

function power(branches: Branches, call: Caller, base: Term, exponent: Term): Term {
  const { graph } = branches;
  if (
    typeof exponent !== "number" ||
    !Number.isInteger(2 * exponent) ||
    Math.abs(exponent) > HIGHEST_PRODUCT
  ) {
    return call(Math.pow, [base, exponent]) as Term;
  }
  if (exponent < 0) return graph.divide(1, power(branches, call, base, -exponent));
  if (exponent === 0) return 1;
  if (exponent === 0.5) return graph.apply("sqrt", base) as Term;
  if (exponent === 1) return base;
  const part = Math.max(1, Math.floor(exponent / 2));
  return graph.apply(
    "mul",
    power(branches, call, base, part),
    power(branches, call, base, exponent - part),
  ) as Term;
}

function equal(branches: Branches, loose: boolean, a: unknown, b: unknown): Condition {
  const numeric = (value: unknown): boolean =>
    value instanceof Node || ["number", "boolean"].includes(typeof value);
  if ((a instanceof Node || b instanceof Node) && numeric(a) && numeric(b)) {
    return branches.graph.apply("equal", branches.term(a), branches.term(b)) as Condition;
  }
  return loose ? (a ?? null) === (b ?? null) : a === b;
}

/** A binary operator of JavaScript, on values known now or at run time. */
export function binary(
  branches: Branches,
  call: Caller,
  operator: string,
  left: unknown,
  right: unknown,
): unknown {
  const { graph } = branches;
  if (operator === "===" || operator === "==") return equal(branches, operator.length === 2, left, right);
  if (operator === "!==" || operator === "!=")
    return graph.not(equal(branches, operator.length === 2, left, right));
  if (!(operator in AT_SET_UP)) throw new Unsupported(`the operator ${operator} is not supported`);
  const [a, b] = [branches.term(left), branches.term(right)];
  if (typeof a === "number" && typeof b === "number") return AT_SET_UP[operator](a, b);
  if (operator in DIRECT) return graph.apply(DIRECT[operator], a, b);
  switch (operator) {
    case ">":
      return graph.apply("less", b, a);
    case ">=":
      return graph.apply("lessOrEqual", b, a);
    case "/":
      return graph.divide(a, b);
    case "%":
      return graph.apply(
        "sub",
        a,
        graph.apply("mul", b, call(Math.trunc, [graph.apply("div", a, b)]) as Term) as Term,
      );
    case "**":
      return power(branches, call, a, b);
    default:
      throw new Unsupported(`the operator ${operator} needs values that are known at set-up`);
  }
}
