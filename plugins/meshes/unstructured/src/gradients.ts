import { Growing } from "@isofront/geometry";
import type { Point } from "@isofront/kernel";
import { factorSymmetric, solveFactored } from "@isofront/linalg";
import type { UnstructuredMesh } from "./mesh.js";
import { squaredGap } from "./metrics.js";

/**
 * Gradients of values at cells, by least squares over the cells across each face. A cell on a boundary has too few of
 * those, and takes all that share a node with it. Exact for linear functions, and first order otherwise.
 */
export class CellGradients {
  private readonly starts: Int32Array;
  private readonly others: Int32Array;
  /** `dimension` numbers for each of `others`. */
  private readonly weights: Float64Array;
  private readonly one = new Float64Array(3);

  constructor(
    private readonly mesh: UnstructuredMesh,
    weighting: "equal" | "inverse-square",
  ) {
    const { cellCount, centroids, dimension } = mesh;
    const faces = mesh.cellFaces();
    const others = new Growing(Int32Array);
    const starts = (this.starts = new Int32Array(cellCount + 1));
    for (let cell = 0; cell < cellCount; cell++) {
      let onBoundary = false;
      for (let at = faces.starts[cell]; at < faces.starts[cell + 1]; at++) {
        const other = mesh.across(cell, faces.items[at]);
        onBoundary ||= other < 0;
        if (others.length === starts[cell] || others.values[others.length - 1] !== other) others.push(other);
      }
      if (onBoundary) {
        others.length = starts[cell];
        for (const other of mesh.cellsAround([cell])) if (other !== cell) others.push(other);
      }
      starts[cell + 1] = others.length;
    }
    this.others = others.view().slice();
    const weights = (this.weights = new Float64Array(dimension * others.length));
    const [normal, offset] = [new Float64Array(6), new Float64Array(3)];
    for (let cell = 0; cell < cellCount; cell++) {
      normal.fill(0);
      for (let pass = 0; pass < 2; pass++) {
        for (let at = starts[cell]; at < starts[cell + 1]; at++) {
          const other = this.others[at];
          const weight = weighting === "equal" ? 1 : 1 / squaredGap(centroids, cell, centroids, other);
          for (let a = 0; a < dimension; a++) offset[a] = centroids[3 * other + a] - centroids[3 * cell + a];
          if (pass === 1) solveFactored(normal, dimension, offset);
          for (let a = 0, entry = 0; a < dimension; a++) {
            if (pass === 1) weights[dimension * at + a] = weight * offset[a];
            else for (let b = 0; b <= a; b++) normal[entry++] += weight * offset[a] * offset[b];
          }
        }
        if (pass === 0) factorSymmetric(normal, dimension);
      }
    }
  }

  /** Sets three components per cell. */
  find(values: Float64Array, gradients: Float64Array): void {
    for (let cell = 0; cell < this.mesh.cellCount; cell++) this.findOne(values, cell, gradients, 3 * cell);
  }

  /** A cell's value, carried to a point along its gradient. */
  extrapolate(values: Float64Array, cell: number, point: Point): number {
    this.findOne(values, cell, this.one, 0);
    return point.reduce(
      (sum, x, a) => sum + this.one[a] * (x - this.mesh.centroids[3 * cell + a]),
      values[cell],
    );
  }

  private findOne(values: Float64Array, cell: number, gradients: Float64Array, first: number): void {
    const { starts, others, weights } = this;
    const { dimension } = this.mesh;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let at = starts[cell], end = starts[cell + 1]; at < end; at++) {
      const rise = values[others[at]] - values[cell];
      x += weights[dimension * at] * rise;
      y += weights[dimension * at + 1] * rise;
      if (dimension === 3) z += weights[3 * at + 2] * rise;
    }
    gradients[first] = x;
    gradients[first + 1] = y;
    gradients[first + 2] = z;
  }
}

/** Sets each node to the mean, weighted by inverse distance, of its cells' values carried to it along their gradients. */
export function extrapolateToNodes(
  mesh: UnstructuredMesh,
  values: Float64Array,
  gradients: Float64Array,
  nodal: Float64Array,
): void {
  const { points, centroids } = mesh;
  const { starts, items } = mesh.nodeCells();
  for (let node = 0; node < mesh.nodeCount; node++) {
    let sum = 0;
    let total = 0;
    for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
      const c = 3 * items[at];
      const x = points[3 * node] - centroids[c];
      const y = points[3 * node + 1] - centroids[c + 1];
      const z = points[3 * node + 2] - centroids[c + 2];
      const weight = 1 / Math.sqrt(x * x + y * y + z * z);
      sum += weight * (values[items[at]] + gradients[c] * x + gradients[c + 1] * y + gradients[c + 2] * z);
      total += weight;
    }
    nodal[node] = sum / total;
  }
}
