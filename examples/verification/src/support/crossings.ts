import type { Simulation } from "@isofront/kernel";
import { cellEdges } from "./values.js";

/** Where the distance crosses zero between two centres of a grid, by linear interpolation along the given axes. */
export function crossings(simulation: Simulation, axes = [0, 1, 2]): number[][] {
  const { mesh } = simulation;
  const phi = mesh.read(simulation.interface!.regions[0].distance());
  const centres = cellEdges(mesh).map((edges) => edges.subarray(1).map((edge, i) => (edge + edges[i]) / 2));
  const strides = [1, centres[0].length, centres[0].length * (centres[1]?.length ?? 1)];
  const index = (n: number, a: number): number => Math.floor(n / strides[a]) % centres[a].length;
  const found: number[][] = [];
  for (const axis of axes.filter((a) => a < mesh.dimension)) {
    phi.forEach((here, n) => {
      const [i, next, line] = [index(n, axis), phi[n + strides[axis]], centres[axis]];
      if (i + 1 === line.length || here < 0 === next < 0) return;
      const along = line[i] + ((line[i + 1] - line[i]) * here) / (here - next);
      found.push(centres.map((each, a) => (a === axis ? along : each[index(n, a)])));
    });
  }
  return found;
}
