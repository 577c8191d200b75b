import { box, BoxList, lineLayout, type Block, type Engine } from "@isofront/stencil";
import { bicgstab } from "./bicgstab.js";
import { conjugateGradients, type Convergence, type Space, type Tolerance } from "./conjugate-gradients.js";
import { bindDot } from "./general-system.js";
import type { SparseRows } from "./sparse.js";

/** Approximate factors of a matrix. */
export interface Preconditioner {
  /** Replaces the right side in `x` by the approximate solution. */
  solve(x: Float64Array): void;
}

/** Improves the guess in `x` towards the solution of matrix · x = right. Residuals are measured by their Euclidean norm. */
export type SparseSolve = (
  matrix: SparseRows,
  right: Float64Array,
  x: Float64Array,
  tolerance: Tolerance,
  preconditioner?: Preconditioner,
) => Convergence;

/** Binds a Krylov method to sparse systems of one size. Call it at set-up. */
export function sparseSolver(
  engine: Engine,
  size: number,
  method: "conjugate-gradients" | "bicgstab",
): SparseSolve {
  const boxes = new BoxList(1, [box([size])]);
  const space: Space = { bind: (stencil, args) => engine.bind(stencil, args, boxes) };
  const allocate = (): Block[] => [engine.block(lineLayout(0, 0, size))];
  const view = ([{ values, origin }]: Block[]): Float64Array => values.subarray(origin, origin + size);
  const [solution, residual, direction, product] = [0, 1, 2, 3].map(allocate);
  const vectors = { solution, residual, direction, product };
  let rows: SparseRows;
  let factors: Preconditioner | undefined;
  const multiply = (): void => {
    const [from, to] = [view(direction), view(product)];
    for (let i = 0; i < size; i++) to[i] = rows.times(i, from);
  };
  const precondition = (result: Block[]): void => {
    view(result).set(view(residual));
    factors?.solve(view(result));
  };
  const bindSymmetric = (): ((tolerance: Tolerance) => Convergence) => {
    const result = allocate();
    const [curvature, energy] = [bindDot(space, direction, product), bindDot(space, residual, result)];
    return conjugateGradients(space, {
      ...vectors,
      weights: [1],
      euclidean: true,
      multiply: () => (multiply(), curvature()),
      preconditioner: { result, apply: () => (precondition(result), energy()) },
    });
  };
  const iterate =
    method === "bicgstab"
      ? bicgstab(space, { ...vectors, multiply, allocate, precondition: () => precondition(direction) })
      : bindSymmetric();

  return (matrix, right, x, tolerance, preconditioner) => {
    [rows, factors] = [matrix, preconditioner];
    const rest = view(residual);
    for (let i = 0; i < size; i++) rest[i] = right[i] - matrix.times(i, x);
    view(solution).set(x);
    const convergence = iterate(tolerance);
    x.set(view(solution));
    return convergence;
  };
}
