import type { Grid } from "@isofront/grid";
import type { Formula } from "@isofront/kernel";
import { WHOLE_CELL } from "../corridor/merging.js";

/** The mean of a formula over a polygon with these means of x², xy and y² in cells, by four points. Exact for quadratics. */
export function meanOver(
  formula: number | Formula,
  centroid: readonly number[],
  spread: ArrayLike<number>,
  spacing: readonly number[],
  time: number,
): number {
  if (typeof formula === "number") return formula;
  const x = Math.sqrt(Math.max(spread[0], 0));
  const tilt = x > 0 ? spread[1] / x : 0;
  const y = Math.sqrt(Math.max(spread[2] - tilt * tilt, 0));
  let total = 0;
  for (let first = -1; first <= 1; first += 2) {
    for (let second = -1; second <= 1; second += 2) {
      const point = [
        centroid[0] + first * x * spacing[0],
        centroid[1] + (first * tilt + second * y) * spacing[1],
      ];
      total += formula.at(point, time);
    }
  }
  return total / 4;
}

/** The formula that gives, at the centre of a cell, the mean of another over that cell. */
export function meanInCells({ spacing }: Grid, formula: number | Formula): number | Formula {
  if (typeof formula === "number") return formula;
  const spread = WHOLE_CELL.subarray(3);
  return {
    variesInTime: formula.variesInTime,
    at: (point, time) => meanOver(formula, point, spread, spacing, time),
  };
}
