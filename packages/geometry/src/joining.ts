/** Joins the parts of a contour: those of several ranks, and those at the two ends of a periodic axis. */
import { gatherAll, type Communicator } from "@isofront/kernel";
import type { ClosedSurface } from "./closed-surface.js";
import type { NodeLine } from "./lattice.js";

/** A contour, with the edge of the lattice that each point lies on: 3 · node + axis, or −1 for none. */
export interface ContourPart extends Pick<ClosedSurface, "points" | "normals" | "front" | "caps"> {
  readonly edges: Int32Array | Float64Array;
}

/**
 * The parts of all ranks as one, in which the points on one edge are the same point.
 * @param firstEdge - The number in the whole lattice of this rank's edge 0.
 */
export function joinSlabs(communicator: Communicator, own: ContourPart, firstEdge: number): ContourPart {
  const inWhole = Float64Array.from(own.edges, (edge) => (edge < 0 ? edge : edge + firstEdge));
  const [points, normals, front, caps, edges] = [own.points, own.normals, own.front, own.caps, inWhole].map(
    (values) => gatherAll(communicator, Float64Array.from(values)),
  );
  const total = (parts: Float64Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);
  const joined = {
    points: new Float64Array(total(points)),
    normals: new Float64Array(total(normals)),
    front: new Int32Array(total(front)),
    caps: new Int32Array(total(caps)),
    edges: new Float64Array(total(edges)),
  };
  let [count, frontCount, capCount] = [0, 0, 0];
  /** The points of the last rank that the next may have too. */
  let shared = new Map<number, number>();
  edges.forEach((onEdges, rank) => {
    const nextFirst = edges[rank + 1]?.reduce(
      (least, edge) => (edge < 0 ? least : Math.min(least, edge)),
      Infinity,
    );
    const passedOn = new Map<number, number>();
    const numbers = Int32Array.from(onEdges, (edge, point) => {
      if (shared.has(edge)) return shared.get(edge)!;
      for (let a = 0; a < 3; a++) {
        joined.points[3 * count + a] = points[rank][3 * point + a];
        joined.normals[3 * count + a] = normals[rank][3 * point + a];
      }
      joined.edges[count] = edge;
      if (edge >= nextFirst) passedOn.set(edge, count);
      return count++;
    });
    shared = passedOn;
    for (const point of front[rank]) joined.front[frontCount++] = numbers[point];
    for (const point of caps[rank]) joined.caps[capCount++] = numbers[point];
  });
  return {
    ...joined,
    points: joined.points.subarray(0, 3 * count),
    normals: joined.normals.subarray(0, 3 * count),
    edges: joined.edges.subarray(0, count),
  };
}

/** The pairs of points that are the same place across a periodic boundary. */
export function findSeams(
  edges: ContourPart["edges"],
  lines: readonly NodeLine[],
  periodic: readonly boolean[],
): number[] {
  const seams: number[] = [];
  if (!periodic.includes(true)) return seams;
  const strides = lines.map((_, axis) =>
    lines.slice(0, axis).reduce((stride, { count }) => stride * count, 3),
  );
  const awaited = new Map<number, number[]>();
  edges.forEach((edge: number, point: number) => {
    if (edge < 0) return;
    for (const twin of awaited.get(edge) ?? []) seams.push(twin, point);
    lines.forEach(({ count }, axis) => {
      // An edge that leads to the low pad, or that lies in the low boundary, has its twin at the high end.
      const layer = edge % 3 === axis ? 0 : 1;
      if (!periodic[axis] || Math.floor(edge / strides[axis]) % count !== layer) return;
      const twin = edge + (count - 2 - layer) * strides[axis];
      awaited.set(twin, [...(awaited.get(twin) ?? []), point]);
    });
  });
  return seams;
}
