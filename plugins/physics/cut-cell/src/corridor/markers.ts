import type { GridField } from "@isofront/grid";
import { placeOf } from "@isofront/stencil";
import type { FrontShape } from "./front-shape.js";
import type { Lattice } from "./lattice.js";
import { integers, reals, room } from "./lists.js";

/** Where the cubic through four equally spaced values is zero between `b` and `c`. Newton's method, kept in a bracket. */
function cubicRoot(a: number, b: number, c: number, d: number): number {
  const first = c - (3 * b + 2 * a + d) / 6;
  const second = (a - 2 * b + c) / 2;
  const third = (3 * (b - c) - a + d) / 6;
  let low = 0;
  let high = 1;
  let t = b / (b - c);
  for (let turn = 0; turn < 50; turn++) {
    const value = b + t * (first + t * (second + t * third));
    if (value === 0) break;
    if (value < 0 === b < 0) low = t;
    else high = t;
    const change = value / (first + t * (2 * second + 3 * t * third));
    const isInBracket = t - change >= low && t - change <= high;
    t = isInBracket ? t - change : (low + high) / 2;
    if (isInBracket && Math.abs(change) < 1e-9) break;
  }
  return t;
}

function cubicWeights(t: number, weights: Float64Array): void {
  weights[0] = (-t * (t - 1) * (t - 2)) / 6;
  weights[1] = ((t + 1) * (t - 1) * (t - 2)) / 2;
  weights[2] = (-(t + 1) * t * (t - 2)) / 2;
  weights[3] = ((t + 1) * t * (t - 1)) / 6;
}

/** The points where the front crosses the faces of cells. */
export class Markers {
  count = 0;
  /** x and y of each, in cells. */
  places = reals();
  /** How far along its face each lies. */
  shares = reals();
  /** The two parts of each unit normal. */
  normals = reals();
  curvatures = reals();
  private faces = integers();
  private readonly onFace: Int32Array;
  private readonly alongX = new Float64Array(4);
  private readonly alongY = new Float64Array(4);

  constructor(
    private readonly lattice: Lattice,
    private readonly shape: FrontShape,
  ) {
    this.onFace = new Int32Array(2 * (lattice.width + 1) * (lattice.height + 1)).fill(-1);
  }

  clear(): void {
    for (let marker = 0; marker < this.count; marker++) this.onFace[this.faces[marker]] = -1;
    this.count = 0;
  }

  /** The marker on the low face of a cell along an axis, or −1. */
  on(i: number, j: number, axis: number): number {
    return this.onFace[this.faceOf(i, j, axis)];
  }

  /** The same, for a face whose ends lie on different sides. It is made if there is none yet. */
  place(i: number, j: number, axis: number): number {
    const face = this.faceOf(i, j, axis);
    if (this.onFace[face] >= 0) return this.onFace[face];
    const marker = (this.onFace[face] = this.count++);
    this.faces = room(this.faces, this.count);
    this.shares = room(this.shares, this.count);
    this.curvatures = room(this.curvatures, this.count);
    this.places = room(this.places, 2 * this.count);
    this.normals = room(this.normals, 2 * this.count);
    this.faces[marker] = face;
    const { corners } = this.shape;
    const column = (face >> 1) % (this.lattice.width + 1);
    const row = ((face >> 1) - column) / (this.lattice.width + 1);
    const { values } = corners;
    const at = placeOf(corners, column, row);
    const stride = corners.layout.strides[1 - axis];
    const share = cubicRoot(values[at - stride], values[at], values[at + stride], values[at + 2 * stride]);
    this.shares[marker] = share;
    this.describe(marker, column + axis * share, row + (1 - axis) * share);
    return marker;
  }

  private faceOf(i: number, j: number, axis: number): number {
    const { width, height, grid } = this.lattice;
    const column = i === width && grid.periodic[0] ? 0 : i;
    const row = j === height && grid.periodic[1] ? 0 : j;
    return 2 * (column + row * (width + 1)) + axis;
  }

  private describe(marker: number, x: number, y: number): void {
    const { normal, curvature } = this.shape;
    const i = Math.floor(x - 0.5);
    const j = Math.floor(y - 0.5);
    cubicWeights(x - 0.5 - i, this.alongX);
    cubicWeights(y - 0.5 - j, this.alongY);
    const normalX = this.interpolate(normal.components[0], i, j);
    const normalY = this.interpolate(normal.components[1], i, j);
    const length = Math.sqrt(normalX * normalX + normalY * normalY);
    this.places[2 * marker] = x;
    this.places[2 * marker + 1] = y;
    this.normals[2 * marker] = length > 0 ? normalX / length : 1;
    this.normals[2 * marker + 1] = length > 0 ? normalY / length : 0;
    const most = this.shape.sharpest;
    this.curvatures[marker] = Math.max(-most, Math.min(this.interpolate(curvature, i, j), most));
  }

  private interpolate(field: GridField, i: number, j: number): number {
    const { alongX, alongY } = this;
    const { values } = field;
    const stride = field.layout.strides[1];
    let total = 0;
    for (let row = 0, at = placeOf(field, i - 1, j - 1); row < 4; row++, at += stride) {
      const inner = alongX[1] * values[at + 1] + alongX[2] * values[at + 2];
      total += alongY[row] * (inner + (alongX[0] * values[at] + alongX[3] * values[at + 3]));
    }
    return total;
  }
}
