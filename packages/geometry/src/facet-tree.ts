import { NearestPoint } from "./nearest-point.js";
import { cornersOf, facetsCross, Piercing, type Facets } from "./predicates.js";

const LEAF_SIZE = 4;
/** Below this depth, facets are halved by number and not by place, which bounds the depth. */
const DEEPEST_BY_PLACE = 60;

/** Answers questions about a curve (2D) or a triangulated surface (3D), through a tree of bounding boxes. */
export class FacetTree {
  /** The facet on which `distance` last found its nearest point, or −1. */
  facet = -1;
  /** The weights of that facet's corners at that point. */
  readonly weights = new Float64Array(3);
  /** That point. In 2D its last coordinate is 0. */
  readonly point = new Float64Array(3);
  private readonly dimension: number;
  private readonly corners: Float64Array;
  private readonly order: Int32Array;
  /** Per node: the least and then the greatest coordinates. */
  private readonly boxes: Float64Array;
  /** Per node: the range in `order` of a leaf, or the first of two children and −1. */
  private readonly ranges: Int32Array;
  private nodeCount = 1;
  private readonly stack = new Int32Array(DEEPEST_BY_PLACE + 40);
  private readonly nearest = new NearestPoint();
  private readonly piercing = new Piercing();

  constructor(readonly surface: Facets) {
    const dimension = (this.dimension = surface.dimension);
    const corners = (this.corners = cornersOf(surface));
    const count = corners.length / 9;
    this.order = new Int32Array(count);
    const centres = new Float64Array(3 * count);
    for (let facet = 0; facet < count; facet++) {
      this.order[facet] = facet;
      for (let a = 0, at = 9 * facet; a < dimension; a++, at++)
        centres[3 * facet + a] = corners[at] + corners[at + 3] + corners[at + 6];
    }
    this.boxes = new Float64Array(12 * count + 6);
    this.ranges = new Int32Array(4 * count + 2);
    this.build(0, 0, count, centres, 0);
  }

  /**
   * The distance to the nearest point, which `facet`, `weights` and `point` then describe. If there is none nearer than
   * `limit`, it returns that and `facet` is −1. Queries that follow each other closely are the fastest.
   */
  distance(x: number, y: number, z = 0, limit = Infinity): number {
    const { ranges, order, corners, dimension, stack, nearest } = this;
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
    const { corners, nearest, weights, point } = this;
    const squared = nearest.find(corners, 9 * facet, this.dimension, x, y, z);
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
    const { boxes, ranges, order, stack, piercing } = this;
    let total = 0;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      const at = 6 * node;
      if (boxes[at] > x || boxes[at + 1] > y || boxes[at + 4] < y || boxes[at + 2] > z || boxes[at + 5] < z)
        continue;
      if (ranges[2 * node + 1] < 0) {
        stack[top++] = ranges[2 * node];
        stack[top++] = ranges[2 * node] + 1;
      }
      for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++) {
        const sense = piercing.test(this.corners, 9 * order[i], this.dimension, y, z);
        if (sense !== 0 && piercing.x < x) total += sense;
      }
    }
    return total;
  }

  /** The facets that pass through each other, two numbers to a pair. */
  crossings(): number[] {
    const pairs: number[] = [];
    this.collectCrossings(0, 0, pairs);
    return pairs;
  }

  private collectCrossings(one: number, other: number, pairs: number[]): void {
    const { boxes, ranges, order } = this;
    for (let a = 0; a < 3; a++) {
      if (boxes[6 * one + a] > boxes[6 * other + 3 + a] || boxes[6 * other + a] > boxes[6 * one + 3 + a])
        return;
    }
    const first = ranges[2 * one];
    if (ranges[2 * one + 1] < 0) {
      this.collectCrossings(one === other ? first : other, first, pairs);
      this.collectCrossings(one === other ? first : other, first + 1, pairs);
      if (one === other) this.collectCrossings(first + 1, first + 1, pairs);
    } else if (ranges[2 * other + 1] < 0) {
      this.collectCrossings(other, one, pairs);
    } else {
      for (let i = first; i < ranges[2 * one + 1]; i++) {
        for (let j = one === other ? i + 1 : ranges[2 * other]; j < ranges[2 * other + 1]; j++)
          if (facetsCross(this.surface, order[i], order[j])) pairs.push(order[i], order[j]);
      }
    }
  }

  /** The squared distance to a node's box. */
  private gap(node: number, x: number, y: number, z: number): number {
    const { boxes } = this;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
    return dx * dx + dy * dy + dz * dz;
  }

  private build(node: number, from: number, to: number, centres: Float64Array, depth: number): void {
    const { boxes, ranges, order, corners, dimension } = this;
    const at = 6 * node;
    if (to - from <= LEAF_SIZE) {
      ranges[2 * node] = from;
      ranges[2 * node + 1] = to;
      for (let a = 0; a < 3; a++) {
        let low = Infinity;
        let high = -Infinity;
        for (let i = from; i < to; i++) {
          for (let corner = 0; corner < dimension; corner++) {
            const x = corners[9 * order[i] + 3 * corner + a];
            if (x < low) low = x;
            if (x > high) high = x;
          }
        }
        boxes[at + a] = low;
        boxes[at + 3 + a] = high;
      }
      return;
    }
    let middle = depth < DEEPEST_BY_PLACE ? this.partition(from, to, centres) : from;
    if (middle === from || middle === to) middle = (from + to) >> 1;
    const left = (ranges[2 * node] = this.nodeCount);
    ranges[2 * node + 1] = -1;
    this.nodeCount += 2;
    this.build(left, from, middle, centres, depth + 1);
    this.build(left + 1, middle, to, centres, depth + 1);
    for (let a = 0; a < 3; a++) {
      boxes[at + a] = Math.min(boxes[6 * left + a], boxes[6 * left + 6 + a]);
      boxes[at + 3 + a] = Math.max(boxes[6 * left + 3 + a], boxes[6 * left + 9 + a]);
    }
  }

  /** Parts the facets at the middle of the axis along which a sample of them spreads most. */
  private partition(from: number, to: number, centres: Float64Array): number {
    const { order } = this;
    const step = 1 + ((to - from) >> 5);
    let axis = 0;
    let widest = -1;
    let cut = 0;
    for (let a = 0; a < this.dimension; a++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = from; i < to; i += step) {
        const x = centres[3 * order[i] + a];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      if (!(high - low > widest)) continue;
      axis = a;
      widest = high - low;
      cut = (low + high) / 2;
    }
    let middle = from;
    for (let i = from; i < to; i++) {
      const facet = order[i];
      if (centres[3 * facet + axis] >= cut) continue;
      order[i] = order[middle];
      order[middle++] = facet;
    }
    return middle;
  }
}
