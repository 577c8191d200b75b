import {
  box,
  BoxList,
  Computed,
  helper,
  lineLayout,
  output,
  placeOf,
  scalar,
  stencil,
  Variable,
  type Block,
  type Box,
  type Engine,
  type Source,
} from "@isofront/stencil";
import { Expression } from "./expression.js";
import { evaluate, variablesOf, type Tree } from "./tree.js";

const formulaStencil = stencil("formula", { value: scalar, target: output }, ({ value, target }) =>
  target.set(value),
);

function computed(tree: Tree, factors: readonly Source[]): Computed {
  return new Computed(
    helper(
      { evaluate, tree },
      ({ evaluate, tree }) =>
        (values: readonly number[]) =>
          evaluate(tree, values),
    ),
    factors,
  );
}

/** Replaces each largest part that depends on at most one variable by a variable that numbers it in `parts`. */
function separate(tree: Tree, parts: Expression[]): Tree {
  if (typeof tree === "number" || "variable" in tree || variablesOf(tree).size < 2) {
    return { variable: parts.push(new Expression(tree)) - 1 };
  }
  const isPower = tree.apply === "^" || tree.apply === "pow";
  // A known exponent stays, so that the power becomes a product.
  const to = tree.to.map((arg, i) =>
    isPower && i === 1 && typeof arg === "number" ? arg : separate(arg, parts),
  );
  return { apply: tree.apply, to };
}

/** Where an expression is wanted. */
export interface Lattice {
  readonly engine: Engine;
  /** The indices that it may be asked at. */
  readonly extent: Box;
  /** The position of an index along an axis. */
  coordinate(axis: number, index: number): number;
}

/**
 * An expression as a source for stencils. Parts that depend on one coordinate are tabulated once, and parts that
 * depend on time alone are computed by `update`, so a separable formula costs a few multiplications.
 */
export function expressionSource(
  expression: Expression,
  { engine, extent: { from, to }, coordinate }: Lattice,
): { source: Computed; update(time: number): void } {
  const parts: Expression[] = [];
  const tree = separate(expression.tree, parts);
  const layouts = from.map((first, axis) => lineLayout(axis, first, to[axis]));
  const factors = parts.map((part): Source => {
    if (part.variesInTime) return new Variable();
    if (part.axes.length === 0) return part.at([]);
    const [axis] = part.axes;
    const table = engine.block(layouts[axis]);
    for (let i = from[axis]; i < to[axis]; i++) {
      const x = coordinate(axis, i);
      table.values[placeOf(table, i, i, i)] = part.at([x, x, x]);
    }
    return table;
  });
  return {
    source: computed(tree, factors),
    update: (time) =>
      factors.forEach((factor, n) => factor instanceof Variable && (factor.value = parts[n].at([], time))),
  };
}

/** Compiles an expression to fill a block at any time. */
export function compileExpression(
  expression: Expression,
  { target, boxes, ...lattice }: Omit<Lattice, "extent"> & { target: Block; boxes: BoxList },
): (time: number) => void {
  const { source, update } = expressionSource(expression, { ...lattice, extent: target.layout.extent });
  const call = lattice.engine.bind(formulaStencil, { value: source, target }, boxes);
  return (time) => {
    update(time);
    call.run();
  };
}

/** Points are evaluated in batches of this many. */
const BATCH = 512;

/**
 * Compiles an expression for scattered points, such as those of a front.
 * @returns A function that sets `values[n]` for the point whose three coordinates start at `points[3n]`.
 */
export function compileAtPoints(
  expression: Expression,
  engine: Engine,
): (points: Float64Array, time: number, values: Float64Array) => void {
  const { tree } = expression;
  const [target, ...coordinates] = engine.blocks(lineLayout(0, 0, BATCH), 4).blocks;
  const now = new Variable();
  const factors = [...coordinates, now];
  const call = engine.bind(
    formulaStencil,
    { value: computed(tree, factors), target },
    new BoxList(1, [box([BATCH])]),
  );
  return (points, time, values) => {
    now.value = time;
    for (let first = 0; first < points.length / 3; first += BATCH) {
      const count = Math.min(BATCH, points.length / 3 - first);
      for (let axis = 0; axis < 3; axis++) {
        const { values: line, origin } = coordinates[axis];
        for (let n = 0; n < count; n++) line[origin + n] = points[3 * (first + n) + axis];
      }
      call.run();
      values.set(target.values.subarray(target.origin, target.origin + count), first);
    }
  };
}
