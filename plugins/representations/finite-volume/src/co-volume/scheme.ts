import { RunError, type Lists } from "@isofront/kernel";
import { IncompleteCholesky, SparseRows, sparseSolver, type SparseSolve } from "@isofront/linalg";
import type { Engine } from "@isofront/stencil";
import {
  groupsHolding,
  type SampledMotion,
  type UnstructuredMesh,
  type VoronoiDual,
} from "@isofront/unstructured";
import type { Anisotropy } from "./anisotropy.js";

export interface CoVolumeSettings {
  readonly anisotropy: Anisotropy | undefined;
  readonly fill: number;
  readonly tolerance: number;
}

/**
 * The linear co-volume scheme of Corsaro, De Simone, Handlovičová, Mikula and Sgallari for
 * u_t = γ(θ)|∇u| div(∇u/|∇u|) + F|∇u|, on the Voronoi cells V round the nodes of a triangulation:
 * |V|/(γ|∇u|) (u⁺ − u) + dt Σ a (u⁺ − u⁺ beside) = dt F|V|/γ, with a = Σ coupling/|∇u| over the triangles at an edge, and
 * all coefficients from u. Its matrix is an M-matrix, so any step is stable. The front meets walls at a right angle.
 * Weakness: it is of first order in time, and too slow at corners that the mesh does not resolve.
 */
export class CoVolumeScheme {
  /** ε, which is added to the square of each slope. */
  floor = 0;
  /** Those of the latest solve. */
  iterations = 0;
  /** For each triangle: the gradient, and its regularised length. */
  readonly gradients: Float64Array;
  private readonly corners: Int32Array;
  /** For each node, its places in `corners`. */
  private readonly visits: Lists;
  private readonly matrix = new SparseRows();
  private readonly right: Float64Array;
  private readonly factors: IncompleteCholesky;
  private readonly solve: SparseSolve;

  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly dual: VoronoiDual,
    private readonly settings: CoVolumeSettings,
    engine: Engine,
  ) {
    this.corners = mesh.cellNodes().items;
    this.visits = groupsHolding(this.corners, 1, mesh.nodeCount);
    this.gradients = new Float64Array(3 * mesh.cellCount);
    this.right = new Float64Array(mesh.nodeCount);
    this.factors = new IncompleteCholesky(settings.fill);
    this.solve = sparseSolver(engine, mesh.nodeCount, "conjugate-gradients");
  }

  /** The mean slope over the triangles that the front crosses. */
  slopeAtFront(u: Float64Array): number {
    const { corners, gradients } = this;
    this.findGradients(u);
    let [sum, count] = [0, 0];
    for (let at = 0; at < corners.length; at += 3) {
      if ((+(u[corners[at]] < 0) + +(u[corners[at + 1]] < 0) + +(u[corners[at + 2]] < 0)) % 3 === 0) continue;
      sum += Math.hypot(gradients[at], gradients[at + 1]);
      count++;
    }
    return sum / count;
  }

  /** The motion is that at the nodes. */
  advance(u: Float64Array, motion: SampledMotion, dt: number): void {
    const { matrix, factors } = this;
    this.findGradients(u);
    this.assemble(u, motion, dt);
    factors.factor(matrix);
    const { converged, iterations } = this.solve(
      matrix,
      this.right,
      u,
      { relative: this.settings.tolerance, maxIterations: 5000 },
      factors,
    );
    this.iterations = iterations;
    if (!converged)
      throw new RunError({
        field: "levelSet",
        what: "the solve for the step did not converge",
        cure: "Raise fill or tolerance, or lower the step.",
      });
  }

  private findGradients(u: Float64Array): void {
    const { corners, gradients, floor } = this;
    const { points, volumes } = this.mesh;
    for (let at = 0; at < corners.length; at += 3) {
      const o = corners[at];
      const p = corners[at + 1];
      const q = corners[at + 2];
      const first = (u[p] - u[o]) / (2 * volumes[at / 3]);
      const second = (u[q] - u[o]) / (2 * volumes[at / 3]);
      const x = (gradients[at] =
        first * (points[3 * q + 1] - points[3 * o + 1]) - second * (points[3 * p + 1] - points[3 * o + 1]));
      const y = (gradients[at + 1] =
        second * (points[3 * p] - points[3 * o]) - first * (points[3 * q] - points[3 * o]));
      gradients[at + 2] = Math.sqrt(floor + x * x + y * y);
    }
  }

  private assemble(u: Float64Array, { normalSpeed, curvature }: SampledMotion, dt: number): void {
    const { matrix, corners, gradients, visits, right } = this;
    const { volumes, shares, couplings } = this.dual;
    matrix.clear();
    for (let node = 0; node < u.length; node++) {
      let x = 0;
      let y = 0;
      let slope = 0;
      let diagonal = 0;
      for (let n = visits.starts[node]; n < visits.starts[node + 1]; n++) {
        const at = visits.items[n];
        const first = at - (at % 3);
        x += shares[at] * gradients[first];
        y += shares[at] * gradients[first + 1];
        slope += (shares[at] * gradients[first + 2]) / volumes[node];
        for (let turn = 1; turn < 3; turn++) {
          const link = (dt * couplings[first + ((at + 3 - turn) % 3)]) / gradients[first + 2];
          if (link > 0) matrix.add(corners[first + ((at + turn) % 3)], -link);
          diagonal += link;
        }
      }
      if (curvature[node] === 0) {
        const place = this.mesh.placeOf("nodes", node);
        throw new RunError({
          field: "curvature",
          what: "it is 0",
          place,
          cure: "co-volume-level-set needs it positive everywhere.",
        });
      }
      const weight =
        volumes[node] / (curvature[node] * (this.settings.anisotropy?.at(Math.atan2(x, -y)) ?? 1));
      matrix.add(node, diagonal + weight / slope);
      matrix.endRow();
      right[node] = weight * (u[node] / slope - dt * normalSpeed[node]);
    }
  }
}
