import type { FrontPoints } from "@isofront/front-tracking";
import { Growing } from "@isofront/geometry";
import { addState, DENSITY, INSIDE, OUTSIDE, PRESSURE, type FrontShape, type Setting } from "./setting.js";

/** A line that misses a facet by this share of it still counts as crossing. Two crossings for one do no harm. */
const GRAZE = 1e-12;

/** Lists of numbers, one for each place of a field. */
class Bins {
  /** The last entry at each place, and the one before each entry; or −1. */
  readonly last: Int32Array;
  readonly before = new Growing(Int32Array);
  readonly items = new Growing(Int32Array);
  /** The places that have entries. */
  readonly used = new Growing(Int32Array);

  constructor(places: number) {
    this.last = new Int32Array(places).fill(-1);
  }

  add(place: number, item: number): void {
    if (this.last[place] < 0) this.used.push(place);
    this.before.push(this.last[place]);
    this.last[place] = this.items.length;
    this.items.push(item);
  }

  clear(): void {
    for (let n = 0; n < this.used.length; n++) this.last[this.used.values[n]] = -1;
    this.before.length = this.items.length = this.used.length = 0;
  }
}

/**
 * Where a front meets the lattice of cell centres (Glimm, Grove and Zhang, 2002, section 4.2.1). A segment of the
 * lattice, and a cell of it, has the place of its lowest node.
 */
export class CutLattice {
  shape!: FrontShape;
  /** The facets that may reach into each cell of the lattice. */
  readonly facets: Bins;
  /** For each axis, the crossings on each segment along it. */
  readonly crossings: readonly Bins[];
  /** For each crossing, how far along its segment it lies, from 0 to 1. */
  readonly shares = new Growing(Float64Array);
  readonly origin: number;
  readonly strides: readonly number[];
  /** For each crossing, the points of its facet, and their weights. */
  private readonly corners = new Growing(Int32Array);
  private readonly weights = new Growing(Float64Array);
  private readonly distance: Float64Array;
  /** The facet at hand, in indices of cells, three numbers to a corner; and the lattice cells round it. */
  private readonly facet = new Float64Array(9);
  private readonly low = new Int32Array(3);
  private readonly high = new Int32Array(3);
  private readonly index = new Int32Array(3);
  private readonly found = new Float64Array(3);
  private onFacets = 0;

  constructor(
    readonly setting: Setting,
    private readonly front: FrontPoints,
  ) {
    const { values, origin, layout } = setting.problem.media[INSIDE].distance;
    [this.distance, this.origin, this.strides] = [values, origin, layout.strides];
    this.facets = new Bins(values.length);
    this.crossings = setting.grid.axes.map(() => new Bins(values.length));
  }

  /** Follows the front. The media's distances must have done so. */
  update(shape: FrontShape): void {
    this.shape = shape;
    for (const bins of [this.facets, ...this.crossings]) bins.clear();
    this.shares.length = this.corners.length = this.weights.length = 0;
    for (let first = 0; first < shape.facets.length; first += this.setting.dimension) this.addFacet(first);
    this.onFacets = this.shares.length;
    for (const axis of this.setting.grid.axes) this.addMissed(axis);
  }

  sideAt(place: number): number {
    return this.distance[place] < 0 ? INSIDE : OUTSIDE;
  }

  placeOf(index: Int32Array): number {
    const { setting, strides } = this;
    let place = this.origin;
    for (let a = 0; a < setting.dimension; a++) place += strides[a] * setting.wrapped(a, index[a]);
    return place;
  }

  /** The index along an axis of a place, which may be that of a ghost. */
  indexAt(place: number, axis: number): number {
    const { strides } = this;
    const { dimension } = this.setting;
    let rest = place - this.origin;
    for (let a = 0; a < dimension; a++) rest += strides[a];
    return Math.floor((axis + 1 < dimension ? rest % strides[axis + 1] : rest) / strides[axis]) - 1;
  }

  positionAt(place: number): number[] {
    const { grid } = this.setting;
    return grid.axes.map((a) => grid.coordinate(a, this.indexAt(place, a)));
  }

  /** The first crossing that is met on a segment going up (1) or down (−1), or −1. */
  firstCrossing(axis: number, segment: number, way: number): number {
    const { last, before, items } = this.crossings[axis];
    const shares = this.shares.values;
    let first = -1;
    for (let entry = last[segment]; entry >= 0; entry = before.values[entry]) {
      const crossing = items.values[entry];
      if (first < 0 || way * shares[crossing] < way * shares[first]) first = crossing;
    }
    return first;
  }

  /** Whether a crossing is one with a facet, and not one that makes up for the bulge between points. */
  isOnFacet(crossing: number): boolean {
    return crossing < this.onFacets;
  }

  /** Adds a share of the state at a crossing to `sum`. */
  addCrossing(sum: Float64Array, share: number, states: Float64Array, crossing: number): void {
    const { dimension } = this.setting;
    for (let c = dimension * crossing; c < dimension * (crossing + 1); c++)
      addState(sum, share * this.weights.values[c], states, this.corners.values[c]);
  }

  /** Sets `state` to that at the nearest place on the front, carried hydrostatically. Returns whether there is a front. */
  nearestState(state: Float64Array, states: Float64Array, place: readonly number[]): boolean {
    const { setting, shape } = this;
    const { dimension, gravity } = setting;
    const nearest = this.front.nearest(place);
    if (!nearest) return false;
    let head = 0;
    state.fill(0);
    nearest.points.forEach((point, c) => {
      addState(state, nearest.weights[c], states, point);
      for (let a = 0; a < dimension; a++)
        head +=
          nearest.weights[c] * gravity[a] * setting.gap(a, place[a] - shape.points[dimension * point + a]);
    });
    state[PRESSURE] += state[DENSITY] * head;
    return true;
  }

  private addFacet(first: number): void {
    const { setting, facet, low, high, index } = this;
    const { dimension, min, h } = setting;
    const { points, facets } = this.shape;
    for (let a = 0; a < dimension; a++) {
      const start = points[dimension * facets[first] + a];
      let [least, most] = [Infinity, -Infinity];
      for (let c = 0; c < dimension; c++) {
        const x = start + setting.gap(a, points[dimension * facets[first + c] + a] - start);
        facet[3 * c + a] = (x - min[a]) / h[a] - 0.5;
        least = Math.min(least, facet[3 * c + a]);
        most = Math.max(most, facet[3 * c + a]);
      }
      low[a] = Math.floor(least - GRAZE);
      high[a] = Math.floor(most + GRAZE);
    }
    for (index[2] = low[2]; index[2] <= high[2]; index[2]++) {
      for (index[1] = low[1]; index[1] <= high[1]; index[1]++) {
        for (index[0] = low[0]; index[0] <= high[0]; index[0]++) {
          const place = this.placeOf(index);
          this.facets.add(place, first);
          for (let axis = 0; axis < dimension; axis++) this.pierce(axis, place, first);
        }
      }
    }
  }

  /** Notes where the segment along an axis, from the node at hand, passes through the facet at hand. */
  private pierce(axis: number, place: number, first: number): void {
    const { facet, index, low, found } = this;
    const { dimension } = this.setting;
    const b = (axis + 1) % dimension;
    const c = (axis + 2) % dimension;
    if ((dimension > 1 && index[b] === low[b]) || (dimension > 2 && index[c] === low[c])) return;
    found[0] = 1;
    if (dimension === 2) {
      found[0] = facet[3 + b] - index[b];
      found[1] = index[b] - facet[b];
    }
    for (let n = 0; dimension === 3 && n < 3; n++) {
      const p = 3 * ((n + 1) % 3);
      const q = 3 * ((n + 2) % 3);
      found[n] =
        (facet[p + b] - index[b]) * (facet[q + c] - index[c]) -
        (facet[p + c] - index[c]) * (facet[q + b] - index[b]);
    }
    const total = found[0] + found[1] + found[2];
    if (Math.abs(total) < GRAZE) return;
    let share = -index[axis];
    for (let n = 0; n < dimension; n++) {
      if ((found[n] /= total) < -GRAZE) return;
      share += found[n] * facet[3 * n + axis];
    }
    if (share >= 0 && share < 1) this.record(axis, place, share, this.shape.facets, first, found);
  }

  private record(
    axis: number,
    segment: number,
    share: number,
    points: ArrayLike<number>,
    first: number,
    weights: ArrayLike<number>,
  ): void {
    this.crossings[axis].add(segment, this.shares.length);
    this.shares.push(share);
    for (let c = 0; c < this.setting.dimension; c++) {
      this.corners.push(points[first + c]);
      this.weights.push(weights[c]);
    }
  }

  /** Cells take their sides from the curved front. Where the flat facets pass on the other side of one, this makes up for it. */
  private addMissed(axis: number): void {
    const { distance, strides, origin, setting } = this;
    const { last } = this.crossings[axis];
    const stride = strides[axis];
    for (const { from, to } of setting.problem.band.boxes) {
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          const row = origin + j * strides[1] + k * strides[2];
          for (let place = row + from[0]; place < row + to[0]; place++) {
            if (distance[place] < 0 === distance[place + stride] < 0 || last[place] >= 0) continue;
            const share = distance[place] / (distance[place] - distance[place + stride]);
            const position = this.positionAt(place);
            position[axis] += share * setting.h[axis];
            const nearest = this.front.nearest(position);
            if (nearest) this.record(axis, place, share, nearest.points, 0, nearest.weights);
          }
        }
      }
    }
  }
}
