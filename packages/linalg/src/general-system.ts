import { input, output, scalar, stencil, sum, Variable, type Block } from "@isofront/stencil";
import type { Convergence, Space, Tolerance } from "./conjugate-gradients.js";

/**
 * A system A x = b that need be neither symmetric nor definite. Each vector is a list of blocks, one per component.
 * The size of the residual is its Euclidean norm, so scale the rows to like units.
 */
export interface GeneralSystem {
  readonly solution: readonly Block[];
  /** Holds b − A x when a solve starts, and when it ends. In between it holds what is to be preconditioned. */
  readonly residual: readonly Block[];
  readonly direction: readonly Block[];
  readonly product: readonly Block[];
  /** Sets product = A · direction. */
  multiply(): void;
  /** Sets direction = M⁻¹ · residual, for a fixed linear M. Without it, M is the identity. */
  precondition?(): void;
  /** Makes a vector for the method's own use. It is called at set-up only, and no ghosts are needed. */
  allocate(): readonly Block[];
}

/** Solves a system that it was bound to. */
export type KrylovSolve = (tolerance: Tolerance) => Convergence;

const combineVectors = stencil(
  "krylov.combine",
  { target: [output], terms: [[scalar]], weights: [scalar], partner: [input], dot: sum },
  ({ target, terms, weights, partner, dot }) =>
    target.forEach((own, n) => {
      const value = terms.reduce((total, term, m) => total + weights[m] * term[n], 0);
      own.set(value);
      dot.add(value * (partner.length > 0 ? partner[n].here : value));
    }),
);

const multiplyVectors = stencil(
  "krylov.dot",
  { first: [scalar], second: [scalar], dot: sum },
  ({ first, second, dot }) => dot.add(first.reduce((total, value, n) => total + value * second[n], 0)),
);

/** Prepares the dot product of two vectors. */
export function bindDot(space: Space, first: readonly Block[], second: readonly Block[]): () => number {
  const call = space.bind(multiplyVectors, { first, second });
  return () => call.run().dot;
}

/**
 * Prepares `target = Σ weights[m] · terms[m]`, where the target may be a term. The function returns the dot product of
 * the result with `partner`, or else with itself.
 */
export function bindUpdate(
  space: Space,
  target: readonly Block[],
  terms: readonly (readonly Block[])[],
  partner: readonly Block[] = [],
): (...weights: number[]) => number {
  const weights = terms.map(() => new Variable());
  const call = space.bind(combineVectors, { target, terms, weights, partner });
  return (...values) => {
    for (let m = 0; m < weights.length; m++) weights[m].value = values[m];
    return call.run().dot;
  };
}

/** Prepares direction = M⁻¹ · residual, followed by product = A · direction. */
export function bindPreconditionedProduct(space: Space, system: GeneralSystem): () => void {
  const copy = system.precondition ? undefined : bindUpdate(space, system.direction, [system.residual]);
  return () => {
    system.precondition?.();
    copy?.(1);
    system.multiply();
  };
}

/** The norm for a sum of squares: NaN if the vector held a value that is not finite. */
export function normOf(squares: number): number {
  return Number.isFinite(squares) ? Math.sqrt(squares) : NaN;
}
