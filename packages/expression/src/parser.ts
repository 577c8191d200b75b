import { didYouMean, InputError, type CaseParameters } from "@isofront/kernel";
import { evaluate, FUNCTIONS, VARIABLES, type Tree } from "./tree.js";

const MOST_CHARACTERS = 50_000;
const DEEPEST = 120;

const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|[<>=!]=|&&|\|\||\S)/uy;
/** What word processors and papers have for a minus. */
const DASHES = /[\u2013\u2212]/g;
const NAME = /^[\p{L}_]/u;
const NUMBER = /^\.?\d/;

/** The left-associative operators, loosest first. */
const LEVELS = [["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/"]];
const COMPARISONS = 2;

/** Recursive descent. `^` binds tighter than a sign on its left and groups to the right: −x^2 is −(x²). */
class Parser {
  private token = "";
  private start = 0;
  private end = 0;
  private nesting = 0;
  private readonly depths = new Map<Tree, number>();

  constructor(
    private readonly text: string,
    private readonly parameters: CaseParameters,
    private readonly variables: readonly string[],
  ) {}

  parse(): Tree {
    if (this.text.length > MOST_CHARACTERS)
      throw new InputError(`a formula may have ${MOST_CHARACTERS} characters`);
    this.next();
    const tree = this.conditional();
    if (this.token === "") return tree;
    const product = NAME.test(this.token) || NUMBER.test(this.token) || this.token === "(";
    const hint = product ? " Write * for a product." : this.token === "," ? " Decimals take a point." : "";
    return this.fail(`unexpected "${this.token}"`, hint);
  }

  private fail(message: string, hint = "", at = this.start): never {
    const shown = this.text.length > 80 ? `${this.text.slice(0, 77)}...` : this.text;
    throw new InputError(`${message} at character ${at + 1} of "${shown}".${hint}`);
  }

  private next(): string {
    const current = this.token;
    TOKEN.lastIndex = this.end;
    this.token = TOKEN.exec(this.text)?.[1] ?? "";
    this.end = this.token === "" ? this.text.length : TOKEN.lastIndex;
    this.start = this.end - this.token.length;
    return current;
  }

  private accept(...tokens: string[]): string | undefined {
    return tokens.includes(this.token) ? this.next() : undefined;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.fail(`expected "${token}"`);
  }

  private nested(parse: () => Tree): Tree {
    if (++this.nesting > DEEPEST) this.fail(`more than ${DEEPEST} levels of nesting`);
    const tree = parse();
    this.nesting--;
    return tree;
  }

  private node(apply: string, ...to: Tree[]): Tree {
    const tree = { apply, to };
    if (to.every((arg) => typeof arg === "number")) return evaluate(tree, []);
    const depth = 1 + Math.max(...to.map((arg) => this.depthOf(arg)));
    if (depth > DEEPEST) this.fail(`more than ${DEEPEST} levels of nesting`);
    this.depths.set(tree, depth);
    return tree;
  }

  private conditional(): Tree {
    return this.nested(() => {
      const test = this.binary(0);
      if (!this.accept("?")) return test;
      const yes = this.conditional();
      this.expect(":");
      return this.node("?", test, yes, this.conditional());
    });
  }

  private binary(level: number): Tree {
    if (level === LEVELS.length) return this.unary();
    const first = this.binary(level + 1);
    const rest: [operator: string, operand: Tree][] = [];
    for (let operator; (operator = this.accept(...LEVELS[level]));) {
      rest.push([operator, this.binary(level + 1)]);
      if (level === COMPARISONS && LEVELS[level].includes(this.token)) {
        this.fail("comparisons do not chain", " Write a < b && b < c.");
      }
    }
    const depth = rest.reduce(
      (most, [, operand]) => 1 + Math.max(most, this.depthOf(operand)),
      this.depthOf(first),
    );
    if (
      depth <= DEEPEST ||
      ![first, ...rest.map(([, operand]) => operand)].some((each) => typeof each !== "number")
    )
      return rest.reduce((tree, [operator, operand]) => this.node(operator, tree, operand), first);
    const operands = rest.map(([operator, operand]) =>
      operator === "-"
        ? this.node("negate", operand)
        : operator === "/"
          ? this.node("/", 1, operand)
          : operand,
    );
    return this.pairwise(LEVELS[level][0], [first, ...operands]);
  }

  /** A chain that would be too deep from left to right, as a long sum is, taken in halves. */
  private pairwise(operator: string, operands: readonly Tree[]): Tree {
    if (operands.length === 1) return operands[0];
    const halves = [operands.slice(0, operands.length >> 1), operands.slice(operands.length >> 1)];
    return this.node(operator, ...halves.map((half) => this.pairwise(operator, half)));
  }

  private depthOf(tree: Tree): number {
    return this.depths.get(tree) ?? 0;
  }

  private unary(): Tree {
    const operand = (): Tree => this.nested(() => this.unary());
    const sign = this.accept("+", "-", "!");
    if (sign) return sign === "+" ? operand() : this.node(sign === "-" ? "negate" : sign, operand());
    const base = this.primary();
    return this.accept("^", "**") ? this.node("^", base, operand()) : base;
  }

  private primary(): Tree {
    if (this.accept("(")) {
      const inner = this.conditional();
      this.expect(")");
      return inner;
    }
    if (NUMBER.test(this.token)) return Number(this.next());
    if (!NAME.test(this.token))
      this.fail(this.token === "" ? "a value is missing" : `unexpected "${this.token}"`);
    const at = this.start;
    const name = this.next();
    return this.accept("(") ? this.call(name, at) : this.value(name, at);
  }

  private call(name: string, at: number): Tree {
    const known = [...FUNCTIONS.keys()];
    const [least, most] =
      FUNCTIONS.get(name) ??
      this.fail(`unknown function "${name}"`, `${didYouMean(name, known)} Accepted: ${known.join(", ")}`, at);
    const args = [this.conditional()];
    while (this.accept(",")) args.push(this.conditional());
    this.expect(")");
    if (args.length < least || args.length > most)
      this.fail(`${name} takes ${least} argument(s), not ${args.length},`, "", at);
    return this.node(name, ...args);
  }

  private value(name: string, at: number): Tree {
    const variable = this.variables.indexOf(name);
    const builtIn = name === "pi" ? Math.PI : variable >= 0 ? { variable } : undefined;
    if (Object.hasOwn(this.parameters, name)) {
      return builtIn === undefined
        ? this.parameters[name]
        : this.fail(`the parameter "${name}" hides a built-in name`, " Rename it.", at);
    }
    const known = [...this.variables, "pi", ...Object.keys(this.parameters)];
    return (
      builtIn ??
      this.fail(`unknown name "${name}"`, `${didYouMean(name, known)} Accepted: ${known.join(", ")}`, at)
    );
  }
}

/** Parses a formula. Parameters are put in, and constant parts are computed. Further variables are numbered after t. */
export function parse(text: string, parameters: CaseParameters, further: readonly string[] = []): Tree {
  return new Parser(text.replace(DASHES, "-"), parameters, [...VARIABLES, ...further]).parse();
}
