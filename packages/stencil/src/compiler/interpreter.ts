import type * as Syntax from "acorn";
import { recipes, type Inlinable } from "../stencil.js";
import { Branches, isStructure, Unsupported } from "./branches.js";
import { ELEMENTARY } from "./elementary.js";
import { Node, OPERATIONS, type Arithmetic, type Term } from "./graph.js";
import { binary } from "./operators.js";
import { Scope } from "./scope.js";
import { sourceOf } from "./source.js";
import { RESULT, Statements } from "./statements.js";

/** Thrown at a `?.` that finds nothing, to pass over the rest of its chain. */
const CHAIN_ENDS = new Error("an optional chain ends");

type Callable = (...args: unknown[]) => unknown;

/** Methods of lists that never look at the entries, and so work on run-time values as they are. */
const BLIND_METHODS = new Set(
  "map flatMap flat forEach reduce reduceRight concat keys entries toReversed".split(" "),
);
/** Methods of lists whose arguments, or whose callback's answers, must be known at set-up. */
const CHOOSY_METHODS = new Set("at slice filter find findIndex some every includes indexOf".split(" "));
const PRIMITIVES = new Map<unknown, Arithmetic>(
  Object.entries(OPERATIONS).map(([name, f]) => [f, name as Arithmetic]),
);
const DEEPEST_CALL = 300;

/** A stencil that cannot be compiled. The message names it and quotes the construct. */
export class StencilError extends Error {
  override readonly name = "StencilError";
}

/**
 * Evaluates functions from their source text. What is known at set-up is computed; the rest becomes a graph.
 * Closures are real functions that call back into the interpreter, so `map` and `reduce` need no special code.
 */
export class Interpreter {
  readonly branches = new Branches();
  private readonly statements = new Statements(this);
  private readonly symbolic = new WeakSet<object>();
  private text = "";
  private depth = 0;

  constructor(private readonly stencilName: string) {}

  /** Marks a function as one that takes run-time values, to be called and not parsed. */
  native<F extends Inlinable>(implementation: F): F {
    this.symbolic.add(implementation);
    return implementation;
  }

  readonly call = (callee: unknown, args: unknown[]): unknown => {
    if (typeof callee !== "function") throw new Unsupported("this is not a function");
    const target = callee as Callable;
    if (this.symbolic.has(target)) return target(...args);
    const primitive = PRIMITIVES.get(target);
    if (primitive || ELEMENTARY.has(target)) {
      const terms = args.map((arg) => this.branches.term(arg));
      if (!terms.some((term) => term instanceof Node)) return target(...terms);
      if (!primitive) return this.call(ELEMENTARY.get(target), terms);
      const apply = (a: Term, b?: Term): Term => this.branches.graph.apply(primitive, a, b) as Term;
      return primitive === "min" || primitive === "max"
        ? terms.reduce((a, b) => apply(a, b))
        : apply(terms[0]);
    }
    const recipe = recipes.get(target);
    if (recipe) return this.call(this.call(recipe.make, [recipe.uses]), args);
    const { syntax, text } = sourceOf(target);
    return this.closure(syntax, new Scope(), text)(...args);
  };

  closure(syntax: Syntax.Function, outer: Scope, text = this.text): Callable {
    if (syntax.async || syntax.generator)
      throw new Unsupported("async functions and generators are not supported");
    const self: Callable = this.native((...args: unknown[]) => {
      if (++this.depth > DEEPEST_CALL) throw new Unsupported("recursion must end whatever the cells hold");
      const callerText = this.text;
      this.text = text;
      const scope = new Scope(outer);
      if (syntax.id) this.declare(syntax.id, self, scope);
      const result = { value: undefined as unknown, home: this.branches.path };
      scope.bindings.set(RESULT, result);
      this.destructureList(syntax.params, args, (target, value) => this.declare(target, value, scope));
      const { body } = syntax;
      if (body.type === "BlockStatement") this.statements.run(body, scope);
      else result.value = this.quoting(body, () => this.evaluate(body, scope));
      this.text = callerText;
      this.depth--;
      return result.value;
    });
    return self;
  }

  /** Adds the stencil's name and the source of a construct to a complaint about it. */
  quoting<T>(syntax: Syntax.Node, action: () => T): T {
    const { text } = this;
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const [line] = text.slice(syntax.start, syntax.end).split("\n");
      throw new StencilError(`Stencil ${this.stencilName}: ${error.message}, in \`${line.slice(0, 100)}\``);
    }
  }

  known<T>(value: T, what: string): T {
    if (value instanceof Node) throw new Unsupported(`${what} must be known at set-up`);
    return value;
  }

  items(list: unknown): unknown[] {
    if (typeof list !== "object" || list === null || !(Symbol.iterator in list)) {
      throw new Unsupported("a list is needed");
    }
    return [...(list as Iterable<unknown>)];
  }

  declare(pattern: Syntax.Pattern, value: unknown, scope: Scope): void {
    if (pattern.type === "Identifier") scope.bindings.set(pattern.name, { value, home: this.branches.path });
    else this.destructure(pattern, value, scope, (target, part) => this.declare(target, part, scope));
  }

  evaluate(syntax: Syntax.AnyNode, scope: Scope): unknown {
    const { branches } = this;
    switch (syntax.type) {
      case "Literal":
        return syntax.value;
      case "TemplateLiteral":
        if (syntax.expressions.length > 0) break;
        return syntax.quasis[0].value.cooked;
      case "Identifier":
        return branches.read(scope.find(syntax.name).value);
      case "ArrayExpression":
        return branches.own(this.evaluateAll(syntax.elements, scope));
      case "ObjectExpression":
        return branches.own(this.object(syntax, scope));
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        return this.closure(syntax, scope);
      case "ChainExpression":
        try {
          return this.evaluate(syntax.expression, scope);
        } catch (error) {
          if (error === CHAIN_ENDS) return undefined;
          throw error;
        }
      case "MemberExpression": {
        const owner = this.evaluate(syntax.object, scope);
        if (owner === undefined && syntax.optional) throw CHAIN_ENDS;
        return this.member(owner, this.key(syntax, scope));
      }
      case "CallExpression":
        return this.invokeOrSplit(syntax, scope);
      case "SequenceExpression":
        return this.evaluateAll(syntax.expressions, scope).at(-1);
      case "UnaryExpression":
        return this.unary(syntax.operator, this.evaluate(syntax.argument, scope));
      case "BinaryExpression":
        return this.binary(
          syntax.operator,
          this.evaluate(syntax.left, scope),
          this.evaluate(syntax.right, scope),
        );
      case "LogicalExpression":
        return this.logical(syntax, scope);
      case "ConditionalExpression": {
        const condition = branches.test(this.evaluate(syntax.test, scope));
        const yes = (): unknown => this.evaluate(syntax.consequent, scope);
        const no = (): unknown => this.evaluate(syntax.alternate, scope);
        if (typeof condition === "boolean") return condition ? yes() : no();
        return branches.choose(
          condition,
          branches.under(condition, yes),
          branches.under(branches.graph.not(condition), no),
        );
      }
      case "AssignmentExpression": {
        const operator = syntax.operator.slice(0, -1);
        // Minifiers write `a = a && b` as `a &&= b`.
        if (operator === "&&" || operator === "||" || operator === "??") {
          const logical = { ...syntax, type: "LogicalExpression", operator } as Syntax.LogicalExpression;
          return this.assign(syntax.left, this.logical(logical, scope), scope);
        }
        const old = operator && this.evaluate(syntax.left, scope);
        const right = this.evaluate(syntax.right, scope);
        return this.assign(syntax.left, operator ? this.binary(operator, old, right) : right, scope);
      }
      case "UpdateExpression": {
        const old = this.evaluate(syntax.argument, scope);
        const next = this.assign(syntax.argument, this.binary(syntax.operator[0], old, 1), scope);
        return syntax.prefix ? next : old;
      }
    }
    throw new Unsupported(`a ${syntax.type} is not supported`);
  }

  private binary(operator: string, left: unknown, right: unknown): unknown {
    return binary(this.branches, this.call, operator, left, right);
  }

  private unary(operator: string, value: unknown): unknown {
    const { branches } = this;
    if (operator === "-") return branches.graph.apply("neg", branches.term(value));
    if (operator === "+") return branches.term(value);
    if (operator === "!") return branches.graph.not(branches.test(value));
    if (operator === "void") return undefined;
    if (operator === "typeof")
      return value instanceof Node ? (value.isMask ? "boolean" : "number") : typeof value;
    throw new Unsupported(`the operator ${operator} is not supported`);
  }

  private logical({ operator, left, right }: Syntax.LogicalExpression, scope: Scope): unknown {
    const { branches } = this;
    const first = this.evaluate(left, scope);
    if (operator === "??") return first ?? this.evaluate(right, scope);
    const goesOn = operator === "&&" ? branches.test(first) : branches.graph.not(branches.test(first));
    if (typeof goesOn === "boolean") return goesOn ? this.evaluate(right, scope) : first;
    // Minifiers write `if (a) f()` as `a && f()`, whose second value is undefined.
    const second = branches.under(goesOn, () => this.evaluate(right, scope)) ?? false;
    return branches.choose(goesOn, second, (first as Node).isMask ? operator === "||" : first);
  }

  private evaluateAll(list: readonly (Syntax.AnyNode | null)[], scope: Scope): unknown[] {
    const values: unknown[] = [];
    for (const item of list) {
      if (item?.type === "SpreadElement") values.push(...this.items(this.evaluate(item.argument, scope)));
      else values.push(item ? this.evaluate(item, scope) : undefined);
    }
    return values;
  }

  private object({ properties }: Syntax.ObjectExpression, scope: Scope): object {
    const made: Record<string, unknown> = {};
    for (const entry of properties) {
      if (entry.type === "SpreadElement") Object.assign(made, this.evaluate(entry.argument, scope));
      else if (entry.kind !== "init") throw new Unsupported("getters and setters are not supported");
      else made[this.key(entry, scope)] = this.evaluate(entry.value, scope);
    }
    return made;
  }

  private key(
    syntax: Syntax.MemberExpression | Syntax.Property | Syntax.AssignmentProperty,
    scope: Scope,
  ): string {
    const key = syntax.type === "MemberExpression" ? syntax.property : syntax.key;
    if (!syntax.computed && key.type === "Identifier") return key.name;
    return String(this.known(this.evaluate(key, scope), "an index into a list"));
  }

  private member(owner: unknown, key: string): unknown {
    if (owner === undefined || owner === null || owner instanceof Node) {
      throw new Unsupported(`${owner ? "a number" : "undefined"} has no property ${key}`);
    }
    return this.branches.read((owner as Record<string, unknown>)[key]);
  }

  /**
   * Minifiers write `c ? f(a) : f(b)` as `f(c ? a : b)`, which fails if f must know its argument. A call that fails
   * before it has had any effect is therefore tried in the first form.
   */
  private invokeOrSplit(syntax: Syntax.CallExpression, scope: Scope): unknown {
    const choice = syntax.arguments.find((arg) => arg.type === "ConditionalExpression");
    if (!choice) return this.invoke(syntax, scope);
    const [{ text, depth }, { effects }] = [this, this.branches];
    try {
      return this.invoke(syntax, scope);
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof StencilError) || this.branches.effects > effects)
        throw error;
      [this.text, this.depth] = [text, depth];
      const [consequent, alternate] = [choice.consequent, choice.alternate].map((chosen) => ({
        ...syntax,
        arguments: syntax.arguments.map((arg) => (arg === choice ? chosen : arg)),
      }));
      return this.evaluate({ ...choice, consequent, alternate }, scope);
    }
  }

  private invoke(syntax: Syntax.CallExpression, scope: Scope): unknown {
    const { callee } = syntax;
    const args = (): unknown[] => this.evaluateAll(syntax.arguments, scope);
    // esbuild's keepNames, which tsx turns on, wraps each named function in a call of __name.
    if (callee.type === "Identifier" && callee.name === "__name") return args()[0];
    if (callee.type !== "MemberExpression") return this.call(this.evaluate(callee, scope), args());
    const owner = this.evaluate(callee.object, scope);
    if (owner === undefined && callee.optional) throw CHAIN_ENDS;
    const name = this.key(callee, scope);
    const isList = Array.isArray(owner) || (owner === Array && name === "from");
    return isList && Number.isNaN(Number(name))
      ? this.listMethod(owner, name, args())
      : this.call(this.member(owner, name), args());
  }

  private listMethod(owner: object, name: string, args: unknown[]): unknown {
    const choosy = CHOOSY_METHODS.has(name);
    const what = `what ${name}() is given`;
    if (name === "push") {
      if (this.branches.since(this.branches.homeOf(owner)).length > 0) {
        throw new Unsupported("the length of a list cannot depend on a cell value");
      }
    } else if (!choosy && !BLIND_METHODS.has(name) && owner !== Array) {
      throw new Unsupported(`the list method ${name} is not supported`);
    }
    if (name === "includes" || name === "indexOf")
      for (const item of owner as unknown[]) this.known(item, what);
    const checked = (value: unknown): unknown => (choosy ? this.known(value, what) : value);
    const adapted = args.map((arg) =>
      typeof arg === "function" && name !== "push"
        ? (...given: unknown[]) => checked(this.call(arg, given))
        : checked(arg),
    );
    const result = (owner as Record<string, Callable>)[name](...adapted);
    const makesList = !["reduce", "reduceRight", "at", "find"].includes(name);
    return makesList ? this.branches.own(result) : result;
  }

  private assign(target: Syntax.AnyNode, value: unknown, scope: Scope): unknown {
    const { branches } = this;
    if (target.type === "Identifier") {
      const binding = scope.find(target.name);
      binding.value = branches.assigned(binding.home, value, binding.value);
    } else if (target.type === "MemberExpression") {
      const owner = this.evaluate(target.object, scope);
      if (!isStructure(owner))
        throw new Unsupported("only entries of lists and objects can be assigned; use set()");
      const key = this.key(target, scope);
      owner[key] = branches.assigned(branches.homeOf(owner), value, owner[key]);
    } else {
      this.destructure(target, value, scope, (inner, part) => this.assign(inner, part, scope));
    }
    return value;
  }

  private destructure(pattern: Syntax.AnyNode, value: unknown, scope: Scope, take: Taker): void {
    if (pattern.type === "AssignmentPattern") {
      take(pattern.left, value === undefined ? this.evaluate(pattern.right, scope) : value);
    } else if (pattern.type === "ArrayPattern") {
      this.destructureList(pattern.elements, this.items(value), take);
    } else if (pattern.type === "ObjectPattern") {
      for (const entry of pattern.properties) {
        if (entry.type === "RestElement") throw new Unsupported("the rest of an object is not supported");
        take(entry.value, this.member(value, this.key(entry, scope)));
      }
    } else {
      throw new Unsupported(`a ${pattern.type} cannot be assigned to`);
    }
  }

  private destructureList(patterns: readonly (Syntax.Pattern | null)[], items: unknown[], take: Taker): void {
    patterns.forEach((pattern, i) => {
      if (pattern?.type === "RestElement") take(pattern.argument, this.branches.own(items.slice(i)));
      else if (pattern) take(pattern, items[i]);
    });
  }
}

type Taker = (target: Syntax.Pattern, value: unknown) => void;
