import { planeFraction } from "@isofront/geometry";
import { helper, type Input } from "@isofront/stencil";

/** The inside's share of a cell, were φ raised by `shift`. Taking φ's mean over the cell removes the leading error of the plane. */
export const shareOf = helper(
  { planeFraction },
  ({ planeFraction }) =>
    (phi: Input, axes: readonly number[], shift: number): number => {
      const bend = axes.reduce((total, a) => total + phi.at(a, 1) - 2 * phi.here + phi.at(a, -1), 0);
      return planeFraction(
        phi.here + bend / 24 + shift,
        axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2),
      );
    },
);
