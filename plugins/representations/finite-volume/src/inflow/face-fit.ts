import { factorSymmetric, solveFactored } from "@isofront/linalg";
import { extrapolateToNodes, type UnstructuredMesh } from "@isofront/unstructured";

/**
 * The value and gradient at each face of a function at cells. Least squares give the cells' gradients, those carry the
 * values to the nodes, and a linear function is fitted to each face's nodes and cells, with weights 1/distance².
 */
export class FaceFit {
  /** Four numbers per face: the gradient, and the value. */
  readonly fits: Float64Array;
  private readonly gradients: Float64Array;
  private readonly nodal: Float64Array;
  /** The Cholesky factor of each face's normal equations. */
  private readonly factors: Float64Array;
  private readonly sums = new Float64Array(4);

  constructor(private readonly mesh: UnstructuredMesh) {
    const { faceCount, cellCount, nodeCount, faceNodes, owners, neighbours, faceCentres } = mesh;
    [this.fits, this.gradients, this.nodal, this.factors] = [
      4 * faceCount,
      3 * cellCount,
      nodeCount,
      10 * faceCount,
    ].map((length) => new Float64Array(length));
    const terms = Float64Array.of(0, 0, 0, 1);
    const add = (face: number, places: Float64Array, n: number): void => {
      for (let a = 0; a < 3; a++) terms[a] = places[3 * n + a] - faceCentres[3 * face + a];
      const weight = 1 / (terms[0] ** 2 + terms[1] ** 2 + terms[2] ** 2);
      for (let i = 0, entry = 10 * face; i < 4; i++)
        for (let j = 0; j <= i; j++) this.factors[entry++] += weight * terms[i] * terms[j];
    };
    for (let face = 0; face < faceCount; face++) {
      for (let at = faceNodes.starts[face]; at < faceNodes.starts[face + 1]; at++)
        add(face, mesh.points, faceNodes.items[at]);
      add(face, mesh.centroids, owners[face]);
      if (neighbours[face] >= 0) add(face, mesh.centroids, neighbours[face]);
      factorSymmetric(this.factors, 4, 10 * face);
    }
  }

  find(values: Float64Array): void {
    const { mesh, nodal, sums, fits, factors } = this;
    const { owners, neighbours, faceCentres, points, centroids } = mesh;
    const { starts, items } = mesh.faceNodes;
    mesh.gradients().find(values, this.gradients);
    extrapolateToNodes(mesh, values, this.gradients, nodal);
    for (let face = 0; face < owners.length; face++) {
      const base = values[owners[face]];
      const end = starts[face + 1];
      let sx = 0;
      let sy = 0;
      let sz = 0;
      let sum = 0;
      // The values count from the owner's, which so adds nothing. The neighbour follows the nodes.
      for (let at = starts[face], last = neighbours[face] < 0 ? end - 1 : end; at <= last; at++) {
        const n = at < end ? items[at] : neighbours[face];
        const places = at < end ? points : centroids;
        const x = places[3 * n] - faceCentres[3 * face];
        const y = places[3 * n + 1] - faceCentres[3 * face + 1];
        const z = places[3 * n + 2] - faceCentres[3 * face + 2];
        const rise = ((at < end ? nodal[n] : values[n]) - base) / (x * x + y * y + z * z);
        sx += rise * x;
        sy += rise * y;
        sz += rise * z;
        sum += rise;
      }
      sums[0] = sx;
      sums[1] = sy;
      sums[2] = sz;
      sums[3] = sum;
      solveFactored(factors, 4, sums, 10 * face);
      for (let a = 0; a < 3; a++) fits[4 * face + a] = sums[a];
      fits[4 * face + 3] = base + sums[3];
    }
  }
}
