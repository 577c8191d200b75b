import { helper } from "@isofront/stencil";
import { graphCurvature } from "./heights.js";

/** A point of the front, from the centre of a cell. */
export interface FrontPoint {
  readonly place: readonly number[];
  /** 0 for a point that does not exist. Its place must still be finite. */
  readonly weight: number;
}

/** A front that was fitted to points. */
export interface Fit {
  /** How well the points settle it: the least pivot. It is 0 if they are too few, and 2/3 for three that lie 1 apart. */
  readonly spread: number;
  readonly curvature: number;
  /** Of length 1, above the origin. */
  readonly normal: readonly number[];
}

/** Vectors of length 1 that are normal to one another and to a given one (Duff and others, 2017). */
function tangentsOf(normal: readonly number[]): number[][] {
  if (normal.length === 2) return [[-normal[1], normal[0]]];
  const [x, y, z] = normal;
  const sign = z < 0 ? -1 : 1;
  const scale = -1 / (sign + z);
  return [
    [1 + sign * scale * x * x, sign * scale * x * y, -sign * x],
    [scale * x * y, sign + scale * y * y, -y],
  ];
}

/**
 * Solves symmetric equations by elimination, and gives the least pivot with the solution.
 * @param rows - Each with its right side as the last entry. Only the upper triangle is read.
 */
function eliminate(rows: readonly (readonly number[])[]): { solution: number[]; leastPivot: number } {
  const upper = rows.map((row) => [...row]);
  const count = rows.length;
  const inverses: number[] = [];
  for (let k = 0; k < count; k++) {
    inverses.push(1 / Math.max(upper[k][k], 1e-30));
    for (let i = k + 1; i < count; i++)
      for (let j = i; j <= count; j++) upper[i][j] -= upper[k][i] * inverses[k] * upper[k][j];
  }
  const solution = rows.map(() => 0);
  for (let k = count - 1; k >= 0; k--)
    solution[k] =
      inverses[k] * solution.reduce((rest, x, j) => (j > k ? rest - upper[k][j] * x : rest), upper[k][count]);
  return { solution, leastPivot: Math.min(...upper.map((row, k) => row[k])) };
}

/**
 * The paraboloid through some points by least squares, as a graph over the plane through `origin` (Popinet, 2009).
 * Lengths must be in units of about a cell. Weakness: it is of first order.
 * @param normal - Of that plane: outward, and of length 1.
 */
export const fitParaboloid = helper(
  { eliminate, graphCurvature, tangentsOf },
  ({ eliminate, graphCurvature, tangentsOf }) =>
    (points: readonly FrontPoint[], origin: readonly number[], normal: readonly number[]): Fit => {
      const tangents = tangentsOf(normal);
      const samples = points.map(({ place, weight }) => {
        const along = (direction: readonly number[]): number =>
          direction.reduce((sum, part, a) => sum + part * (place[a] - origin[a]), 0);
        const [x, y] = [along(tangents[0]), along(tangents[tangents.length - 1])];
        const terms = tangents.length === 1 ? [1, x, x * x] : [1, x, y, x * x, y * y, x * y];
        return { weight, terms: [...terms, along(normal)] };
      });
      const { terms } = samples[0];
      const rows = terms
        .slice(1)
        .map((_, i) =>
          terms.map((_, j) =>
            j < i ? 0 : samples.reduce((sum, each) => sum + each.weight * each.terms[i] * each.terms[j], 0),
          ),
        );
      const { solution: c, leastPivot } = eliminate(rows);
      const slopes = tangents.map((_, n) => c[1 + n]);
      const bends = tangents.map((_, m) =>
        tangents.map((_, n) => (m === n ? 2 * c[1 + tangents.length + m] : c[5])),
      );
      const stretch = Math.hypot(1, ...slopes);
      return {
        spread: leastPivot,
        curvature: graphCurvature(slopes, bends),
        normal: normal.map(
          (part, a) => slopes.reduce((sum, slope, n) => sum - slope * tangents[n][a], part) / stretch,
        ),
      };
    },
);
