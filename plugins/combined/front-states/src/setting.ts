import type { FlowState, Gas } from "@isofront/gas-dynamics";
import type { CompressibleProblem } from "@isofront/ghost-fluid";
import type { Grid } from "@isofront/grid";

/** A state is stored as its density, its pressure and its velocity, in that order. */
export const DENSITY = 0;
export const PRESSURE = 1;
export const VELOCITY = 2;

export function flowOf(state: ArrayLike<number>): FlowState {
  return { density: state[DENSITY], velocity: Array.from(state).slice(VELOCITY), pressure: state[PRESSURE] };
}

/** The sides of the front, in the order of the media. */
export const INSIDE = 0;
export const OUTSIDE = 1;

/** The points of a front, with `dimension` numbers to each point, normal and facet. */
export interface FrontShape {
  readonly count: number;
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly facets: Int32Array;
}

/** For the inside and the outside, the state of one point after another. */
export type SideStates = readonly Float64Array[];

/** The box, the materials and the forces of a problem, as the loops over a front want them. */
export class Setting {
  readonly grid: Grid;
  readonly dimension: number;
  /** The numbers in a state. */
  readonly width: number;
  readonly h: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly gravity: Float64Array;
  /** The length of each periodic axis, and 0 for the others. */
  readonly period: Float64Array;
  /** For the low and the high side of each axis in turn. The axis of revolution counts as a wall. */
  readonly isWall: readonly boolean[];
  readonly gases: readonly Gas[];
  /** For each medium, the values of each part of its state. One place serves them all, and the distances. */
  readonly values: readonly (readonly Float64Array[])[];

  constructor(readonly problem: CompressibleProblem) {
    const { grid, media, gravity, walls } = problem;
    const { min, max } = grid.bounds;
    [this.grid, this.dimension, this.width] = [grid, grid.dimension, VELOCITY + grid.dimension];
    [this.h, this.min, this.max, this.gravity] = [grid.spacing, min, max, gravity].map((each) =>
      Float64Array.from(each),
    );
    this.period = this.h.map((_, a) => (grid.periodic[a] ? max[a] - min[a] : 0));
    this.isWall = grid.axes.flatMap((a) =>
      [false, true].map((isHigh) => {
        const side = grid.sides.find(({ axis, high }) => axis === a && high === isHigh);
        return side ? walls.includes(side.name) : !grid.periodic[a];
      }),
    );
    this.gases = media.map(({ material }) => material.laws(material.constants));
    this.values = media.map(({ flow }) =>
      [flow.density, flow.pressure, ...flow.velocity].map(({ values }) => values),
    );
  }

  /** A difference of coordinates, the short way round. */
  gap(axis: number, difference: number): number {
    const period = this.period[axis];
    return period === 0 ? difference : difference - period * Math.round(difference / period);
  }

  /** The index of a cell, brought into the grid if its axis is periodic. */
  wrapped(axis: number, index: number): number {
    const count = this.grid.cells[axis];
    return this.period[axis] === 0 ? index : index - count * Math.floor(index / count);
  }

  /** Sets `within` to the place in the box that stands for `place`, and returns a bit for each axis that was mirrored. */
  fold(place: Float64Array, within: Float64Array): number {
    const { min, max, period, isWall } = this;
    let mirrored = 0;
    for (let a = 0; a < this.dimension; a++) {
      let x = place[a];
      if (period[a] > 0) x -= period[a] * Math.floor((x - min[a]) / period[a]);
      else if (x < min[a] ? isWall[2 * a] : x > max[a] && isWall[2 * a + 1]) {
        x = 2 * (x < min[a] ? min[a] : max[a]) - x;
        mirrored |= 1 << a;
      }
      within[a] = Math.max(min[a], Math.min(x, max[a]));
    }
    return mirrored;
  }

  /** Undoes `fold` for the state that was found within: its velocity is mirrored, and its pressure hydrostatic. */
  unfold(state: Float64Array, place: Float64Array, within: Float64Array, mirrored: number): void {
    for (let a = 0; a < this.dimension; a++) {
      if ((mirrored >> a) & 1) state[VELOCITY + a] *= -1;
      state[PRESSURE] += state[DENSITY] * this.gravity[a] * this.gap(a, place[a] - within[a]);
    }
  }

  /** The width of a cell in the direction of the unit vector at `at`: equation (4.16). */
  stepAlong(directions: Float64Array, at: number): number {
    let sum = 0;
    for (let a = 0; a < this.dimension; a++) sum += (directions[at + a] / this.h[a]) ** 2;
    return 1 / Math.sqrt(sum || 1 / this.h[0] ** 2);
  }

  /**
   * α/x of the geometric source. Within half a cell of the axis it falls to 0, as the tangential sweep there takes over
   * the term's limit, ∂u/∂x.
   */
  spreadingAt(x: number): number {
    const half = 0.5 * this.h[0];
    return this.grid.revolutions * (Math.abs(x) >= half ? 1 / x : (2 * x) / (x * x + half * half));
  }

  /** The part along the unit vector at `at` of the vector at `from`. */
  along(vectors: Float64Array, from: number, directions: Float64Array, at: number): number {
    let sum = 0;
    for (let a = 0; a < this.dimension; a++) sum += vectors[from + a] * directions[at + a];
    return sum;
  }

  placeOfPoint({ points }: FrontShape, point: number): number[] {
    return [...points.subarray(this.dimension * point, this.dimension * (point + 1))];
  }
}

/** Adds a share of a point's state to `sum`. */
export function addState(sum: Float64Array, share: number, states: Float64Array, point: number): void {
  const width = sum.length;
  for (let n = 0; n < width; n++) sum[n] += share * states[width * point + n];
}
