import { Edges } from "./edges.js";
import { areaVector, dot, minus, unit, vectorAt, type Vector } from "./vectors.js";

/** More bodies than this are blocks of a lattice, whose walls are quicker to cancel than to cut. */
const MOST_BODIES = 2000;

/** Does not depend on the order of the corners. */
function hashOf(facets: Int32Array, first: number): number {
  const mixed = (n: number): number => Math.imul(n ^ (n >>> 15), 0x9e3779b1) >>> 0;
  return mixed(
    mixed(mixed(facets[first] + 1)) +
      mixed(mixed(facets[first + 1] + 1)) +
      mixed(mixed(facets[first + 2] + 1)),
  );
}

/** Whether triangles can bound something: they are not all in one plane, nor all given twice. */
function canEnclose(points: Float64Array, run: Int32Array, tolerance: number): boolean {
  const at = (corner: number): Vector => vectorAt(points, 3 * run[corner]);
  let unpaired = 0;
  let normal: Vector = [0, 0, 0];
  for (let first = 0; first < run.length; first += 3) {
    unpaired ^= hashOf(run, first);
    if (!normal.some(Boolean)) normal = unit(areaVector([at(first), at(first + 1), at(first + 2)]));
  }
  return (
    unpaired !== 0 && run.some((_, corner) => Math.abs(dot(minus(at(corner), at(0)), normal)) > tolerance)
  );
}

/**
 * The bodies that a file lists one after another, without exact copies. A body ends where no triangle so far waits for
 * its neighbour. There are none if the order of the triangles shows no such thing.
 */
export function bodiesInTurn(points: Float64Array, facets: Int32Array, tolerance: number): Int32Array[] {
  const waiting = new Int32Array(facets.length / 3);
  new Edges(facets, points.length / 3).forEach((sides) => {
    for (let n = 1; n < sides.length; n += 2) {
      waiting[(sides[n - 1] / 3) | 0]++;
      waiting[(sides[n] / 3) | 0]--;
    }
  });
  const ends = [0];
  for (let facet = 0, open = 0, from = 0; facet < waiting.length; facet++) {
    if ((open += waiting[facet]) > 0) continue;
    const end = 3 * facet + 3;
    if (canEnclose(points, facets.subarray(from, end), tolerance) && ends.push(end) > MOST_BODIES) return [];
    from = end;
  }
  const bodies = new Map<string, Int32Array>();
  for (let n = 1; n < ends.length; n++) {
    const body = facets.subarray(ends[n - 1], n + 1 < ends.length ? ends[n] : undefined);
    let sum = 0;
    for (let first = 0; first < body.length; first += 3) sum += hashOf(body, first);
    bodies.set(`${body.length} ${sum}`, body);
  }
  return [...bodies.values()];
}
