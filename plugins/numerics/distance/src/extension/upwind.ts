/**
 * For stencils: first-order upwind differences turn ∇φ·∇q = 0 into a weighted mean of the neighbours that are nearer to
 * the front. `prepareExtension` sweeps one field with it. A method that must extend several values as one state, as the
 * ghost fluid method does, writes its own sweep from these parts.
 */
import { helper } from "@isofront/stencil";

/** A cell that shares a face with this one, and its weight in a mean. */
export interface Neighbour {
  readonly axis: number;
  readonly side: number;
  readonly weight: number;
}

/** The neighbours, each with the weight rise / h². For an extension, `rise` is how much further the cell is from the front, or 0. */
export function neighbours(h: readonly number[], rise: (axis: number, side: number) => number): Neighbour[] {
  return h.flatMap((width, axis) =>
    [-1, 1].map((side) => ({ axis, side, weight: rise(axis, side) / width ** 2 })),
  );
}

export function totalWeight(around: readonly Neighbour[]): number {
  return around.reduce((total, { weight }) => total + weight, 0);
}

/** The weighted mean of a value. Neighbours without weight may hold anything. */
export const meanOf = helper(
  { totalWeight },
  ({ totalWeight }) =>
    (around: readonly Neighbour[], value: (axis: number, side: number) => number): number =>
      around.reduce(
        (total, { axis, side, weight }) => total + (weight > 0 ? weight * value(axis, side) : 0),
        0,
      ) *
      (1 / totalWeight(around)),
);
