import type { GridField } from "@isofront/grid";
import { Level, type Coefficients } from "./level.js";

/** One multigrid cycle: a fixed linear map that is close to the inverse of a Poisson matrix. */
export interface Cycle {
  readonly rightSide: GridField;
  readonly correction: GridField;
  /** Takes in the coefficients. Call it before the first cycle, and after they change. */
  update(): void;
  /** Sets `correction` to an approximate solution for `rightSide`, and returns their dot product. */
  cycle(): number;
}

/** Prepares a cycle on the grid of the coefficients, as a preconditioner for a method of the caller's own. */
export function prepareCycle(coefficients: Coefficients): Cycle {
  return new Level(coefficients.conductance.mesh, coefficients);
}
