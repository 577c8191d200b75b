/** Distances and sides at all the nodes of a lattice at once. Nodes are numbered with x fastest. */
import { FacetTree } from "./facet-tree.js";
import { cornersOf, Piercing, type Facets } from "./predicates.js";

/** The rising coordinates of the nodes along each axis. */
export type NodeLines = readonly Float64Array[];

const FLAT = Float64Array.of(0);

/** The first node that lies at or beyond a coordinate. */
export function firstFrom(line: Float64Array, x: number): number {
  let low = 0;
  for (let high = line.length; low < high;) {
    const middle = (low + high) >> 1;
    if (line[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `FacetTree.winding` at every node, from one pass over the facets and a running sum along each row. */
export function windingNumbers(
  closed: Facets,
  [xs, ys, zs = FLAT]: NodeLines,
  numbers: Int8Array = new Int8Array(xs.length * ys.length * zs.length),
): Int8Array {
  const { dimension } = closed;
  const c = cornersOf(closed);
  const piercing = new Piercing();
  const last = 3 * (dimension - 1);
  const rowsMet = new Uint8Array(ys.length * zs.length);
  numbers.fill(0);
  for (let at = 0; at < c.length; at += 9) {
    const firstRow = firstFrom(ys, Math.min(c[at + 1], c[at + 4], c[at + last + 1]));
    const top = Math.max(c[at + 1], c[at + 4], c[at + last + 1]);
    const back = Math.max(c[at + 2], c[at + 5], c[at + 8]);
    for (
      let k = firstFrom(zs, Math.min(c[at + 2], c[at + 5], c[at + 8]));
      k < zs.length && zs[k] <= back;
      k++
    ) {
      for (let j = firstRow; j < ys.length && ys[j] <= top; j++) {
        const sense = piercing.test(c, at, dimension, ys[j], zs[k]);
        const i = sense === 0 ? xs.length : firstFrom(xs, piercing.x);
        if (i === xs.length) continue;
        numbers[i + xs.length * (j + ys.length * k)] += sense;
        rowsMet[j + ys.length * k] = 1;
      }
    }
  }
  for (let row = 0; row < rowsMet.length; row++) {
    if (!rowsMet[row]) continue;
    for (let node = row * xs.length + 1; node < (row + 1) * xs.length; node++)
      numbers[node] += numbers[node - 1];
  }
  return numbers;
}

/**
 * Visits each node that is nearer to a surface than `reach`, while the tree describes its nearest point. Blocks of
 * nodes that are out of reach are passed over whole, so the cost follows the surface.
 */
export function forEachNodeNear(
  tree: FacetTree,
  [xs, ys, zs = FLAT]: NodeLines,
  reach: number,
  visit: (i: number, j: number, k: number, distance: number) => void,
): void {
  const search = (i0: number, j0: number, k0: number, size: number): void => {
    if (i0 >= xs.length || j0 >= ys.length || k0 >= zs.length) return;
    const i1 = Math.min(i0 + size, xs.length) - 1;
    const j1 = Math.min(j0 + size, ys.length) - 1;
    const k1 = Math.min(k0 + size, zs.length) - 1;
    if (size > 2) {
      const limit = reach + Math.hypot(xs[i1] - xs[i0], ys[j1] - ys[j0], zs[k1] - zs[k0]) / 2;
      tree.distance((xs[i0] + xs[i1]) / 2, (ys[j0] + ys[j1]) / 2, (zs[k0] + zs[k1]) / 2, limit);
      if (tree.facet < 0) return;
      const half = size / 2;
      for (let part = 0; part < 8; part++)
        search(i0 + (part & 1) * half, j0 + ((part >> 1) & 1) * half, k0 + (part >> 2) * half, half);
      return;
    }
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        for (let i = i0; i <= i1; i++) {
          const distance = tree.distance(xs[i], ys[j], zs[k], reach);
          if (tree.facet >= 0) visit(i, j, k, distance);
        }
      }
    }
  };
  search(0, 0, 0, 2 ** Math.ceil(Math.log2(Math.max(xs.length, ys.length, zs.length))));
}

/** The nearest point known so far to each node, which nodes hand on to their neighbours. */
class NearestSites {
  readonly squares: Float64Array;
  readonly siteOf: Int32Array;
  readonly facets: number[] = [];
  private readonly places: number[] = [];

  constructor(private readonly lines: NodeLines) {
    const count = lines.reduce((product, line) => product * line.length, 1);
    this.squares = new Float64Array(count).fill(Infinity);
    this.siteOf = new Int32Array(count).fill(-1);
  }

  seed(node: number, distance: number, { facet, point }: FacetTree): void {
    this.squares[node] = distance * distance;
    this.siteOf[node] = this.facets.push(facet) - 1;
    this.places.push(point[0], point[1], point[2]);
  }

  /** One sweep towards each corner of the lattice. */
  spread(): void {
    const places = Float64Array.from(this.places);
    for (let corner = 0; corner < 2 ** this.lines.length; corner++)
      this.sweep(places, corner & 1 ? -1 : 1, corner & 2 ? -1 : 1, corner & 4 ? -1 : 1);
  }

  private sweep(places: Float64Array, di: number, dj: number, dk: number): void {
    const { squares, siteOf } = this;
    const [xs, ys, zs = FLAT] = this.lines;
    const [nx, ny, nz] = [xs.length, ys.length, zs.length];
    const behind = new Int32Array(3);
    for (let c = 0, k = dk > 0 ? 0 : nz - 1; c < nz; c++, k += dk) {
      for (let b = 0, j = dj > 0 ? 0 : ny - 1; b < ny; b++, j += dj) {
        behind[1] = b > 0 ? dj * nx : 0;
        behind[2] = c > 0 ? dk * nx * ny : 0;
        for (let a = 0, i = di > 0 ? 0 : nx - 1; a < nx; a++, i += di) {
          behind[0] = a > 0 ? di : 0;
          const node = i + nx * (j + ny * k);
          for (let axis = 0; axis < 3; axis++) {
            const site = siteOf[node - behind[axis]];
            if (site < 0 || site === siteOf[node]) continue;
            const dx = places[3 * site] - xs[i];
            const dy = places[3 * site + 1] - ys[j];
            const dz = places[3 * site + 2] - zs[k];
            const squared = dx * dx + dy * dy + dz * dz;
            if (squared >= squares[node]) continue;
            squares[node] = squared;
            siteOf[node] = site;
          }
        }
      }
    }
  }
}

/**
 * The distance to a surface at every node: exact within `band`, which spans a few nodes. Beyond it, nearest points are swept outward from node
 * to node, and the distance is that to the facet of the best one, which is too large by a fraction of a cell at worst.
 */
export function latticeDistances(tree: FacetTree, lines: NodeLines, band: number): Float64Array {
  const [xs, ys, zs = FLAT] = lines;
  const sites = new NearestSites(lines);
  const nodeAt = (i: number, j: number, k: number): number => i + xs.length * (j + ys.length * k);
  forEachNodeNear(tree, lines, band, (i, j, k, distance) => sites.seed(nodeAt(i, j, k), distance, tree));
  // The way to a nearest point beyond a side of the lattice leads through that side, so it is seeded too.
  const { points, dimension, stride = dimension } = tree.surface;
  lines.forEach((line, axis) => {
    for (const end of [0, line.length - 1]) {
      const isBeyond = (x: number): boolean =>
        end === 0 ? x < line[0] - band / 4 : x > line[end] + band / 4;
      let at = axis;
      while (at < points.length && !isBeyond(points[at])) at += stride;
      if (at >= points.length) continue;
      const [is, js, ks] = [xs, ys, zs].map((each, a) => (a === axis ? [end] : [...each.keys()]));
      for (const k of ks)
        for (const j of js)
          for (const i of is) sites.seed(nodeAt(i, j, k), tree.distance(xs[i], ys[j], zs[k]), tree);
    }
  });
  sites.spread();
  const { squares: distances, facets, siteOf } = sites;
  for (let k = 0, node = 0; k < zs.length; k++)
    for (let j = 0; j < ys.length; j++)
      for (let i = 0; i < xs.length; i++, node++)
        distances[node] = tree.distanceTo(facets[siteOf[node]], xs[i], ys[j], zs[k]);
  return distances;
}
