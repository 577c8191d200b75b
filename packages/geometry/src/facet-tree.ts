import { BoxTree, STACK_SIZE } from "./box-tree.js";
import { NearestPoint } from "./nearest-point.js";
import { facetsCross, Piercing, type Facets } from "./predicates.js";

/** Answers questions about a curve (2D) or a triangulated surface (3D), through a tree of bounding boxes. */
export class FacetTree {
  /** The facet on which `distance` last found its nearest point, or −1. */
  facet = -1;
  /** The weights of that facet's corners at that point. */
  readonly weights = new Float64Array(3);
  /** That point. In 2D its last coordinate is 0. */
  readonly point = new Float64Array(3);
  private readonly tree: BoxTree;
  private readonly stack = new Int32Array(STACK_SIZE);
  private readonly nearest = new NearestPoint();
  private readonly piercing = new Piercing();

  constructor(readonly surface: Facets) {
    this.tree = new BoxTree(surface);
  }

  /**
   * The distance to the nearest point, which `facet`, `weights` and `point` then describe. If there is none nearer than
   * `limit`, it returns that and `facet` is −1. Queries that follow each other closely are the fastest.
   */
  distance(x: number, y: number, z = 0, limit = Infinity): number {
    const { stack, nearest } = this;
    const { ranges, order, corners, dimension } = this.tree;
    let best = limit * limit;
    let found = -1;
    if (this.facet >= 0) {
      const squared = nearest.find(corners, 9 * this.facet, dimension, x, y, z);
      if (squared < best) {
        best = squared;
        found = this.facet;
      }
    }
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      let node = stack[--top];
      if (this.gap(node, x, y, z) >= best) continue;
      while (node >= 0 && ranges[2 * node + 1] < 0) {
        const left = ranges[2 * node];
        const toLeft = this.gap(left, x, y, z);
        const toRight = this.gap(left + 1, x, y, z);
        if (toLeft < best && toRight < best) stack[top++] = toLeft < toRight ? left + 1 : left;
        node = toLeft >= best && toRight >= best ? -1 : toLeft < toRight ? left : left + 1;
      }
      if (node < 0) continue;
      for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++) {
        const squared = nearest.find(corners, 9 * order[i], dimension, x, y, z);
        // Ties go to the first facet, so that the answer depends on earlier queries as little as it can.
        if (squared < best || (squared === best && order[i] < found)) {
          best = squared;
          found = order[i];
        }
      }
    }
    this.facet = found;
    return found < 0 ? limit : this.distanceTo(found, x, y, z);
  }

  /** The distance to one facet. It sets `weights` and `point`. */
  distanceTo(facet: number, x: number, y: number, z = 0): number {
    const { nearest, weights, point } = this;
    const { corners, dimension } = this.tree;
    const squared = nearest.find(corners, 9 * facet, dimension, x, y, z);
    const v = (weights[1] = nearest.v);
    const w = (weights[2] = nearest.w);
    const u = (weights[0] = 1 - v - w);
    for (let a = 0, at = 9 * facet; a < 3; a++, at++)
      point[a] = u * corners[at] + v * corners[at + 3] + w * corners[at + 6];
    return Math.sqrt(squared);
  }

  /**
   * How many times a closed surface wraps round a point: 1 inside and 0 outside, unless it is tangled. Whatever way the
   * facets face, it is odd inside and even outside. Exact for a point that is off the surface by more than round-off.
   */
  winding(x: number, y: number, z = 0): number {
    const { tree, piercing } = this;
    let total = 0;
    tree.forEachOnRay(x, y, z, (facet) => {
      const sense = piercing.test(tree.corners, 9 * facet, tree.dimension, y, z);
      if (sense !== 0 && piercing.x < x) total += sense;
    });
    return total;
  }

  /** The facets that pass through each other, two numbers to a pair. */
  crossings(): number[] {
    const pairs: number[] = [];
    this.tree.forEachClosePair(0, (one, other) => {
      if (facetsCross(this.surface, one, other)) pairs.push(one, other);
    });
    return pairs;
  }

  /** The squared distance to a node's box. */
  private gap(node: number, x: number, y: number, z: number): number {
    const { boxes } = this.tree;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
    return dx * dx + dy * dy + dz * dz;
  }
}
