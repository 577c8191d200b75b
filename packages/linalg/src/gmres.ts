import type { Space } from "./conjugate-gradients.js";
import {
  bindDot,
  bindPreconditionedProduct,
  bindUpdate,
  normOf,
  type GeneralSystem,
  type KrylovSolve,
} from "./general-system.js";

/** The least-squares problem of Arnoldi's Hessenberg matrix, kept triangular by Givens rotations. */
class Hessenberg {
  readonly columns: Float64Array[];
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly right: Float64Array;

  constructor(size: number) {
    this.columns = Array.from({ length: size }, (_, j) => new Float64Array(j + 1));
    [this.cosines, this.sines, this.right] = [0, 1, 2].map(() => new Float64Array(size + 1));
  }

  begin(residual: number): void {
    this.right[0] = residual;
  }

  /** Takes in column j and the entry below it. Returns the least residual that the columns so far allow. */
  reduce(j: number, below: number): number {
    const { cosines, sines, right } = this;
    const column = this.columns[j];
    for (let i = 0; i < j; i++) {
      const upper = cosines[i] * column[i] + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
      column[i] = upper;
    }
    const length = Math.hypot(column[j], below);
    cosines[j] = length === 0 ? 0 : column[j] / length;
    sines[j] = length === 0 ? 1 : below / length;
    column[j] = length;
    right[j + 1] = -sines[j] * right[j];
    right[j] *= cosines[j];
    return Math.abs(right[j + 1]);
  }

  /** The best weights of the first `count` basis vectors. */
  solve(count: number): Float64Array {
    const { columns, right } = this;
    for (let j = count - 1; j >= 0; j--) {
      right[j] = columns[j][j] === 0 ? 0 : right[j] / columns[j][j];
      for (let i = 0; i < j; i++) right[i] -= columns[j][i] * right[j];
    }
    return right;
  }
}

/**
 * Restarted GMRES (after Saad and Schultz, 1986), preconditioned from the right, with modified Gram-Schmidt. The
 * residual never grows. Weakness: it keeps `restart` vectors, and may stall if those are too few.
 */
export function gmres(space: Space, system: GeneralSystem, restart = 30): KrylovSolve {
  if (!Number.isInteger(restart) || restart < 1)
    throw new RangeError(`GMRES restarts after a whole number of iterations, at least 1; got ${restart}.`);
  const { solution, residual, direction, product } = system;
  const basis = Array.from({ length: restart }, () => system.allocate());
  const hessenberg = new Hessenberg(restart);
  const apply = bindPreconditionedProduct(space, system);
  const measure = bindDot(space, residual, residual);
  const keep = basis.map((vector) => bindUpdate(space, vector, [residual]));
  const take = bindUpdate(space, residual, [product]);
  const rescale = bindUpdate(space, residual, [residual]);
  const firstShare = bindDot(space, product, basis[0]);
  const removeAndShare = basis
    .slice(1)
    .map((next, i) => bindUpdate(space, product, [product, basis[i]], next));
  const removeLast = basis.map((vector) => bindUpdate(space, product, [product, vector]));
  const gather = basis.map((vector) => bindUpdate(space, residual, [residual, vector]));
  const move = bindUpdate(space, solution, [solution, direction]);
  const renew = bindUpdate(space, residual, [basis[0], product]);

  /** Builds a basis from the residual, and returns how many vectors it has. */
  const expand = (size: number, goal: number, most: number): number => {
    hessenberg.begin(size);
    rescale(1 / size);
    for (let j = 0; ; j++) {
      keep[j](1);
      apply();
      const column = hessenberg.columns[j];
      column[0] = firstShare();
      for (let i = 0; i < j; i++) column[i + 1] = removeAndShare[i](1, -column[i]);
      const length = normOf(removeLast[j](1, -column[j]));
      if (!(hessenberg.reduce(j, length) > goal && length > 0) || j + 1 === most) return j + 1;
      take(1 / length);
    }
  };

  return ({ absolute = 0, relative = 0, maxIterations }) => {
    let size = normOf(measure());
    const goal = Math.max(absolute, relative * size);
    let iterations = 0;
    while (size > goal && iterations < maxIterations) {
      const count = expand(size, goal, Math.min(restart, maxIterations - iterations));
      const weights = hessenberg.solve(count);
      for (let j = 0; j < count; j++) gather[j](j === 0 ? 0 : 1, weights[j]);
      apply();
      move(1, 1);
      size = normOf(renew(size, -1));
      iterations += count;
    }
    return { converged: size <= goal, iterations, residual: size };
  };
}
