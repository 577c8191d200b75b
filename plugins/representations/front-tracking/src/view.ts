import { FacetTree, forEachNodeNear, windingNumbers, type Facets, type NodeLines } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import type { Point } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { clip, unfold } from "./clipping.js";
import { close, type Closure } from "./closure.js";
import { dot, NORMAL, normalise, ORIGIN, type Front } from "./front.js";
import { addBulge } from "./local-shape.js";

/** A place on the front, as a mean of some of its points. */
export interface FrontPlace {
  readonly distance: number;
  readonly points: number[];
  readonly weights: number[];
}

/** What follows from a front as it stands. */
export interface View {
  readonly closure: Closure;
  /** 1 inside and 0 outside; other numbers where the front is tangled. */
  winding(point: Point): number;
  nearest(point: Point): FrontPlace | undefined;
  /** Sets the signed distance at the cells, held to ± the band. */
  writeDistance(phi: GridField): void;
}

/** The cells on which a front is seen. */
export class Lattice {
  readonly lines: NodeLines;
  readonly windings: Int8Array;

  /** @param band - How far from the front distances are found. */
  constructor(
    { mesh: grid }: GridField,
    readonly band: number,
  ) {
    this.lines = grid.cells.map((length, axis) =>
      Float64Array.from({ length }, (_, i) => grid.coordinate(axis, i)),
    );
    this.windings = new Int8Array(grid.cellCount);
  }
}

/** A facet whose normals differ by more than this cosine lies at a corner, and counts as flat. */
const SMOOTH = 0.7;

/** The view of curves or a surface. Each part is made when first asked for. */
export class FacetView implements View {
  private closed?: Closure;
  private sides?: FacetTree;
  private unfolded?: Front;
  private nearTree?: FacetTree;
  private readonly offset = new Float64Array(3);
  private readonly normal = new Float64Array(3);

  /** @param expected - Roughly the share of the box that is inside. */
  constructor(
    private readonly front: Front,
    private readonly lattice: Lattice,
    private readonly expected: number,
  ) {}

  get closure(): Closure {
    if (this.closed) return this.closed;
    const copy = unfold(this.front, 0);
    clip(copy);
    return (this.closed = close(copy, this.expected));
  }

  /** The front with its periodic images. Facets may be taken out of it until `tree` is asked for. */
  get images(): Front {
    return (this.unfolded ??= unfold(this.front, this.lattice.band));
  }

  get tree(): FacetTree {
    return (this.nearTree ??= new FacetTree(this.images.surface));
  }

  winding(point: Point): number {
    const { domain } = this.front;
    this.sides ??= new FacetTree(this.boundary());
    return this.sides.winding(
      domain.wrapped(0, point[0]),
      domain.wrapped(1, point[1]),
      domain.wrapped(2, point[2] ?? 0),
    );
  }

  /** The winding number at each cell. The array is the lattice's own. */
  windings(): Int8Array {
    return windingNumbers(this.boundary(), this.lattice.lines, this.lattice.windings);
  }

  nearest(point: Point): FrontPlace | undefined {
    const { tree, images } = this;
    const { dimension, data, stride } = images;
    const [x, y, z] = point.map((coordinate, axis) => this.front.domain.wrapped(axis, coordinate));
    tree.facet = -1;
    const distance = tree.distance(x, y, z);
    if (tree.facet < 0) return undefined;
    const corners = images.facets.view().subarray(dimension * tree.facet, dimension * (tree.facet + 1));
    const points = Array.from(corners, (corner) => data[stride * corner + ORIGIN]);
    return { distance, points, weights: [...tree.weights.subarray(0, dimension)] };
  }

  writeDistance(phi: GridField): void {
    const { lines, band } = this.lattice;
    const [xs, ys, zs = [0]] = lines;
    const { values } = phi;
    const windings = this.windings();
    for (let k = 0, cell = 0; k < zs.length; k++) {
      for (let j = 0; j < ys.length; j++) {
        const row = placeOf(phi, 0, j, k);
        for (let i = 0; i < xs.length; i++) values[row + i] = windings[cell++] > 0 ? -band : band;
      }
    }
    this.tree.facet = -1;
    forEachNodeNear(this.tree, lines, band, (i, j, k, distance) => {
      const place = placeOf(phi, i, j, k);
      const curved = this.toCurvedFront(xs[i], ys[j], zs[k], values[place] < 0 ? -distance : distance);
      values[place] = Math.max(-band, Math.min(curved, band));
    });
  }

  private boundary(): Facets {
    const { dimension, points, front, caps } = this.closure;
    const facets = new Int32Array(front.length + caps.length);
    facets.set(front);
    facets.set(caps, front.length);
    return { dimension, stride: 3, points, facets };
  }

  /**
   * Corrects the signed distance to the nearest facet for the front's bulge. The flat one is out by a share of κh², and
   * so its second differences by a share of κ, on any grid.
   */
  private toCurvedFront(x: number, y: number, z: number, flat: number): number {
    const { images, offset, normal } = this;
    const { facet, weights, point } = this.tree;
    const { data, stride, dimension } = images;
    const facets = images.facets.values;
    const first = dimension * facet;
    offset[0] = point[0] - x;
    offset[1] = point[1] - y;
    offset[2] = point[2] - z;
    for (let a = 0; a < 3; a++) {
      normal[a] = 0;
      for (let c = 0; c < dimension; c++)
        normal[a] += weights[c] * data[stride * facets[first + c] + NORMAL + a];
    }
    normalise(normal);
    let isOnLine = true;
    for (let c = 0; c < dimension; c++)
      if (weights[c] > 1e-9 && !(images.sidesOf(facets[first + c]) & this.front.domain.wetted))
        isOnLine = false;
    // Near a contact line the front goes on into the wall along its tangent, so that the distance has no kink there.
    if (isOnLine && dot(offset, normal) * flat < 0) {
      const fade = Math.max(0, Math.min((Math.abs(flat) / this.lattice.band - 0.5) / 0.4, 1));
      return fade * flat - (1 - fade) * dot(offset, normal);
    }
    // Beyond a corner or an end of the front, or within a tangle, the nearest point does not lie along the normal.
    if (-dot(offset, normal) * flat < 0.95 * flat * flat) return flat;
    for (let c = 0; c < (dimension === 2 ? 1 : 3); c++) {
      const d = (c + 1) % dimension;
      if (images.alignment(facets[first + c], facets[first + d]) < SMOOTH) return flat;
      addBulge(images, facets[first + c], facets[first + d], weights[c], weights[d], offset);
    }
    return -dot(offset, normal);
  }
}
