import type { Connectivity } from "./connectivity.js";

/** The sizes and places of faces and cells, with three coordinates each. */
export interface Metrics {
  /** The unit normal times the area. */
  readonly faceNormals: Float64Array;
  readonly faceCentres: Float64Array;
  readonly volumes: Float64Array;
  readonly centroids: Float64Array;
}

/** A polygon is a fan of triangles from its first node. */
function measureFaces({ dimension, points, faceNodes: { starts, items } }: Connectivity): Float64Array[] {
  const count = starts.length - 1;
  const [normals, centres] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  for (let face = 0; face < count; face++) {
    const f = 3 * face;
    const p = 3 * items[starts[face]];
    if (dimension === 2) {
      const q = 3 * items[starts[face] + 1];
      normals[f] = points[q + 1] - points[p + 1];
      normals[f + 1] = points[p] - points[q];
      centres[f] = (points[p] + points[q]) / 2;
      centres[f + 1] = (points[p + 1] + points[q + 1]) / 2;
      continue;
    }
    let total = 0;
    for (let pass = 0; pass < 2; pass++) {
      for (let at = starts[face] + 2; at < starts[face + 1]; at++) {
        const q = 3 * items[at - 1];
        const r = 3 * items[at];
        let weight = 0;
        for (let a = 0, b = 1, c = 2; a < 3; b = c, c = a++) {
          const part =
            (points[q + b] - points[p + b]) * (points[r + c] - points[p + c]) -
            (points[q + c] - points[p + c]) * (points[r + b] - points[p + b]);
          if (pass === 0) normals[f + a] += part / 2;
          else weight += part * normals[f + a];
        }
        total += weight;
        for (let a = 0; a < 3; a++)
          centres[f + a] += (weight * (points[q + a] + points[r + a] - 2 * points[p + a])) / 3;
      }
    }
    for (let a = 0; a < 3; a++) centres[f + a] = points[p + a] + centres[f + a] / (total || 1);
  }
  return [normals, centres];
}

/** A cell is the sum of the cones from a point on it to each face. */
export function measureCells(cells: Connectivity): Metrics {
  const { dimension, cellCount, owners, neighbours } = cells;
  const [faceNormals, faceCentres] = measureFaces(cells);
  const [volumes, centroids] = [new Float64Array(cellCount), new Float64Array(3 * cellCount)];
  const apexes = new Int32Array(cellCount).fill(-1);
  for (let face = 0; face < owners.length; face++) {
    for (let sign = 1; sign >= -1; sign -= 2) {
      const cell = sign > 0 ? owners[face] : neighbours[face];
      if (cell < 0) continue;
      if (apexes[cell] < 0) apexes[cell] = face;
      const apex = 3 * apexes[cell];
      let cone = 0;
      for (let a = 0; a < dimension; a++)
        cone += sign * faceNormals[3 * face + a] * (faceCentres[3 * face + a] - faceCentres[apex + a]);
      volumes[cell] += cone / dimension;
      for (let a = 0; a < dimension; a++)
        centroids[3 * cell + a] +=
          (cone * (faceCentres[3 * face + a] - faceCentres[apex + a])) / (dimension + 1);
    }
  }
  for (let cell = 0; cell < cellCount; cell++) {
    for (let a = 0; a < dimension; a++)
      centroids[3 * cell + a] =
        faceCentres[3 * apexes[cell] + a] + centroids[3 * cell + a] / (volumes[cell] || 1);
  }
  return { faceNormals, faceCentres, volumes, centroids };
}

/** The length of vector n of a list of triples. */
export function lengthOf(vectors: Float64Array, n: number): number {
  return Math.sqrt(vectors[3 * n] ** 2 + vectors[3 * n + 1] ** 2 + vectors[3 * n + 2] ** 2);
}

/** The square of the distance between point m of one list and point n of another. */
export function squaredGap(first: Float64Array, m: number, second: Float64Array, n: number): number {
  return (
    (first[3 * m] - second[3 * n]) ** 2 +
    (first[3 * m + 1] - second[3 * n + 1]) ** 2 +
    (first[3 * m + 2] - second[3 * n + 2]) ** 2
  );
}
