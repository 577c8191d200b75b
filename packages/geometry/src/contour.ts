import type { Block } from "@isofront/stencil";
import { cellPieces, edgeAxis, edgeCorner } from "./cell-cases.js";
import type { ClosedSurface } from "./closed-surface.js";
import { crossing } from "./crossing.js";
import { Growing } from "./growing.js";
import { findSeams, joinSlabs } from "./joining.js";
import { NodeValues, type CellLattice } from "./lattice.js";

/**
 * Traces the zero of a function given at cell centres, by marching squares or cubes. Points are roots of cubics along
 * the lattice's edges. Polygons are fanned about their centres, so the result keeps the symmetries of the data.
 * Weakness: it misses what lies between two neighbouring centres, such as a film thinner than a cell.
 */
export class ContourTracer {
  private readonly nodes: NodeValues;
  private readonly cornerOffsets: number[];
  private readonly cornerValues = new Float64Array(8);
  private readonly index = new Int32Array(3);
  private readonly polygon = new Int32Array(12);
  private readonly points = new Growing(Float64Array);
  private readonly normals = new Growing(Float64Array);
  private readonly front = new Growing(Int32Array);
  private readonly caps = new Growing(Int32Array);
  /** The edge of the lattice that each point lies on, or −1. */
  private readonly edges = new Growing(Int32Array);
  /** The latest point on each edge, for two layers of nodes in turn. An entry counts only if `edges` confirms it. */
  private readonly recent: Int32Array;

  constructor(private readonly lattice: CellLattice) {
    const { strides, dimension } = (this.nodes = new NodeValues(lattice));
    const offset = (corner: number): number =>
      strides.reduce((sum, stride, axis) => sum + stride * ((corner >> axis) & 1), 0);
    this.cornerOffsets = Array.from({ length: 2 ** dimension }, (_, corner) => offset(corner));
    this.recent = new Int32Array(2 ** Math.ceil(Math.log2(6 * strides[dimension - 1])));
  }

  /**
   * @param block - Negative inside, with one layer of ghosts filled, corners included.
   * @returns The whole surface, on every rank, whose arrays the next call reuses.
   */
  trace(block: Block): ClosedSurface {
    const { nodes, points, normals, front, caps, edges } = this;
    nodes.load(block);
    points.length = normals.length = front.length = caps.length = edges.length = 0;
    const [[nx, ny], [, rows, layers]] = [nodes.counts, nodes.traced];
    for (let k = layers[0]; k < layers[1]; k++) {
      for (let j = rows[0]; j < rows[1]; j++) {
        const inPad =
          nodes.isPad(1, j) || nodes.isPad(1, j + 1) || nodes.isPad(2, k) || nodes.isPad(2, k + 1);
        this.traceRow(nx * (j + ny * k), inPad);
      }
    }
    const { dimension, lines, strides, first } = nodes;
    const { bounds, periodic, split } = this.lattice;
    const own = {
      points: points.view(),
      normals: normals.view(),
      front: front.view(),
      caps: caps.view(),
      edges: edges.view(),
    };
    const firstEdge = 3 * first[dimension - 1] * strides[dimension - 1];
    const { edges: onEdges, ...whole } = split ? joinSlabs(split.communicator, own, firstEdge) : own;
    return { dimension, bounds, ...whole, seams: findSeams(onEdges, lines, periodic) };
  }

  private traceRow(row: number, inPad: boolean): void {
    const { inside, counts, strides, dimension } = this.nodes;
    const up = dimension > 1 ? strides[1] : 0;
    const back = dimension > 2 ? strides[2] : 0;
    const all = (1 << (1 << dimension)) - 1;
    const last = row + counts[0] - 2;
    for (let node = row, left = 0; node <= last; node++) {
      const next = node + 1;
      const right =
        inside[next] |
        (inside[next + up] << 2) |
        (inside[next + back] << 4) |
        (inside[next + up + back] << 6);
      const corners = (left | (right << 1)) & all;
      if (corners !== 0 && corners !== all)
        this.traceCell(node, corners, inPad || node === row || node === last);
      left = right;
    }
  }

  private traceCell(node: number, corners: number, isCap: boolean): void {
    const { cornerOffsets, cornerValues, nodes, polygon } = this;
    for (let c = 0; c < cornerOffsets.length; c++) cornerValues[c] = nodes.values[node + cornerOffsets[c]];
    const facets = isCap ? this.caps : this.front;
    for (const edges of cellPieces(nodes.dimension, corners, cornerValues)) {
      const size = edges.length;
      for (let i = 0; i < size; i++)
        polygon[i] = this.pointOn(node + cornerOffsets[edgeCorner(edges[i])], edgeAxis(edges[i]));
      const centre = size > 3 ? this.addCentre(size, isCap) : -1;
      for (let i = 0; i < size; i++) {
        facets.push(polygon[i]);
        if (centre < 0) continue;
        facets.push(polygon[(i + 1) % size]);
        facets.push(centre);
      }
    }
  }

  private pointOn(node: number, axis: number): number {
    const { recent, edges } = this;
    const edge = 3 * node + axis;
    const entry = edge & (recent.length - 1);
    if (recent[entry] >= edges.length || edges.values[recent[entry]] !== edge) {
      recent[entry] = edges.length;
      this.addCrossing(node, axis);
      this.finishPoint(edge);
    }
    return recent[entry];
  }

  private addCrossing(node: number, axis: number): void {
    const { values, lines, strides, counts, first, dimension } = this.nodes;
    const { index, points, normals } = this;
    for (let a = 0; a < 3; a++) index[a] = first[a] + (((node / strides[a]) | 0) % counts[a]);
    const m = index[axis];
    const stride = strides[axis];
    const { before, after, count } = lines[axis];
    const toPad = m === 0 || m === count - 2;
    const here = values[node];
    const next = values[node + stride];
    let t = toPad ? 0 : here / (here - next);
    if (m > 1 && m < count - 3) {
      t = crossing(
        values[node + (before[m] - m) * stride],
        here,
        next,
        values[node + (after[m + 1] - m) * stride],
      );
    }
    for (let a = 0; a < 3; a++) {
      const at = index[a];
      const to = a === axis ? at + 1 : at;
      points.push(
        a < dimension ? lines[a].positions[at] + t * (lines[a].positions[to] - lines[a].positions[at]) : 0,
      );
      normals.push(
        a < dimension && !toPad
          ? (1 - t) * this.slope(node, a, at) + t * this.slope(node + stride, a, to)
          : 0,
      );
    }
  }

  private slope(node: number, axis: number, m: number): number {
    const { values, lines, strides } = this.nodes;
    const { before, after, inverseSpan } = lines[axis];
    return (
      (values[node + (after[m] - m) * strides[axis]] - values[node + (before[m] - m) * strides[axis]]) *
      inverseSpan[m]
    );
  }

  /** Scales the newest normal to length 1, and notes the edge of its point. */
  private finishPoint(edge: number): void {
    const normals = this.normals.values;
    const at = this.normals.length - 3;
    const length = Math.sqrt(
      normals[at] * normals[at] + normals[at + 1] * normals[at + 1] + normals[at + 2] * normals[at + 2],
    );
    for (let a = 0; a < 3; a++)
      normals[at + a] = length > 0 && length < Infinity ? normals[at + a] / length : 0;
    this.edges.push(edge);
  }

  /** The mean of the polygon's points, raised on to the quadric that their normals describe. */
  private addCentre(size: number, isCap: boolean): number {
    const { polygon } = this;
    for (let a = 0; a < 3; a++) {
      let place = 0;
      let normal = 0;
      for (let i = 0; i < size; i++) {
        place += this.points.values[3 * polygon[i] + a];
        normal += this.normals.values[3 * polygon[i] + a];
      }
      this.points.push(place / size);
      this.normals.push(isCap ? 0 : normal);
    }
    const centre = this.edges.length;
    this.finishPoint(-1);
    const points = this.points.values;
    const normals = this.normals.values;
    let height = 0;
    for (let i = 0; i < size; i++) {
      for (let a = 0; a < 3; a++)
        height += normals[3 * polygon[i] + a] * (points[3 * polygon[i] + a] - points[3 * centre + a]);
    }
    for (let a = 0; a < 3; a++) points[3 * centre + a] += (normals[3 * centre + a] * height) / (2 * size);
    return centre;
  }
}
