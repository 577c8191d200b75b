/**
 * The front within a cell as a plane (PLIC). The cell is the unit cube about the origin, and the inside is where
 * value + normal · x < 0, as for `planeFraction`. Stencils may call all of these.
 */
import { planeFraction } from "@isofront/geometry";
import { helper } from "@isofront/stencil";
import { blockOffsets } from "./cells.js";

/** A plane in a cell. Its normal points outward, and the sizes of its parts add up to 1. */
export interface Plane {
  readonly normal: readonly number[];
  readonly value: number;
}

/**
 * The mixed Youngs-centred normal (Aulisa, Manservisi, Scardovelli and Zaleski, 2007): the slopes of the columns of
 * three cells along the best axis, or Youngs' gradient where that is the steeper. It is 0 if the block shows no direction.
 * Weakness: it is not exact for every plane, as a column of three may be too short.
 * @param at - The fraction at an offset from the cell.
 */
export const mixedNormal = helper(
  { blockOffsets },
  ({ blockOffsets }) =>
    (at: (offset: readonly number[]) => number, axes: readonly number[]): number[] => {
      const size = (vector: readonly number[]): number =>
        vector.reduce((sum, part) => sum + Math.abs(part), 0);
      const youngs = axes.map((a) =>
        blockOffsets(axes.length).reduce((sum, offset) => {
          if (offset[a] !== 1) return sum;
          const weight = offset.reduce((product, steps) => product * (2 - Math.abs(steps)), 1);
          return sum + weight * (at(offset.map((steps, b) => (b === a ? -1 : steps))) - at(offset));
        }, 0),
      );
      const column = (a: number, b: number, side: number): number =>
        [-1, 0, 1].reduce((sum, k) => sum + at(axes.map((c) => (c === a ? k : c === b ? side : 0))), 0);
      // Of two candidates whose largest part is 1, the smaller in size lies nearer to its axis.
      let centred = axes.map(() => 0);
      let least = Infinity;
      for (const a of axes) {
        const candidate = axes.map((b) =>
          b === a ? Math.sign(youngs[a]) : (column(a, b, -1) - column(a, b, 1)) / 2,
        );
        if (youngs[a] === 0 || !(size(candidate) < least)) continue;
        centred = candidate;
        least = size(candidate);
      }
      const isSteeper = size(youngs) > least * Math.max(...youngs.map((part) => Math.abs(part)));
      const scale = 1 / (isSteeper ? Math.max(size(youngs), 1e-300) : least);
      return axes.map((a) => scale * (isSteeper ? youngs[a] : centred[a]));
    },
);

/**
 * The inverse of `planeFraction`: the value at the centre for which a plane leaves a fraction inside (Scardovelli and
 * Zaleski, 2000). Its cubics are written about their points of symmetry, so that nothing cancels for a plane along an axis.
 * @param normal - The sizes of its parts add up to 1.
 */
export function planeValue(fraction: number, normal: readonly number[]): number {
  const sizes = normal.map((part) => Math.abs(part));
  const volume = Math.min(fraction, 1 - fraction);
  const most = Math.max(...sizes);
  const least = Math.min(...sizes);
  const pair = sizes.length === 3 ? 1 - most : sizes.length === 2 ? least : 0;
  // How far the plane lies from the nearest corner, along the normal.
  let depth = most * volume + pair / 2;
  if (sizes.length === 2 && depth < least) depth = Math.sqrt(2 * least * most * volume);
  if (sizes.length === 3) {
    const middle = Math.max(pair - least, least);
    const excess = Math.max(pair - most, 0) / 2;
    const product = least * middle * most;
    if (6 * middle * most * volume < least ** 2) depth = Math.cbrt(6 * product * volume);
    else if (6 * middle * most * volume < least ** 2 + 3 * middle * (middle - least))
      depth = least / 2 + Math.sqrt(2 * middle * most * volume - least ** 2 / 12);
    else if ((depth < pair || excess > 0) && product > 0) {
      // The root of t³ − 3pt + q that is nearest to 0. A plane that cuts six edges is measured from the centre.
      const cutsSix =
        excess > 0 && 6 * product * (0.5 - volume) < excess * (6 * least * middle - 8 * excess ** 2);
      const p = cutsSix ? least * middle - excess ** 2 : 2 * least * middle;
      const q = cutsSix ? 3 * product * (0.5 - volume) : 3 * p * (pair - depth);
      const root = Math.sqrt(p);
      const sine = Math.min(q / (2 * p * root), 0.99);
      depth = (cutsSix ? 0.5 : pair) - 2 * root * Math.sin(Math.asin(sine) / 3);
    }
  }
  return fraction < 0.5 ? 0.5 - depth : depth - 0.5;
}

/** The plane of a cell, from the fractions of the block around it. */
export const planeOf = helper(
  { mixedNormal, planeValue },
  ({ mixedNormal, planeValue }) =>
    (at: (offset: readonly number[]) => number, axes: readonly number[]): Plane => {
      const normal = mixedNormal(at, axes);
      return { normal, value: planeValue(at(axes.map(() => 0)), normal) };
    },
);

/** Whether a plane exists. A lone cell, or a film along the middle of its block, gives no direction for one. */
export function hasDirection({ normal }: Pick<Plane, "normal">): boolean {
  return normal.reduce((sum, part) => sum + Math.abs(part), 0) > 0.5;
}

/**
 * The centroid of the part of a plane that lies in its cell. By the divergence theorem it follows from the shares of the
 * cell and of its faces, so no polygon is needed.
 */
export const facetCentroid = helper(
  { planeFraction },
  ({ planeFraction }) =>
    ({ normal, value }: Plane): number[] => {
      // The smaller phase gives the same centroid with less round-off.
      const level = Math.abs(value);
      const volume = planeFraction(level, normal);
      return normal.map((part, a) => {
        if (normal.length === 1) return -value * part;
        if (Math.abs(part) < 1e-5) return 0;
        const across = normal.filter((_, b) => b !== a);
        const rise = value < 0 ? -part : part;
        const [low, high] = [-0.5, 0.5].map((side) => planeFraction(level + side * rise, across));
        return low === high ? 0 : Math.max(-0.5, Math.min((volume - (low + high) / 2) / (low - high), 0.5));
      });
    },
);

/**
 * ∫ x dV over the inside of a cell. With d the depth below the plane, and 0 above it, the divergence theorem gives it from
 * the means of d over the cell and its faces, and each of those from the means over its own sides.
 */
export const firstMoment = helper(
  { planeFraction },
  ({ planeFraction }) =>
    ({ normal, value }: Plane): number[] => {
      const onSides = (level: number, slopes: readonly number[], a: number): number => {
        const across = slopes.filter((_, b) => b !== a);
        return (meanDepth(level - slopes[a] / 2, across) + meanDepth(level + slopes[a] / 2, across)) / 2;
      };
      const meanDepth = (level: number, slopes: readonly number[]): number =>
        slopes.length === 0
          ? Math.max(-level, 0)
          : slopes.reduce(
              (sum, _, a) => sum + onSides(level, slopes, a),
              -level * planeFraction(level, slopes),
            ) /
            (slopes.length + 1);
      // The two phases have opposite moments, and the smaller one has less round-off.
      const level = Math.abs(value);
      return normal.map((part, a) =>
        Math.abs(part) < 1e-6 ? 0 : (meanDepth(level, normal) - onSides(level, normal, a)) / part,
      );
    },
);
