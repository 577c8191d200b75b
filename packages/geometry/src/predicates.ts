/** Exact answers to which side of a facet a point is on. Ties are broken as if the points were slightly moved. */
import type { Surface } from "@isofront/kernel";
import { orient2d, orient3d } from "robust-predicates";

/** A surface whose points may be padded with further numbers. */
export interface Facets extends Surface {
  /** The numbers per point in `points`. The dimension by default. */
  readonly stride?: number;
}

/** The corners of each facet in turn, nine numbers to a facet, with zeros for what a segment lacks. */
export function cornersOf({ dimension, points, facets, stride = dimension }: Facets): Float64Array {
  const count = facets.length / dimension;
  const corners = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    for (let corner = 0; corner < dimension; corner++) {
      const from = stride * facets[dimension * facet + corner];
      for (let a = 0; a < dimension; a++) corners[9 * facet + 3 * corner + a] = points[from + a];
    }
  }
  return corners;
}

/** Twice the area of abc, positive if it runs anticlockwise. The library's y points down, hence the minus. */
function turn(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  return -orient2d(ax, ay, bx, by, cx, cy);
}

/** Where a line along x passes through a facet. */
export class Piercing {
  x = 0;

  /**
   * The line is taken to be at (y + ε, z + ε²), so that it meets exactly one of the facets round an edge or a corner.
   * @returns 1 if it enters the inside there as x grows, −1 if it leaves, and 0 if it misses.
   */
  test(c: Float64Array, at: number, dimension: number, y: number, z: number): number {
    const ay = c[at + 1];
    const by = c[at + 4];
    if (dimension === 2) {
      if (ay > y === by > y) return 0;
      this.x = c[at] + ((y - ay) / (by - ay)) * (c[at + 3] - c[at]);
      return ay > y ? 1 : -1;
    }
    const az = c[at + 2];
    const bz = c[at + 5];
    const cy = c[at + 7];
    const cz = c[at + 8];
    const u = turn(by, bz, cy, cz, y, z);
    const v = turn(cy, cz, ay, az, y, z);
    const sense = Math.sign(u || bz - cz || cy - by);
    if (sense === 0 || sense !== Math.sign(v || cz - az || ay - cy)) return 0;
    const w = turn(ay, az, by, bz, y, z);
    if (sense !== Math.sign(w || az - bz || by - ay)) return 0;
    this.x = c[at] + (v * (c[at + 3] - c[at]) + w * (c[at + 6] - c[at])) / (u + v + w);
    return -sense;
  }
}

/** Whether ijk runs anticlockwise, with ties settled by simulation of simplicity (after Edelsbrunner and Mücke). */
function isAnticlockwise(p: Float64Array, i: number, j: number, k: number): boolean {
  if (i > j) return !isAnticlockwise(p, j, i, k);
  if (j > k) return !isAnticlockwise(p, i, k, j);
  const area = turn(p[i], p[i + 1], p[j], p[j + 1], p[k], p[k + 1]);
  return (area || p[k] - p[j] || p[j + 1] - p[k + 1] || p[i] - p[k] || 1) > 0;
}

function side(p: Float64Array, a: number, b: number, c: number, d: number): number {
  // prettier-ignore
  return Math.sign(orient3d(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2],
  ));
}

/** Whether an edge of one triangle passes through the other, or through its border. */
function pierces({ points, facets, stride = 3 }: Facets, first: number, second: number): boolean {
  const a = stride * facets[second];
  const b = stride * facets[second + 1];
  const c = stride * facets[second + 2];
  let p = stride * facets[first + 2];
  let before = side(points, a, b, c, p);
  for (let corner = 0; corner < 3; corner++) {
    const q = stride * facets[first + corner];
    const now = side(points, a, b, c, q);
    if (before * now < 0) {
      const u = side(points, p, q, a, b);
      const v = side(points, p, q, b, c);
      const w = side(points, p, q, c, a);
      if (Math.min(u, v, w) >= 0 || Math.max(u, v, w) <= 0) return true;
    }
    p = q;
    before = now;
  }
  return false;
}

/** Whether two facets pass through each other. Those that share a point do not count. */
export function facetsCross(surface: Facets, one: number, other: number): boolean {
  const { dimension, points, facets, stride = dimension } = surface;
  const first = dimension * one;
  const second = dimension * other;
  for (let i = 0; i < dimension; i++)
    for (let j = 0; j < dimension; j++) if (facets[first + i] === facets[second + j]) return false;
  if (dimension === 3) return pierces(surface, first, second) || pierces(surface, second, first);
  const a = stride * facets[first];
  const b = stride * facets[first + 1];
  const c = stride * facets[second];
  const d = stride * facets[second + 1];
  return (
    isAnticlockwise(points, a, b, c) !== isAnticlockwise(points, a, b, d) &&
    isAnticlockwise(points, c, d, a) !== isAnticlockwise(points, c, d, b)
  );
}
