/** How much of a place belongs to a region, from its distance at cells. Stencils may call these. */
import { planeFraction } from "@isofront/geometry";
import { helper, type Input } from "@isofront/stencil";

/**
 * The value of a field at cells, and its change over one cell along each axis, at the place that is moved to the low
 * edge of the cell along the `staggered` axes.
 */
export function linearAt(
  field: Input,
  staggered: readonly number[],
  axes: readonly number[],
): { value: number; changes: number[] } {
  const mean = (cell: Input, along: readonly number[]): number =>
    along.length === 0
      ? cell.here
      : (mean(cell, along.slice(1)) + mean(cell.shifted(along[0], -1), along.slice(1))) / 2;
  const change = (axis: number): number => {
    const others = staggered.filter((a) => a !== axis);
    const below = mean(field.shifted(axis, -1), others);
    return others.length < staggered.length
      ? mean(field, others) - below
      : (mean(field.shifted(axis, 1), others) - below) / 2;
  };
  return { value: mean(field, staggered), changes: axes.map((axis) => change(axis)) };
}

/** The share of the region in the cell-sized volume around the low face along an axis. */
export const faceShare = helper(
  { linearAt, planeFraction },
  ({ linearAt, planeFraction }) =>
    (phi: Input, axis: number, axes: readonly number[]): number => {
      const { value, changes } = linearAt(phi, [axis], axes);
      return planeFraction(value, changes);
    },
);

/** A step from 1 inside to 0 outside, spread over `width` to each side (Sussman, Smereka and Osher, 1994). */
export function smoothedShare(phi: number, width: number): number {
  if (Math.abs(phi) >= width) return phi < 0 ? 1 : 0;
  return (1 - phi / width - Math.sin((Math.PI * phi) / width) / Math.PI) / 2;
}
