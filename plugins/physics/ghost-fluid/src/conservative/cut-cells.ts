/** The part of a cell and of its faces that a material fills, from a distance that is negative in it. For stencils. */
import { planeFraction } from "@isofront/geometry";
import { fixed, helper, scalar, type Input, type Seen } from "@isofront/stencil";

/** The metric: the number of revolved directions, the cell's low edge along x in cells, and its weight. */
export const metricParameter = { revolutions: fixed<number>(), edge: scalar, weight: scalar } as const;

/** The values in a cell and in all that touch it. */
export function block(field: Input, axes: readonly number[]): number[] {
  return axes
    .reduce((all, a) => all.flatMap((each) => [-1, 0, 1].map((k) => each.shifted(a, k))), [field])
    .map(({ here }) => here);
}

/**
 * The share of a box, in the middle of some cells and as wide as they are along some axes, in which the distance is
 * negative. It is 0 or 1 unless the sign changes among those cells and their neighbours along the axes.
 */
export const shareOf = helper(
  { planeFraction },
  ({ planeFraction }) =>
    (cells: readonly Input[], along: readonly number[]): number => {
      const mean = (of: (cell: Input) => number): number =>
        cells.reduce((total, cell) => total + of(cell), 0) / cells.length;
      const seen = cells.flatMap((cell) => [
        cell.here,
        ...along.flatMap((a) => [cell.at(a, -1), cell.at(a, 1)]),
      ]);
      if (Math.min(...seen) > 0) return 0;
      if (Math.max(...seen) < 0) return 1;
      const value = mean(({ here }) => here);
      if (along.length === 0) return +(value < 0);
      return planeFraction(
        value,
        along.map((a) => mean((cell) => 0.5 * (cell.at(a, 1) - cell.at(a, -1)))),
      );
    },
);

/** The volume that a material fills of a cell, in the units of its weight. Round an axis the outer part counts more. */
export const volumeOf = helper(
  { shareOf },
  ({ shareOf }) =>
    (
      distance: Input,
      axes: readonly number[],
      { revolutions, edge, weight }: Seen<typeof metricParameter>,
    ): number => {
      const share = shareOf([distance], axes);
      if (revolutions === 0 || share === 0 || share === 1) return share * weight;
      const changes = axes.map((a) => distance.at(a, 1) - distance.at(a, -1));
      const radial = changes[0] / Math.max(Math.hypot(...changes), 1e-300);
      const swept = (width: number): number =>
        (edge + width) ** (revolutions + 1) - edge ** (revolutions + 1);
      const ring = radial > 0 ? swept(share) / swept(1) : 1 - swept(1 - share) / swept(1);
      return (share + Math.abs(radial) * (ring - share)) * weight;
    },
);
