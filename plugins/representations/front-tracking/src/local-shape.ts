/** Normals, curvature, and the curved front between the points. */
import { bothSides, sideBit } from "./domain.js";
import { dot, following, NORMAL, normalise, preceding, SIDES, type Front } from "./front.js";

/** An edge that turns this many times more at one end than at the other is a straight one that leads to a corner. */
const LOPSIDED = 30;
const LOW_X = sideBit(0, false);

/**
 * The normal of the secant through a point's neighbours (2D) or of their mean plane (3D), with each neighbour first
 * inverted in the point: e becomes e/|e|². That makes it exact on circles and spheres however uneven the spacing
 * (after Max). Second order on curves; on irregular triangles, first. At a wall it is that of the mirrored front,
 * unless the wall has a contact angle.
 */
export function findNormals(front: Front): void {
  const { data, stride, dimension, count, domain } = front;
  if (dimension === 1) return;
  const facets = front.facets.view();
  for (let at = NORMAL; at < stride * count; at += stride) data[at] = data[at + 1] = data[at + 2] = 0;
  const add = (point: number, x: number, y: number, z: number, size: number): void => {
    if (size === 0) return;
    const weight = 1 / size;
    data[stride * point + NORMAL] += weight * x;
    data[stride * point + NORMAL + 1] += weight * y;
    data[stride * point + NORMAL + 2] += weight * z;
  };
  for (let first = 0; first < facets.length; first += dimension) {
    const p = facets[first];
    const q = facets[first + 1];
    const ex = front.gap(p, q, 0);
    const ey = front.gap(p, q, 1);
    if (dimension === 2) {
      add(p, ey, -ex, 0, ex * ex + ey * ey);
      add(q, ey, -ex, 0, ex * ex + ey * ey);
      continue;
    }
    const r = facets[first + 2];
    const ez = front.gap(p, q, 2);
    const fx = front.gap(p, r, 0);
    const fy = front.gap(p, r, 1);
    const fz = front.gap(p, r, 2);
    const x = ey * fz - ez * fy;
    const y = ez * fx - ex * fz;
    const z = ex * fy - ey * fx;
    const pq = ex * ex + ey * ey + ez * ez;
    const pr = fx * fx + fy * fy + fz * fz;
    const qr = (ex - fx) * (ex - fx) + (ey - fy) * (ey - fy) + (ez - fz) * (ez - fz);
    add(p, x, y, z, pq * pr);
    add(q, x, y, z, pq * qr);
    add(r, x, y, z, pr * qr);
  }
  for (let at = 0; at < stride * count; at += stride) {
    const walls = data[at + SIDES] & domain.mirrors;
    for (let a = 0; walls && a < 3; a++) if (walls & bothSides(a)) data[at + NORMAL + a] = 0;
    normalise(data, at + NORMAL);
  }
  if (domain.wetted) continueNormals(front);
}

/** An end on a wall with a contact angle takes its inner neighbours' normals, each reflected along their edge. That is exact on spheres. */
function continueNormals(front: Front): void {
  const { data, stride, dimension, domain } = front;
  const facets = front.facets.view();
  const sums = new Map<number, Float64Array>();
  for (let corner = 0; corner < facets.length; corner++) {
    const end = facets[corner];
    if (!(front.sidesOf(end) & domain.wetted)) continue;
    for (const other of dimension === 2 ? [corner ^ 1] : [following(corner), preceding(corner)]) {
      const inner = facets[other];
      const squared = front.length(inner, end) ** 2;
      if (front.sidesOf(inner) & domain.wetted || squared === 0) continue;
      if (!sums.has(end)) sums.set(end, new Float64Array(3));
      const turn = (2 * rise(front, inner, end)) / squared;
      for (let a = 0; a < 3; a++)
        sums.get(end)![a] += data[stride * inner + NORMAL + a] - turn * front.gap(inner, end, a);
    }
  }
  for (const [end, normal] of sums) {
    for (let a = 0; a < 3; a++) if (front.sidesOf(end) & domain.mirrors & bothSides(a)) normal[a] = 0;
    normalise(normal);
    data.set(normal, stride * end + NORMAL);
  }
}

/** How far `q` lies above the tangent plane at `p`. */
function rise(front: Front, p: number, q: number): number {
  const { data } = front;
  const at = front.stride * p + NORMAL;
  return (
    front.gap(p, q, 0) * data[at] + front.gap(p, q, 1) * data[at + 1] + front.gap(p, q, 2) * data[at + 2]
  );
}

/**
 * The sum of the principal curvatures, κ = −2(d − 1) Σ w (e·n) / Σ w |e|² over the edges e from each point, with
 * w = 1/|e| on curves and the cotangent weights on triangles. Exact on circles and spheres.
 * Edges count as no shorter than `shortest` on average, which bounds its eigenvalues by 4(d − 1)/shortest².
 */
export function findCurvatures(front: Front, shortest: number, revolutions: number): Float64Array {
  const { data, stride, dimension, count } = front;
  const facets = front.facets.view();
  const rises = new Float64Array(count);
  const squares = new Float64Array(count);
  const weights = new Float64Array(count);
  const add = (p: number, q: number, weight: number, squared: number): void => {
    rises[p] += weight * rise(front, p, q);
    rises[q] += weight * rise(front, q, p);
    squares[p] += weight * squared;
    squares[q] += weight * squared;
    weights[p] += weight;
    weights[q] += weight;
  };
  const opposite = new Float64Array(3);
  const normal = new Float64Array(3);
  for (let first = 0; dimension > 1 && first < facets.length; first += dimension) {
    if (dimension === 2) {
      const length = front.length(facets[first], facets[first + 1]);
      if (length > 0) add(facets[first], facets[first + 1], 1 / length, length * length);
      continue;
    }
    front.areaNormal(facets[first], facets[first + 1], facets[first + 2], normal);
    const twiceArea = Math.sqrt(dot(normal, normal));
    for (let c = 0; c < 3; c++)
      opposite[c] = front.length(facets[following(first + c)], facets[preceding(first + c)]) ** 2;
    for (let c = 0; c < 3 && twiceArea > 0; c++) {
      const cotangent = (opposite[0] + opposite[1] + opposite[2] - 2 * opposite[c]) / (2 * twiceArea);
      add(facets[following(first + c)], facets[preceding(first + c)], cotangent, opposite[c]);
    }
  }
  for (let point = 0; point < count; point++) {
    const spread = Math.max(squares[point], weights[point] * shortest * shortest);
    const bend = spread > 0 ? (-2 * (dimension - 1) * rises[point]) / spread : 0;
    const radius = data[stride * point];
    // The normal lies along the axis, or along a wall round it. There take the mean over the ring of half an edge.
    const isInnermost = radius === 0 || (front.sidesOf(point) & front.domain.mirrors & LOW_X) !== 0;
    const around = isInnermost
      ? bend / (1 + 4 * radius * Math.sqrt(weights[point] / spread || 0))
      : data[stride * point + NORMAL] / Math.max(radius, shortest / 2);
    rises[point] = revolutions > 0 ? bend + revolutions * around : bend;
  }
  return rises;
}

/**
 * Adds to `offset` how far the curved front lies from a flat facet, on account of the edge from `p` to `q`, at the point
 * where those two have the weights `u` and `v`. It is the cubic that meets their normals, scaled to follow a circle.
 */
export function addBulge(
  front: Front,
  p: number,
  q: number,
  u: number,
  v: number,
  offset: Float64Array,
  at = 0,
): void {
  const { data, stride } = front;
  const scale = u * v * (1 + (3 / 8) * (1 - front.alignment(p, q)));
  const atP = rise(front, p, q);
  const atQ = rise(front, q, p);
  const most = LOPSIDED * Math.min(Math.abs(atP), Math.abs(atQ));
  const alongP = (-scale * (1 + u - v) * Math.max(-most, Math.min(atP, most))) / 2;
  const alongQ = (-scale * (1 + v - u) * Math.max(-most, Math.min(atQ, most))) / 2;
  for (let a = 0; a < 3; a++)
    offset[at + a] += alongP * data[stride * p + NORMAL + a] + alongQ * data[stride * q + NORMAL + a];
}

/** Adds the point at the share `t` of the curved edge from `p` to `q`, on the given sides of the domain. */
export function addOnArc(front: Front, p: number, q: number, t: number, sides = 0): number {
  const added = front.addBetween(p, q, t);
  addBulge(front, p, q, 1 - t, t, front.data, front.stride * added);
  front.data[front.stride * added + SIDES] = sides;
  front.confine(added);
  return added;
}

/** The normals as three numbers each, and zero at the corners of curves, where they say nothing about the bonds. */
export function smoothNormals(front: Front): Float64Array {
  const normals = front.column(NORMAL, 3);
  const facets = front.facets.view();
  for (let end = 0; front.dimension === 2 && end < facets.length; end++) {
    const p = facets[end];
    const q = facets[end ^ 1];
    const least = Math.max(LOPSIDED * Math.abs(rise(front, q, p)), 0.1 * front.length(p, q));
    if (Math.abs(rise(front, p, q)) > least) normals.fill(0, 3 * p, 3 * p + 3);
  }
  return normals;
}
