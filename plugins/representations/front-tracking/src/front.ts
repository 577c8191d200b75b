import { Growing, type Facets } from "@isofront/geometry";
import { sideBit, type Domain } from "./domain.js";

/** A point's record starts with its three coordinates. These are the places of what follows. */
export const NORMAL = 3;
/** For a point at which the front ends, the bits of the sides that it lies on. Otherwise 0. */
export const SIDES = 6;
/** In a copy of a front, the number of the point that this one came from. */
export const ORIGIN = 7;
export const STATES = 8;

/** Stands for each corner of a facet that was removed, until the front is compacted. */
export const REMOVED = -1;

/**
 * Points (1D), bonds with the inside on their left (2D), or triangles that face outward (3D). It is closed except where
 * it ends on a side of the domain. Across a periodic side it stays joined, and edges run the short way round.
 */
export class Front {
  readonly dimension: number;
  /** One record of `stride` numbers per point. It is replaced when it grows. */
  data: Float64Array = new Float64Array(1024);
  count = 0;
  readonly facets = new Growing(Int32Array);

  constructor(
    readonly domain: Domain,
    readonly stride = STATES,
  ) {
    this.dimension = domain.dimension;
  }

  /** The front as distance queries take it. It is valid until the front changes. */
  get surface(): Required<Facets> {
    const { dimension, stride } = this;
    return {
      dimension,
      stride,
      points: this.data.subarray(0, stride * this.count),
      facets: this.facets.view(),
    };
  }

  /** Adds a record of zeros. */
  addPoint(): number {
    const { stride } = this;
    while (stride * (this.count + 1) > this.data.length) {
      const larger = new Float64Array(2 * this.data.length);
      larger.set(this.data);
      this.data = larger;
    }
    for (let at = stride * this.count; at < stride * (this.count + 1); at++) this.data[at] = 0;
    return this.count++;
  }

  /** Adds a copy of a point of this or another front. */
  addCopy(point: number, source: Front = this): number {
    const added = this.addPoint();
    const { data, stride } = this;
    for (let n = 0; n < stride; n++) data[stride * added + n] = source.data[stride * point + n];
    return added;
  }

  /** Adds the point at the share `t` of the straight way from `p` to `q`, with normal and states interpolated. */
  addBetween(p: number, q: number, t: number): number {
    const added = this.addCopy(p);
    const { data, stride } = this;
    const at = stride * added;
    for (let a = 0; a < 3; a++) data[at + a] += t * this.gap(p, q, a);
    for (let n = NORMAL; n < stride; n++) data[at + n] += t * (data[stride * q + n] - data[at + n]);
    data[at + SIDES] = 0;
    normalise(data, at + NORMAL);
    return added;
  }

  addFacet(p: number, q: number, r = 0): void {
    this.facets.push(p);
    if (this.dimension > 1) this.facets.push(q);
    if (this.dimension > 2) this.facets.push(r);
  }

  /** One component of the edge from `p` to `q`. */
  gap(p: number, q: number, axis: number): number {
    const { data, stride } = this;
    return this.domain.shortest(axis, data[stride * q + axis] - data[stride * p + axis]);
  }

  length(p: number, q: number): number {
    const x = this.gap(p, q, 0);
    const y = this.gap(p, q, 1);
    const z = this.gap(p, q, 2);
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** The cosine between the normals at two points. */
  alignment(p: number, q: number): number {
    const { data, stride } = this;
    const m = stride * p + NORMAL;
    const n = stride * q + NORMAL;
    return data[m] * data[n] + data[m + 1] * data[n + 1] + data[m + 2] * data[n + 2];
  }

  /** Sets `normal` to the outward normal of a triangle, of twice its area. */
  areaNormal(p: number, q: number, r: number, normal: Float64Array): void {
    const ex = this.gap(p, q, 0);
    const ey = this.gap(p, q, 1);
    const ez = this.gap(p, q, 2);
    const fx = this.gap(p, r, 0);
    const fy = this.gap(p, r, 1);
    const fz = this.gap(p, r, 2);
    normal[0] = ey * fz - ez * fy;
    normal[1] = ez * fx - ex * fz;
    normal[2] = ex * fy - ey * fx;
  }

  sidesOf(point: number): number {
    return this.data[this.stride * point + SIDES];
  }

  /** Brings a point into the domain, and exactly on to the sides that it belongs to. */
  confine(point: number): void {
    const { data, domain } = this;
    const at = this.stride * point;
    const sides = data[at + SIDES];
    for (let a = 0; a < this.dimension; a++) {
      if (sides & sideBit(a, false)) data[at + a] = domain.min[a];
      else data[at + a] = sides & sideBit(a, true) ? domain.max[a] : domain.within(a, data[at + a]);
    }
  }

  /** Sets `SIDES`. Round a point within the front, each neighbour comes once after it and once before. */
  findEnds(): void {
    const { data, stride, dimension, domain } = this;
    const facets = this.facets.view();
    const unmatched = new Int32Array(this.count);
    for (let corner = 0; corner < facets.length; corner++) {
      if (dimension === 2) unmatched[facets[corner]] ^= 1;
      if (dimension < 3) continue;
      const next = facets[following(corner)];
      unmatched[facets[corner]] ^= Math.imul(next + 1, 0x9e3779b1);
      unmatched[next] ^= Math.imul(facets[corner] + 1, 0x9e3779b1);
    }
    for (let point = 0; point < this.count; point++)
      data[stride * point + SIDES] = unmatched[point] ? domain.sidesAt(data, stride * point) : 0;
  }

  /** Drops the removed facets, and the points that no facet uses. */
  compact(): void {
    const { data, stride } = this;
    const facets = this.facets.values;
    const numbers = new Int32Array(this.count);
    let length = 0;
    for (let i = 0; i < this.facets.length; i++)
      if (facets[i] !== REMOVED) numbers[(facets[length++] = facets[i])] = 1;
    let count = 0;
    for (let point = 0; point < this.count; point++) {
      if (!numbers[point]) continue;
      if (count < point) for (let n = 0; n < stride; n++) data[stride * count + n] = data[stride * point + n];
      numbers[point] = count++;
    }
    for (let i = 0; i < length; i++) facets[i] = numbers[facets[i]];
    this.facets.length = length;
    this.count = count;
  }

  /** Takes over records, and a copy of facets. */
  load(records: Float64Array, facets: ArrayLike<number>): void {
    this.count = records.length / this.stride;
    if (records.length > 0) this.data = records;
    this.setFacets(facets);
  }

  setFacets(facets: ArrayLike<number>): void {
    this.facets.length = 0;
    for (let i = 0; i < facets.length; i++) this.facets.push(facets[i]);
  }

  /** A dense copy of some entries of every record. */
  column(first: number, width: number): Float64Array {
    const { data, stride, count } = this;
    const values = new Float64Array(width * count);
    for (let point = 0; point < count; point++)
      for (let n = 0; n < width; n++) values[width * point + n] = data[stride * point + first + n];
    return values;
  }

  setColumn(first: number, width: number, values: ArrayLike<number>): void {
    const { data, stride, count } = this;
    for (let point = 0; point < count; point++)
      for (let n = 0; n < width; n++) data[stride * point + first + n] = values[width * point + n];
  }
}

/** The next corner of the same triangle, and the one before. */
export const following = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const preceding = (corner: number): number => (corner % 3 === 0 ? corner + 2 : corner - 1);

export const dot = (a: Float64Array, b: Float64Array): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Scales three numbers to length 1, unless they are all zero. */
export function normalise(values: Float64Array, at = 0): void {
  const squared = values[at] * values[at] + values[at + 1] * values[at + 1] + values[at + 2] * values[at + 2];
  if (squared === 0) return;
  const inverse = 1 / Math.sqrt(squared);
  for (let a = 0; a < 3; a++) values[at + a] *= inverse;
}
