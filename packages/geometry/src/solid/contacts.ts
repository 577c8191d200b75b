/** Finds where triangles cross or touch one another, and cuts them there. */
import { InputError } from "@isofront/kernel";
import type { BoxTree } from "../box-tree.js";
import { areaVector, cross, dot, minus, moved, norm, triangleAt, unit, type Vector } from "./vectors.js";

/** Bounds the work on a file whose triangles pass through each other at random. */
const MOST_CUTS = 3_000_000;
const MOST_CLOSE_PAIRS = 1_000_000_000;

/** A line along which one triangle meets another. */
export type Cut = readonly [from: Vector, to: Vector];

/** Where the triangles of a surface meet, other than as neighbours. */
export interface Contacts {
  /** The cuts of each triangle that another one meets. There are none if the two only lie in one plane. */
  readonly cuts: ReadonlyMap<number, Cut[]>;
  /** For each patch that meets others, those. */
  readonly touching: ReadonlyMap<number, Set<number>>;
}

/** The height of each point above a plane, made 0 within a tolerance. */
function heights(polygon: readonly Vector[], origin: Vector, normal: Vector, tolerance: number): number[] {
  return polygon.map((p) => dot(minus(p, origin), normal)).map((h) => (Math.abs(h) <= tolerance ? 0 : h));
}

/** The part of a convex polygon or a segment whose heights, times `side`, are not negative. With 0, the part at 0. */
function clip(polygon: readonly Vector[], above: readonly number[], side: number): Vector[] {
  const kept: Vector[] = [];
  polygon.forEach((p, i) => {
    const next = (i + 1) % polygon.length;
    if (above[i] === 0 || side * above[i] > 0) kept.push(p);
    if (above[i] * above[next] < 0 && (polygon.length > 2 || i === 0))
      kept.push(moved(p, minus(polygon[next], p), above[i] / (above[i] - above[next])));
  });
  return kept;
}

/** Where the second triangle meets the first along a line. */
function cutOf(triangle: Vector[], other: Vector[], tolerance: number): Cut | "coplanar" | undefined {
  const normal = unit(areaVector(triangle));
  const above = heights(other, triangle[0], normal, tolerance);
  let met = clip(other, above, 0);
  const isCoplanar = above.every((height) => height === 0);
  for (let corner = 0; corner < 3 && met.length > 1; corner++) {
    const inward = unit(cross(normal, minus(triangle[(corner + 1) % 3], triangle[corner])));
    const within = heights(met, triangle[corner], inward, tolerance);
    if (isCoplanar && !within.some((depth) => depth > 0)) return undefined;
    met = clip(met, within, 1);
  }
  if (met.length < 2) return undefined;
  return isCoplanar ? "coplanar" : norm(minus(met[1], met[0])) > 4 * tolerance ? [met[0], met[1]] : undefined;
}

function areBoxesApart(c: Float64Array, one: number, other: number, margin: number): boolean {
  for (let a = 0, p = 9 * one, q = 9 * other; a < 3; a++, p++, q++) {
    if (Math.min(c[p], c[p + 3], c[p + 6]) > Math.max(c[q], c[q + 3], c[q + 6]) + margin) return true;
    if (Math.min(c[q], c[q + 3], c[q + 6]) > Math.max(c[p], c[p + 3], c[p + 6]) + margin) return true;
  }
  return false;
}

/** Whether one triangle lies wholly beyond a side of another, as seen along the normal of that one, or beyond its plane. */
function liesBeyond(c: Float64Array, one: number, other: number, margin: number): boolean {
  const p = 9 * one;
  const q = 9 * other;
  // prettier-ignore
  const ex = c[p + 3] - c[p], ey = c[p + 4] - c[p + 1], ez = c[p + 5] - c[p + 2],
    fx = c[p + 6] - c[p], fy = c[p + 7] - c[p + 1], fz = c[p + 8] - c[p + 2],
    nx = ey * fz - ez * fy, ny = ez * fx - ex * fz, nz = ex * fy - ey * fx;
  const isBeyond = (from: number, x: number, y: number, z: number): boolean => {
    const least = x * c[from] + y * c[from + 1] + z * c[from + 2] + margin * Math.sqrt(x * x + y * y + z * z);
    for (let at = q; at < q + 9; at += 3) if (x * c[at] + y * c[at + 1] + z * c[at + 2] < least) return false;
    return true;
  };
  for (let from = p + 6, to = p; to < p + 9; from = to, to += 3) {
    // prettier-ignore
    const x = c[to] - c[from], y = c[to + 1] - c[from + 1], z = c[to + 2] - c[from + 2];
    if (isBeyond(from, y * nz - z * ny, z * nx - x * nz, x * ny - y * nx)) return true;
  }
  return isBeyond(p, nx, ny, nz) || isBeyond(p, -nx, -ny, -nz);
}

export function findContacts(
  tree: BoxTree,
  facets: Int32Array,
  patchOf: Int32Array,
  tolerance: number,
): Contacts {
  const { corners } = tree;
  const cuts = new Map<number, Cut[]>();
  const touching = new Map<number, Set<number>>();
  let work = 0;
  const spend = (share: number): void => {
    if ((work += share) > 1)
      throw new InputError(
        "too many of its triangles pass through each other. Unite its bodies in a mesh tool",
      );
  };
  const meet = (one: number, other: number): void => {
    const cut = cutOf(triangleAt(corners, one), triangleAt(corners, other), tolerance);
    spend(1 / MOST_CUTS / (cut ? 1 : 10));
    if (!cut) return;
    if (!cuts.has(one)) cuts.set(one, []);
    if (cut !== "coplanar") cuts.get(one)!.push(cut);
    touching.set(patchOf[one], (touching.get(patchOf[one]) ?? new Set<number>()).add(patchOf[other]));
  };
  const areNeighbours = (one: number, other: number): boolean => {
    for (let i = 3 * one, j = 3 * other; i < 3 * one + 3; i++)
      if (facets[i] === facets[j] || facets[i] === facets[j + 1] || facets[i] === facets[j + 2])
        return patchOf[one] === patchOf[other];
    return false;
  };
  tree.forEachClosePair(tolerance, (one, other) => {
    spend(1 / MOST_CLOSE_PAIRS);
    if (areNeighbours(one, other) || areBoxesApart(corners, one, other, tolerance)) return;
    // Within a patch, triangles that come near each other are many, and only those that cross matter.
    const margin = patchOf[one] === patchOf[other] ? 0 : tolerance;
    if (liesBeyond(corners, one, other, margin) || liesBeyond(corners, other, one, margin)) return;
    meet(one, other);
    meet(other, one);
  });
  return { cuts, touching };
}

/** Splits a triangle into convex pieces that no cut passes through, by a binary partition of its plane. */
export function splitAlong(triangle: Vector[], allCuts: readonly Cut[], tolerance: number): Vector[][] {
  const normal = unit(areaVector(triangle));
  const pieces: Vector[][] = [];
  const pending = [{ polygon: triangle, cuts: allCuts }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { polygon, cuts } = next;
    if (cuts.length === 0) {
      pieces.push(polygon);
      continue;
    }
    const chosen = cuts[cuts.length >> 1];
    const across = unit(cross(normal, minus(chosen[1], chosen[0])));
    const above = heights(polygon, chosen[0], across, tolerance);
    const sides = [1, -1].filter((side) => above.some((height) => side * height > 0));
    if (sides.length === 0) pieces.push(polygon);
    for (const side of sides) {
      const beside: Cut[] = [];
      for (const cut of cuts) {
        const ends = heights(cut, chosen[0], across, tolerance);
        if (cut === chosen || !(side * ends[0] > 0 || side * ends[1] > 0)) continue;
        const [from, to] = clip(cut, ends, side);
        beside.push([from, to]);
      }
      pending.push({ polygon: clip(polygon, above, side), cuts: beside });
    }
  }
  return pieces;
}
