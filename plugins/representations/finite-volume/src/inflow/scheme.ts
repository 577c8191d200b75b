import { RunError } from "@isofront/kernel";
import { SparseRows } from "@isofront/linalg";
import type { UnstructuredMesh } from "@isofront/unstructured";
import { FaceFit } from "./face-fit.js";

/** Sweeps stop when they change a value by less than this share of what the first one did. */
const TOLERANCE = 1e-7;
const MOST_SWEEPS = 10_000;

/** What drives the function. The motion is that at the faces. */
export interface Drive {
  readonly velocity: readonly Float64Array[];
  readonly normalSpeed: Float64Array;
  /** By cell, for the flow to a distance: the source G, which also multiplies the fluxes, and 1 where the value is held. */
  readonly signs?: Int8Array;
  readonly held?: Uint8Array;
  /** By face, the values that enter through the boundary. Without them, those of the fits enter. */
  readonly beyond?: Float64Array;
}

/**
 * The scheme of Hahn, Mikula, Frolkovič and Basara for φ_t + u·∇φ + F|∇φ| = G on any cells: |Ω|(φ_t − G) + Σ a (φ_f − φ) = 0,
 * with the flux a = (u + Fβ/|β|)·N and β the gradient at the face. φ_f is carried from the upwind cell along its
 * inflow-based gradient D, the mean of β over the faces through which a flux enters it.
 * Weakness: it has no limiter, and with the paper's weights a sliver of a face can make it unstable.
 */
export class InflowScheme {
  private readonly fit: FaceFit;
  /** For each face of each cell, in the order of `cellFaces`: the flux out of the cell, and the face's weight in D. */
  private readonly fluxes: Float64Array;
  private readonly weights: Float64Array;
  private readonly normalFluxes: Float64Array;
  private readonly slopes: Float64Array;
  /** The implicit system: the shares of the upwind cells in each cell, and the parts of the right side. */
  private readonly shares = new SparseRows();
  private readonly diagonal: Float64Array;
  private readonly known: Float64Array;
  private readonly right: Float64Array;

  constructor(
    private readonly mesh: UnstructuredMesh,
    weighting: "area" | "distance",
  ) {
    const { cellCount, faceCount } = mesh;
    const { starts, items } = mesh.cellFaces();
    this.fit = new FaceFit(mesh);
    [this.fluxes, this.weights, this.normalFluxes, this.slopes, this.diagonal, this.known, this.right] = [
      items.length,
      items.length,
      faceCount,
      3 * cellCount,
      cellCount,
      cellCount,
      cellCount,
    ].map((length) => new Float64Array(length));
    for (let cell = 0; cell < cellCount; cell++) {
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        const area = weighting === "area" ? mesh.areaOf(items[at]) : 1;
        this.weights[at] = area / mesh.distanceToFace(cell, items[at]);
      }
    }
  }

  /** Sets φ_t, for explicit steps. */
  findRate(phi: Float64Array, drive: Drive, rate: Float64Array): void {
    const { fluxes, mesh } = this;
    const { starts, items } = mesh.cellFaces();
    this.prepare(phi, drive);
    for (let cell = 0; cell < phi.length; cell++) {
      let outflow = 0;
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        const upwind = fluxes[at] < 0 ? mesh.across(cell, items[at]) : cell;
        outflow +=
          fluxes[at] * ((upwind < 0 ? 0 : phi[upwind]) + this.offset(upwind, items[at], drive) - phi[cell]);
      }
      rate[cell] = drive.held?.[cell] ? 0 : (drive.signs?.[cell] ?? 0) - outflow / mesh.volumes[cell];
    }
  }

  /**
   * A semi-implicit step. The fluxes and the outflow terms are the old ones, the upwind cells' values are the new ones, and
   * their gradients are those of the iteration before. With one iteration it is of first order in time, unless ∇φ is steady.
   */
  advance(phi: Float64Array, drive: Drive, dt: number, iterations: number): void {
    const { fluxes, mesh, shares, diagonal, known, right } = this;
    const { starts, items } = mesh.cellFaces();
    this.prepare(phi, drive);
    shares.clear();
    for (let cell = 0; cell < phi.length; cell++) {
      diagonal[cell] = mesh.volumes[cell] / dt;
      known[cell] = diagonal[cell] * phi[cell] + mesh.volumes[cell] * (drive.signs?.[cell] ?? 0);
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        if (fluxes[at] >= 0) known[cell] -= fluxes[at] * this.offset(cell, items[at], drive);
        else {
          const upwind = mesh.across(cell, items[at]);
          diagonal[cell] -= fluxes[at];
          if (upwind >= 0) shares.add(upwind, -fluxes[at]);
        }
      }
      shares.endRow();
    }
    for (let iteration = 0; iteration < iterations; iteration++) {
      if (iteration > 0) {
        this.fit.find(phi);
        this.findSlopes();
      }
      for (let cell = 0; cell < phi.length; cell++) {
        right[cell] = known[cell];
        for (let at = starts[cell]; at < starts[cell + 1]; at++)
          if (fluxes[at] < 0)
            right[cell] -= fluxes[at] * this.offset(mesh.across(cell, items[at]), items[at], drive);
      }
      this.relax(phi, drive.held);
    }
  }

  /** What a cell's inflow-based gradient adds on the way to a face. From beyond the boundary, the whole value. */
  private offset(cell: number, face: number, { beyond }: Drive): number {
    if (cell < 0) return beyond ? beyond[face] : this.fit.fits[4 * face + 3];
    const { slopes } = this;
    const { faceCentres, centroids } = this.mesh;
    const c = 3 * cell;
    const f = 3 * face;
    return (
      slopes[c] * (faceCentres[f] - centroids[c]) +
      slopes[c + 1] * (faceCentres[f + 1] - centroids[c + 1]) +
      slopes[c + 2] * (faceCentres[f + 2] - centroids[c + 2])
    );
  }

  private prepare(phi: Float64Array, { velocity, normalSpeed, signs }: Drive): void {
    const { normalFluxes, fluxes } = this;
    const { faceNormals, owners } = this.mesh;
    const { starts, items } = this.mesh.cellFaces();
    const { fits } = this.fit;
    this.fit.find(phi);
    for (let face = 0; face < owners.length; face++) {
      const x = fits[4 * face];
      const y = fits[4 * face + 1];
      const z = fits[4 * face + 2];
      const along = x * faceNormals[3 * face] + y * faceNormals[3 * face + 1] + z * faceNormals[3 * face + 2];
      let flux = (normalSpeed[face] * along) / (Math.sqrt(x * x + y * y + z * z) || 1);
      for (let a = 0; a < velocity.length; a++) flux += velocity[a][face] * faceNormals[3 * face + a];
      normalFluxes[face] = flux;
    }
    for (let cell = 0; cell < phi.length; cell++) {
      const sign = signs ? signs[cell] : 1;
      for (let at = starts[cell]; at < starts[cell + 1]; at++)
        fluxes[at] = (owners[items[at]] === cell ? sign : -sign) * normalFluxes[items[at]];
    }
    this.findSlopes();
  }

  private findSlopes(): void {
    const { fluxes, weights, slopes } = this;
    const { starts, items } = this.mesh.cellFaces();
    const { fits } = this.fit;
    slopes.fill(0);
    for (let cell = 0; cell < this.mesh.cellCount; cell++) {
      let total = 0;
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        if (fluxes[at] >= 0) continue;
        for (let a = 0; a < 3; a++) slopes[3 * cell + a] += weights[at] * fits[4 * items[at] + a];
        total += weights[at];
      }
      for (let a = 0; a < 3; a++) slopes[3 * cell + a] /= total || 1;
    }
  }

  /** Gauss-Seidel, forward and backward in turn. It converges, since the system has an M-matrix. */
  private relax(phi: Float64Array, held: Uint8Array | undefined): void {
    const { shares, diagonal, right } = this;
    for (let sweep = 0, goal = 0; sweep < MOST_SWEEPS; sweep++) {
      let change = 0;
      let size = 0;
      for (let n = 0; n < phi.length; n++) {
        const cell = sweep % 2 ? phi.length - 1 - n : n;
        if (held?.[cell]) continue;
        const value = (right[cell] + shares.times(cell, phi)) / diagonal[cell];
        change = Math.max(change, Math.abs(value - phi[cell]));
        size = Math.max(size, Math.abs(value));
        phi[cell] = value;
      }
      if (sweep === 0) goal = Math.max(TOLERANCE * change, 1e-14 * size);
      if (!(change > goal)) return;
    }
    throw new RunError({
      field: "levelSet",
      what: "the solve for the step did not converge",
      cure: "Lower the step.",
    });
  }
}
