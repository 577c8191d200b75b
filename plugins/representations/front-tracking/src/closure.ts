import type { ClosedSurface } from "@isofront/geometry";
import { following, type Front } from "./front.js";
import { smoothNormals } from "./local-shape.js";

/**
 * Corners of the box, as bits per axis. In 2D its outline. In 3D the six edges that part its low sides, which meet at
 * corner 0, from its high sides, which meet at corner 7.
 */
const RINGS: Record<number, readonly number[]> = { 2: [0, 1, 3, 2], 3: [1, 5, 4, 6, 2, 3] };
const LOW_SIDES = 0b010101;

/** A front closed along the sides of its box. */
export interface Closure extends ClosedSurface {
  /** The share of the box that it encloses, with flat facets and no regard to the metric. */
  readonly share: number;
  /** Whether the front meets the sides. */
  readonly hasEnds: boolean;
}

function enclosed(
  { dimension: d, points: x, bounds: { min, max } }: ClosedSurface,
  facets: Int32Array,
): number {
  const at = (corner: number, axis: number): number =>
    (x[3 * facets[corner] + axis] - min[axis]) / (max[axis] - min[axis]);
  let sum = 0;
  for (let p = 0, q = 1, r = 2; p < facets.length; p += d, q += d, r += d) {
    // By the divergence theorem: the mean x of each facet, times its shadow along x.
    if (d === 2) sum += ((at(p, 0) + at(q, 0)) * (at(q, 1) - at(p, 1))) / 2;
    else {
      const shadow =
        (at(q, 1) - at(p, 1)) * (at(r, 2) - at(p, 2)) - (at(q, 2) - at(p, 2)) * (at(r, 1) - at(p, 1));
      sum += ((at(p, 0) + at(q, 0) + at(r, 0)) * shadow) / 6;
    }
  }
  return sum;
}

/** How far round the ring a point on it lies, counted in edges of the box. */
function placeOnRing(ring: readonly number[], point: Float64Array, { domain }: Front): number {
  const shares = [...point].map((x, a) => (x - domain.min[a]) / (domain.max[a] - domain.min[a]));
  for (const [edge, from] of ring.entries()) {
    const axis = Math.log2(from ^ ring[(edge + 1) % ring.length]);
    const gaps = shares.map((share, a) => Math.abs(share - ((from >> a) & 1)));
    if (gaps.every((gap, a) => a === axis || gap === 0)) return edge + gaps[axis];
  }
  throw new Error(`The front is torn at (${point.join(", ")}).`);
}

/**
 * Adds caps in the sides of the box to a front that lies within it. In 3D they are fans that overlap and cancel, which
 * serves integrals and winding numbers. The front alone does not tell whether the box is to be counted as well, as
 * when there is none left; that is settled by which answer lies nearest to the `expected` share.
 */
export function close(front: Front, expected: number): Closure {
  const { dimension, domain, count, data, stride } = front;
  const facets = front.facets.view();
  const [points, normals] = [front.column(0, 3), smoothNormals(front)].map((own) => {
    const padded = new Float64Array(3 * (count + 2 ** dimension));
    padded.set(own);
    return padded;
  });
  for (let corner = 0; corner < 2 ** dimension; corner++)
    for (let a = 0; a < dimension; a++)
      points[3 * (count + corner) + a] = ((corner >> a) & 1 ? domain.max : domain.min)[a];
  const [lowest, highest] = [count, count + 7];

  const sides = new Uint8Array(count);
  for (let point = 0; point < count; point++) sides[point] = domain.sidesAt(data, stride * point);
  /** By how much the number of caps changes at a point, going round the ring. */
  const jumps = new Map<number, number>();
  const jump = (point: number, change: number): unknown => jumps.set(point, (jumps.get(point) ?? 0) + change);
  const fans: number[] = [];
  for (let corner = 0; corner < facets.length; corner++) {
    const p = facets[corner];
    if (sides[p] === 0) continue;
    if (dimension === 2) {
      jump(p, corner % 2 ? 1 : -1);
      continue;
    }
    const q = facets[following(corner)];
    const shared = sides[p] & sides[q];
    if (shared) fans.push(q, p, shared & LOW_SIDES ? lowest : highest);
    if (!(shared & LOW_SIDES)) continue;
    jump(p, 1);
    jump(q, -1);
  }
  const ring = RINGS[dimension];
  const ends = [...jumps].filter(([, change]) => change !== 0);
  const stops = [
    ...ring.map((corner, place) => ({ point: count + corner, place, change: 0 })),
    ...ends.map(([point, change]) => {
      return {
        point,
        change,
        place: placeOnRing(ring, points.subarray(3 * point, 3 * point + dimension), front),
      };
    }),
  ].sort((a, b) => a.place - b.place);
  const capsWith = (boxes: number): Int32Array => {
    const caps = [...fans];
    let layers = boxes;
    stops.forEach(({ point, change }, n) => {
      layers += change;
      const next = stops[(n + 1) % stops.length].point;
      const [a, b] = layers > 0 ? [point, next] : [next, point];
      for (let layer = 0; layer < Math.abs(layers); layer++)
        caps.push(...(dimension === 2 ? [a, b] : [lowest, a, b, highest, b, a]));
    });
    return Int32Array.from(caps);
  };

  const [min, max] = [domain.min, domain.max].map((corner) => [...corner.subarray(0, dimension)]);
  const closed = {
    dimension,
    bounds: { min, max },
    points,
    normals,
    front: facets,
    caps: capsWith(0),
    seams: [],
  };
  const bare = enclosed(closed, facets) + enclosed(closed, closed.caps);
  const boxes = Math.round(expected - bare);
  return { ...closed, caps: capsWith(boxes), share: bare + boxes, hasEnds: ends.length + fans.length > 0 };
}
