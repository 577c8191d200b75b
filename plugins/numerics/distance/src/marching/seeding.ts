import { crossing } from "@isofront/geometry";
import { CubicInterpolant } from "./interpolation.js";
import type { PointLattice, Samples } from "./samples.js";

/** Data count as smooth while no second difference exceeds this share of the first: a radius of about two cells. */
const SMOOTH = 0.5;
/** In cells. */
const CONVERGED = 1e-7;
const MOST_TURNS = 12;

/** Visits each point that is zero or lies within `reach` points of a change of sign along an axis. It may do so twice. */
export function forEachNearFront(
  lattice: PointLattice,
  phi: Samples,
  reach: number,
  visit: (index: Int32Array) => void,
): void {
  const { cells, periodic } = lattice;
  const { values, origin, layout } = phi;
  const [nx, ny = 1, nz = 1] = cells;
  const index = new Int32Array(3);
  const around = (i: number, j: number, k: number, axis: number, first: number, last: number): void => {
    for (let step = first; step <= last; step++) {
      index[0] = i;
      index[1] = j;
      index[2] = k;
      const moved = index[axis] + step;
      index[axis] = (moved + 2 * cells[axis]) % cells[axis];
      if (periodic[axis] || moved === index[axis]) visit(index);
    }
  };
  const toNext = (axis: number, at: number): number =>
    axis >= cells.length ? 0 : layout.strides[axis] * (at + 1 < cells[axis] ? 1 : periodic[axis] ? -at : 0);
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const row = origin + j * layout.strides[1] + k * layout.strides[2];
      const up = toNext(1, j);
      const back = toNext(2, k);
      const wrap = toNext(0, nx - 1);
      for (let i = 0; i < nx; i++) {
        const inside = values[row + i] < 0;
        if (values[row + i] === 0) around(i, j, k, 0, 0, 0);
        if (values[row + i + (i + 1 < nx ? 1 : wrap)] < 0 !== inside) around(i, j, k, 0, 1 - reach, reach);
        if (values[row + i + up] < 0 !== inside) around(i, j, k, 1, 1 - reach, reach);
        if (values[row + i + back] < 0 !== inside) around(i, j, k, 2, 1 - reach, reach);
      }
    }
  }
}

/**
 * The distance from a point near the front to the zero of the cubic interpolant, by the iteration of Chopp (2001):
 * fourth order. At a kink it takes the plane through the crossings on the point's own edges, which is first order.
 */
export class NearestPoint {
  /** Whether the point of the latest search has the front on one of its own edges. */
  isBeside = false;
  private readonly interpolant: CubicInterpolant;
  /** The nearest point of the latest search, in indices. */
  private readonly foot = new Float64Array(3);
  /** Along each axis, the nearest crossing within two points, in indices from the point. */
  private readonly crossings = new Float64Array(3);
  private readonly line = new Float64Array(7);
  /** The entries of `line` between which the values are real ones. */
  private lowest = 0;
  private highest = 0;

  constructor(private readonly lattice: PointLattice) {
    this.interpolant = new CubicInterpolant(lattice);
  }

  /** NaN for a point that is not beside the front and has a kink near it: marching serves that better. */
  distance(phi: Samples, index: Int32Array): number {
    const { cells, spacing } = this.lattice;
    const { crossings, foot, line } = this;
    let alongAxes = Infinity;
    let inverseSquare = 0;
    let steepest = 0;
    let roughest = 0;
    for (let axis = 0; axis < cells.length; axis++) {
      this.readLine(phi, index, axis);
      foot[axis] = index[axis];
      const gap = Math.abs((crossings[axis] = this.nearestCrossing()));
      alongAxes = Math.min(alongAxes, gap * spacing[axis]);
      if (gap <= 1) inverseSquare += 1 / (gap * spacing[axis]) ** 2;
      steepest = Math.max(steepest, Math.abs(line[4] - line[2]) / 2);
      const [first, last] = [crossings[axis] < -1 ? 1 : 2, crossings[axis] > 1 && gap < Infinity ? 5 : 4];
      for (let m = first; m <= last; m++)
        roughest = Math.max(roughest, Math.abs(line[m - 1] - 2 * line[m] + line[m + 1]));
    }
    this.isBeside = inverseSquare > 0 || line[3] === 0;
    if (line[3] === 0) return 0;
    const found = roughest <= SMOOTH * steepest ? this.search(phi, index) : NaN;
    if (found <= alongAxes * 1.01 && found >= alongAxes / 3) return found;
    for (let axis = 0; axis < cells.length; axis++) {
      const near = Math.abs(crossings[axis]) <= 1 && crossings[axis] !== 0;
      foot[axis] = index[axis] + (near ? 1 / (inverseSquare * crossings[axis] * spacing[axis] ** 2) : 0);
    }
    return inverseSquare > 0 ? 1 / Math.sqrt(inverseSquare) : NaN;
  }

  /** Other values, at the nearest point that the latest `distance` found. */
  valueAtFront(samples: Samples): number {
    this.interpolant.moveTo(this.foot);
    return this.interpolant.evaluate(samples);
  }

  /** Seven values centred on the point. Beyond an end they continue the last slope. */
  private readLine({ values, origin, layout: { strides } }: Samples, index: Int32Array, axis: number): void {
    const { line } = this;
    const n = this.lattice.cells[axis];
    const start =
      origin + index[0] + index[1] * strides[1] + index[2] * strides[2] - index[axis] * strides[axis];
    for (let step = -3; step <= 3; step++) {
      const at = index[axis] + step;
      if (this.lattice.periodic[axis] || (at >= 0 && at < n)) {
        line[3 + step] = values[start + ((at + 3 * n) % n) * strides[axis]];
      } else {
        const end = values[start + (at < 0 ? 0 : n - 1) * strides[axis]];
        const inner = values[start + (at < 0 ? Math.min(1, n - 1) : Math.max(0, n - 2)) * strides[axis]];
        line[3 + step] = end + (at < 0 ? -at : at - n + 1) * (end - inner);
      }
    }
    this.lowest = this.lattice.periodic[axis] ? 0 : 3 - index[axis];
    this.highest = this.lattice.periodic[axis] ? 6 : 2 + n - index[axis];
  }

  private nearestCrossing(): number {
    const { line } = this;
    let nearest = Infinity;
    for (let m = Math.max(1, this.lowest); m < Math.min(5, this.highest); m++) {
      if (line[m] < 0 === line[m + 1] < 0) continue;
      const at = m - 3 + crossing(line[m - 1], line[m], line[m + 1], line[m + 2]);
      if (Math.abs(at) < Math.abs(nearest)) nearest = at;
    }
    return nearest;
  }

  private search(phi: Samples, index: Int32Array): number {
    const { spacing } = this.lattice;
    const { interpolant, foot } = this;
    const { gradient } = interpolant;
    let previous = NaN;
    for (let turn = 0; turn < MOST_TURNS; turn++) {
      interpolant.moveTo(foot);
      // The distance to the plane that the interpolant's linear part at the foot defines.
      let height = interpolant.evaluate(phi);
      let squared = 0;
      for (let axis = 0; axis < spacing.length; axis++) {
        height += gradient[axis] * (index[axis] - foot[axis]) * spacing[axis];
        squared += gradient[axis] * gradient[axis];
      }
      const distance = Math.abs(height) / Math.sqrt(squared);
      for (let axis = 0; axis < spacing.length; axis++) {
        foot[axis] = index[axis] - (height * gradient[axis]) / (squared * spacing[axis]);
        if (!(Math.abs(foot[axis] - index[axis]) < 3)) return NaN;
      }
      if (Math.abs(distance - previous) < CONVERGED * spacing[0]) return distance;
      previous = distance;
    }
    return previous;
  }
}
