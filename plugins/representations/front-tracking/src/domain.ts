import type { CellLattice } from "@isofront/geometry";

/** The bit that stands for a side of the domain. */
export const sideBit = (axis: number, high: boolean): number => (high ? 2 : 1) << (2 * axis);

export const bothSides = (axis: number): number => sideBit(axis, false) | sideBit(axis, true);

/** The box that a front lives in. Its arrays have three entries in every dimension. */
export class Domain {
  readonly dimension: number;
  readonly min = new Float64Array(3);
  readonly max = new Float64Array(3);
  /** The length of each periodic axis, and 0 for the others. */
  readonly period = new Float64Array(3);
  readonly isPeriodic: boolean;
  /** The sides that nothing crosses, as bits. The others are open or periodic. */
  walls = 0;
  /** The sides with a contact angle. The other walls mirror the front. */
  wetted = 0;

  get mirrors(): number {
    return this.walls & ~this.wetted;
  }

  constructor({ bounds, periodic }: Omit<CellLattice, "cells">) {
    this.dimension = bounds.min.length;
    this.min.set(bounds.min);
    this.max.set(bounds.max);
    periodic.forEach((wraps, axis) => (this.period[axis] = wraps ? this.max[axis] - this.min[axis] : 0));
    this.isPeriodic = periodic.includes(true);
  }

  /** The same box, with no axis periodic. */
  unrolled(): Domain {
    const [min, max] = [this.min, this.max].map((corner) => [...corner.subarray(0, this.dimension)]);
    return new Domain({ bounds: { min, max }, periodic: [] });
  }

  /** A difference of coordinates, the short way round. */
  shortest(axis: number, difference: number): number {
    if (!this.isPeriodic) return difference;
    const period = this.period[axis];
    return period === 0 ? difference : difference - period * Math.round(difference / period);
  }

  /** A coordinate, brought into the box if its axis is periodic. */
  wrapped(axis: number, x: number): number {
    const period = this.period[axis];
    return period === 0 ? x : x - period * Math.floor((x - this.min[axis]) / period);
  }

  /** The nearest coordinate within the box, after wrapping. */
  within(axis: number, x: number): number {
    return Math.max(this.min[axis], Math.min(this.wrapped(axis, x), this.max[axis]));
  }

  /** The sides on which the point at `at` lies exactly. */
  sidesAt(points: Float64Array, at: number): number {
    let sides = 0;
    for (let axis = 0; axis < this.dimension; axis++) {
      if (this.period[axis] > 0) continue;
      if (points[at + axis] === this.min[axis]) sides |= sideBit(axis, false);
      if (points[at + axis] === this.max[axis]) sides |= sideBit(axis, true);
    }
    return sides;
  }
}

/** The lengths between which the edges of a front are kept. */
export interface Spacing {
  readonly shortest: number;
  readonly target: number;
  readonly longest: number;
}

/** With a target of 0.75 cells, bonds are 0.5 to 1 cell long. Triangles need more room, or a split would undo a merge. */
export function spacingAround(target: number, dimension: number): Spacing {
  return { shortest: (dimension === 3 ? 8 / 15 : 2 / 3) * target, target, longest: (4 / 3) * target };
}
