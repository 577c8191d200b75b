import { factorSymmetric, solveFactored } from "@isofront/linalg";
import type { UnstructuredMesh } from "./mesh.js";

/**
 * The curvature of the front near a cell, from a quadratic fitted to the distance over two rings of cells, and carried
 * to the front as if that were a ball. Weakness: it sees nothing smaller than those rings.
 */
export function fitCurvature(mesh: UnstructuredMesh, distance: Float64Array, cell: number): number {
  const { dimension, centroids } = mesh;
  const size = mesh.volumes[cell] ** (1 / dimension);
  const count = dimension === 2 ? 6 : 10;
  const [normal, fit, terms] = [(count * (count + 1)) / 2, count, count].map(
    (length) => new Float64Array(length),
  );
  terms[0] = 1;
  for (const other of mesh.cellsAround(mesh.cellsAround([cell]))) {
    for (let a = 0, n = dimension + 1; a < dimension; a++) {
      terms[1 + a] = (centroids[3 * other + a] - centroids[3 * cell + a]) / size;
      for (let b = 0; b <= a; b++) terms[n++] = (terms[1 + a] * terms[1 + b]) / (a === b ? 2 : 1);
    }
    for (let i = 0, entry = 0; i < count; i++) {
      fit[i] += (terms[i] * distance[other]) / size;
      for (let j = 0; j <= i; j++) normal[entry++] += terms[i] * terms[j];
    }
  }
  factorSymmetric(normal, count);
  solveFactored(normal, count, fit);
  const slope = Math.hypot(...fit.subarray(1, dimension + 1));
  if (slope === 0) return 0;
  let bending = 0;
  for (let a = 0, n = dimension + 1; a < dimension; a++) {
    for (let b = 0; b <= a; b++)
      bending += fit[n++] * (+(a === b) - ((a === b ? 1 : 2) * fit[1 + a] * fit[1 + b]) / slope ** 2);
  }
  const here = bending / (slope * size);
  const atFront = here / Math.max(0.25, 1 - (distance[cell] * here) / (dimension - 1));
  return Math.max(-1 / size, Math.min(1 / size, atFront));
}
