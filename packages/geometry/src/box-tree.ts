import { cornersOf, type Facets } from "./predicates.js";

const LEAF_SIZE = 4;
/** Below this depth, facets are halved by number and not by place, which bounds the depth. */
const DEEPEST_BY_PLACE = 60;
/** The room that a walk of the tree needs for the nodes that it puts off. */
export const STACK_SIZE = DEEPEST_BY_PLACE + 40;

/** A tree of bounding boxes round some facets. Node 0 is the root, and children have higher numbers than their parent. */
export class BoxTree {
  readonly dimension: number;
  /** Nine numbers to a facet. */
  readonly corners: Float64Array;
  readonly order: Int32Array;
  /** Per node: the least and then the greatest coordinates. */
  readonly boxes: Float64Array;
  /** Per node: the range in `order` of a leaf, or the first of two children and −1. */
  readonly ranges: Int32Array;
  nodeCount = 1;

  constructor(surface: Facets) {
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

  /** Visits each pair of facets whose leaves come within a margin of each other, once, until told false. */
  forEachClosePair(margin: number, visit: (one: number, other: number) => boolean | void): void {
    const { boxes, ranges, order } = this;
    let isOver = false;
    const descend = (one: number, other: number): void => {
      if (isOver) return;
      for (let a = 0, p = 6 * one, q = 6 * other; a < 3; a++, p++, q++)
        if (boxes[p] > boxes[q + 3] + margin || boxes[q] > boxes[p + 3] + margin) return;
      const first = ranges[2 * one];
      if (ranges[2 * one + 1] < 0) {
        descend(one === other ? first : other, first);
        descend(one === other ? first : other, first + 1);
        if (one === other) descend(first + 1, first + 1);
      } else if (ranges[2 * other + 1] < 0) {
        descend(other, one);
      } else {
        for (let i = first; i < ranges[2 * one + 1]; i++)
          for (let j = one === other ? i + 1 : ranges[2 * other]; j < ranges[2 * other + 1]; j++)
            if (visit(order[i], order[j]) === false) isOver = true;
      }
    };
    descend(0, 0);
  }

  /** Visits the facets of the leaves that a ray from a point towards −x meets. */
  forEachOnRay(x: number, y: number, z: number, visit: (facet: number) => void, node = 0): void {
    const { boxes, ranges, order } = this;
    const at = 6 * node;
    if (boxes[at] > x || boxes[at + 1] > y || boxes[at + 4] < y || boxes[at + 2] > z || boxes[at + 5] < z)
      return;
    const first = ranges[2 * node];
    if (ranges[2 * node + 1] < 0) {
      this.forEachOnRay(x, y, z, visit, first);
      this.forEachOnRay(x, y, z, visit, first + 1);
    }
    for (let i = first; i < ranges[2 * node + 1]; i++) visit(order[i]);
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
