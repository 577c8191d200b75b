/** Means over the faces of a boundary, for formulas that may jump within one. */
import type { Formula, Point } from "@isofront/kernel";
import type { Side } from "./ghosts.js";
import type { Grid } from "./grid.js";

/** An interval is halved until two rules agree to this share of the function's size. */
const TOLERANCE = 1e-4;
/** How often at most, by the number of axes along the side. In 3D the errors along an inlet's edge average out. */
const MOST_HALVINGS = [0, 24, 8];
/** The outermost samples lie this share of a face within it, so that a jump on its very edge does not count. */
const INSET = 1e-9;

/** The mean of f over [0, 1], by Simpson's adaptive rule. */
function adaptiveMean(f: (x: number) => number, halvings: number): number {
  const refine = (
    from: number,
    to: number,
    low: number,
    middle: number,
    high: number,
    left: number,
  ): number => {
    const half = (from + to) / 2;
    const [lower, upper] = [f((from + half) / 2), f((half + to) / 2)];
    const coarse = (low + 4 * middle + high) / 6;
    const fine = (low + 4 * lower + 2 * middle + 4 * upper + high) / 12;
    const size = Math.max(Math.abs(low), Math.abs(middle), Math.abs(high));
    if (left === 0 || !(Math.abs(fine - coarse) > TOLERANCE * size)) return fine + (fine - coarse) / 15;
    return (
      (refine(from, half, low, lower, middle, left - 1) + refine(half, to, middle, upper, high, left - 1)) / 2
    );
  };
  return refine(0, 1, f(INSET), f(0.5), f(1 - INSET), halvings);
}

/** The formula that gives, at the centre of a face on a side, the mean of another over the area of that face. */
export function meanOverFaces(grid: Grid, { axis }: Side, formula: Formula): Formula {
  const along = grid.axes.filter((a) => a !== axis);
  const isRing = grid.revolutions > 0 && axis !== 0;
  const mean = (centre: Point, point: number[], time: number, depth: number): number => {
    if (depth === along.length) return formula.at(point, time) * (isRing ? point[0] / centre[0] : 1);
    const a = along[depth];
    return adaptiveMean((x) => {
      point[a] = centre[a] + (x - 0.5) * grid.spacing[a];
      return mean(centre, point, time, depth + 1);
    }, MOST_HALVINGS[along.length]);
  };
  return { variesInTime: formula.variesInTime, at: (centre, time) => mean(centre, [...centre], time, 0) };
}
