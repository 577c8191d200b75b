/** For problems that are posed on given values of a level set function, and not on a shape. */
import type { Mesh, Simulation } from "@isofront/kernel";

/** The coordinates of a grid's cell edges along each axis. */
export function cellEdges(mesh: Mesh): readonly Float64Array[] {
  const topology = mesh.topology();
  if (topology.kind !== "lattice") throw new TypeError("The mesh is no grid.");
  return topology.edges;
}

/** A function at the centres of the cells, x fastest. */
export function atCells(mesh: Mesh, value: (x: number, y: number, z: number) => number): Float64Array {
  const edges = cellEdges(mesh);
  const [xs, ys = [0], zs = [0]] = edges.map((line) =>
    [...line.subarray(1)].map((edge, i) => (edge + line[i]) / 2),
  );
  return Float64Array.from(zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => value(x, y, z)))));
}

/** Replaces the field `distance` of a simulation that has not yet run. */
export function setDistance(simulation: Simulation, values: Float64Array): void {
  simulation.mesh.write(simulation.field("distance"), values);
  simulation.restore(simulation.snapshot()); // which drops whatever was derived from the old values
}

/** The root of the mean square of the differences. */
export function rmsDifference(first: Float64Array, second: Float64Array): number {
  return Math.sqrt(first.reduce((sum, value, n) => sum + (value - second[n]) ** 2, 0) / first.length);
}
