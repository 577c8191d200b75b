import type { FormulaFunction } from "@isofront/expression";
import type { GridField } from "@isofront/grid";
import type { Field, Formula } from "@isofront/kernel";

/** A number, a formula, or a function of x, y, z and t. */
export type PoissonData = number | Formula | FormulaFunction;

/** The equation −∇·(k∇u) = f on one side. */
export interface PoissonSide<Data = PoissonData> {
  /** k, 1 by default. */
  readonly coefficient?: Data;
  /** f, 0 by default. */
  readonly source?: Data;
  /** α, for the correction function method: the jumps are then those of αu. */
  readonly weight?: number;
}

/** A Poisson problem with a front. The entries are the options of the `poisson` physics. Jumps are outside less inside. */
export interface InterfaceProblem<Data = PoissonData> {
  readonly name?: string;
  /** Negative inside: any function, or a signed distance at cells with two layers of ghosts filled. */
  readonly shape: Data | Field;
  readonly inside?: PoissonSide<Data>;
  readonly outside?: PoissonSide<Data>;
  readonly frontValue?: Data;
  readonly jump?: Data;
  readonly fluxJump?: Data | readonly Data[];
  readonly transfer?: number;
  readonly boundaries?: Readonly<Record<string, "insulated" | { value: Data } | { flux: Data }>>;
  readonly method?: "ghost-fluid" | "correction-function";
}

/** A problem whose functions have become formulas. */
export type ReadProblem = InterfaceProblem<number | Formula> & { readonly name: string };

/** A problem that is bound to a grid. */
export interface BoundProblem {
  /** At cells, or at nodes for the correction function method. */
  readonly solution: GridField;
  /** Solves afresh, for the front as it is now and the data of a time. */
  solve(time: number): void;
}

/** The flux jump as a scalar and a vector, of which one is zero. */
export function fluxParts(
  { fluxJump = 0 }: ReadProblem,
  axes: readonly number[],
): [number | Formula, readonly (number | Formula)[]] {
  return typeof fluxJump === "object" && "length" in fluxJump ? [0, fluxJump] : [fluxJump, axes.map(() => 0)];
}
