/** What the cases on unstructured meshes share. */
import type { Case, Simulation, Surface } from "@isofront/kernel";

/** A square, cut into n × n smaller ones and those along their rising diagonals. */
export function splitSquares(low: number, high: number, n: number, jitter = 0): Case["mesh"] {
  return { type: "triangles", min: [low, low], max: [high, high], cells: [n, n], jitter };
}

/** Steps until a time, which fixed steps or an output must hit. */
export function stepTo(simulation: Simulation, time: number): void {
  while (simulation.time < time - 1e-9) simulation.step();
}

/** The distance from the origin to the farthest point of a curve along the ray at an angle. */
export function curveRadius({ points, facets }: Surface, degrees: number): number {
  const [c, s] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const turned = (n: number): number[] => [
    c * points[2 * n] + s * points[2 * n + 1],
    c * points[2 * n + 1] - s * points[2 * n],
  ];
  let radius = 0;
  for (let at = 0; at < facets.length; at += 2) {
    const [[x0, y0], [x1, y1]] = [turned(facets[at]), turned(facets[at + 1])];
    if (y0 < 0 !== y1 < 0) radius = Math.max(radius, x0 + ((x1 - x0) * y0) / (y0 - y1));
  }
  return radius;
}

/** The order of convergence between the first and the last of some errors. */
export function orderOf(sizes: readonly number[], errors: readonly number[]): number {
  return Math.log(errors[0] / errors.at(-1)!) / Math.log(sizes.at(-1)! / sizes[0]);
}
