import { token } from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import type { GridField } from "./field.js";

/**
 * How the last move carried the inside's fraction C. It took one or more sweeps, which together cross each axis once.
 * With w the weights of the metric and Δ the high face less the low one, a sweep over some axes does
 *
 * C += dt / w_cell · Σ_axes (c Δ(w u) − Δ(w F)) / h.
 *
 * Taken in order, the sweeps lead from `before` to `after`, to round-off. Every field holds in every cell and on every
 * face, with its ghosts filled, from the end of one move to the start of the next. None of this is state: before the
 * first move, and after a restart, only `after` has a meaning.
 */
export interface VolumeTransport {
  /** C at the start of the step. It has three layers of ghosts or more. */
  readonly before: GridField;
  /** C now, likewise. */
  readonly after: GridField;
  /**
   * F, at faces, with one layer of ghosts: the inside's volume that crossed a face, per area and time. So it is u deep
   * inside and 0 far outside. It includes any flux that only reshapes the front, and so need not lie between those.
   */
  readonly flux: GridField;
  /** c, from a cell's value in `before`. Stencils may call it. It is 0 for a method that is not split. */
  readonly compression: (before: number) => number;
  /** The axes of each sweep, in the order of the last move: `[[1], [0]]`, or `[[0, 1]]` for a method that is not split. */
  sweeps(): readonly (readonly number[])[];
}

/** What a representation that moves its fractions by fluxes offers, so that mass and momentum can move with them. */
export interface VolumeFluxes {
  /** Whether C is a profile several cells wide, and not the share of each cell. A flow then keeps to the sharp front by default. */
  readonly isDiffuse?: boolean;
  /**
   * Makes each move keep its fluxes. Call it once, at set-up.
   * @param velocity - The caller's field at faces. Each move leaves u in it, the velocity that the fluxes belong to: the
   * mean over the step of all motions. It may be the field that the caller's own motion offers, which saves a copy.
   * @param spare - A field at faces, with a layer of ghosts, that the caller does not need across a move. It may then be `flux`.
   */
  record(velocity: GridField, spare?: GridField): VolumeTransport;
  /**
   * Prepares to set `elevation` to direction · x, where x is the point of the present front by each cell. It does so in
   * the two cells of every face across which C changes, and fills the ghosts. With gravity as the direction, this lets
   * the weight of the fluids act at the front.
   */
  prepareElevation(direction: readonly Source[], elevation: GridField): () => void;
}

/** Gives the fluxes that move the front. */
export const VOLUME_FLUXES = token<VolumeFluxes>("volume fluxes", {
  hint: "Use the interface type volume-of-fluid.",
});
