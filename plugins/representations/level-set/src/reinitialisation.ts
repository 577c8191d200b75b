import type { Band } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import { kind } from "@isofront/kernel";

/** A way to turn a level set function into a signed distance with the same zero. */
export interface Reinitialiser {
  /**
   * Whether it relaxes only the cells of a band that it is given. If not, it is taken to rebuild the whole field: the level
   * set then caps it afterwards, and keeps the fronts that wait at inflows.
   */
  readonly followsBand?: boolean;
  /**
   * Binds it to a field with at least three layers of ghosts. The function that it returns leaves them filled.
   * @param spacing - The length that a cell counts for along each axis. The grid's own by default.
   */
  prepare(phi: GridField, band?: Band, spacing?: readonly number[]): () => void;
}

/** The kind of the level set's `reinitialiser` option. */
export const REINITIALISER = kind<Reinitialiser>(
  "reinitialiser",
  "Restores a level set function to a distance",
);
