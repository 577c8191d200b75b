import { PER_CALL, PER_CELL, PER_ROW, type Node } from "./graph.js";

/** Steps that are skipped unless some lane has `condition` equal to `when`, and passed the guards around them too. */
export interface Guarded {
  readonly condition: Node;
  readonly when: boolean;
  readonly steps: Instruction[];
}

export type Instruction = Node | Guarded;

/** The order in which a graph is computed. */
export interface Schedule {
  /** Every node that is needed, arguments first. */
  readonly nodes: readonly Node[];
  readonly perCall: readonly Node[];
  readonly perRow: readonly Node[];
  readonly perCell: readonly Instruction[];
  /** Nodes that are read after their guarded steps. Where those are skipped, no selected lane depends on them. */
  readonly escaping: readonly Node[];
  /** The work per cell, roughly in additions. */
  readonly cost: number;
}

/** Work below this is cheaper to do than to branch around. */
const WORTH_SKIPPING = 40;

function costOf({ operation }: Node): number {
  return operation === "div" || operation === "sqrt" ? 8 : 1;
}

/** The nodes that are needed only on one side of a select, and within the arms around it. */
class Arm {
  cost = 0;
  private readonly inner = new Map<string, Arm>();

  constructor(
    readonly outer?: Arm,
    readonly condition?: Node,
    readonly when = true,
  ) {}

  implies(condition: Node, when: boolean): boolean {
    return (this.condition === condition && this.when === when) || !!this.outer?.implies(condition, when);
  }

  within(condition: Node, when: boolean): Arm {
    if (this.implies(condition, when)) return this;
    const key = `${condition.id} ${when}`;
    if (!this.inner.has(key)) this.inner.set(key, new Arm(this, condition, when));
    return this.inner.get(key)!;
  }

  /** This arm and those around it that are worth a branch, outermost first. */
  guards(): Arm[] {
    if (!this.outer) return [];
    return this.cost < WORTH_SKIPPING ? this.outer.guards() : [...this.outer.guards(), this];
  }
}

/** Under all the conditions that two arms share. So a loop's turns stay guarded, wherever its results are used. */
function commonArm(a: Arm, b: Arm): Arm {
  if (a === b || !a.outer) return a;
  const outer = commonArm(a.outer, b);
  return b.implies(a.condition!, a.when) ? outer.within(a.condition!, a.when) : outer;
}

function reachable(roots: readonly Node[]): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const arg of node.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

/** For each per-cell node, the guards under which all its uses lie. */
function findGuards(roots: readonly Node[], cellNodes: readonly Node[]): Map<Node, Arm[]> {
  const everywhere = new Arm();
  const arms = new Map(roots.map((root) => [root, everywhere]));
  for (const node of cellNodes.toReversed()) {
    const arm = arms.get(node)!;
    for (let around: Arm | undefined = arm; around; around = around.outer) around.cost += costOf(node);
    node.args.forEach((arg, i) => {
      const use = node.operation === "select" && i > 0 ? arm.within(node.args[0], i === 1) : arm;
      arms.set(arg, commonArm(arms.get(arg) ?? use, use));
    });
  }
  return new Map(cellNodes.map((node) => [node, arms.get(node)!.guards()]));
}

/**
 * Orders the per-cell nodes depth first, which keeps few values live. Before an arm is entered, what it needs from
 * outside is computed, so that the arm stays in one piece.
 */
function order(roots: readonly Node[], guards: Map<Node, Arm[]>): Set<Node> {
  const done = new Set<Node>();
  const waits = (node: Node): boolean => guards.has(node) && !done.has(node);
  const outsideNeeds = (top: Node, arm: Arm): Node[] => {
    const seen = new Set([top]);
    const inside = (node: Node): boolean => guards.get(node)!.includes(arm);
    for (const node of seen) if (inside(node)) for (const arg of node.args.filter(waits)) seen.add(arg);
    return [...seen].filter((node) => !inside(node));
  };
  const needs = (node: Node): Node[] => {
    const own = guards.get(node)!;
    return [...own.map(({ condition }) => condition!), ...node.args].filter(waits).flatMap((arg) => {
      const entered = guards.get(arg)!.find((arm) => !own.includes(arm));
      return entered ? [...outsideNeeds(arg, entered), arg] : [arg];
    });
  };
  const stack = [{ node: undefined as Node | undefined, first: roots.toReversed() }];
  while (stack.length > 0) {
    const { node, first } = stack.at(-1)!;
    const next = first.pop();
    if (next && waits(next)) stack.push({ node: next, first: needs(next).reverse() });
    if (!next && stack.pop() && node) done.add(node);
  }
  return done;
}

/** Hoists what does not change from cell to cell, and puts a branch around costly arms of selects. */
export function schedule(roots: readonly Node[]): Schedule {
  const nodes = reachable(roots);
  const at = (frequency: number): Node[] => nodes.filter((node) => node.frequency === frequency);
  const guards = findGuards(roots, at(PER_CELL));

  const perCell: Instruction[] = [];
  const open: { arm: Arm; steps: Instruction[] }[] = [];
  const homes = new Map<Node, Instruction[]>();
  const escaping = new Set<Node>();
  const use = (node: Node): void => {
    const home = homes.get(node) ?? perCell;
    if (home !== perCell && !open.some(({ steps }) => steps === home)) escaping.add(node);
  };
  const innermost = (): Instruction[] => open.at(-1)?.steps ?? perCell;
  for (const node of order(roots, guards)) {
    const arms = guards.get(node)!;
    while (open.some(({ arm }, depth) => arm !== arms[depth])) open.pop();
    for (const arm of arms.slice(open.length)) {
      const guarded: Guarded = { condition: arm.condition!, when: arm.when, steps: [] };
      use(guarded.condition);
      innermost().push(guarded);
      open.push({ arm, steps: guarded.steps });
    }
    node.args.forEach(use);
    innermost().push(node);
    homes.set(node, innermost());
  }
  const cost = at(PER_CELL).reduce((total, node) => total + costOf(node), 1);
  return { nodes, perCall: at(PER_CALL), perRow: at(PER_ROW), perCell, escaping: [...escaping], cost };
}
