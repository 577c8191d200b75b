/** Shapes on a periodic domain: what leaves by one side comes in by the other. */
import type { Bounds, Formula, Mesh, Point } from "@isofront/kernel";
import { sidesOf } from "./extent.js";

/** Points along each axis at which the sides of the domain are compared, by dimension. */
const SAMPLES = [1, 1024, 96];
/** Copies of a body count out to this share of a period beyond the domain. */
const IMAGE_MARGIN = 0.2;

/** The length of the domain along each axis that is periodic and straight, and 0 along the others. */
export function periodsOf({ bounds, periodic, metric }: Mesh): number[] {
  const isStraight = metric === "cartesian" || metric === "axisymmetric";
  return sidesOf(bounds).map((length, axis) => (isStraight && periodic?.[axis] ? length : 0));
}

/**
 * The periods by which a body repeats. One that is a period long and covers both sides, or has its middle outside the
 * domain, was drawn large to stand for a layer or a half-space, and is cut.
 */
export function periodsFor(extent: Bounds, mesh: Mesh): number[] {
  return periodsOf(mesh).map((period, axis) => {
    const [low, high] = [extent.min, extent.max].map((ends) => (ends[axis] - mesh.bounds.min[axis]) / period);
    const isCut = high - low > 1 - 2e-6 && ((low < 2e-6 && high > 1 - 2e-6) || Math.abs(low + high - 1) > 1);
    return isCut ? 0 : period;
  });
}

/** The shifts that bring a copy of a body into the domain, or near to it. */
export function imagesOf(extent: Bounds, periods: readonly number[], domain: Bounds): number[][] {
  return periods.reduce<number[][]>(
    (shifts, period, axis) => {
      const turns = (from: number, to: number): number => (period ? (to - from) / period : 0);
      const first = turns(extent.max[axis], domain.min[axis] - IMAGE_MARGIN * period);
      const last = turns(extent.min[axis], domain.max[axis] + IMAGE_MARGIN * period);
      const length = Math.max(1, Math.floor(last) - Math.ceil(first) + 1);
      const own = Array.from({ length }, (_, n) => (Math.ceil(first) + n) * period);
      return shifts.flatMap((shift) => own.map((along) => [...shift, along]));
    },
    [[]],
  );
}

/** The offset from a centre to a coordinate, to the nearest copy of the centre if there is a period. */
export function nearestOffset(offset: number, period: number): number {
  return period ? offset - period * Math.round(offset / period) : offset;
}

function pointsOnSide({ min, max }: Bounds, axis: number): number[][] {
  const count = SAMPLES[min.length - 1];
  return Array.from({ length: count ** (min.length - 1) }, (_, n) =>
    min.map((low, a) => {
      const index = Math.floor(n / count ** (a - Number(a > axis))) % count;
      return a === axis ? low : low + ((index + 0.5) / count) * (max[a] - low);
    }),
  );
}

/**
 * Wraps a formula along each periodic axis on whose two sides it disagrees, if it describes something that ends within
 * a period beyond them, as a drop does. A layer such as y − 0.5 does not, and keeps a second front at the seam.
 */
export function wrapFormula(formula: Formula, mesh: Mesh): Formula {
  return periodsOf(mesh).reduce((inner, period, axis): Formula => {
    if (!period) return inner;
    const shifted = (point: Point, turns: number): Point => point.with(axis, point[axis] + turns * period);
    const side = pointsOnSide(mesh.bounds, axis);
    const valuesAt = (turns: number): number[] => side.map((point) => inner.at(shifted(point, turns), 0));
    const [low, high] = [valuesAt(0), valuesAt(1)];
    const roundOff = 1e-9 * low.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (!low.some((value, n) => value < 0 !== high[n] < 0 && Math.abs(value - high[n]) > roundOff))
      return inner;
    const beyond = [...valuesAt(-1), ...valuesAt(2)];
    const join = beyond.every((value) => value > 0)
      ? Math.min
      : beyond.every((value) => value < 0) && Math.max;
    if (!join) return inner;
    // As with a body, what runs from one side to the other is cut.
    const within = [low, valuesAt(1 / 3), valuesAt(2 / 3), high];
    if (side.some((_, n) => within.every((values) => values[n] < 0 !== beyond[0] < 0))) return inner;
    return {
      variesInTime: inner.variesInTime,
      at: (point, time) =>
        join(inner.at(point, time), inner.at(shifted(point, -1), time), inner.at(shifted(point, 1), time)),
    };
  }, formula);
}
