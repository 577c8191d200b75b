/**
 * Keeps free bodies off walls and off each other. The grid cannot show a narrow gap, so points of a surface that come within
 * one may come no closer. Weakness: the contact has no friction and no rebound.
 */
import type { Grid } from "@isofront/grid";
import { formatPoint, InputError, type Point, type Warnings } from "@isofront/kernel";
import type { Body } from "./body.js";
import { cross, dot, times, XYZ, type Vector } from "./rotation.js";
import type { SurfacePoint } from "./survey.js";

/** A body that still came under this share of the gap is eased back to it, by a tenth of the way in each step. */
const LEAST_SHARE = 0.9;
/** Two surfaces face each other if the cosine between their normals is under this. Otherwise a corner touches. */
const FACING = -0.9;
const MOST_LIFTS = 200;

/** A bound on the velocities of the bodies: Σ weight · velocity ≥ least. */
export interface Contact {
  /** The same from step to step, for one point and what it is near. */
  readonly key: number;
  readonly entries: readonly number[];
  readonly weights: readonly number[];
  readonly least: number;
}

/** A side of the domain or another body, as a point sees it. */
interface Neighbour {
  /** Below 6 for a side, and from there on for the bodies. */
  readonly number: number;
  readonly distance: number;
  /** The gap to keep. */
  readonly gap: number;
  readonly normal: Vector;
  readonly body?: number;
}

type Surfaces = readonly (readonly SurfacePoint[])[];

const entriesOf = (n: number): number[] => [0, 1, 2, 3, 4, 5].map((k) => 6 * n + k);

function normalOf(body: Body, place: Point, { dimension, spacing }: Grid): Vector {
  const at = (a: number, k: number): number =>
    body.distanceAt(place.with(a, place[a] + (k * spacing[a]) / 4));
  const slopes = XYZ.map((a) => (a < dimension ? (at(a, 1) - at(a, -1)) / spacing[a] : 0));
  return slopes.map((slope) => slope / (Math.hypot(...slopes) || 1));
}

/** What lies within a cell beyond the gap, from a point of body n. Between bodies the gap is such that no cell is cut by both. */
function neighboursOf(grid: Grid, bodies: readonly Body[], n: number, place: Point): Neighbour[] {
  const found: Neighbour[] = [];
  for (const { axis, high } of grid.sides) {
    const gap = grid.spacing[axis];
    const distance = high ? grid.bounds.max[axis] - place[axis] : place[axis] - grid.bounds.min[axis];
    if (distance < 2 * gap)
      found.push({
        number: 2 * axis + Number(high),
        distance,
        gap,
        normal: XYZ.map((a) => (a === axis ? 1 - 2 * Number(high) : 0)),
      });
  }
  const gap = 1.15 * Math.hypot(...grid.spacing);
  bodies.forEach((other, body) => {
    if (body === n || other.shape.sideAround(other.startOf(place)) === 1) return;
    const distance = other.distanceAt(place);
    if (distance < gap + grid.coarsest)
      found.push({ number: 6 + body, distance, gap, normal: normalOf(other, place, grid), body });
  });
  return found;
}

/** The points of a free body that are near something. */
function nearPoints(
  grid: Grid,
  bodies: readonly Body[],
  surfaces: Surfaces,
  n: number,
): { key: number; point: SurfacePoint; arm: Vector; place: Point; neighbour: Neighbour }[] {
  return (bodies[n].free.length > 0 ? surfaces[n] : []).flatMap((point, m) => {
    const arm = bodies[n].armOf(point.place);
    const place = XYZ.map((a) => bodies[n].centre[a] + arm[a]);
    return neighboursOf(grid, bodies, n, place).map((neighbour) => ({
      key: (m * bodies.length + n) * (6 + bodies.length) + neighbour.number,
      point,
      arm,
      place,
      neighbour,
    }));
  });
}

/** Moves free bodies out to the gap, and returns how far. With no fluid beneath it, a cork would stay on the floor for good. */
export function liftOffContacts(
  grid: Grid,
  bodies: readonly Body[],
  surfaces: Surfaces,
  warnings: Warnings,
): Vector[] {
  const given = bodies.map(({ centre }) => centre);
  for (let turn = 0, isClear = false; turn < MOST_LIFTS && !isClear; turn++) {
    isClear = true;
    bodies.forEach((body, n) => {
      const ways = nearPoints(grid, bodies, surfaces, n).map(({ neighbour: { distance, gap, normal } }) => {
        const way = normal.map((part, a) => (body.free.includes(a) ? part : 0));
        const reach = dot(way, normal);
        return way.map((part) =>
          reach > 0.1 && distance < LEAST_SHARE * gap ? (part * (gap - distance)) / reach : 0,
        );
      });
      const longest = ways.reduce((best, way) => (dot(way, way) > dot(best, best) ? way : best), [0, 0, 0]);
      body.centre = body.centre.map((x, a) => x + longest[a]);
      isClear &&= dot(longest, longest) === 0;
    });
    if (turn === MOST_LIFTS - 1 && !isClear)
      throw new InputError(
        "the free bodies are wedged in: each needs a gap of two cells to what it may move towards. Use more cells, or lock that freedom",
      );
  }
  return bodies.map(({ name, centre }, n) => {
    const lift = centre.map((x, a) => x - given[n][a]);
    if (lift.some(Boolean))
      warnings.raise({
        id: `lift of ${name}`,
        what: `the free body "${name}" starts ${formatPoint(lift.slice(0, grid.dimension))} from its given place, since the grid needs a gap between it and what it touches`,
        cure: "Place it a cell from the sides and two from other bodies, or use more cells.",
      });
    return lift;
  });
}

/** Prepares to find the contacts that may bind in a step. */
export function prepareContacts(
  grid: Grid,
  bodies: readonly Body[],
  surfaces: Surfaces,
): (dt: number) => Contact[] {
  return (dt) =>
    bodies.flatMap(({ rotation, free }, n) =>
      nearPoints(grid, bodies, surfaces, n).flatMap(
        ({ key, point, arm, place, neighbour: { distance, gap, normal, body } }) => {
          // A point beside the true contact of a smooth surface must not act as a bump, which would spin a ball.
          const own = times(rotation, point.normal);
          const weights = [...normal, ...(dot(own, normal) < FACING ? cross(own, arm) : cross(arm, normal))];
          // A wall that a body is locked to slide along leaves a contact nothing to act on.
          if (free.every((k) => Math.abs(weights[k]) < 0.1 * (k < 3 ? 1 : Math.hypot(...arm)))) return [];
          const against =
            body === undefined
              ? []
              : [
                  ...normal,
                  ...cross(
                    XYZ.map((a) => bodies[body].armAlong(a, place[a])),
                    normal,
                  ),
                ];
          return {
            key,
            entries: [...entriesOf(n), ...(body === undefined ? [] : entriesOf(body))],
            weights: [...weights, ...against.map((weight) => -weight)],
            least: (0.1 * Math.max(LEAST_SHARE * gap - distance, 0) - 0.5 * Math.max(distance - gap, 0)) / dt,
          };
        },
      ),
    );
}
