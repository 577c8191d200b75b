/** A look at the bodies as the case gives them, for what the grid cannot show and for what cannot be. */
import type { Grid } from "@isofront/grid";
import { formatPoint, InputError, valueAt, type Point, type Warnings } from "@isofront/kernel";
import type { Body } from "./body.js";
import type { Placement } from "./placement.js";
import { dot, XYZ } from "./rotation.js";

/** In cells: the least depth of a part that always holds a node, less round-off. */
const LEAST_DEPTH = 0.49;
/** In cells: how far a sharp edge may reach beyond a thick part. That of an airfoil is rounded off, and no more. */
const LONGEST_EDGE = 5;
/** In cells: how deep two bodies may lie in each other, and still only touch. */
const TOUCHING = 0.25;
/** In radii of curvature. */
const LONGEST_SLIP = 0.1;

/** A point of a body's surface. */
export interface SurfacePoint {
  readonly place: Point;
  /** Outward. */
  readonly normal: Point;
}

/** The points of a body's surface that are nearest to the nodes within a cell of it, in the whole domain. */
export function surfaceOf({ shape }: Body, grid: Grid, placement: Placement): SurfacePoint[] {
  const points: SurfacePoint[] = [];
  placement.forEachTile((_, { from, to }, centre) => {
    if (shape.sideAround(centre) !== 0 || Math.abs(shape.distance(centre)) > 5.5 * grid.coarsest) return;
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) {
        for (let i = from[0]; i < to[0]; i++) {
          const node = [i, j, k].map((index, a) => placement.coordinate(a, index));
          const distance = shape.distance(node);
          if (Math.abs(distance) >= grid.coarsest) continue;
          const gradient = shape.gradient(node);
          const normal = gradient.map((part) => part / Math.hypot(...gradient));
          const near = node.map((x, a) => x - distance * normal[a]);
          const rest = shape.distance(near);
          // On a ridge the normal may point along the part.
          if (Math.abs(rest) > 0.5 * Math.abs(distance) + 1e-6 * grid.coarsest) continue;
          const place = near.map((x, a) => x - rest * normal[a]);
          const isWithin = grid.axes.every(
            (a) => grid.periodic[a] || (place[a] >= grid.bounds.min[a] && place[a] <= grid.bounds.max[a]),
          );
          if (isWithin && place.every(Number.isFinite)) points.push({ place, normal });
        }
      }
    }
  });
  return points;
}

/** Refuses a body with a part under one cell thick, such as a plate. The flow would pass through it. */
export function refuseThinParts(
  { shape, shapePath }: Body,
  grid: Grid,
  surface: readonly SurfacePoint[],
): void {
  const isThick = ({ place, normal }: SurfacePoint): boolean => {
    const cell = Math.hypot(...grid.axes.map((a) => normal[a] * grid.spacing[a]));
    return [1, 2].every(
      (k) => shape.value(XYZ.map((a) => place[a] - k * LEAST_DEPTH * cell * normal[a])) < 0,
    );
  };
  const size = LONGEST_EDGE * grid.coarsest;
  const binOf = (place: Point): string => place.map((x) => Math.floor(x / size)).join();
  const thick = new Map<string, Point[]>();
  const thin: SurfacePoint[] = [];
  for (const point of surface) {
    const { place, normal } = point;
    // Newton's method may stop at a least value that is no surface.
    const isSurface = shape.value(XYZ.map((a) => place[a] - 1e-3 * grid.coarsest * normal[a])) < 0;
    if (isThick(point)) {
      if (!thick.has(binOf(place))) thick.set(binOf(place), []);
      thick.get(binOf(place))!.push(place);
    } else if (isSurface) thin.push(point);
  }
  const offsets = grid.axes.reduce(
    (all, a) => all.flatMap((offset) => [-1, 0, 1].map((k) => offset.with(a, k * size))),
    [[0, 0, 0]],
  );
  const isEdge = ({ place }: SurfacePoint): boolean =>
    offsets.some((offset) =>
      thick
        .get(binOf(place.map((x, a) => x + offset[a])))
        ?.some((other) => Math.hypot(...other.map((x, a) => x - place[a])) < size),
    );
  const lost = thin.find((point) => !isEdge(point));
  if (!lost) return;
  const where = formatPoint(lost.place.slice(0, grid.dimension));
  throw new InputError(
    `the part at ${where} is thinner than a cell, so the flow would pass through it. Use more cells, or thicken it`,
    shapePath,
  );
}

export function refuseOverlaps(
  bodies: readonly Body[],
  grid: Grid,
  surfaces: readonly (readonly SurfacePoint[])[],
): void {
  const depth = TOUCHING * Math.min(...grid.spacing);
  bodies.forEach((body, n) => {
    for (const other of bodies.filter((each) => each !== body)) {
      // Just beneath the surface, so that two bodies of one shape are found too.
      const beneath = ({ place, normal }: SurfacePoint): Point =>
        XYZ.map((a) => place[a] - depth * normal[a]);
      const shared = surfaces[n].find(
        (point) => other.shape.value(beneath(point)) < 0 && other.shape.distance(beneath(point)) < -depth / 2,
      );
      if (!shared) continue;
      const where = formatPoint(shared.place.slice(0, grid.dimension));
      throw new InputError(
        `it overlaps "${other.name}" at ${where}. Part them, or make them one body by a union`,
        body.shapePath,
      );
    }
  });
}

/** A surface that does not move cannot let fluid through. */
export function refuseCrossingBelt(
  { options, path }: Body,
  surface: readonly SurfacePoint[],
  times: readonly number[],
): void {
  const { surfaceVelocity } = options;
  if (!surfaceVelocity) return;
  let [across, whole] = [0, 0];
  for (const time of times) {
    for (const { place, normal } of surface) {
      const velocity = XYZ.map((a) => valueAt(surfaceVelocity[a] ?? 0, place, time));
      across += Math.abs(dot(velocity, normal));
      whole += Math.hypot(...velocity);
    }
  }
  if (!(across <= 0.1 * whole))
    throw new InputError(
      "expected a finite velocity along the surface, and none through it. To move the body, give velocity",
      [...path, "surfaceVelocity"],
    );
}

/** The mass of a free body is that of what lies in the domain. It may be halved by a plane of symmetry, and must then stay on it. */
export function refuseCutOffBody(
  { shape, free, shapePath }: Body,
  grid: Grid,
  surface: readonly SurfacePoint[],
): void {
  for (const { name, axis, high } of grid.sides) {
    if (!free.some((n) => (n < 3 ? n === axis : n - 3 !== axis))) continue;
    const beyond =
      (high ? grid.bounds.max[axis] : grid.bounds.min[axis]) +
      (high ? TOUCHING : -TOUCHING) * grid.spacing[axis];
    const isCut = ({ place, normal }: SurfacePoint): boolean =>
      Math.abs(place[axis] - beyond) < 2 * grid.coarsest &&
      shape.value(
        XYZ.map((a) => (a === axis ? beyond : place[a] - LEAST_DEPTH * grid.coarsest * normal[a])),
      ) < 0;
    if (surface.some(isCut))
      throw new InputError(
        `a free body must lie within the domain, and this one reaches through ${name}. Move it off that side, or lock the freedoms that cross it`,
        shapePath,
      );
  }
}

/** Slip on a curved surface is right only while its length is well under the radius. */
export function warnOfLongSlip(
  { name, shape, slipLength }: Body,
  grid: Grid,
  surface: readonly SurfacePoint[],
  warnings: Warnings,
): void {
  if (slipLength === 0) return;
  const h = grid.coarsest;
  const bendAt = ({ place }: SurfacePoint): number =>
    grid.axes.reduce(
      (sum, a) =>
        sum +
        [-1, 1].reduce(
          (both, k) => both + shape.distance(place.with(a, place[a] + k * h)) - shape.distance(place),
          0,
        ),
      0,
    ) /
    h ** 2;
  const curvature = surface.reduce((total, point) => total + Math.abs(bendAt(point)), 0) / surface.length;
  if (slipLength * curvature > LONGEST_SLIP)
    warnings.raise({
      id: `slip of ${name}`,
      what: `the slip length of "${name}" is over a tenth of its radius of curvature, and its friction may then be wrong by a tenth or more on any grid`,
      cure: "Use a shorter slipLength, or treat its forces as estimates.",
    });
}
