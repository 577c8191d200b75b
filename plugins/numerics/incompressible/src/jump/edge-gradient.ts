/** The ghost fluid gradient along the edges of any mesh (Moureau and Desjardins, 2008). */
import type { Point } from "@isofront/kernel";
import { factorSymmetric, solveFactored } from "@isofront/linalg";
import { secondOrderJump } from "./ghost-fluid.js";

/** Nodes, and the pairs of them that are joined. */
export interface EdgeGraph {
  /** Three coordinates per node. */
  readonly points: Float64Array;
  /** Two nodes per edge. It runs from the first to the second. */
  readonly edges: Int32Array;
}

/** A pressure at the nodes that jumps at a front. */
export interface JumpingPressure {
  readonly pressure: Float64Array;
  /** Negative inside. The front crosses an edge where its linear interpolant is 0. */
  readonly level: Float64Array;
  readonly density: { readonly inside: number; readonly outside: number };
  /** The pressure inside less that outside, at a point of the front. */
  jump(point: Point): number;
}

function spanOf({ points, edges }: EdgeGraph, edge: number): number[] {
  return [0, 1, 2].map((a) => points[3 * edges[2 * edge + 1] + a] - points[3 * edges[2 * edge] + a]);
}

/**
 * G = (1/ρ) ∂p/∂s at the middle of each edge: (p₊ − p₋ − J)/(ρ* length), with ρ* the mean density along it.
 * @param slopes - ∂G/∂s on each edge, as from `edgeSlopes` of an earlier G. Without them it is of first order at the front.
 */
export function edgeGradients(graph: EdgeGraph, field: JumpingPressure, slopes?: Float64Array): Float64Array {
  const { points, edges } = graph;
  const { pressure, level, density } = field;
  return new Float64Array(edges.length / 2).map((_, edge) => {
    const [from, to] = edges.subarray(2 * edge);
    const span = spanOf(graph, edge);
    const [before, after] = [from, to].map((node) => (level[node] < 0 ? density.inside : density.outside));
    const length = Math.hypot(...span);
    const rise = pressure[to] - pressure[from];
    if (level[from] < 0 === level[to] < 0) return rise / (before * length);
    const share = level[from] / (level[from] - level[to]);
    const jump = (level[to] < 0 ? 1 : -1) * field.jump(span.map((x, a) => points[3 * from + a] + share * x));
    const correction = secondOrderJump(length, after - before, share, slopes?.[edge] ?? 0);
    return (rise - jump - correction) / ((share * before + (1 - share) * after) * length);
  });
}

/**
 * ∂G/∂s on each edge, from vectors at its two nodes. Each is fitted to the G of the node's edges by least squares.
 * Weakness: where the edges round a node are lopsided, as on a boundary, its vector is that of a place beside it.
 */
export function edgeSlopes(graph: EdgeGraph, gradients: Float64Array): Float64Array {
  const { points, edges } = graph;
  const normals = new Float64Array(2 * points.length);
  const vectors = new Float64Array(points.length);
  edges.forEach((node, at) => {
    const span = spanOf(graph, at >> 1);
    const length = Math.hypot(...span);
    for (let a = 0, entry = 6 * node; a < 3; a++) {
      vectors[3 * node + a] += (gradients[at >> 1] * span[a]) / length ** 2;
      for (let b = 0; b <= a; b++) normals[entry++] += (span[a] * span[b]) / length ** 3;
    }
  });
  for (let node = 0; node < points.length / 3; node++) {
    factorSymmetric(normals, 3, 6 * node);
    solveFactored(normals, 3, vectors.subarray(3 * node), 6 * node);
  }
  return gradients.map((_, edge) => {
    const span = spanOf(graph, edge);
    const change = span.reduce(
      (sum, x, a) => sum + x * (vectors[3 * edges[2 * edge + 1] + a] - vectors[3 * edges[2 * edge] + a]),
      0,
    );
    return change / Math.hypot(...span) ** 2;
  });
}
