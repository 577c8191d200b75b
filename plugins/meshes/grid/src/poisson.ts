import { kind } from "@isofront/kernel";
import type { Convergence, Tolerance } from "@isofront/linalg";
import type { Source } from "@isofront/stencil";
import type { GridField, Workspace } from "./field.js";

/**
 * The equations Σ K · (x − x of the neighbour) + d · x = b, summed over the faces of each cell. For −∇·(k∇x) = f,
 * K is k · (face weight) / h² and b is f · (cell weight).
 *
 * A boundary face with K = 0 has no flux. For a given value on it, double its K and keep that value in the ghost of
 * the solution, by the rule `ghostValue` or by none.
 */
export interface PoissonProblem {
  /** x. It holds the first guess, and its ghosts are filled on return. */
  readonly solution: GridField;
  /** b. */
  readonly rightSide: GridField;
  /** K ≥ 0, at faces. Along a periodic axis the last face repeats the first. */
  readonly conductance: GridField;
  /** d ≥ 0. */
  readonly diagonal?: GridField;
  /** True if x is known only up to a constant. The mean of b is then ignored. */
  readonly singular: boolean;
  /** 1 in the cells that take part, and 0 in those that have no face with K > 0 and whose b is 0. All take part by default. */
  readonly active?: Source;
  /**
   * A further symmetric term C x of low rank, such as that of free bodies, on the left side. It prepares to add a multiple of
   * it to a field, and to return x · C x.
   */
  readonly coupling?: (x: GridField, result: GridField, multiple: number) => () => number;
  /** Where the solver may keep its vectors. Each solve must then come straight after an `update`. */
  readonly workspace?: Workspace;
}

/** A solver, bound to the fields of one problem. */
export interface PreparedPoisson {
  /** Takes in the coefficients. Call it before the first solve, and after they change. */
  update(): void;
  /** The size of the residual is its greatest value over the cell weight, in the units of f. */
  solve(tolerance: Tolerance): Convergence;
}

/** A method for Poisson problems on a grid. */
export interface PoissonSolver {
  /** Whether it honours `coupling`. */
  readonly takesCoupling?: boolean;
  /** Allocates what the method needs. Call it at set-up. */
  prepare(problem: PoissonProblem): PreparedPoisson;
}

/** The kind of the option `solver` of a physics. */
export const POISSON_SOLVER = kind<PoissonSolver>(
  "poisson-solver",
  "Solves variable-coefficient Poisson problems on a grid",
);
