import { planeFraction } from "@isofront/geometry";
import { helper, type Input } from "@isofront/stencil";

/** For stencils: the inside's share of the area of a cell's low face along an axis, from a distance. */
export const shareOfFace = helper(
  { planeFraction },
  ({ planeFraction }) =>
    (phi: Input, axis: number, axes: readonly number[]): number => {
      const onFace = (cell: Input): number => (cell.here + cell.at(axis, -1)) / 2;
      return planeFraction(
        onFace(phi),
        axes.map((a) => (a === axis ? 0 : (onFace(phi.shifted(a, 1)) - onFace(phi.shifted(a, -1))) / 2)),
      );
    },
);
