import type * as Syntax from "acorn";
import { Unsupported } from "./branches.js";
import type { Condition } from "./graph.js";
import type { Interpreter } from "./interpreter.js";
import { Scope } from "./scope.js";

/** The binding that collects a function's result. No variable can have this name. */
export const RESULT = "return value";

/** Loops are unrolled, so each needs an end that is known at set-up. */
const MOST_TURNS = 2000;
/** Each exit that depends on a cell value nests all that follows one level deeper. */
const MOST_MASKS = 100;

/** Under which conditions a statement returned, broke or continued. */
interface Exits {
  readonly returned: Condition;
  readonly broke: Condition;
  readonly continued: Condition;
}

const NONE: Exits = { returned: false, broke: false, continued: false };

/** Runs statements symbolically. An exit that depends on a cell value masks what follows it. */
export class Statements {
  constructor(private readonly interpreter: Interpreter) {}

  run(statement: Syntax.Statement, scope: Scope): Exits {
    const { interpreter } = this;
    const { branches } = interpreter;
    switch (statement.type) {
      case "EmptyStatement":
      case "FunctionDeclaration":
        return NONE;
      case "ExpressionStatement":
        return this.perform(statement.expression, scope);
      case "VariableDeclaration":
        for (const { id, init } of statement.declarations) {
          interpreter.declare(id, init ? interpreter.evaluate(init, scope) : undefined, scope);
        }
        return NONE;
      case "BlockStatement":
        return this.block(statement.body, new Scope(scope));
      case "ReturnStatement": {
        const value = statement.argument ? interpreter.evaluate(statement.argument, scope) : undefined;
        const result = scope.find(RESULT);
        if (value !== undefined) result.value = branches.assigned(result.home, value, result.value);
        return { ...NONE, returned: true };
      }
      case "BreakStatement":
      case "ContinueStatement":
        if (statement.label) throw new Unsupported("labels are not supported");
        return { ...NONE, [statement.type === "BreakStatement" ? "broke" : "continued"]: true };
      case "IfStatement": {
        const { test, consequent, alternate } = statement;
        return this.branch(
          branches.test(interpreter.evaluate(test, scope)),
          () => this.run(consequent, scope),
          () => (alternate ? this.run(alternate, scope) : NONE),
        );
      }
      case "SwitchStatement":
        return this.switchOn(statement, scope);
      case "ForOfStatement":
        return this.forOf(statement, scope);
      case "ForStatement":
      case "WhileStatement":
        return this.countedLoop(statement, scope);
      default:
        throw new Unsupported(`a ${statement.type} is not supported`);
    }
  }

  /** An expression whose value is not used. Minifiers write an `if` as a choice, whose two values need not match. */
  private perform(syntax: Syntax.Expression, scope: Scope): Exits {
    const { interpreter } = this;
    const later = (part: Syntax.Expression) => (): Exits => this.perform(part, scope);
    const holds = (test: Syntax.Expression): Condition =>
      interpreter.branches.test(interpreter.evaluate(test, scope));
    if (syntax.type === "ConditionalExpression") {
      this.branch(holds(syntax.test), later(syntax.consequent), later(syntax.alternate));
    } else if (syntax.type === "LogicalExpression" && syntax.operator !== "??") {
      const [second, nothing] = [later(syntax.right), (): Exits => NONE];
      if (syntax.operator === "&&") this.branch(holds(syntax.left), second, nothing);
      else this.branch(holds(syntax.left), nothing, second);
    } else if (syntax.type === "SequenceExpression") {
      for (const part of syntax.expressions) this.perform(part, scope);
    } else interpreter.evaluate(syntax, scope);
    return NONE;
  }

  private block(body: readonly Syntax.Statement[], scope: Scope): Exits {
    for (const each of body) {
      if (each.type === "FunctionDeclaration") {
        this.interpreter.declare(each.id, this.interpreter.closure(each, scope), scope);
      }
    }
    return this.inTurn((i) => body[i] && this.interpreter.quoting(body[i], () => this.run(body[i], scope)));
  }

  /** Takes turns until there is none left, each only where no earlier one has exited. */
  private inTurn(turn: (i: number) => Exits | undefined): Exits {
    const { branches } = this.interpreter;
    const { graph, path: outer } = branches;
    let exits = NONE;
    let reached: Condition = true;
    for (let i = 0, last = turn(0); last; last = turn(++i)) {
      exits = this.combine(exits, reached, last);
      const goesOn = graph.not(graph.or(last.returned, graph.or(last.broke, last.continued)));
      if (goesOn === false) break;
      if (goesOn !== true) branches.path = [...branches.path, goesOn];
      reached = graph.and(reached, goesOn);
    }
    branches.path = outer;
    return exits;
  }

  private combine(earlier: Exits, where: Condition, later: Exits): Exits {
    if (later === NONE) return earlier;
    const { graph } = this.interpreter.branches;
    const merge = (key: keyof Exits): Condition => graph.or(earlier[key], graph.and(where, later[key]));
    return { returned: merge("returned"), broke: merge("broke"), continued: merge("continued") };
  }

  private branch(condition: Condition, yes: () => Exits, no: () => Exits): Exits {
    if (typeof condition === "boolean") return condition ? yes() : no();
    const { branches } = this.interpreter;
    const otherwise = branches.graph.not(condition);
    const first = this.combine(NONE, condition, branches.under(condition, yes));
    return this.combine(first, otherwise, branches.under(otherwise, no));
  }

  private switchOn({ discriminant, cases }: Syntax.SwitchStatement, scope: Scope): Exits {
    const { interpreter } = this;
    const value = interpreter.known(interpreter.evaluate(discriminant, scope), "the value of a switch");
    const match = cases.findIndex(({ test }) => test && interpreter.evaluate(test, scope) === value);
    const first = match < 0 ? cases.findIndex(({ test }) => !test) : match;
    const body = first < 0 ? [] : cases.slice(first).flatMap(({ consequent }) => consequent);
    return { ...this.block(body, new Scope(scope)), broke: false };
  }

  private loop(turn: (i: number) => Exits | undefined): Exits {
    const { returned } = this.inTurn((i) => {
      if (i > MOST_TURNS || this.interpreter.branches.path.length > MOST_MASKS) {
        throw new Unsupported(
          `a loop must end within ${MOST_TURNS} turns, or ${MOST_MASKS} if cell values end it`,
        );
      }
      const exits = turn(i);
      return exits && { ...exits, continued: false };
    });
    return returned === false ? NONE : { ...NONE, returned };
  }

  private forOf({ left, right, body }: Syntax.ForOfStatement, scope: Scope): Exits {
    if (left.type !== "VariableDeclaration") throw new Unsupported("for...of must declare its variable");
    const items = this.interpreter.items(this.interpreter.evaluate(right, scope));
    return this.loop((i) => {
      if (i === items.length) return undefined;
      const inner = new Scope(scope);
      this.interpreter.declare(left.declarations[0].id, items[i], inner);
      return this.run(body, inner);
    });
  }

  private countedLoop(statement: Syntax.ForStatement | Syntax.WhileStatement, scope: Scope): Exits {
    const { interpreter } = this;
    const { init, update }: Partial<Syntax.ForStatement> = statement.type === "ForStatement" ? statement : {};
    let inner = new Scope(scope);
    if (init?.type === "VariableDeclaration") this.run(init, inner);
    else if (init) interpreter.evaluate(init, inner);
    return this.loop((i) => {
      // Each turn has its own copy of the loop variables, so a counter stays known after a masked exit.
      const previous = inner;
      inner = new Scope(scope);
      for (const [name, { value }] of previous.bindings) {
        inner.bindings.set(name, { value, home: interpreter.branches.path });
      }
      if (i > 0 && update) interpreter.evaluate(update, inner);
      const goesOn = statement.test
        ? interpreter.branches.test(interpreter.evaluate(statement.test, inner))
        : true;
      return this.branch(
        goesOn,
        () => this.run(statement.body, inner),
        () => ({ ...NONE, broke: true }),
      );
    });
  }
}
