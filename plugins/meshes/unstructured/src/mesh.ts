import {
  formatPoint,
  InputError,
  type Bounds,
  type Field,
  type FieldOptions,
  type Lists,
  type Location,
  type Mesh,
  type Point,
  type UnstructuredTopology,
} from "@isofront/kernel";
import type { Connectivity } from "./connectivity.js";
import { CellGradients } from "./gradients.js";
import { findBoundaryNodes, findCellFaces, findCellNodes, findEdges } from "./incidence.js";
import { invert, lazy, listAt } from "./lists.js";
import { Locator } from "./locator.js";
import { lengthOf, measureCells, squaredGap } from "./metrics.js";

function boundsOf(points: Float64Array, dimension: number): Bounds {
  const [min, max] = [Infinity, -Infinity].map((far) => Array<number>(dimension).fill(far));
  for (let first = 0; first < points.length; first += 3) {
    for (let a = 0; a < dimension; a++) {
      min[a] = Math.min(min[a], points[first + a]);
      max[a] = Math.max(max[a], points[first + a]);
    }
  }
  return { min, max };
}

/**
 * Triangles, polygons, tetrahedra or polyhedra, in flat arrays. Places and vectors have three coordinates in 2D too.
 * A field has no ghosts, and holds one component after another.
 */
export class UnstructuredMesh implements Mesh {
  readonly metric = "cartesian";
  readonly dimension: number;
  readonly bounds: Bounds;
  readonly boundaries: readonly string[];
  readonly cellCount: number;
  readonly faceCount: number;
  readonly nodeCount: number;
  readonly points: Float64Array;
  /** Anticlockwise seen from outside the owner. In 2D the owner is on the left. */
  readonly faceNodes: Lists;
  /** For each face, the cell out of which its normal points. */
  readonly owners: Int32Array;
  /** For each face, its other cell. On boundary number b it is −1 − b. */
  readonly neighbours: Int32Array;
  /** The corners of each cell, positively oriented, if all cells are triangles or tetrahedra. */
  readonly simplices: Int32Array | undefined;
  /** The unit normal times the area. */
  readonly faceNormals: Float64Array;
  readonly faceCentres: Float64Array;
  readonly volumes: Float64Array;
  readonly centroids: Float64Array;
  bytes = 0;
  private readonly labels: ArrayLike<number> | undefined;

  /** The tables that follow are made when they are first asked for. */
  readonly cellFaces: () => Lists = lazy(() => findCellFaces(this));
  readonly cellNodes: () => Lists = lazy(() => findCellNodes(this));
  readonly nodeCells: () => Lists = lazy(() => invert(this.cellNodes(), this.nodeCount));
  /** 1 for each node on a boundary. */
  readonly boundaryNodes: () => Uint8Array = lazy(() => findBoundaryNodes(this));
  /** Least-squares gradients, weighted by the inverse square of the distance. */
  readonly gradients: () => CellGradients = lazy(() => new CellGradients(this, "inverse-square"));
  private readonly locator = lazy(() => new Locator(this));

  constructor(cells: Connectivity) {
    ({
      dimension: this.dimension,
      boundaries: this.boundaries,
      cellCount: this.cellCount,
      points: this.points,
      faceNodes: this.faceNodes,
      owners: this.owners,
      neighbours: this.neighbours,
      simplices: this.simplices,
      labels: this.labels,
    } = cells);
    ({
      faceNormals: this.faceNormals,
      faceCentres: this.faceCentres,
      volumes: this.volumes,
      centroids: this.centroids,
    } = measureCells(cells));
    this.faceCount = this.owners.length;
    this.nodeCount = this.points.length / 3;
    this.bounds = boundsOf(this.points, this.dimension);
    const flat = this.volumes.findIndex((volume) => !(volume > 0));
    if (flat >= 0) throw new InputError(`${this.describe(flat)} is flat or turned inside out`);
  }

  /** Names a cell for messages: `element 57, at (0.25, 0.5),`. */
  describe(cell: number): string {
    return `element ${this.labels?.[cell] ?? cell}, at ${formatPoint(this.placeOf("cells", cell))},`;
  }

  placeOf(location: Location, n: number): Point {
    const places = { cells: this.centroids, faces: this.faceCentres, nodes: this.points }[location];
    return this.dimension === 2
      ? [places[3 * n], places[3 * n + 1]]
      : [places[3 * n], places[3 * n + 1], places[3 * n + 2]];
  }

  /** The area of a face, which in 2D is a length. */
  areaOf(face: number): number {
    return lengthOf(this.faceNormals, face);
  }

  /** From the centroid of a cell to the centre of a face. */
  distanceToFace(cell: number, face: number): number {
    return Math.sqrt(squaredGap(this.faceCentres, face, this.centroids, cell));
  }

  /** The other cell at a face of a cell. It is negative on a boundary. */
  across(cell: number, face: number): number {
    return this.owners[face] === cell ? this.neighbours[face] : this.owners[face];
  }

  /** The cells that share a node with any of some cells, those included. */
  cellsAround(cells: Iterable<number>): Set<number> {
    const [nodes, holders] = [this.cellNodes(), this.nodeCells()];
    const found = new Set<number>();
    for (const cell of cells) {
      for (let at = nodes.starts[cell]; at < nodes.starts[cell + 1]; at++) {
        const node = nodes.items[at];
        for (let n = holders.starts[node]; n < holders.starts[node + 1]; n++) found.add(holders.items[n]);
      }
    }
    return found;
  }

  /** The two nodes of each edge, the lower first. */
  edges(): Int32Array {
    return findEdges(this);
  }

  /** The cell that holds a point or, for a point in none, a cell close to it. */
  locate(point: Point): number {
    return this.locator().nearest(point);
  }

  /** Where a point lies in a triangle: the shares r and s of the steps from its corner 0 to its corners 1 and 2. */
  placeIn(triangle: number, point: Point): number[] {
    const { points } = this;
    const corners = this.cellNodes().items;
    const [o, p, q] = [
      3 * corners[3 * triangle],
      3 * corners[3 * triangle + 1],
      3 * corners[3 * triangle + 2],
    ];
    const [x, y] = [point[0] - points[o], point[1] - points[o + 1]];
    const across = (n: number): number =>
      (x * (points[n + 1] - points[o + 1]) - y * (points[n] - points[o])) / (2 * this.volumes[triangle]);
    return [across(q), -across(p)];
  }

  contains(point: Point): boolean {
    return this.locator().holder(point) >= 0;
  }

  topology(): UnstructuredTopology {
    const { points, faceNodes, owners, faceNormals } = this;
    return {
      kind: "unstructured",
      points,
      faceNodes,
      owners,
      faceNormals,
      cellNodes: this.cellNodes(),
      cellFaces: this.cellFaces(),
    };
  }

  field(name: string, { location = "cells", components = 1 }: FieldOptions = {}): Field {
    const count = this.countAt(location);
    const values = new Float64Array(count * components);
    this.bytes += values.byteLength;
    const make = (own: Float64Array, parts: Field[]): Field => {
      const field = { name, mesh: this, location, values: own, components: parts };
      if (parts.length === 0) parts.push(field);
      return field;
    };
    const part = (_: unknown, n: number): Field => make(values.subarray(n * count, (n + 1) * count), []);
    return make(values, components === 1 ? [] : Array.from({ length: components }, part));
  }

  read(field: Field): Float64Array {
    return field.values.slice();
  }

  readAtCells({ location, values }: Field): Float64Array {
    if (location === "cells") return values.slice();
    const lists = location === "nodes" ? this.cellNodes() : this.cellFaces();
    return this.volumes.map((_, cell) => {
      const own = listAt(lists, cell);
      return own.reduce((sum, n) => sum + values[n], 0) / own.length;
    });
  }

  write(field: Field, values: ArrayLike<number>): void {
    if (values.length !== field.values.length)
      throw new RangeError(
        `The field ${field.name} has ${field.values.length} values; got ${values.length}.`,
      );
    field.values.set(values);
  }

  /** Fields have no ghosts here: schemes treat boundary faces themselves. */
  fillGhosts(): void {}

  combination({ values: target }: Field, sources: readonly Field[]): (weights: readonly number[]) => void {
    const terms = sources.map(({ values }) => values);
    return (weights) => {
      if (terms.length <= 3) {
        const [a, b = a, c = a] = terms;
        const [p, q = 0, r = 0] = weights;
        for (let n = 0; n < target.length; n++) target[n] = p * a[n] + q * b[n] + r * c[n];
        return;
      }
      for (let n = 0; n < target.length; n++) {
        let sum = 0;
        for (let term = 0; term < terms.length; term++) sum += weights[term] * terms[term][n];
        target[n] = sum;
      }
    };
  }

  integrate({ values }: Field): number {
    return this.volumes.reduce((sum, volume, cell) => sum + volume * values[cell], 0);
  }

  /**
   * Exact for a linear field at cells, or at the nodes of simplices. Away from boundaries, a field at cells stays within the range of the
   * cells around.
   */
  sample({ location, values }: Field, point: Point): number {
    const cell = this.locate(point);
    if (location !== "cells") return this.locator().interpolate(location, values, cell, point);
    const value = this.gradients().extrapolate(values, cell, point);
    const [nodes, holders, onBoundary] = [this.cellNodes(), this.nodeCells(), this.boundaryNodes()];
    let [low, high] = [Infinity, -Infinity];
    for (let at = nodes.starts[cell]; at < nodes.starts[cell + 1]; at++) {
      const node = nodes.items[at];
      if (onBoundary[node]) return value;
      for (let n = holders.starts[node]; n < holders.starts[node + 1]; n++) {
        low = Math.min(low, values[holders.items[n]]);
        high = Math.max(high, values[holders.items[n]]);
      }
    }
    return Math.max(low, Math.min(high, value));
  }

  findNonFinite({ values, location }: Field): Point | undefined {
    for (let n = 0; n < values.length; n++)
      if (!Number.isFinite(values[n])) return this.placeOf(location, n % this.countAt(location));
    return undefined;
  }

  private countAt(location: Location): number {
    return { cells: this.cellCount, faces: this.faceCount, nodes: this.nodeCount }[location];
  }
}
