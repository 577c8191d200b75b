import type { Corridor } from "./corridor.js";
import { MOMENTS } from "./front.js";
import { LINEAR_TERMS, MOST_POINTS, Support, TERMS } from "./least-squares.js";
import { integers, reals, room } from "./lists.js";
import { addCellsNear, markerPoint, type Search } from "./neighbours.js";
import { VALUES } from "./polynomials.js";

/** How each side of a marker is fitted to its cells. */
export interface FitModel {
  /** 3 for quadratic velocities (SIM3), 2 for linear ones (SIM2). */
  readonly order: 2 | 3;
  /** The paper's is linear. In a flow that feeds sound waves if the densities differ widely, and a quadratic does not. */
  readonly pressure: "linear" | "quadratic";
  /** Whether the cells hold means, and not the values at their centroids. */
  readonly means: boolean;
}

/** The cells of each side that a marker is fitted to. */
const DATA = 12;
/** A fluid is too fine to fit if it fills less of the cells round a marker, or has no centroid so many cells deep. */
const LEAST_SHARE = 0.3;
const LEAST_DEPTH = 2.2;
const MEAN_DATA = 3;
/** In cells: how far from a marker the mean of its nearest cells is taken to lie. */
export const MEAN_DEPTH = 0.7;
/** For each datum: its weights in the two slopes of the velocity, in its side's own velocity, and in the pressure. */
const WEIGHTS = 4;

/** The numbers for one side in `slopes`: u_x, u_y, v_x and v_y, and then its own velocity along the normal. */
export const SLOPES = 5;
export const OWN_SPEED = 4;

/**
 * The polynomials of each fluid at each marker, as weights on that fluid's nearest cells. They pass through the marker's
 * velocity, which is yet to be found: a slope is that for a marker at rest, less `slopeSums` times that velocity.
 */
export class MarkerFits {
  /** For each marker, 0 if the front is too fine there for the cells, and 1 otherwise. */
  resolved = integers();
  /** For each side of each marker, the sums of the weights in the two slopes. */
  slopeSums = reals();
  /** What `fitSide` last found for each side. */
  readonly slopes = new Float64Array(2 * SLOPES);
  private starts = integers();
  private data = integers();
  private weights = reals();
  private readonly search: Search;
  private readonly supports = [new Support(), new Support()];
  private readonly scratch = new Float64Array(TERMS * MOST_POINTS);

  constructor(
    private readonly corridor: Corridor,
    private readonly model: FitModel,
  ) {
    this.search = { reach: 3, means: model.means };
  }

  /** Follows the corridor. */
  rebuild(): void {
    const { count } = this.corridor.front.markers;
    this.starts = room(this.starts, 2 * count + 1);
    this.slopeSums = room(this.slopeSums, 4 * count);
    this.resolved = room(this.resolved, count);
    for (let marker = 0; marker < count; marker++) {
      const isFitted = this.gather(marker) && this.weighFit(marker, 0) && this.weighFit(marker, 1);
      this.resolved[marker] = Number(isFitted);
      if (!isFitted) for (let side = 0; side < 2; side++) this.weighMean(marker, side);
    }
  }

  /** Gathers the cells round a marker, and returns whether each fluid fills enough of them to be fitted. */
  private gather(marker: number): boolean {
    const { corridor, supports } = this;
    const { places, normals } = corridor.front.markers;
    const { spacing } = corridor.lattice.grid;
    let isDeep = true;
    let inside = 0;
    let total = 0;
    for (let side = 0; side < 2; side++) {
      const support = supports[side];
      support.count = 0;
      addCellsNear(support, corridor, places[2 * marker], places[2 * marker + 1], side, this.search);
      for (let n = 0; n < support.count; n++) total += corridor.shapes[MOMENTS * support.ids[n]];
      if (side === 0) inside = total;
      const sign = 2 * side - 1;
      const depth = support.depthAlong(
        sign * normals[2 * marker] * spacing[0],
        sign * normals[2 * marker + 1] * spacing[1],
      );
      if (depth < LEAST_DEPTH) isDeep = false;
    }
    return isDeep && Math.min(inside, total - inside) > LEAST_SHARE * total;
  }

  /** Makes room for a side's weights, and returns where they begin. */
  private enter(marker: number, side: number, wanted: number): number {
    const support = this.supports[side];
    support.keepNearest(wanted);
    support.weigh(true);
    const start = this.starts[2 * marker + side];
    const end = (this.starts[2 * marker + side + 1] = start + support.count);
    this.data = room(this.data, end);
    this.weights = room(this.weights, WEIGHTS * end);
    for (let n = start; n < end; n++) this.data[n] = support.ids[n - start];
    return WEIGHTS * start;
  }

  /** Returns whether the fit puts the data beyond the marker, as it must for the jumps to settle the shared velocity. */
  private weighFit(marker: number, side: number): boolean {
    const first = this.enter(marker, side, DATA);
    const { scratch, weights, slopeSums } = this;
    const support = this.supports[side];
    const { count } = support;
    const { spacing } = this.corridor.lattice.grid;
    const { normals } = this.corridor.front.markers;
    support.coefficientWeights(this.model.order === 3 ? TERMS : LINEAR_TERMS, scratch, 0, LINEAR_TERMS);
    let outward = 0;
    let square = 0;
    for (let axis = 0; axis < 2; axis++) {
      let sum = 0;
      for (let n = 0; n < count; n++)
        sum += weights[first + WEIGHTS * n + axis] = scratch[TERMS * n + axis] / spacing[axis];
      slopeSums[4 * marker + 2 * side + axis] = sum;
      outward += (2 * side - 1) * sum * normals[2 * marker + axis];
      square += sum * sum;
    }
    support.valueWeights(TERMS, scratch, 0);
    for (let n = 0; n < count; n++) weights[first + WEIGHTS * n + 2] = scratch[n];
    if (this.model.pressure === "linear") support.valueWeights(LINEAR_TERMS, scratch, 0);
    for (let n = 0; n < count; n++) weights[first + WEIGHTS * n + 3] = scratch[n];
    return outward > Math.sqrt(square) / 2;
  }

  /** The first-order stand-in: a side is the mean of its nearest cells, and lies along the normal, most of a cell away. */
  private weighMean(marker: number, side: number): void {
    const first = this.enter(marker, side, MEAN_DATA);
    const { scratch, weights } = this;
    const support = this.supports[side];
    const { spacing } = this.corridor.lattice.grid;
    const { normals } = this.corridor.front.markers;
    const depth = Math.abs(normals[2 * marker]) * spacing[0] + Math.abs(normals[2 * marker + 1]) * spacing[1];
    support.valueWeights(0, scratch, 0);
    for (let axis = 0; axis < 2; axis++) {
      const slope = ((2 * side - 1) * normals[2 * marker + axis]) / (MEAN_DEPTH * depth);
      this.slopeSums[4 * marker + 2 * side + axis] = slope;
      for (let n = 0; n < support.count; n++) {
        weights[first + WEIGHTS * n + axis] = slope * scratch[n];
        weights[first + WEIGHTS * n + 2 + axis] = scratch[n];
      }
    }
  }

  /** Sets a side's `slopes` for a marker at rest, and returns its fitted pressure, which it also enters in the values. */
  fitSide(marker: number, side: number, values: Float64Array): number {
    const { data, weights, slopes, corridor } = this;
    const { normals } = corridor.front.markers;
    const normalX = normals[2 * marker];
    const normalY = normals[2 * marker + 1];
    let ux = 0;
    let uy = 0;
    let vx = 0;
    let vy = 0;
    let own = 0;
    let pressure = 0;
    const end = this.starts[2 * marker + side + 1];
    for (let n = this.starts[2 * marker + side]; n < end; n++) {
      const at = WEIGHTS * n;
      const u = values[VALUES * data[n] + 1];
      const v = values[VALUES * data[n] + 2];
      ux += weights[at] * u;
      uy += weights[at + 1] * u;
      vx += weights[at] * v;
      vy += weights[at + 1] * v;
      own += weights[at + 2] * (u * normalX + v * normalY);
      pressure += weights[at + 3] * values[VALUES * data[n]];
    }
    slopes[SLOPES * side] = ux;
    slopes[SLOPES * side + 1] = uy;
    slopes[SLOPES * side + 2] = vx;
    slopes[SLOPES * side + 3] = vy;
    slopes[SLOPES * side + OWN_SPEED] = own;
    return (values[VALUES * markerPoint(corridor, marker, side)] = pressure);
  }
}
