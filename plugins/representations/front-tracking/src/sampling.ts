/** The values of a motion's terms at the points of a front. */
import { compileAtPoints, Expression } from "@isofront/expression";
import type { Grid, GridField } from "@isofront/grid";
import { isField, type Quantity } from "@isofront/kernel";
import { sideBit } from "./domain.js";

/** Sets `values[n]` for the point whose three coordinates, within the domain, start at `points[3n]`. */
export type Sampler = (points: Float64Array, time: number, values: Float64Array) => void;

/** Sets the weights of the values around a position, counted in indices, and returns the index of the first. */
type Kernel = (position: number, weights: Float64Array) => number;

const quadraticSpline: Kernel = (position, weights) => {
  const index = Math.round(position);
  const t = position - index;
  weights[0] = ((0.5 - t) * (0.5 - t)) / 2;
  weights[1] = 0.75 - t * t;
  weights[2] = ((0.5 + t) * (0.5 + t)) / 2;
  return index - 1;
};

const cubicSpline: Kernel = (position, weights) => {
  const index = Math.floor(position);
  const t = position - index;
  const s = 1 - t;
  weights[0] = (s * s * s) / 6;
  weights[1] = 2 / 3 - t * t * (1 - t / 2);
  weights[2] = 2 / 3 - s * s * (1 - s / 2);
  weights[3] = (t * t * t) / 6;
  return index - 1;
};

const cubicInterpolant: Kernel = (position, weights) => {
  const index = Math.floor(position);
  const t = position - index;
  weights[0] = (-t * (t - 1) * (t - 2)) / 6;
  weights[1] = ((t + 1) * (t - 1) * (t - 2)) / 2;
  weights[2] = (-(t + 1) * t * (t - 2)) / 2;
  weights[3] = ((t + 1) * t * (t - 1)) / 6;
  return index - 1;
};

/** Kernels reach this many values past each end of an axis. */
const MARGIN = 3;

/** The values of a field that count for a coordinate along one axis. */
class AxisWeights {
  width: number;
  readonly weights = Float64Array.of(1, 0, 0, 0, 0);
  readonly offsets = new Int32Array(5);
  private readonly kernel: Kernel;
  protected readonly start: number;
  protected readonly step: number;
  /** For each index from −MARGIN on, where its value is stored, and what it is multiplied by. */
  protected readonly places: Int32Array;
  protected readonly factors: Float64Array;

  constructor(field: GridField, axis: number, walls: number) {
    const { mesh: grid, ghosts, layout } = field;
    const [cells, staggered, atFaces] = [grid.cells[axis], field.staggered[axis], field.location === "faces"];
    this.kernel = atFaces ? (staggered ? cubicSpline : quadraticSpline) : cubicInterpolant;
    this.width = axis >= grid.dimension ? 1 : atFaces && !staggered ? 3 : 4;
    this.start = grid.coordinate(axis, 0, staggered);
    this.step = grid.spacing[axis];
    const last = staggered ? cells : cells - 1;
    const sources = Array.from({ length: (last || 0) + 1 + 2 * MARGIN }, (_, n) => {
      let [index, sign] = [n - MARGIN, 1];
      if (grid.periodic[axis]) return [(index + MARGIN * cells) % cells, sign];
      while (atFaces && (index < 0 || index > last) && walls & sideBit(axis, index > 0)) {
        index = (index < 0 ? 0 : 2 * cells) - index - (staggered ? 0 : 1);
        if (staggered) sign = -sign;
      }
      return [Math.max(-ghosts, Math.min(index, last + ghosts)), sign];
    });
    this.places = Int32Array.from(sources, ([index]) => index * layout.strides[axis]);
    this.factors = Float64Array.from(sources, ([, sign]) => sign);
  }

  place(x: number): void {
    if (this.width === 1) return;
    const { weights, offsets } = this;
    const first = this.kernel((x - this.start) / this.step, weights) + MARGIN;
    for (let n = 0; n < this.width; n++) {
      offsets[n] = this.places[first + n];
      weights[n] *= this.factors[first + n];
    }
  }
}

/**
 * Along the radius, it is r times a velocity at faces that is spread. The splines would let a third of the flux through
 * the first face spring from the axis, so that much is taken off, which keeps the flow solenoidal.
 */
class RadialWeights extends AxisWeights {
  private readonly hasSource: boolean;

  constructor(field: GridField, walls: number) {
    super(field, 0, walls);
    const startsOnAxis = field.mesh.bounds.min[0] === 0;
    this.hasSource = startsOnAxis && field.staggered[0];
    this.places.forEach((place, n) => {
      const radius = this.start + (place / field.layout.strides[0]) * this.step;
      this.factors[n] *= startsOnAxis && n < MARGIN ? -radius : radius;
    });
  }

  override place(x: number): void {
    const radius = Math.max(x, 1e-4 * this.step);
    if (this.hasSource) this.width = 4;
    super.place(radius);
    if (this.hasSource) {
      this.offsets[4] = this.places[MARGIN + 1];
      this.weights[this.width++] = -this.factors[MARGIN + 1] / 3;
    }
    for (let n = 0; n < this.width; n++) this.weights[n] /= radius;
  }
}

/**
 * Values at cells or nodes are interpolated by cubics, to fourth order. A velocity at faces is spread by B-splines, one
 * degree higher along each component than across it. Its divergence is then the spline of the cells' divergences, so a
 * solenoidal flow keeps the volume; that is of second order. Walls mirror it as if they had no friction, which keeps it
 * solenoidal up to them, and lets a contact line slide with the first row of cells.
 */
function fieldSampler(field: GridField, walls: number): Sampler {
  const isRadial = field.mesh.metric === "axisymmetric" && field.location === "faces";
  const x = isRadial ? new RadialWeights(field, walls) : new AxisWeights(field, 0, walls);
  const [y, z] = [1, 2].map((axis) => new AxisWeights(field, axis, walls));
  return (points, _, values) => {
    const source = field.values;
    for (let n = 0; 3 * n < points.length; n++) {
      x.place(points[3 * n]);
      y.place(points[3 * n + 1]);
      z.place(points[3 * n + 2]);
      let sum = 0;
      for (let k = 0; k < z.width; k++) {
        for (let j = 0; j < y.width; j++) {
          const row = field.origin + z.offsets[k] + y.offsets[j];
          let along = 0;
          for (let i = 0; i < x.width; i++) along += x.weights[i] * source[row + x.offsets[i]];
          sum += z.weights[k] * y.weights[j] * along;
        }
      }
      values[n] = sum;
    }
  };
}

/** Formulas are evaluated at the points themselves, and fields interpolated. */
export function samplerOf(quantity: Quantity, grid: Grid, walls: number): Sampler {
  if (typeof quantity === "number") return (_points, _time, values) => void values.fill(quantity);
  if (isField(quantity)) return fieldSampler(grid.own(quantity), walls);
  if (quantity instanceof Expression) return compileAtPoints(quantity, grid.engine);
  return (points, time, values) => {
    const point = grid.axes.map(() => 0);
    for (let n = 0; 3 * n < points.length; n++) {
      for (let a = 0; a < point.length; a++) point[a] = points[3 * n + a];
      values[n] = quantity.at(point, time);
    }
  };
}
