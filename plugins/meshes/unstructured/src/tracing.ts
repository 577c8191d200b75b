/** The zero set of a function that is linear on simplices. */
import { Growing, type ClosedSurface } from "@isofront/geometry";
import type { UnstructuredMesh } from "./mesh.js";

/** The even orders of a tetrahedron's corners that put those inside first, by the bit mask of those. */
const ORDERS = ((): number[][] => {
  const even = "0123 0231 0312 1032 1203 1320 2013 2130 2301 3021 3102 3210"
    .split(" ")
    .map((order) => Array.from(order, Number));
  return Array.from({ length: 16 }, (_, mask) =>
    even.find((order) =>
      order.every((corner, n) => n === 0 || ((mask >> corner) & 1) <= ((mask >> order[n - 1]) & 1)),
    )!,
  );
})();

/**
 * Traces where values at the nodes of a mesh are negative. Any cell that is no simplex is a fan of simplices round its
 * centroid, which has a value of its own.
 */
class Tracer {
  readonly points = new Growing(Float64Array);
  readonly front = new Growing(Int32Array);
  readonly caps = new Growing(Int32Array);
  private readonly numbers = new Map<number, number>();
  private readonly corners = new Int32Array(4);

  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly nodal: Float64Array,
    private readonly central: Float64Array | undefined,
  ) {}

  /** Returns the share of the cell that is inside. */
  traceCell(cell: number): number {
    const { mesh, nodal, corners } = this;
    const { dimension, simplices, faceNodes, owners, nodeCount } = mesh;
    const { starts, items } = mesh.cellNodes();
    let inside = simplices ? 0 : +(this.central![cell] < 0);
    for (let at = starts[cell]; at < starts[cell + 1]; at++) inside += +(nodal[items[at]] < 0);
    if (inside === 0 || inside === starts[cell + 1] - starts[cell] + +!simplices) return Math.sign(inside);
    if (simplices) {
      corners.set(items.subarray(starts[cell], starts[cell + 1]));
      return this.traceSimplex();
    }
    const faces = mesh.cellFaces();
    let [volume, total] = [0, 0];
    for (let at = faces.starts[cell]; at < faces.starts[cell + 1]; at++) {
      const face = faces.items[at];
      const first = faceNodes.starts[face];
      for (let last = first + dimension - 1; last < faceNodes.starts[face + 1]; last++) {
        const turned = +(owners[face] !== cell);
        corners[0] = nodeCount + cell;
        corners[1] = faceNodes.items[first];
        corners[dimension - turned] = faceNodes.items[last];
        corners[dimension - 1 + turned] = faceNodes.items[last - 1];
        const size = this.sizeOfSimplex();
        volume += size * this.traceSimplex();
        total += size;
      }
    }
    return volume / total;
  }

  /** Adds the part of a boundary face that is inside. */
  traceCap(face: number): void {
    const { starts, items } = this.mesh.faceNodes;
    const { dimension } = this.mesh;
    for (let last = starts[face] + dimension - 1; last < starts[face + 1]; last++) {
      const nodes =
        dimension === 2
          ? [items[last - 1], items[last]]
          : [items[starts[face]], items[last - 1], items[last]];
      const kept: number[] = [];
      nodes.forEach((node, n) => {
        const next = nodes[(n + 1) % dimension];
        if (this.nodal[node] < 0) kept.push(this.crossing(node, node));
        if (this.nodal[node] < 0 === this.nodal[next] < 0 || (dimension === 2 && n === 1)) return;
        kept.push(this.nodal[node] < 0 ? this.crossing(node, next) : this.crossing(next, node));
      });
      addPolygon(this.caps, kept, dimension);
    }
  }

  private valueOf(n: number): number {
    return n < this.mesh.nodeCount ? this.nodal[n] : this.central![n - this.mesh.nodeCount];
  }

  private placeOf(n: number, axis: number): number {
    const { nodeCount, points, centroids } = this.mesh;
    return n < nodeCount ? points[3 * n + axis] : centroids[3 * (n - nodeCount) + axis];
  }

  private sizeOfSimplex(): number {
    const edge = (n: number, a: number): number =>
      n > this.mesh.dimension
        ? +(a === 2)
        : this.placeOf(this.corners[n], a) - this.placeOf(this.corners[0], a);
    let size = 0;
    for (let a = 0, b = 1, c = 2; a < 3; b = c, c = a++)
      size += edge(3, a) * (edge(1, b) * edge(2, c) - edge(1, c) * edge(2, b));
    return size;
  }

  /** How far the front is along the edge from one corner to another. */
  private share(from: number, to: number): number {
    return this.valueOf(from) / (this.valueOf(from) - this.valueOf(to));
  }

  /** The point of the front on an edge, or the node itself if both ends are the same. */
  private crossing(inner: number, outer: number): number {
    const key = inner * (this.mesh.nodeCount + this.mesh.cellCount) + outer;
    let point = this.numbers.get(key);
    if (point !== undefined) return point;
    this.numbers.set(key, (point = this.points.length / 3));
    const share = inner === outer ? 0 : this.share(inner, outer);
    for (let a = 0; a < 3; a++)
      this.points.push(this.placeOf(inner, a) + share * (this.placeOf(outer, a) - this.placeOf(inner, a)));
    return point;
  }

  /** Adds the front within the positive simplex in `corners`, and returns the share of that which is inside. */
  private traceSimplex(): number {
    const { corners, front } = this;
    const { dimension } = this.mesh;
    let [mask, count] = [0, 0];
    for (let n = 0; n <= dimension; n++) {
      if (!(this.valueOf(corners[n]) < 0)) continue;
      mask |= 1 << n;
      count++;
    }
    if (count === 0 || count > dimension) return Math.sign(count);
    if (dimension === 2) {
      const lone = Math.log2(count === 1 ? mask : 7 - mask);
      const [a, b, c] = [corners[lone], corners[(lone + 1) % 3], corners[(lone + 2) % 3]];
      addPolygon(
        front,
        count === 1 ? [this.crossing(a, b), this.crossing(a, c)] : [this.crossing(c, a), this.crossing(b, a)],
        2,
      );
      const tip = this.share(a, b) * this.share(a, c);
      return count === 1 ? tip : 1 - tip;
    }
    const [a, b, c, d] = ORDERS[mask].map((n) => corners[n]);
    if (count === 1) {
      addPolygon(front, [this.crossing(a, b), this.crossing(a, c), this.crossing(a, d)], 3);
      return this.share(a, b) * this.share(a, c) * this.share(a, d);
    }
    if (count === 3) {
      addPolygon(front, [this.crossing(a, d), this.crossing(b, d), this.crossing(c, d)], 3);
      return 1 - this.share(d, a) * this.share(d, b) * this.share(d, c);
    }
    addPolygon(
      front,
      [this.crossing(a, c), this.crossing(a, d), this.crossing(b, d), this.crossing(b, c)],
      3,
    );
    const [ac, ad, bc, bd] = [this.share(a, c), this.share(a, d), this.share(b, c), this.share(b, d)];
    return ac * ad + (1 - ad) * ac * bd + (1 - ac) * bc * bd;
  }
}

function addPolygon(facets: Growing<Int32Array>, points: readonly number[], dimension: number): void {
  for (let last = dimension - 1; last < points.length; last++) {
    if (dimension === 3) facets.push(points[0]);
    facets.push(points[last - 1]);
    facets.push(points[last]);
  }
}

/**
 * The boundary of the region in which a function is negative, from its values at the nodes.
 * @param central - Its values at the centroids. Meshes of triangles or tetrahedra need none.
 * @param onCell - Receives the share of each cell that is inside, where that is not 0.
 */
export function traceZero(
  mesh: UnstructuredMesh,
  nodal: Float64Array,
  central?: Float64Array,
  onCell?: (cell: number, share: number) => void,
): ClosedSurface {
  const tracer = new Tracer(mesh, nodal, central);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const share = tracer.traceCell(cell);
    if (share > 0) onCell?.(cell, share);
  }
  for (let face = 0; face < mesh.faceCount; face++) if (mesh.neighbours[face] < 0) tracer.traceCap(face);
  const { dimension, bounds } = mesh;
  const [points, front, caps] = [tracer.points.view(), tracer.front.view(), tracer.caps.view()];
  return { dimension, bounds, points, front, caps, normals: new Float64Array(points.length), seams: [] };
}
