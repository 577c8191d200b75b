/** A formula's syntax: a number, a numbered variable, or an operator or function with its arguments. */
export type Tree =
  number | { readonly variable: number } | { readonly apply: string; readonly to: readonly Tree[] };

/** The variables of a formula, by number. */
export const VARIABLES = ["x", "y", "z", "t"];
export const TIME_VARIABLE = 3;

const UNARY =
  "abs sqrt cbrt exp log ln log2 log10 sin cos tan asin acos atan sinh cosh tanh floor ceil round sign";

/** The least and greatest number of arguments of each function. Formulas reach nothing else. */
export const FUNCTIONS = new Map<string, readonly [number, number]>([
  ...UNARY.split(" ").map((name) => [name, [1, 1]] as const),
  ...["atan2", "pow", "mod"].map((name) => [name, [2, 2]] as const),
  ...["min", "max", "hypot"].map((name) => [name, [1, Infinity]] as const),
  ["clamp", [3, 3]],
]);

/**
 * The value of a tree. It is written in the subset that stencils allow, so the stencil compiler, given a tree,
 * unrolls this into code for that formula alone. No text of the user's is ever run.
 */
export function evaluate(tree: Tree, variables: readonly number[]): number {
  if (typeof tree === "number") return tree;
  const { variable, apply, to } = tree as { variable?: number; apply: string; to: readonly Tree[] };
  if (variable !== undefined) return variables[variable];
  const args = to.map((arg) => evaluate(arg, variables));
  const [a, b, c] = args;
  // prettier-ignore
  switch (apply) {
    case "+": return a + b;
    case "-": return a - b;
    case "*": return a * b;
    case "/": return a / b;
    case "^": case "pow": return a ** b;
    case "negate": return -a;
    case "<": return +(a < b);
    case "<=": return +(a <= b);
    case ">": return +(a > b);
    case ">=": return +(a >= b);
    case "==": return +(a === b);
    case "!=": return +(a !== b);
    case "&&": return +(a !== 0 && b !== 0);
    case "||": return +(a !== 0 || b !== 0);
    case "!": return +(a === 0);
    case "?": return a !== 0 ? b : c;
    case "ln": return Math.log(a);
    case "mod": return a - b * Math.floor(a / b);
    case "clamp": return Math.min(Math.max(a, b), c);
    default: return Math[apply as "max"](...args);
  }
}

/** Whether a tree gives only 0 or 1, as a comparison does. */
export function isCondition(tree: Tree): boolean {
  if (typeof tree === "number" || "variable" in tree) return false;
  return /^([<>]=?|[=!]=|&&|\|\||!)$/.test(tree.apply) || (tree.apply === "*" && tree.to.every(isCondition));
}

/** The variables that a tree uses. */
export function variablesOf(tree: Tree, found = new Set<number>()): Set<number> {
  if (typeof tree === "number") return found;
  if ("variable" in tree) return found.add(tree.variable);
  for (const arg of tree.to) variablesOf(arg, found);
  return found;
}
