import { createSimulation } from "@isofront/kernel";
import { UNSTRUCTURED } from "@isofront/unstructured";
import { expect } from "vitest";

export async function meshOf(mesh, environment = {}) {
  return (await createSimulation({ mesh, time: { end: 0 } }, environment)).get(UNSTRUCTURED);
}

export const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The area of each boundary, by name. */
export function boundaryAreas(mesh) {
  const areas = {};
  mesh.neighbours.forEach((other, face) => {
    const name = mesh.boundaries[-1 - other];
    if (other < 0)
      areas[name] = (areas[name] ?? 0) + Math.hypot(...mesh.faceNormals.subarray(3 * face, 3 * face + 3));
  });
  return Object.fromEntries(Object.entries(areas).map(([name, area]) => [name, Number(area.toFixed(9))]));
}

/** The faces of each cell close round it. */
export function expectClosed(mesh) {
  const sums = new Float64Array(3 * mesh.cellCount);
  mesh.faceNormals.forEach((part, at) => {
    const [face, axis] = [Math.floor(at / 3), at % 3];
    sums[3 * mesh.owners[face] + axis] += part;
    if (mesh.neighbours[face] >= 0) sums[3 * mesh.neighbours[face] + axis] -= part;
  });
  expect(Math.max(...sums.map(Math.abs))).toBeLessThan(1e-12);
}
