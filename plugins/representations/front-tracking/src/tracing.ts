/** Makes a front from values on the grid. */
import { DisjointSets, type ClosedSurface } from "@isofront/geometry";
import type { Formula } from "@isofront/kernel";
import { bothSides } from "./domain.js";
import { NORMAL, normalise, type Front } from "./front.js";

/** Replaces a front by a contour, joined across periodic sides. Its states are zero. */
export function loadContour(
  front: Front,
  { dimension, points, normals, front: facets, seams }: ClosedSurface,
): void {
  const count = points.length / 3;
  const same = new DisjointSets(count);
  same.join(seams, 2);
  front.load(
    new Float64Array(front.stride * count),
    facets.map((point) => same.rootOf(point)),
  );
  front.setColumn(0, 3, points);
  // In 1D the points rise in x, and lead in and out by turns.
  if (dimension === 1)
    front.setColumn(
      NORMAL,
      1,
      Array.from({ length: count }, (_, n) => (n % 2 ? 1 : -1)),
    );
  else front.setColumn(NORMAL, 3, normals);
  front.compact();
  front.findEnds();
}

/** A root between two places where a function has opposite signs, by false position with the Illinois rule. */
function rootWithin(reach: number, valueAt: (offset: number) => number): number {
  let [a, b] = [-reach, reach];
  let [atA, atB] = [valueAt(a), valueAt(b)];
  if (!(atA < 0 && atB >= 0 && atB - atA < Infinity)) return 0;
  const negligible = 1e-10 * (atB - atA);
  for (let turn = 0; turn < 30 && Math.abs(atB) > negligible; turn++) {
    const c = (a * atB - b * atA) / (atB - atA);
    const atC = valueAt(c);
    if (Number.isNaN(atC)) return 0;
    if (atC < 0 === atB < 0) atA /= 2;
    else [a, atA] = [b, atB];
    [b, atB] = [c, atC];
  }
  return b;
}

/** Moves each point along its normal on to the zero of a function, if that lies within `reach`. Ends stay on their sides. */
export function projectOnTo(front: Front, shape: Formula, time: number, reach: number): void {
  const { data, stride, dimension, domain } = front;
  const direction = new Float64Array(3);
  const probe = Array<number>(dimension).fill(0);
  for (let point = 0, at = 0; point < front.count; point++, at += stride) {
    for (let a = 0; a < 3; a++)
      direction[a] = front.sidesOf(point) & bothSides(a) ? 0 : data[at + NORMAL + a];
    normalise(direction);
    const offset = rootWithin(reach, (along) => {
      for (let a = 0; a < dimension; a++) probe[a] = domain.within(a, data[at + a] + along * direction[a]);
      return shape.at(probe, time);
    });
    for (let a = 0; a < dimension; a++) data[at + a] += offset * direction[a];
    front.confine(point);
  }
}

/** Tangents that are less aligned than this may meet at a corner. */
const SHARP = 0.85;

/**
 * Puts back the corners of a 2D shape that a contour cuts off. One lies where the shape's tangents at the two ends of a
 * bond meet, if that place is on the shape, as it is not beside a smooth bend.
 */
export function restoreCorners(front: Front, shape: Formula, time: number, cellSize: number): void {
  const { domain, stride } = front;
  const valueAt = (x: number, y: number): number =>
    shape.at([domain.within(0, x), domain.within(1, y)], time);
  const step = 1e-5 * cellSize;
  const slopes = Array.from({ length: front.count }, (_, point) => {
    const [x, y] = front.data.subarray(stride * point);
    const [dx, dy] = [
      valueAt(x + step, y) - valueAt(x - step, y),
      valueAt(x, y + step) - valueAt(x, y - step),
    ];
    const size = Math.hypot(dx, dy);
    return { x, y, nx: dx / size, ny: dy / size, steepness: size / (2 * step) };
  });
  for (let i = front.facets.length - 2; i >= 0; i -= 2) {
    const [p, q] = front.facets.values.subarray(i);
    const [a, b] = [slopes[p], slopes[q]];
    if (!(a.nx * b.nx + a.ny * b.ny < SHARP) || front.sidesOf(p) || front.sidesOf(q)) continue;
    const [ex, ey] = [front.gap(p, q, 0), front.gap(p, q, 1)];
    const along = (ex * b.nx + ey * b.ny) / (a.nx * b.ny - a.ny * b.nx);
    const [x, y] = [a.x - along * a.ny, a.y + along * a.nx];
    const height = Math.abs(along * (ex * a.nx + ey * a.ny)) / front.length(p, q);
    if (!(along > 0 && along < 2 * cellSize && Math.abs(valueAt(x, y)) < 0.2 * height * a.steepness))
      continue;
    const corner = front.addBetween(p, q, 0.5);
    front.data.set([x, y], stride * corner);
    front.confine(corner);
    front.facets.values[i + 1] = corner;
    front.addFacet(corner, q);
  }
}
