import { DisjointSets } from "../disjoint-sets.js";
import type { Edges } from "./edges.js";
import { areaVector, dot, minus, norm, vectorAt, type Vector } from "./vectors.js";

/** Triangles that hang together by edges which just two share, and that all face one way. */
export interface Patch {
  readonly facets: Int32Array;
  readonly area: number;
  /** Enclosed by cones from the middle of its rim. Negative if it faces inward. */
  readonly volume: number;
  /** The area of fans that would close its holes. Without any it is closed. */
  readonly holeArea: number;
  /** The sides that no other of its triangles matches. */
  readonly rim: readonly number[];
}

/** Triangles sorted into patches. */
export interface Patches {
  readonly patches: readonly Patch[];
  readonly patchOf: Int32Array;
  /** −1 for a triangle that faces against most of its patch, and 1 for the others. */
  readonly senses: Int8Array;
  /** For each side, that of the neighbour in the patch, or −1. */
  readonly twins: Int32Array;
}

/** The sides that are left when those which run against each other on an edge, within one group, cancel. */
export function unmatchedSides(
  edges: Edges,
  senses: Int8Array,
  groupOf: (facet: number) => number,
): number[] {
  const left: number[] = [];
  const way = (side: number): number => senses[(side / 3) | 0] * Math.sign(edges.to(side) - edges.from(side));
  const group = (side: number): number => groupOf((side / 3) | 0);
  edges.forEach((sides) => {
    if (sides.length === 2 && way(sides[0]) !== way(sides[1]) && group(sides[0]) === group(sides[1])) return;
    const sums = new Map<number, { side: number; sum: number }>();
    for (const side of sides)
      sums.set(group(side), { side, sum: (sums.get(group(side))?.sum ?? 0) + way(side) });
    for (const { side, sum } of sums.values()) if (sum !== 0) left.push(side);
  });
  return left;
}

/** The area of a fan over each loop of a rim, from the mean of its corners. */
function fanArea(ends: readonly (readonly [number, number])[], at: (point: number) => Vector): number {
  const numbers = new Map([...new Set(ends.flat())].map((point, n) => [point, n]));
  const loops = new DisjointSets(numbers.size);
  loops.join(
    ends.flat().map((point) => numbers.get(point)!),
    2,
  );
  const sums = new Float64Array(4 * numbers.size);
  for (const [point, n] of numbers) [...at(point), 1].forEach((x, a) => (sums[4 * loops.rootOf(n) + a] += x));
  return ends.reduce((area, [p, q]) => {
    const loop = 4 * loops.rootOf(numbers.get(p)!);
    const [x, y, z] = vectorAt(sums, loop).map((sum) => sum / sums[loop + 3]);
    return area + norm(areaVector([[x, y, z], at(p), at(q)]));
  }, 0);
}

export function findPatches(points: Float64Array, edges: Edges): Patches {
  const { facets } = edges;
  const count = facets.length / 3;
  const twins = new Int32Array(facets.length).fill(-1);
  edges.forEach((sides) => {
    if (sides.length !== 2) return;
    twins[sides[0]] = sides[1];
    twins[sides[1]] = sides[0];
  });
  const patchOf = new Int32Array(count).fill(-1);
  const senses = new Int8Array(count).fill(1);
  const queue = new Int32Array(count);
  const members: Int32Array[] = [];
  for (let seed = 0, end = 0; seed < count; seed++) {
    if (patchOf[seed] >= 0) continue;
    const start = end;
    patchOf[(queue[end++] = seed)] = members.length;
    for (let i = start; i < end; i++) {
      for (let side = 3 * queue[i]; side < 3 * queue[i] + 3; side++) {
        const next = Math.floor(twins[side] / 3);
        if (next < 0 || patchOf[next] >= 0) continue;
        patchOf[(queue[end++] = next)] = members.length;
        senses[next] = facets[side] === facets[twins[side]] ? -senses[queue[i]] : senses[queue[i]];
      }
    }
    members.push(queue.subarray(start, end));
  }

  const rims = members.map((): number[] => []);
  for (const side of unmatchedSides(edges, senses, (facet) => patchOf[facet]))
    rims[patchOf[(side / 3) | 0]].push(side);
  const at = (point: number): Vector => vectorAt(points, 3 * point);
  const patches = members.map((own, n): Patch => {
    const rim = rims[n];
    const ends = rim.map((side) => [edges.from(side), edges.to(side)] as const);
    const anchors = rim.length > 0 ? ends.flat() : [facets[3 * own[0]]];
    const mean = (a: number): number =>
      anchors.reduce((sum, point) => sum + points[3 * point + a], 0) / anchors.length;
    const apex: Vector = [mean(0), mean(1), mean(2)];
    let area = 0;
    let agreement = 0;
    let volume = 0;
    for (const facet of own) {
      const first = at(facets[3 * facet]);
      const vector = areaVector([first, at(facets[3 * facet + 1]), at(facets[3 * facet + 2])]);
      area += norm(vector);
      agreement += senses[facet] * norm(vector);
      volume += (senses[facet] * dot(vector, minus(first, apex))) / 3;
    }
    if (agreement < 0) for (const facet of own) senses[facet] *= -1;
    return {
      facets: own,
      area,
      volume: agreement < 0 ? -volume : volume,
      rim,
      holeArea: rim.length && fanArea(ends, at),
    };
  });
  return { patches, patchOf, senses, twins };
}
