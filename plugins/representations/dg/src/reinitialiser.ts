import { kind, type Formula } from "@isofront/kernel";
import type { SubcellLattice } from "./lattice.js";
import type { GridPolynomials } from "./polynomials.js";

/** Restores the distance. At the start it is also given the formula that the polynomials were projected from. */
export type Reinitialise = (source?: { formula: Formula; time: number }) => void;

/** A way to bring polynomials close to a signed distance with the same zero. */
export interface PolynomialReinitialiser {
  /**
   * Throws an `InputError` if it cannot serve the grid.
   * @internal
   */
  prepare(polynomials: GridPolynomials, lattice: SubcellLattice): Reinitialise;
}

/** The kind of the `reinitialiser` option of `dg-level-set`. */
export const POLYNOMIAL_REINITIALISER = kind<PolynomialReinitialiser>(
  "dg-reinitialiser",
  "Restores the polynomials of a DG level set to a distance",
);
