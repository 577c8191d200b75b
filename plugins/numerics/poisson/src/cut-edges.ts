/** Where a front cuts the lines between the centres of cells. A cell with φ = 0 counts as outside. */
import { isCut } from "@isofront/distance/internal";
import { helper, type Input } from "@isofront/stencil";

export { isCut };

/** |φ|, but no less than a millionth of a cell, so that a front through a centre divides nothing by zero. */
function clearance(phi: number, h: readonly number[]): number {
  return Math.max(Math.abs(phi), 1e-6 * Math.min(...h));
}

/** The share of the way from a cell to its neighbour across the front at which φ, taken as linear, is zero. */
export const shareToFront = helper(
  { clearance },
  ({ clearance }) =>
    (own: number, other: number, h: readonly number[]): number =>
      clearance(own, h) / (clearance(own, h) + clearance(other, h)),
);

/** The front as a cell sees it. */
export interface FrontView {
  /** Whether a neighbour lies across the front. */
  readonly isBeside: boolean;
  /** Signed, and never 0. Beside the front, (u − its value on the front) / distance is ∂u/∂n. */
  readonly distance: number;
  readonly normal: readonly number[];
}

/** For stencils. Across a cut edge φ is differenced along that edge, as the solver does, and so never over a ridge. */
export const viewOfFront = helper(
  { clearance, isCut },
  ({ clearance, isCut }) =>
    (phi: Input, inner: readonly Input[], h: readonly number[]): FrontView => {
      const centred = h.map((width, a) => (phi.at(a, 1) - phi.at(a, -1)) / (2 * width));
      const across = h.map((width, a) => {
        const difference = (step: number): number =>
          isCut(phi, inner, a, step) ? clearance(phi.here, h) + clearance(phi.at(a, step), h) : 0;
        return Math.max(difference(-1), difference(1)) / width;
      });
      const length = (parts: readonly number[]): number =>
        Math.max(Math.sqrt(parts.reduce((total, part) => total + part * part, 0)), 1e-9);
      // Along an axis with no cut edge, |∂φ/∂x| is at most |φ|/h. Ghosts beyond a boundary can suggest more, so it is capped.
      const uncut = (a: number): number => Math.min(Math.abs(centred[a]), clearance(phi.here, h) / h[a]);
      const gradientNorm = length(across.map((derivative, a) => (derivative > 0 ? derivative : uncut(a))));
      return {
        isBeside: Math.max(...across) > 0,
        distance: ((phi.here < 0 ? -1 : 1) * clearance(phi.here, h)) / gradientNorm,
        normal: centred.map((part) => part / length(centred)),
      };
    },
);
