import type { Lists, Point } from "@isofront/kernel";
import { Growing } from "@isofront/geometry";
import { invert, listAt } from "./lists.js";
import type { UnstructuredMesh } from "./mesh.js";
import { squaredGap } from "./metrics.js";

/** A point this far beyond a face, as a share of the centroid's distance from it, is on it. */
const ROUND_OFF = 1e-9;
const CELLS_PER_BIN = 2;

/** Finds the cell at a point, through equal bins. Weakness: it takes each cell to be convex. */
export class Locator {
  private readonly counts: number[];
  private readonly bins: Lists;

  constructor(private readonly mesh: UnstructuredMesh) {
    const { bounds, cellCount, dimension, points } = mesh;
    const sides = bounds.max.map((high, a) => high - bounds.min[a]);
    const width = ((CELLS_PER_BIN * sides.reduce((a, b) => a * b)) / cellCount) ** (1 / dimension);
    const [nx, ny, nz] = (this.counts = [0, 1, 2].map((a) =>
      Math.min(cellCount, Math.ceil((sides[a] ?? width) / width)),
    ));
    const [starts, items] = [new Int32Array(cellCount + 1), new Growing(Int32Array)];
    const [from, to] = [new Int32Array(3), new Int32Array(3)];
    const nodes = mesh.cellNodes();
    for (let cell = 0; cell < cellCount; cell++) {
      for (let a = 0; a < dimension; a++) {
        from[a] = this.counts[a];
        to[a] = 0;
        for (let at = nodes.starts[cell]; at < nodes.starts[cell + 1]; at++) {
          const index = this.indexOf(points[3 * nodes.items[at] + a], a);
          from[a] = Math.min(from[a], index);
          to[a] = Math.max(to[a], index);
        }
      }
      for (let k = from[2]; k <= to[2]; k++)
        for (let j = from[1]; j <= to[1]; j++)
          for (let i = from[0]; i <= to[0]; i++) items.push(i + nx * (j + ny * k));
      starts[cell + 1] = items.length;
    }
    this.bins = invert({ starts, items: items.view() }, nx * ny * nz);
  }

  /** The cell that holds a point, or −1. */
  holder(point: Point): number {
    const { starts, items } = this.bins;
    const bin = this.binOf(point);
    for (let at = starts[bin]; at < starts[bin + 1]; at++) if (this.holds(items[at], point)) return items[at];
    return -1;
  }

  /** The cell that holds a point or, failing that, the one with the nearest centroid in its bin or in the mesh. */
  nearest(point: Point): number {
    let best = this.holder(point);
    if (best >= 0) return best;
    const { centroids, volumes } = this.mesh;
    const [place, close] = [
      Float64Array.of(point[0], point[1], point[2] ?? 0),
      listAt(this.bins, this.binOf(point)),
    ];
    for (const cell of close.length > 0 ? close : volumes.keys())
      if (best < 0 || squaredGap(centroids, cell, place, 0) < squaredGap(centroids, best, place, 0))
        best = cell;
    return best;
  }

  /** The linear function with the mean and the Green-Gauss gradient of the values on a cell's faces or nodes. */
  interpolate(location: "faces" | "nodes", values: Float64Array, cell: number, point: Point): number {
    const { faceNodes, faceNormals, owners, volumes } = this.mesh;
    const places = location === "nodes" ? this.mesh.points : this.mesh.faceCentres;
    const own = listAt(location === "nodes" ? this.mesh.cellNodes() : this.mesh.cellFaces(), cell);
    const mean = (list: Int32Array, of: (n: number) => number): number =>
      list.reduce((sum, n) => sum + of(n), 0) / list.length;
    const offset = point.map((x, a) => x - mean(own, (n) => places[3 * n + a]));
    let value = mean(own, (n) => values[n]);
    for (const face of listAt(this.mesh.cellFaces(), cell)) {
      const there = location === "faces" ? values[face] : mean(listAt(faceNodes, face), (n) => values[n]);
      const along = offset.reduce((sum, x, a) => sum + x * faceNormals[3 * face + a], 0);
      value += ((owners[face] === cell ? there : -there) * along) / volumes[cell];
    }
    return value;
  }

  private holds(cell: number, point: Point): boolean {
    const { faceNormals, faceCentres, centroids, owners, dimension } = this.mesh;
    const { starts, items } = this.mesh.cellFaces();
    for (let at = starts[cell]; at < starts[cell + 1]; at++) {
      const f = 3 * items[at];
      let beyond = 0;
      let depth = 0;
      for (let a = 0; a < dimension; a++) {
        beyond += faceNormals[f + a] * (point[a] - faceCentres[f + a]);
        depth += faceNormals[f + a] * (faceCentres[f + a] - centroids[3 * cell + a]);
      }
      if ((owners[items[at]] === cell ? beyond : -beyond) > ROUND_OFF * Math.abs(depth)) return false;
    }
    return true;
  }

  private indexOf(x: number, axis: number): number {
    const { min, max } = this.mesh.bounds;
    const count = this.counts[axis];
    return Math.max(0, Math.min(count - 1, Math.floor(((x - min[axis]) / (max[axis] - min[axis])) * count)));
  }

  private binOf(point: Point): number {
    let bin = 0;
    for (let a = this.mesh.dimension - 1; a >= 0; a--) bin = bin * this.counts[a] + this.indexOf(point[a], a);
    return bin;
  }
}
