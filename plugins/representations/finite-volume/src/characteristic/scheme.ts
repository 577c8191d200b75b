import { CellGradients, type SampledMotion, type UnstructuredMesh } from "@isofront/unstructured";

/**
 * The characteristic-based finite volume scheme of Phongthanapanich for φ_t + V·∇φ = bκ|∇φ| on triangles, in one stage:
 * φ⁺ = φ − (dt/|Ω|) Σ q (φ*_k + (x_f − x_k)·∇φ_k − φ*) + (dt/|Ω|) b|∇φ| Σ N·∇φ_f/|∇φ_f|, where φ* = φ − (dt/2) V·∇φ, q = N·V
 * and k is the upwind cell. The paper prints the cell's own half step there, which cancels and leaves first order.
 * Weakness: it has no limiter, and cells on the boundary get no curvature term.
 */
export class CharacteristicScheme {
  /** What is added to the square of a slope that divides. */
  floor = 0;
  private readonly fit: CellGradients;
  /** With three components at cells, and two at nodes. */
  private readonly gradients: Float64Array;
  private readonly nodal: Float64Array;
  private readonly nodeAreas: Float64Array;
  private readonly halfway: Float64Array;
  /** For each cell, its two sums over the faces. */
  private readonly outflows: Float64Array;
  private readonly bendings: Float64Array;

  /** @param usesNormal - Whether there is a normal speed or a curvature term. */
  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly corners: Int32Array,
    private readonly usesNormal: boolean,
  ) {
    const { cellCount, nodeCount } = mesh;
    this.fit = new CellGradients(mesh, "equal");
    [this.gradients, this.nodal, this.nodeAreas, this.halfway, this.outflows, this.bendings] = [
      3 * cellCount,
      2 * nodeCount,
      nodeCount,
      cellCount,
      cellCount,
      cellCount,
    ].map((length) => new Float64Array(length));
    corners.forEach((node, at) => (this.nodeAreas[node] += mesh.volumes[Math.floor(at / 3)]));
  }

  /** The longest stable step. The two terms share it: each within its own limit is not enough. */
  stableStep({ velocity: [u, v], normalSpeed, curvature }: SampledMotion): number {
    const { cellCount, faceNormals, volumes } = this.mesh;
    const faces = this.mesh.cellFaces().items;
    let rate = 0;
    for (let cell = 0; cell < cellCount; cell++) {
      let flux = 0;
      let longest = 0;
      for (let at = 3 * cell; at < 3 * cell + 3; at++) {
        const face = faces[at];
        const place = cellCount + face;
        const length = this.mesh.areaOf(face);
        flux = Math.max(
          flux,
          Math.abs(u[place] * faceNormals[3 * face] + v[place] * faceNormals[3 * face + 1]) +
            Math.abs(normalSpeed[place]) * length,
        );
        longest = Math.max(longest, length);
      }
      rate = Math.max(rate, flux / volumes[cell] + 2 * curvature[cell] * (longest / volumes[cell]) ** 2);
    }
    return 1 / rate;
  }

  /** @param beyond - By face, the values that enter through the boundary. Without them, a cell's own enter. */
  advance(phi: Float64Array, motion: SampledMotion, dt: number, beyond?: Float64Array): void {
    const { gradients, halfway, nodal, corners, outflows, bendings } = this;
    const { cellCount, volumes } = this.mesh;
    const {
      velocity: [u, v],
      normalSpeed,
      curvature,
    } = motion;
    this.fit.find(phi, gradients);
    if (this.usesNormal) this.findNodalGradients(phi);
    for (let cell = 0; cell < cellCount; cell++) {
      const x = gradients[3 * cell];
      const y = gradients[3 * cell + 1];
      halfway[cell] =
        phi[cell] - (dt / 2) * (u[cell] * x + v[cell] * y + normalSpeed[cell] * Math.sqrt(x * x + y * y));
    }
    this.sumFaces(phi, motion, beyond);
    for (let cell = 0; cell < cellCount; cell++) {
      let change = -outflows[cell];
      if (curvature[cell] > 0 && !Number.isNaN(bendings[cell])) {
        const a = 2 * corners[3 * cell];
        const b = 2 * corners[3 * cell + 1];
        const c = 2 * corners[3 * cell + 2];
        const slope =
          Math.sqrt(
            (nodal[a] + nodal[b] + nodal[c]) ** 2 + (nodal[a + 1] + nodal[b + 1] + nodal[c + 1]) ** 2,
          ) / 3;
        change += curvature[cell] * slope * bendings[cell];
      }
      phi[cell] += (dt * change) / volumes[cell];
    }
  }

  /** Lumped Galerkin, −Σ φ|Ω|∇N / (Σ|Ω|/3); on the boundary, the mean of the cells' gradients by area. */
  private findNodalGradients(phi: Float64Array): void {
    const { nodal, corners, gradients, nodeAreas } = this;
    const { points, volumes } = this.mesh;
    const onBoundary = this.mesh.boundaryNodes();
    nodal.fill(0);
    for (let cell = 0; cell < volumes.length; cell++) {
      for (let k = 0; k < 3; k++) {
        const node = corners[3 * cell + k];
        const p = 3 * corners[3 * cell + ((k + 1) % 3)];
        const q = 3 * corners[3 * cell + ((k + 2) % 3)];
        const outer = onBoundary[node];
        nodal[2 * node] += outer
          ? volumes[cell] * gradients[3 * cell]
          : 1.5 * phi[cell] * (points[q + 1] - points[p + 1]);
        nodal[2 * node + 1] += outer
          ? volumes[cell] * gradients[3 * cell + 1]
          : 1.5 * phi[cell] * (points[p] - points[q]);
      }
    }
    for (let n = 0; n < nodal.length; n++) nodal[n] /= nodeAreas[n >> 1];
  }

  /** It leaves NaN in `bendings` for the cells on the boundary. */
  private sumFaces(
    phi: Float64Array,
    { velocity: [u, v], normalSpeed }: SampledMotion,
    beyond?: Float64Array,
  ): void {
    const { nodal, gradients, halfway, outflows, bendings, usesNormal, floor } = this;
    const { cellCount, owners, neighbours, faceNormals, faceCentres, centroids } = this.mesh;
    const ends = this.mesh.faceNodes.items;
    outflows.fill(0);
    bendings.fill(0);
    for (let face = 0; face < owners.length; face++) {
      const own = owners[face];
      const other = neighbours[face];
      const f = 3 * face;
      let flux = u[cellCount + face] * faceNormals[f] + v[cellCount + face] * faceNormals[f + 1];
      if (usesNormal) {
        let x = (nodal[2 * ends[2 * face]] + nodal[2 * ends[2 * face + 1]]) / 2;
        let y = (nodal[2 * ends[2 * face] + 1] + nodal[2 * ends[2 * face + 1] + 1]) / 2;
        if (other >= 0) {
          // The difference between the two cells replaces the part along their line, and damps checkerboards.
          const dx = centroids[3 * other] - centroids[3 * own];
          const dy = centroids[3 * other + 1] - centroids[3 * own + 1];
          const missing = (phi[other] - phi[own] - x * dx - y * dy) / (dx * dx + dy * dy);
          x += missing * dx;
          y += missing * dy;
        }
        const turning = (x * faceNormals[f] + y * faceNormals[f + 1]) / Math.sqrt(x * x + y * y + floor);
        flux += normalSpeed[cellCount + face] * turning;
        bendings[own] += other < 0 ? NaN : turning;
        if (other >= 0) bendings[other] -= turning;
      }
      const upwind = flux >= 0 ? own : other;
      const k = 3 * upwind;
      const value =
        upwind < 0
          ? (beyond?.[face] ?? halfway[own])
          : halfway[upwind] +
            (faceCentres[f] - centroids[k]) * gradients[k] +
            (faceCentres[f + 1] - centroids[k + 1]) * gradients[k + 1];
      outflows[own] += flux * (value - halfway[own]);
      if (other >= 0) outflows[other] -= flux * (value - halfway[other]);
    }
  }
}
