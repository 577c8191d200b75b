import {
  fixed,
  input,
  maximum,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Block,
  type Bound,
  type Call,
  type Results,
  type Signatures,
  type Source,
  type Stencil,
} from "@isofront/stencil";

/** Runs stencils over the unknowns, and carries their sums across ranks. A grid is one. */
export interface Space {
  bind<S extends Signatures>(stencil: Stencil<S>, args: Bound<S>): Call<Results<S>>;
}

/** A symmetric positive semi-definite system A x = b. Each vector is a list of blocks, one per component. */
export interface SymmetricSystem {
  readonly solution: readonly Block[];
  /** Holds b − A x when a solve starts, and when it ends. */
  readonly residual: readonly Block[];
  readonly direction: readonly Block[];
  readonly product: readonly Block[];
  /** Sets product = A · direction, and returns direction · product. */
  multiply(): number;
  /** The size of the residual is the greatest |weight · residual|. */
  readonly weights: readonly Source[];
  /** Makes the size of the residual the root of Σ weight · residual² instead. */
  readonly euclidean?: boolean;
  /** Without one, the weights serve as a diagonal preconditioner. */
  readonly preconditioner?: {
    readonly result: readonly Block[];
    /** Sets result = M⁻¹ · residual, and returns residual · result. */
    apply(): number;
  };
}

/** When a solve stops: at whichever tolerance is met first. */
export interface Tolerance {
  /** On the size of the residual. */
  readonly absolute?: number;
  /** On its ratio to the size at the start. */
  readonly relative?: number;
  readonly maxIterations: number;
}

/** How a solve ended. */
export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
  /** NaN if the system held a value that is not finite. */
  readonly residual: number;
}

const advance = stencil(
  "conjugateGradients.advance",
  {
    moves: fixed<boolean>(),
    length: scalar,
    x: [output],
    r: [output],
    p: [input],
    q: [input],
    weights: [scalar],
    size: maximum,
    energy: sum,
  },
  ({ moves, length, x, r, p, q, weights, size, energy }) =>
    weights.forEach((weight, n) => {
      if (moves) {
        x[n].set(x[n].here + length * p[n].here);
        r[n].set(r[n].here - length * q[n].here);
      }
      size.add(Math.abs(weight * r[n].here));
      energy.add(weight * r[n].here * r[n].here);
    }),
);

const turn = stencil(
  "conjugateGradients.turn",
  { kept: scalar, p: [output], z: [input], weights: [scalar] },
  ({ kept, p, z, weights }) =>
    p.forEach((own, n) => own.set((weights[n] ?? 1) * z[n].here + (kept === 0 ? 0 : kept * own.here))),
);

/** Preconditioned conjugate gradients (Hestenes and Stiefel, 1952). Returns the function that solves. */
export function conjugateGradients(
  space: Space,
  system: SymmetricSystem,
): (tolerance: Tolerance) => Convergence {
  const { solution: x, residual: r, direction: p, product: q, weights, preconditioner } = system;
  const [length, kept] = [new Variable(), new Variable()];
  const [measure, move] = [false, true].map((moves) =>
    space.bind(advance, { moves, length, x, r, p, q, weights }),
  );
  const redirect = space.bind(turn, {
    kept,
    p,
    z: preconditioner?.result ?? r,
    weights: preconditioner ? [] : weights,
  });

  return ({ absolute = 0, relative = 0, maxIterations }) => {
    let state = measure.run();
    const size = (): number => (system.euclidean ? Math.sqrt(state.energy) : state.size);
    const goal = Math.max(absolute, relative * size());
    for (let iterations = 0, previous = Infinity; ; iterations++) {
      // A maximum may pass over a NaN; a sum cannot.
      const residual = Number.isFinite(state.energy) ? size() : NaN;
      if (!(residual > goal) || iterations === maxIterations)
        return { converged: residual <= goal, iterations, residual };
      const energy = preconditioner ? preconditioner.apply() : state.energy;
      kept.value = energy / previous;
      redirect.run();
      length.value = energy / system.multiply();
      state = move.run();
      previous = energy;
    }
  };
}
