import { kind, type TimeIntegrator } from "@isofront/kernel";
import type { Gas } from "./equation-of-state.js";
import type { FlowState, Flux } from "./states.js";

/** What a scheme knows of a line of cells beside their states. */
export interface Line {
  readonly gas: Gas;
  /** The width of a cell. */
  readonly h: number;
  readonly dt: number;
  /** The acceleration along the line. */
  readonly gravity: number;
  /** For each cell, the growth of the line's cross-section per length and area: 0, 1/r or 2/r. */
  readonly spreading: readonly number[];
  /** The greatest |u| + c of the material. */
  readonly fastest: number;
}

/** A way to find the fluxes of the Euler equations in one material. */
export interface GasScheme {
  /** How many cells it looks to each side of a face. */
  readonly reach: number;
  /**
   * The flux through the face in the middle of 2 · reach cells: its mean over the step, or with an `integrator` its
   * value now. It is compiled as part of a stencil, and also runs as it stands.
   */
  readonly flux: (cells: readonly FlowState[], line: Line) => Flux;
  /** With one, all axes are advanced together by the method of lines. Without, each has a sweep of its own. */
  readonly integrator?: TimeIntegrator;
  /** The Courant number to take by default. Up to 1 is stable. */
  readonly courant: number;
}

/** The kind of the `scheme` option of `euler`. */
export const GAS_SCHEME = kind<GasScheme>("gas-scheme", "Finds the fluxes of the Euler equations", {
  distributes: true,
});
