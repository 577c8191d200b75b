/** Joins loose triangles at their corners, and settles which of the repeated ones count. */
import { DisjointSets } from "../disjoint-sets.js";
import { Growing } from "../growing.js";
import { bodiesInTurn } from "./runs.js";
import { Edges } from "./edges.js";

/** Bounds the search for the twins of a point, in a file whose points crowd together. */
const MOST_CANDIDATES = 500;

/** For each triple, the number of the first that equals it. By a hash table with open addressing. */
function firstEquals(triples: Float64Array): Int32Array {
  const count = triples.length / 3;
  const triple = new Float64Array(3);
  const bits = new Int32Array(triple.buffer);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const firsts = new Int32Array(count);
  for (let n = 0; n < count; n++) {
    let hash = 0;
    for (let a = 0; a < 3; a++) triple[a] = triples[3 * n + a] + 0; // −0 + 0 is 0
    for (let word = 0; word < 6; word++) {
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

/** The triangles that have three different corners, each once, and how often each was given. */
function distinct(facets: Int32Array): { facets: Int32Array; counts: Int32Array } {
  const sorted = new Float64Array(facets.length);
  for (let i = 0; i < facets.length; i += 3) {
    sorted[i] = Math.min(facets[i], facets[i + 1], facets[i + 2]);
    sorted[i + 2] = Math.max(facets[i], facets[i + 1], facets[i + 2]);
    sorted[i + 1] = facets[i] + facets[i + 1] + facets[i + 2] - sorted[i] - sorted[i + 2];
  }
  const counts = new Int32Array(facets.length / 3);
  for (const first of firstEquals(sorted)) {
    const middle = sorted[3 * first + 1];
    if (middle !== sorted[3 * first] && middle !== sorted[3 * first + 2]) counts[first]++;
  }
  return { facets: keepFacets(facets, (facet) => counts[facet] > 0), counts: counts.filter((n) => n > 0) };
}

/** The triangles that pass a test of their number. */
export function keepFacets(facets: Int32Array, isKept: (facet: number) => boolean): Int32Array {
  const kept = new Int32Array(facets.length);
  let length = 0;
  for (let i = 0; i < facets.length; i += 3)
    if (isKept(i / 3)) for (let corner = 0; corner < 3; corner++) kept[length++] = facets[i + corner];
  return kept.subarray(0, length);
}

/** Joins those of some points that lie within a tolerance of each other. */
function weldNearby(
  points: Float64Array,
  facets: Int32Array,
  loose: Set<number>,
  tolerance: number,
): Int32Array {
  // Sorted along a skew direction, in which the points of a flat face do not line up.
  const along = (n: number): number =>
    0.5 * points[3 * n] + 0.31 * points[3 * n + 1] + 0.19 * points[3 * n + 2];
  const isNear = (m: number, n: number, a: number): boolean =>
    Math.abs(points[3 * m + a] - points[3 * n + a]) <= tolerance;
  const sorted = [...loose].sort((m, n) => along(m) - along(n));
  const same = new DisjointSets(points.length / 3);
  sorted.forEach((m, i) => {
    const end = Math.min(sorted.length, i + MOST_CANDIDATES);
    for (let j = i + 1; j < end && along(sorted[j]) - along(m) <= tolerance; j++) {
      const n = sorted[j];
      if (isNear(m, n, 0) && isNear(m, n, 1) && isNear(m, n, 2)) same.join([m, n], 2);
    }
  });
  return facets.map((n) => same.rootOf(n));
}

/**
 * A triangle that is given twice is either a copy, which counts once, or a wall between two bodies, which does not
 * count. Each connected body takes the reading that leaves fewer of its edges open.
 */
function withoutInnerWalls(edges: Edges, counts: Int32Array): Int32Array {
  const bodies = new DisjointSets(counts.length);
  edges.forEach((sides) =>
    bodies.join(
      sides.map((side) => side / 3),
      sides.length,
    ),
  );
  const copies = new Int32Array(counts.length).fill(2 ** 30);
  counts.forEach((count, facet) => {
    const body = bodies.rootOf(facet);
    copies[body] = Math.min(copies[body], count);
  });
  const isWall = (facet: number): boolean => (counts[facet] / copies[bodies.rootOf(facet)]) % 2 === 0;
  const gain = new Int32Array(counts.length);
  edges.forEach((sides) => {
    const outer = sides.filter((side) => !isWall((side / 3) | 0));
    gain[bodies.rootOf((sides[0] / 3) | 0)] += (sides.length % 2) - (outer.length % 2);
  });
  return keepFacets(edges.facets, (facet) => !(isWall(facet) && gain[bodies.rootOf(facet)] > 0));
}

/** The distinct triangles among some, with loose corners welded. */
function tidy(points: Float64Array, given: Int32Array, tolerance: number): Edges {
  const pointCount = points.length / 3;
  let { facets, counts } = distinct(given);
  let edges = new Edges(facets, pointCount);
  const loose = new Set<number>();
  edges.forEach((sides) => {
    if (sides.length % 2) loose.add(edges.from(sides[0])).add(edges.to(sides[0]));
  });
  if (loose.size === 0) return edges;
  const welded = weldNearby(points, given, loose, tolerance);
  if (welded.some((point, n) => point !== given[n])) {
    ({ facets, counts } = distinct(welded));
    edges = new Edges(facets, pointCount);
  }
  return counts.some((count) => count > 1) ? new Edges(withoutInnerWalls(edges, counts), pointCount) : edges;
}

/** The same triangles over points that all differ. */
function withSharedPoints(
  points: Float64Array,
  facets: Int32Array,
): { points: Float64Array; facets: Int32Array } {
  const numbers = firstEquals(points);
  const kept = new Growing(Float64Array);
  for (let n = 0; n < numbers.length; n++) {
    const isNew = numbers[n] === n;
    numbers[n] = isNew ? kept.length / 3 : numbers[numbers[n]];
    if (isNew) for (let axis = 0; axis < 3; axis++) kept.push(points[3 * n + axis]);
  }
  return { points: kept.view(), facets: facets.map((n) => numbers[n]) };
}

/** Triangles over shared points. */
export interface Welded {
  readonly points: Float64Array;
  readonly edges: Edges;
}

/**
 * The distinct triangles over some points, with corners that differ by no more than a tolerance made one. Unless they
 * then meet in pairs, bodies that the file lists one after another are given points of their own.
 */
export function weld(loosePoints: Float64Array, given: Int32Array, tolerance: number): Welded {
  const { points, facets: joined } = withSharedPoints(loosePoints, given);
  const edges = tidy(points, joined, tolerance);
  let isPlain = true;
  edges.forEach(
    (sides) =>
      (isPlain &&= sides.length === 2 || (sides.length === 1 && edges.facets.length === given.length)),
  );
  const bodies = isPlain ? [] : bodiesInTurn(points, joined, tolerance);
  if (bodies.length < 2) return { points, edges };

  const own = new Growing(Float64Array);
  const facets = new Growing(Int32Array);
  for (const body of bodies) {
    const numbers = new Map<number, number>();
    for (const point of body) {
      if (!numbers.has(point)) {
        numbers.set(point, own.length / 3);
        for (let axis = 0; axis < 3; axis++) own.push(points[3 * point + axis]);
      }
      facets.push(numbers.get(point)!);
    }
  }
  return { points: own.view(), edges: tidy(own.view(), facets.view(), tolerance) };
}
