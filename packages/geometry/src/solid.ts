/** Makes closed bodies of loose triangles. */
import { formatPoint, InputError, type Surface } from "@isofront/kernel";
import { DisjointSets } from "./disjoint-sets.js";
import { FacetTree } from "./facet-tree.js";

/** Corners this near, as a share of the largest coordinate, differ by the rounding of the file. */
const ROUNDING = 2e-6;

/** For each triple, the number of the first that equals it. By a hash table with open addressing. */
function firstEquals(triples: Float64Array): Int32Array {
  const count = triples.length / 3;
  const bits = new Int32Array(triples.map((x) => x + 0).buffer); // −0 + 0 is 0
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const firsts = new Int32Array(count);
  for (let n = 0; n < count; n++) {
    let hash = 0;
    for (let word = 6 * n; word < 6 * n + 6; word++) {
      hash = Math.imul(hash ^ bits[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; ; hash++) {
      const slot = hash & (table.length - 1);
      if (table[slot] < 0) table[slot] = n;
      const m = (firsts[n] = table[slot]);
      let a = 0;
      while (a < 3 && triples[3 * m + a] === triples[3 * n + a]) a++;
      if (a === 3) break;
    }
  }
  return firsts;
}

/** The ends of the edges that an odd number of triangles share. A closed surface has none. */
function openEdges(facets: Int32Array, pointCount: number): number[] {
  const keys = new Float64Array(facets.length);
  for (let i = 0; i < facets.length; i++) {
    const next = facets[i % 3 === 2 ? i - 2 : i + 1];
    keys[i] = Math.min(facets[i], next) * pointCount + Math.max(facets[i], next);
  }
  keys.sort();
  const ends: number[] = [];
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] === keys[i + 1]) i++;
    else ends.push(Math.floor(keys[i] / pointCount), keys[i] % pointCount);
  }
  return ends;
}

/** Without triangles that have two corners the same, and with repeated ones kept once, or cancelled in pairs. */
function distinct(facets: Int32Array, repeats: "once" | "cancel"): Int32Array {
  const sorted = new Float64Array(facets.length);
  for (let i = 0; i < facets.length; i += 3) {
    sorted[i] = Math.min(facets[i], facets[i + 1], facets[i + 2]);
    sorted[i + 2] = Math.max(facets[i], facets[i + 1], facets[i + 2]);
    sorted[i + 1] = facets[i] + facets[i + 1] + facets[i + 2] - sorted[i] - sorted[i + 2];
  }
  const kept = new Uint8Array(facets.length / 3);
  for (const first of firstEquals(sorted)) {
    if (sorted[3 * first] === sorted[3 * first + 1] || sorted[3 * first + 1] === sorted[3 * first + 2])
      continue;
    kept[first] = repeats === "once" ? 1 : 1 - kept[first];
  }
  return facets.filter((_, i) => kept[(i / 3) | 0]);
}

/** Joins those of some points that differ by rounding alone. */
function weldNearby(points: Float64Array, facets: Int32Array, loose: readonly number[]): Int32Array {
  const tolerance = ROUNDING * points.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  // Sorted along a skew direction, in which the points of a flat face do not line up.
  const along = (n: number): number =>
    0.5 * points[3 * n] + 0.31 * points[3 * n + 1] + 0.19 * points[3 * n + 2];
  const sorted = [...new Set(loose)].sort((m, n) => along(m) - along(n));
  const same = new DisjointSets(points.length / 3);
  sorted.forEach((m, i) => {
    for (let j = i + 1; j < sorted.length && along(sorted[j]) - along(m) <= tolerance; j++) {
      const n = sorted[j];
      if ([0, 1, 2].every((a) => Math.abs(points[3 * m + a] - points[3 * n + a]) <= tolerance))
        same.join([m, n], 2);
    }
  });
  return facets.map((n) => same.rootOf(n));
}

/**
 * Joins triangles at their corners. A face that two bodies share is dropped.
 * @throws InputError if they leave a hole.
 */
export function closedSolid(points: Float64Array, file: string): Surface {
  const count = points.length / 3;
  let joined = firstEquals(points);
  let facets = distinct(joined, "cancel");
  let open = openEdges(facets, count);
  if (open.length > 0) joined = weldNearby(points, joined, open);
  for (const repeats of ["cancel", "once"] as const) {
    if (open.length === 0 && facets.length > 0) break;
    facets = distinct(joined, repeats);
    open = openEdges(facets, count);
  }
  if (facets.length === 0) throw new InputError(`${file}: it has no triangles`);
  if (open.length === 0) return { dimension: 3, points, facets };
  const [from, to] = open.slice(0, 2).map((n) => formatPoint(points.subarray(3 * n, 3 * n + 3)));
  throw new InputError(
    `${file}: the surface has a hole, so it has no inside: ${open.length / 2} edges lack a neighbouring triangle, ` +
      `such as that from ${from} to ${to}. Export it as a watertight solid, or close it with a mesh repair tool`,
  );
}

/**
 * Sorts the shells of a solid into groups, within each of which none passes through another. The solid is the union of
 * the groups. A shell that lies wholly within another stays in its group, and is a cavity.
 */
export function separateOverlaps(solid: Surface): Surface[] {
  const { points, facets } = solid;
  const shells = new DisjointSets(points.length / 3);
  shells.join(facets, 3);
  const shellOf = (facet: number): number => shells.rootOf(facets[3 * facet]);
  const crossed = new Map<number, Set<number>>();
  for (let facet = 0; facet < facets.length / 3; facet++)
    if (!crossed.has(shellOf(facet))) crossed.set(shellOf(facet), new Set());
  const pairs = crossed.size > 1 ? new FacetTree(solid).crossings().map(shellOf) : [];
  pairs.forEach((shell, i) => shell !== pairs[i ^ 1] && crossed.get(shell)!.add(pairs[i ^ 1]));
  if ([...crossed.values()].every(({ size }) => size === 0)) return [solid];

  const part = (has: (shell: number) => boolean): Surface => ({
    ...solid,
    facets: facets.filter((_, i) => has(shellOf((i / 3) | 0))),
  });
  const groups = new Map<number, number>();
  for (const [shell, others] of crossed) {
    if (others.size === 0) continue;
    let group = 0;
    while ([...others].some((other) => groups.get(other) === group)) group++;
    groups.set(shell, group);
  }
  const numbers = [...new Set(groups.values())];
  const trees = numbers.map((group) => new FacetTree(part((shell) => groups.get(shell) === group)));
  for (const shell of crossed.keys()) {
    const [x, y, z] = points.subarray(3 * shell, 3 * shell + 3);
    if (!groups.has(shell))
      groups.set(shell, numbers[trees.findIndex((tree) => tree.winding(x, y, z) & 1)] ?? 0);
  }
  return numbers.map((group) => part((shell) => groups.get(shell) === group));
}
