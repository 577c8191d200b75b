/**
 * Keeps free bodies off walls and off each other. The grid cannot show a gap of less than a cell, so points of a surface
 * that come that close may come no closer. Weakness: the contact has no friction and no rebound.
 */
import type { Grid } from "@isofront/grid";
import type { Point } from "@isofront/kernel";
import type { Body } from "./body.js";
import { cross, XYZ } from "./rotation.js";
import type { SurfacePoint } from "./survey.js";

/** In cells. */
const GAP = 1;
/** A body that still came under this share of the gap is eased back to it, by a tenth of the way in each step. */
const LEAST_GAP = 0.5;

/** A bound on the velocities of the bodies: Σ weight · velocity ≥ least. */
export interface Contact {
  readonly entries: readonly number[];
  readonly weights: readonly number[];
  readonly least: number;
}

/** Prepares to find the contacts that may bind in the next step. */
export function prepareContacts(
  grid: Grid,
  bodies: readonly Body[],
  surfaces: readonly (readonly SurfacePoint[])[],
): (dt: number) => Contact[] {
  const h = Math.min(...grid.spacing);
  const { min, max } = grid.bounds;
  const entriesOf = (n: number): number[] => [0, 1, 2, 3, 4, 5].map((k) => 6 * n + k);
  const normalOf = (other: Body, place: Point): number[] => {
    const slopes = XYZ.map((a) =>
      a < grid.dimension
        ? other.distanceAt(place.with(a, place[a] + h / 4)) -
          other.distanceAt(place.with(a, place[a] - h / 4))
        : 0,
    );
    return slopes.map((slope) => slope / (Math.hypot(...slopes) || 1));
  };
  /** What lies within two gaps of a point of a body: its distance, its normal and, if it is a body, its number. */
  const neighboursOf = (n: number, place: Point): { gap: number; normal: number[]; other?: number }[] => {
    const found: ReturnType<typeof neighboursOf> = [];
    for (const { axis, high } of grid.sides) {
      const gap = high ? max[axis] - place[axis] : place[axis] - min[axis];
      if (gap < 2 * GAP * h)
        found.push({ gap, normal: XYZ.map((a) => (a === axis ? 1 - 2 * Number(high) : 0)) });
    }
    bodies.forEach((body, other) => {
      const gap =
        other === n || body.shape.sideAround(body.startOf(place)) === 1 ? Infinity : body.distanceAt(place);
      if (gap < 2 * GAP * h) found.push({ gap, normal: normalOf(body, place), other });
    });
    return found;
  };
  const placesOf = (n: number): { arm: number[]; place: Point }[] =>
    surfaces[n]
      .map(({ place }) => bodies[n].armOf(place))
      .map((arm) => ({ arm, place: XYZ.map((a) => bodies[n].centre[a] + arm[a]) }));
  const free = bodies.flatMap((body, n) => (body.free.length > 0 ? [n] : []));
  // A body that starts on the floor stays there.
  const eased = bodies.map((_, n) =>
    free.includes(n)
      ? placesOf(n)
          .flatMap(({ place }) => neighboursOf(n, place))
          .reduce((least, { gap }) => Math.min(least, gap), LEAST_GAP * h)
      : 0,
  );
  return (dt) =>
    free.flatMap((n) =>
      placesOf(n).flatMap(({ arm, place }) =>
        neighboursOf(n, place).map(({ gap, normal, other }) => {
          const against =
            other === undefined
              ? []
              : [
                  ...normal,
                  ...cross(
                    XYZ.map((a) => bodies[other].armAlong(a, place[a])),
                    normal,
                  ),
                ];
          return {
            entries: [...entriesOf(n), ...(other === undefined ? [] : entriesOf(other))],
            weights: [...normal, ...cross(arm, normal), ...against.map((weight) => -weight)],
            least: (0.1 * Math.max(eased[n] - gap, 0) - 0.5 * Math.max(gap - GAP * h, 0)) / dt,
          };
        }),
      ),
    );
}
