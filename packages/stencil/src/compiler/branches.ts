import { Graph, Node, type Condition, type Term } from "./graph.js";

/** A construct outside the subset. The interpreter adds the stencil's name and the source text. */
export class Unsupported extends Error {}

/** The run-time conditions that all hold where the interpreter now is, outermost first. */
export type Path = readonly Node[];

function isTerm(value: unknown): value is Term {
  return typeof value === "number" || (value instanceof Node && !value.isMask);
}

function isCondition(value: unknown): value is Condition {
  return typeof value === "boolean" || (value instanceof Node && value.isMask);
}

/** Lists and plain objects: what can be merged entry by entry. */
export function isStructure(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** Turns branches on cell values into selects: both sides are evaluated, and their effects are merged. */
export class Branches {
  readonly graph = new Graph();
  path: Path = [];
  /** How many values have been written to blocks or added to reductions. */
  effects = 0;
  private readonly birthplaces = new WeakMap<object, Path>();

  /** Runs an action as if a condition held. */
  under<T>(condition: Condition, action: () => T): T {
    if (typeof condition === "boolean") return action();
    const outer = this.path;
    this.path = [...outer, condition];
    try {
      return action();
    } finally {
      this.path = outer;
    }
  }

  /** JavaScript's truthiness. */
  test(value: unknown): Condition {
    if (!(value instanceof Node)) return Boolean(value);
    return value.isMask
      ? value
      : (this.graph.apply("less", 0, this.graph.apply("abs", value) as Term) as Condition);
  }

  /** JavaScript's conversion to a number. */
  term(value: unknown): Term {
    if (isTerm(value)) return value;
    if (typeof value === "boolean") return Number(value);
    if (value instanceof Node) return this.graph.select(value, 1, 0);
    const hint =
      typeof value === "object" && value !== null && "here" in value ? " (is `.here` missing?)" : "";
    throw new Unsupported(
      `a number is needed, not ${value === undefined ? "undefined" : typeof value}${hint}`,
    );
  }

  /** A stored value, simplified by what is known here. */
  read(value: unknown): unknown {
    if (!(value instanceof Node)) return value;
    return this.path.reduce<Term>((known, condition) => this.graph.assuming(condition, known), value);
  }

  /** The value after an assignment made here to something that was declared on the path `home`. */
  assigned(home: Path, next: unknown, previous: unknown): unknown {
    const merge = ([condition, ...rest]: Path, old: unknown): unknown => {
      if (!condition || old === undefined) return next;
      return this.choose(
        condition,
        merge(rest, isTerm(old) ? this.graph.assuming(condition, old) : old),
        old,
      );
    };
    return merge(this.since(home), previous);
  }

  /** The conditions that have been added since the path was `home`. */
  since(home: Path): Path {
    const fork = this.path.findIndex((condition, i) => condition !== home[i]);
    return fork < 0 ? [] : this.path.slice(fork);
  }

  /** Notes that a list or object was made here, which allows changing it. */
  own<T>(made: T): T {
    if (isStructure(made) && !this.birthplaces.has(made)) this.birthplaces.set(made, this.path);
    return made;
  }

  homeOf(structure: object): Path {
    const home = this.birthplaces.get(structure);
    if (!home) throw new Unsupported("only lists and objects made within the stencil can be changed");
    return home;
  }

  /** `condition ? a : b`, entry by entry for lists and objects. */
  choose(condition: Node, a: unknown, b: unknown): unknown {
    const { graph } = this;
    if (a === b) return a;
    if (isCondition(a) && isCondition(b))
      return graph.or(graph.and(condition, a), graph.and(graph.not(condition), b));
    if ((isTerm(a) || isCondition(a)) && (isTerm(b) || isCondition(b))) {
      return graph.select(condition, this.term(a), this.term(b));
    }
    if (isStructure(a) && isStructure(b) && Object.keys(a).sort().join() === Object.keys(b).sort().join()) {
      // The result is a copy, so it is not owned: a change to it could not reach the original.
      const entries = Object.keys(a).map((key) => [key, this.choose(condition, a[key], b[key])] as const);
      return Array.isArray(a) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
    }
    throw new Unsupported(
      "a cell value can choose only between numbers, or lists and objects of the same shape",
    );
  }
}
