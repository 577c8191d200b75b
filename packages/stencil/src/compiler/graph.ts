import type { Triple } from "../boxes.js";

/** How often a value changes: once per call, per row, or per cell. */
export const PER_CALL = 0;
export const PER_ROW = 1;
export const PER_CELL = 2;

/** The operations that a back end implements, as JavaScript computes them. */
export const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  min: Math.min,
  max: Math.max,
  neg: (a: number) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  /** For whole n from −1022 to 1023. */
  powerOfTwo: (n: number) => 2 ** n,
  /** For positive normal numbers. */
  exponent: (a: number) => Math.floor(Math.log2(a)),
  less: (a: number, b: number) => a < b,
  lessOrEqual: (a: number, b: number) => a <= b,
  equal: (a: number, b: number) => a === b,
};

export type Arithmetic = keyof typeof OPERATIONS;
export type Operation =
  Arithmetic | "and" | "or" | "not" | "select" | "constant" | "uniform" | "index" | "load";

const MASKS = new Set<Operation>(["less", "lessOrEqual", "equal", "and", "or", "not"]);
const COMMUTATIVE = new Set<Operation>(["add", "mul", "equal", "and", "or"]);

/** A value that is known only at run time. Arguments have smaller ids than their users. */
export class Node {
  readonly isMask: boolean;

  constructor(
    readonly id: number,
    readonly operation: Operation,
    readonly args: readonly Node[],
    readonly frequency: number,
    /** The value of a constant, the number of a uniform, the axis of an index, or the slot of a load. */
    readonly datum: number,
    readonly offset?: Triple,
  ) {
    this.isMask = MASKS.has(operation);
  }
}

export type Term = Node | number;
export type Condition = Node | boolean;

/** Builds nodes: folds what is known, and merges equal subexpressions. */
export class Graph {
  private readonly nodes = new Map<string, Node>();

  leaf(operation: Operation, frequency: number, datum: number, offset?: Triple): Node {
    const key = `${operation} ${Object.is(datum, -0) ? "-0" : datum} ${offset?.join()}`;
    return this.intern(key, (id) => new Node(id, operation, [], frequency, datum, offset));
  }

  node(term: Term): Node {
    return typeof term === "number" ? this.leaf("constant", PER_CALL, term) : term;
  }

  apply(operation: Arithmetic, a: Term, b?: Term): Term | Condition {
    if (typeof a === "number" && typeof b !== "object") return OPERATIONS[operation](a, b ?? 0);
    if (b === undefined) return this.make(operation, a);
    if (operation === "add" && (a === 0 || b === 0)) return a === 0 ? b : a;
    if (operation === "sub" && b === 0) return a;
    if (operation === "mul") {
      const [factor, other] = typeof a === "number" ? [a, b] : [b, a];
      if (factor === 0) return 0;
      if (factor === 1) return other;
      if (factor === -1) return this.make("neg", other);
    }
    if (operation === "div" && b === 1) return a;
    return this.make(operation, a, b);
  }

  /** a / b. A divisor that is the same along a row is inverted outside the loop, at the cost of one rounding. */
  divide(a: Term, b: Term): Term {
    const hoist = typeof a !== "number" && (typeof b === "number" || b.frequency < a.frequency);
    return (hoist ? this.apply("mul", a, this.apply("div", 1, b) as Term) : this.apply("div", a, b)) as Term;
  }

  not(a: Condition): Condition {
    if (typeof a === "boolean") return !a;
    return a.operation === "not" ? a.args[0] : this.make("not", a);
  }

  and(a: Condition, b: Condition): Condition {
    if (typeof a === "boolean") return a && b;
    if (typeof b === "boolean") return b && a;
    return a === b ? a : this.make("and", a, b);
  }

  or(a: Condition, b: Condition): Condition {
    if (typeof a === "boolean") return a || b;
    if (typeof b === "boolean") return b || a;
    return a === b ? a : a === this.not(b) || this.make("or", a, b);
  }

  select(condition: Node, a: Term, b: Term): Term {
    if (condition.operation === "not") return this.select(condition.args[0], b, a);
    const [yes, no] = [this.assuming(condition, a), this.assuming(this.not(condition) as Node, b)];
    return yes === no ? yes : this.make("select", condition, yes, no);
  }

  /** What a value comes to where a condition is known to hold. */
  assuming(condition: Node, value: Term): Term {
    if (typeof value === "number" || value.operation !== "select") return value;
    const negated = condition.operation === "not";
    if (value.args[0] !== (negated ? condition.args[0] : condition)) return value;
    const arm = value.args[negated ? 2 : 1];
    return arm.operation === "constant" ? arm.datum : arm;
  }

  private make(operation: Operation, ...terms: Term[]): Node {
    const args = terms.map((term) => this.node(term));
    if (COMMUTATIVE.has(operation) && args[0].id > args[1].id) args.reverse();
    const key = `${operation}(${args[0].id},${args[1]?.id},${args[2]?.id}`;
    return this.intern(
      key,
      (id) => new Node(id, operation, args, Math.max(...args.map((a) => a.frequency)), 0),
    );
  }

  private intern(key: string, create: (id: number) => Node): Node {
    let node = this.nodes.get(key);
    if (!node) this.nodes.set(key, (node = create(this.nodes.size)));
    return node;
  }
}
