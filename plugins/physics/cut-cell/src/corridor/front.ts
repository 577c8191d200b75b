import { placeOf } from "@isofront/stencil";
import type { FrontShape } from "./front-shape.js";
import type { Lattice } from "./lattice.js";
import { integers, reals, room } from "./lists.js";
import { Markers } from "./markers.js";

/** The integrals of 1, x, y, x², xy and y² over a polygon. */
export const MOMENTS = 6;

/** The corners of a cell from its centre, anticlockwise, and the first again. Face k runs from corner k to the next. */
const CORNER_X = [-0.5, 0.5, 0.5, -0.5, -0.5];
const CORNER_Y = [-0.5, -0.5, 0.5, 0.5, -0.5];

/** Adds the triangle between the origin and an edge. */
function addEdge(moments: Float64Array, at: number, x0: number, y0: number, x1: number, y1: number): void {
  const cross = x0 * y1 - x1 * y0;
  moments[at] += cross / 2;
  moments[at + 1] += (cross * (x0 + x1)) / 6;
  moments[at + 2] += (cross * (y0 + y1)) / 6;
  moments[at + 3] += (cross * (x0 * x0 + x0 * x1 + x1 * x1)) / 12;
  moments[at + 4] += (cross * (2 * x0 * y0 + x0 * y1 + x1 * y0 + 2 * x1 * y1)) / 24;
  moments[at + 5] += (cross * (y0 * y0 + y0 * y1 + y1 * y1)) / 12;
}

/**
 * The polyline through the markers, and the two pieces into which it cuts each cell that it crosses. Where it crosses a
 * cell twice, the two corners that it cuts off count as one piece.
 */
export class Front {
  readonly markers: Markers;
  /** The cut cells, in rising order of their numbers. */
  count = 0;
  sites = integers();
  /** Of piece `2 · n + side` of cut cell n, about the centre of that cell. */
  moments = reals();
  segmentCount = 0;
  /** For each segment: its cut cell, and the markers at its start and its end. The inside is on its left. */
  segments = integers();
  /** For each segment: x and y of its start and of its end, from the centre of its cell. */
  ends = reals();
  /** The stretch of a face that `open` found, from its low end. */
  openFrom = NaN;
  openTo = NaN;
  private readonly isListed: Uint8Array;
  private readonly sides = new Int32Array(5);
  private readonly crossed = new Int32Array(4);
  private readonly crossings = new Float64Array(8);

  constructor(
    readonly lattice: Lattice,
    private readonly shape: FrontShape,
  ) {
    this.markers = new Markers(lattice, shape);
    this.isListed = new Uint8Array(lattice.grid.cellCount);
  }

  /** Cuts the cells where the shape now has its zero. An earlier front only tells where to look first. */
  cut(earlier?: Front): void {
    const expected = this.shape.countCut();
    this.sites = room(this.sites, expected);
    this.count = 0;
    if (earlier) this.searchNear(earlier);
    if (this.count !== expected) this.searchEverywhere();
    const sites = this.sites.subarray(0, this.count).sort();
    this.markers.clear();
    this.segmentCount = 0;
    this.moments = room(this.moments, 2 * MOMENTS * this.count).fill(0);
    this.segments = room(this.segments, 6 * this.count);
    this.ends = room(this.ends, 8 * this.count);
    for (let n = 0; n < sites.length; n++) {
      this.isListed[sites[n]] = 0;
      this.split(n);
    }
  }

  /** The side of a cell's low corner, and so of all of a cell that is not cut. */
  sideOf(i: number, j: number): number {
    const { corners } = this.shape;
    return corners.values[corners.origin + i + j * corners.layout.strides[1]] < 0 ? 0 : 1;
  }

  isCut(i: number, j: number): boolean {
    const outside =
      this.sideOf(i, j) + this.sideOf(i + 1, j) + this.sideOf(i, j + 1) + this.sideOf(i + 1, j + 1);
    return outside > 0 && outside < 4;
  }

  /** The side of a cell's centre. */
  sideOfCentre(i: number, j: number): number {
    const { phi } = this.shape;
    return phi.values[placeOf(phi, i, j)] < 0 ? 0 : 1;
  }

  /** Finds the stretch of a cell's low face along an axis that lies on a side. Returns whether there is one. */
  open(i: number, j: number, axis: number, side: number): boolean {
    const hasLow = this.sideOf(i, j) === side;
    const hasHigh = this.sideOf(i + axis, j + 1 - axis) === side;
    const share = hasLow === hasHigh ? 0 : this.markers.shares[this.markers.on(i, j, axis)];
    this.openFrom = hasLow ? 0 : share;
    this.openTo = hasHigh ? 1 : share;
    return hasLow || hasHigh;
  }

  private consider(i: number, j: number): void {
    const site = i + j * this.lattice.width;
    if (this.isListed[site] || !this.isCut(i, j)) return;
    this.isListed[site] = 1;
    this.sites = room(this.sites, this.count + 1);
    this.sites[this.count++] = site;
  }

  private searchNear({ sites, count }: Front): void {
    const { lattice } = this;
    for (let n = 0; n < count; n++) {
      const i = lattice.columnOf(sites[n]);
      const j = lattice.rowOf(sites[n]);
      for (let row = j - 1; row <= j + 1; row++) {
        for (let column = i - 1; column <= i + 1; column++)
          if (lattice.site(column, row) >= 0) this.consider(lattice.column(column), lattice.row(row));
      }
    }
  }

  private searchEverywhere(): void {
    for (const { from, to } of this.lattice.grid.allCells.boxes)
      for (let j = from[1]; j < to[1]; j++) for (let i = from[0]; i < to[0]; i++) this.consider(i, j);
  }

  private split(n: number): void {
    const { sides, crossed, crossings, markers, moments } = this;
    const i = this.lattice.columnOf(this.sites[n]);
    const j = this.lattice.rowOf(this.sites[n]);
    for (let k = 0; k < 5; k++)
      sides[k] = this.sideOf(CORNER_X[k] > 0 ? i + 1 : i, CORNER_Y[k] > 0 ? j + 1 : j);
    for (let k = 0; k < 4; k++) {
      const piece = MOMENTS * (2 * n + sides[k]);
      crossed[k] = -1;
      if (sides[k] === sides[k + 1]) {
        addEdge(moments, piece, CORNER_X[k], CORNER_Y[k], CORNER_X[k + 1], CORNER_Y[k + 1]);
        continue;
      }
      const axis = 1 - (k & 1);
      crossed[k] = markers.place(k === 1 ? i + 1 : i, k === 2 ? j + 1 : j, axis);
      const along = markers.shares[crossed[k]] - 0.5;
      const x = (crossings[2 * k] = axis === 0 ? CORNER_X[k] : along);
      const y = (crossings[2 * k + 1] = axis === 0 ? along : CORNER_Y[k]);
      addEdge(moments, piece, CORNER_X[k], CORNER_Y[k], x, y);
      addEdge(moments, MOMENTS * (2 * n + sides[k + 1]), x, y, CORNER_X[k + 1], CORNER_Y[k + 1]);
    }
    // A segment runs from where the outline leaves the inside to where it enters. If twice, the centre stays joined.
    const turn = this.sideOfCentre(i, j) === 0 ? 1 : 3;
    for (let leaving = 0; leaving < 4; leaving++) {
      if (crossed[leaving] < 0 || sides[leaving] !== 0) continue;
      let entering = (leaving + turn) & 3;
      while (crossed[entering] < 0) entering = (entering + turn) & 3;
      this.addSegment(n, leaving, entering);
    }
  }

  private addSegment(n: number, from: number, to: number): void {
    const { crossed, crossings, segments, ends, moments } = this;
    const segment = this.segmentCount++;
    segments[3 * segment] = n;
    segments[3 * segment + 1] = crossed[from];
    segments[3 * segment + 2] = crossed[to];
    const x0 = (ends[4 * segment] = crossings[2 * from]);
    const y0 = (ends[4 * segment + 1] = crossings[2 * from + 1]);
    const x1 = (ends[4 * segment + 2] = crossings[2 * to]);
    const y1 = (ends[4 * segment + 3] = crossings[2 * to + 1]);
    addEdge(moments, MOMENTS * 2 * n, x0, y0, x1, y1);
    addEdge(moments, MOMENTS * (2 * n + 1), x1, y1, x0, y0);
  }
}
