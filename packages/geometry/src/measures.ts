import type { Measures } from "@isofront/kernel";
import type { ClosedSurface } from "./closed-surface.js";
import { DisjointSets } from "./disjoint-sets.js";
import { shiftsAcrossSeams, type Shell } from "./seams.js";

/** A facet's corners (0 to 2) and the midpoints of its edges (3 to 5), and the smaller facets that they form. */
const HALVES = [
  [0, 3],
  [3, 1],
];
const QUARTERS = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
  [3, 4, 5],
];
const WHOLE = [0, 1, 2];

/** Sums over the cones from an apex to each facet. */
class Integrals {
  volume = 0;
  surface = 0;
  /** About the apex. */
  readonly moment = new Float64Array(3);
  readonly min = new Float64Array(3).fill(Infinity);
  readonly max = new Float64Array(3).fill(-Infinity);
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly local = new Float64Array(18);

  constructor(
    private readonly closed: ClosedSurface,
    private readonly axisymmetric: boolean,
    readonly apex: Float64Array,
  ) {
    this.low = Float64Array.from(closed.bounds.min);
    this.high = Float64Array.from(closed.bounds.max);
  }

  /** Adds the facet at `first` in `facets`, flat and subdivided, weighted so that their second-order errors cancel. */
  addFacet(facets: Int32Array, first: number, isFront: boolean): void {
    const { dimension, points } = this.closed;
    for (let corner = 0; corner < dimension; corner++) {
      for (let a = 0; a < 3; a++) this.place(corner, a, points[3 * facets[first + corner] + a]);
    }
    for (let edge = 0; edge < (dimension === 2 ? 1 : 3); edge++) {
      this.placeMidpoint(3 + edge, facets[first + edge], facets[first + ((edge + 1) % dimension)]);
    }
    this.addCone(WHOLE, -1 / 3, isFront);
    for (const part of dimension === 2 ? HALVES : QUARTERS) this.addCone(part, 4 / 3, isFront);
  }

  private place(slot: number, axis: number, x: number): void {
    this.local[3 * slot + axis] = x - this.apex[axis];
    if (x < this.min[axis]) this.min[axis] = x;
    if (x > this.max[axis]) this.max[axis] = x;
  }

  /** An arc between two points bulges by (n − m)·(p − q)/8 along their mean normal. */
  private placeMidpoint(slot: number, p: number, q: number): void {
    const { points, normals, dimension } = this.closed;
    let bulge = 0;
    let cosine = 0;
    for (let a = 0; a < 3; a++) {
      bulge += ((normals[3 * p + a] - normals[3 * q + a]) * (points[3 * p + a] - points[3 * q + a])) / 8;
      cosine += normals[3 * p + a] * normals[3 * q + a];
    }
    // Without both normals, or across a sharp edge, the arc is unknown.
    const lift = cosine > 0.3 ? bulge / Math.sqrt(2 + 2 * cosine) : 0;
    for (let a = 0; a < dimension; a++) {
      const middle = (points[3 * p + a] + points[3 * q + a]) / 2;
      const low = this.low[a];
      const high = this.high[a];
      const lifted =
        middle === low || middle === high
          ? middle
          : middle + lift * (normals[3 * p + a] + normals[3 * q + a]);
      this.place(slot, a, lifted < low ? low : lifted > high ? high : lifted);
    }
  }

  private addCone(corners: readonly number[], weight: number, isFront: boolean): void {
    if (this.closed.dimension === 2) this.addTriangle(3 * corners[0], 3 * corners[1], weight, isFront);
    else this.addTetrahedron(3 * corners[0], 3 * corners[1], 3 * corners[2], weight, isFront);
  }

  private addTriangle(p: number, q: number, weight: number, isFront: boolean): void {
    const { local, moment } = this;
    const px = local[p];
    const py = local[p + 1];
    const qx = local[q];
    const qy = local[q + 1];
    const area = (weight * (px * qy - qx * py)) / 2;
    const length = isFront ? weight * Math.sqrt((qx - px) * (qx - px) + (qy - py) * (qy - py)) : 0;
    // The integrands carry the factor w = base + growth · x: the circumference of the ring, or 1.
    const growth = this.axisymmetric ? 2 * Math.PI : 0;
    const base = this.axisymmetric ? growth * this.apex[0] : 1;
    const sx = px + qx;
    const sy = py + qy;
    this.volume += area * (base + (growth * sx) / 3);
    this.surface += length * (base + (growth * sx) / 2);
    moment[0] += area * ((base * sx) / 3 + (growth * (px * px + qx * qx + sx * sx)) / 12);
    moment[1] += area * ((base * sy) / 3 + (growth * (px * py + qx * qy + sx * sy)) / 12);
  }

  private addTetrahedron(p: number, q: number, r: number, weight: number, isFront: boolean): void {
    const { local, moment } = this;
    let sixVolumes = 0;
    let normalSquared = 0;
    for (let a = 0, b = 1, c = 2; a < 3; b = c, c = a++) {
      const normal =
        (local[q + b] - local[p + b]) * (local[r + c] - local[p + c]) -
        (local[q + c] - local[p + c]) * (local[r + b] - local[p + b]);
      sixVolumes += normal * local[p + a];
      normalSquared += normal * normal;
    }
    const volume = (weight * sixVolumes) / 6;
    this.volume += volume;
    if (isFront) this.surface += (weight * Math.sqrt(normalSquared)) / 2;
    for (let a = 0; a < 3; a++) moment[a] += (volume * (local[p + a] + local[q + a] + local[r + a])) / 4;
  }
}

/** @param revolutions - The power of x with which areas grow. */
function measureIntervals({ points, front, seams, bounds }: ClosedSurface, revolutions: number): Measures {
  const unitArea = 2 * Math.PI * revolutions || 1;
  const ends = Array.from({ length: points.length / 3 }, (_, point) => points[3 * point]).sort(
    (a, b) => a - b,
  );
  if (seams.length > 0 && ends.length > 2) {
    // The first and the last interval are one, which lies on the side that has its middle.
    const period = bounds.max[0] - bounds.min[0];
    const [end, start] = [ends[1], ends.at(-2)!];
    const isLow = end + start - period >= 2 * bounds.min[0];
    ends.splice(
      0,
      ends.length,
      ...(isLow ? [start - period, ...ends.slice(1, -2)] : [...ends.slice(2, -1), end + period]),
    );
  }
  const integral = (power: number): number =>
    ends.reduce((sum, x, i) => sum + ((i % 2 ? 1 : -1) * x ** power) / power, 0);
  const volume = unitArea * integral(revolutions + 1);
  const pieces = ends.length / 2;
  if (!(volume > 0)) return { volume: 0, surface: 0, pieces: 0 };
  return {
    volume,
    surface: front.reduce((area, point) => area + unitArea * points[3 * point] ** revolutions, 0),
    pieces,
    centroid: [(unitArea * integral(revolutions + 2)) / volume],
    min: [ends[0]],
    max: ends.slice(-1),
  };
}

/** The centroid and the extents once the pieces that seams cut are whole. Nothing, if none has to move for that. */
function measureShells(closed: ClosedSurface, axisymmetric: boolean, sets: DisjointSets): Partial<Measures> {
  const { dimension, points, front, caps } = closed;
  const integrals = new Map<number, Integrals>();
  for (const facets of [front, caps]) {
    for (let first = 0; first < facets.length; first += dimension) {
      const root = sets.rootOf(facets[first]);
      if (!integrals.has(root))
        integrals.set(root, new Integrals(closed, axisymmetric, points.slice(3 * root, 3 * root + 3)));
      integrals.get(root)!.addFacet(facets, first, false);
    }
  }
  const axes = [0, 1, 2].slice(0, dimension);
  const byRoot = new Map<number, Shell>();
  for (const [root, { volume, moment, apex, min, max }] of integrals) {
    byRoot.set(root, {
      volume,
      moment: axes.map((a) => moment[a] + volume * apex[a]),
      min: axes.map((a) => min[a]),
      max: axes.map((a) => max[a]),
    });
  }
  const shells = [...byRoot.values()];
  const shifts = shiftsAcrossSeams(closed, shells, (point) => byRoot.get(sets.rootOf(point)));
  if (![...shifts.values()].flat().some(Boolean)) return {};
  const over = (
    join: (a: number, b: number) => number,
    term: (shell: Shell, a: number, shift: number) => number,
  ): number[] =>
    axes.map((a) =>
      shells.map((shell) => term(shell, a, shifts.get(shell)?.[a] ?? 0)).reduce((x, y) => join(x, y)),
    );
  const total = shells.reduce((sum, { volume }) => sum + volume, 0);
  return {
    centroid: over(
      (x, y) => x + y,
      ({ moment, volume }, a, shift) => (moment[a] + volume * shift) / total,
    ),
    min: over(Math.min, ({ min }, a, shift) => min[a] + shift),
    max: over(Math.max, ({ max }, a, shift) => max[a] + shift),
  };
}

/**
 * The volume, area, centroid, extents and pieces within a closed surface. With normals, the integrals are of third
 * order or better on a smooth front; without, they are exact for the flat facets.
 * The second argument may be the mesh. A piece that lies across a periodic side counts whole, on the side that has its
 * centroid, so its extents reach beyond the box.
 */
export function measure(closed: ClosedSurface, { metric = "cartesian" } = {}): Measures {
  const axisymmetric = metric === "axisymmetric";
  const { dimension, points, front, caps, seams } = closed;
  if (dimension === 1) return measureIntervals(closed, metric === "spherical" ? 2 : +axisymmetric);
  const shells = new DisjointSets(points.length / 3);
  shells.join(front, dimension);
  shells.join(caps, dimension);
  const whole = seams.length > 0 ? measureShells(closed, axisymmetric, shells) : undefined;
  shells.join(seams, 2);

  const sums = new Integrals(closed, axisymmetric, points.slice(0, 3));
  // The boundary of a hole encloses a negative volume, and is no piece.
  const enclosed = new Float64Array(points.length / 3);
  for (const facets of [front, caps]) {
    for (let first = 0; first < facets.length; first += dimension) {
      const before = sums.volume;
      sums.addFacet(facets, first, facets === front);
      enclosed[shells.rootOf(facets[first])] += sums.volume - before;
    }
  }
  const { volume, surface, moment, apex } = sums;
  if (!(volume > 0)) return { volume: 0, surface: 0, pieces: 0 };
  let pieces = 0;
  for (const each of enclosed) if (each > 0) pieces++;
  const own = (triple: Float64Array): number[] => [...triple.subarray(0, dimension)];
  const centroid = own(moment).map((m, axis) => apex[axis] + m / volume);
  return { volume, surface, pieces, centroid, min: own(sums.min), max: own(sums.max), ...whole };
}
