/** Height functions: where the front lies along a column of cells, from the sum of its fractions. Stencils may call these. */
import { fixed, helper, input, optional, scalar, type Input, type Seen } from "@isofront/stencil";
import { blockOffsets, isCut, seenFrom } from "./cells.js";

/**
 * How many cells a column runs to each side. The fractions have as many layers of ghosts. It lets every cut cell of a
 * resolved front find the heights of all axes that lie near its normal. With fewer, a drop in 3D does not stay at rest.
 */
export function columnReach(dimension: number): number {
  return dimension === 3 ? 6 : 4;
}

/** In a signature: the fractions, and what columns need to know of the grid. */
export const columnSource = {
  fraction: input,
  h: [scalar],
  /** Present if the grid is swept round x = 0. */
  revolved: optional({ revolutions: fixed<number>(), radius: scalar, weight: input }),
};

type ColumnSource = Seen<typeof columnSource>;

/** The front in one column. */
export interface Height {
  /** Whether the column runs from a full cell to an empty one, through one front. */
  readonly found: boolean;
  /** The distance along the axis from the centre of the column to the front. */
  readonly height: number;
}

/**
 * The height in the column through a cell (Popinet, 2009). It runs each way until it meets a cell of that side's phase.
 * @param outward - 1 if the inside lies below the front along the axis, and −1 if above.
 */
export const columnHeight = helper(
  { isCut, columnReach },
  ({ isCut, columnReach }) =>
    ({ h, revolved }: ColumnSource, column: Input, axis: number, outward: number): Height => {
      const radial = axis === 0 ? revolved : undefined;
      const weight = (k: number): number => radial?.weight.at(0, k) ?? 1;
      // The share of the phase that lies below the front.
      const lower = (k: number): number => (1 - outward) / 2 + outward * column.at(axis, k);
      let volume = weight(0) * lower(0);
      let found = true;
      for (const side of [-1, 1]) {
        const holds = (k: number, phase: number): boolean =>
          !isCut(column.at(axis, k)) && lower(k) > 0.5 === phase < 0;
        let ended = holds(0, side);
        for (let k = side; Math.abs(k) <= columnReach(h.length); k += side) {
          volume += ended ? 0 : weight(k) * (side > 0 ? lower(k) : lower(k) - 1);
          found = found && (ended || !holds(k, -side) || holds(k - side, -side));
          ended = ended || holds(k, side);
        }
        found = found && ended;
      }
      if (radial === undefined) return { found, height: (volume - 0.5) * h[axis] };
      const power = radial.revolutions + 1;
      const enclosed = Math.max((radial.radius - h[0] / 2) ** power + power * h[0] * volume, 0);
      return { found, height: (power === 2 ? Math.sqrt(enclosed) : Math.cbrt(enclosed)) - radial.radius };
    },
);

/** A height in a column beside a cell's own. */
export interface PlacedHeight extends Height {
  /** Of the column, in cells along the other axes. */
  readonly offset: readonly number[];
}

/** The heights in the 1, 3 or 9 columns along an axis around a cell, in the order of `blockOffsets`. */
export const blockHeights = helper(
  { blockOffsets, columnHeight, seenFrom },
  ({ blockOffsets, columnHeight, seenFrom }) =>
    (source: ColumnSource, axis: number, outward: number): PlacedHeight[] => {
      const across = source.h.map((_, a) => a).filter((a) => a !== axis);
      return blockOffsets(across.length).map((offset) => {
        const { found, height } = columnHeight(
          source,
          seenFrom(source.fraction, across, offset),
          axis,
          outward,
        );
        return { found, height, offset };
      });
    },
);

/**
 * The sum of the principal curvatures of a graph z(x, y) whose inside lies below it.
 * @param bends - The second derivatives, by the two axes.
 */
export function graphCurvature(slopes: readonly number[], bends: readonly (readonly number[])[]): number {
  const stretch = slopes.reduce((sum, slope) => sum + slope ** 2, 1);
  const inPlane = bends.reduce(
    (total, row, m) =>
      row.reduce((sum, bend, n) => sum + (slopes[m] * slopes[n] * bend) / stretch, total - row[m]),
    0,
  );
  return inPlane / Math.sqrt(stretch);
}

/** The front as a graph over a block of columns. */
export interface HeightGraph {
  /** Whether enough of the columns have a height. If not, the rest has no meaning. */
  readonly found: boolean;
  readonly curvature: number;
  /** The slopes, in cells per column. */
  readonly steps: readonly number[];
}

/**
 * Central differences of a block of heights, which are of second order. In 3D the mixed derivative needs only one of
 * the two diagonals, and the more level one counts more. Along the steep one the error is larger, and columns fail.
 */
export const heightGraph = helper(
  { graphCurvature },
  ({ graphCurvature }) =>
    (
      { h, revolved }: ColumnSource,
      heights: readonly PlacedHeight[],
      axis: number,
      outward: number,
    ): HeightGraph => {
      const runs = h.filter((_, a) => a !== axis);
      const at = (m: number, first: number, n = m, second = 0): Height =>
        heights[runs.reduce((place, _, k) => 3 * place + 1 + (k === m ? first : k === n ? second : 0), 0)];
      const middle = at(0, 0);
      const bend = (low: Height, high: Height): number => low.height - 2 * middle.height + high.height;
      const slopes = runs.map((run, m) => (at(m, 1).height - at(m, -1).height) / (2 * run));
      const steps = slopes.map((slope, m) => (slope * runs[m]) / h[axis]);
      const straight = runs.map((_, m) => bend(at(m, -1), at(m, 1)));
      let found = runs.reduce((all, _, m) => all && at(m, -1).found && at(m, 1).found, middle.found);
      let twist = 0;
      if (runs.length === 2) {
        let weights = 0;
        for (const sign of [-1, 1]) {
          const [low, high] = [at(0, -1, 1, -sign), at(0, 1, 1, sign)];
          if (!(low.found && high.found)) continue;
          const weight = Math.max(0.5 - sign * steps[0] * steps[1], 1e-9);
          twist += (weight * sign * (bend(low, high) - straight[0] - straight[1])) / 2;
          weights += weight;
        }
        twist /= Math.max(weights, 1e-9);
        found = found && weights > 0;
      }
      const bends = runs.map((run, m) =>
        runs.map((other, n) => (m === n ? straight[m] : twist) / (run * other)),
      );
      let curvature = graphCurvature(slopes, bends);
      if (revolved !== undefined) {
        const around = axis === 0 ? 1 / (revolved.radius + middle.height) : -slopes[0] / revolved.radius;
        curvature += (revolved.revolutions * around) / Math.hypot(1, ...slopes);
      }
      return {
        found,
        curvature: outward * curvature,
        steps,
      };
    },
);
