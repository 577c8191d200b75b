import type { Corridor } from "./corridor.js";
import { MOMENTS } from "./front.js";
import { integers, reals, room } from "./lattice.js";
import { LINEAR_TERMS, MOST_POINTS, Support, TERMS } from "./least-squares.js";
import { addCellsNear, markerPoint, type Search } from "./neighbours.js";
import { VALUES } from "./polynomials.js";

/** What the reconstruction at the markers has to know. Lists have the inside first. */
export interface JumpModel {
  /** 3 for quadratic velocities (SIM3), 2 for linear ones (SIM2). */
  readonly order: 2 | 3;
  /** The paper's is linear. In a flow that feeds sound waves if the densities differ widely, and a quadratic does not. */
  readonly pressure: "linear" | "quadratic";
  readonly viscosities: readonly number[];
  /** ρc of each fluid, or 0 for a pressure that is the plain fit. */
  readonly impedances: readonly number[];
  /** Whether the cells hold means, and not the values at their centroids. */
  readonly means: boolean;
  /** Whether the stress also differentiates the normal and the tangent, which gives a rigid motion a stress. */
  readonly turnsBasis?: boolean;
}

/** The numbers for one side of a marker in `stresses`: τ_xx, τ_xy and τ_yy. */
export const STRESSES = 3;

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

/**
 * The sharp reconstruction (Nourgaliev, Liou and Theofanous, 2008, section 4.2). At each marker the two fluids share a
 * velocity, and each has its own polynomial for it and for the pressure, fitted to the nearest cells of that fluid. The
 * two normal equations of the shared velocity give way to the jumps [τ_nt] = 0 and [τ_nn − P] = σκ.
 *
 * Of the 28 equations (16 for SIM2), all but those two concern one side and one value. Solving them first leaves the
 * slopes as linear functions of the shared velocity, and a 2 × 2 system for it.
 *
 * With viscosity alone to resist it, a jump in pressure would drive the marker at a speed of h[P]/μ, which no explicit
 * step of acoustic length can follow. So each side's pressure also answers as a sound wave would, by ρc times the
 * speed at which the marker runs into that side's own fitted velocity. That speed is of the order of the fit's error.
 * Weakness: where the front is too fine for the cells, it falls back to first order.
 */
export class Reconstruction {
  /** For each marker, by how much the inside's pressure exceeds the outside's at rest. Set it after `rebuild`. */
  jumps = reals();
  /** The viscous stress on each side of each marker. */
  stresses = reals();
  /** For each marker, 0 if the front is too fine there for the cells, and 1 otherwise. */
  resolved = integers();
  private starts = integers();
  private data = integers();
  private weights = reals();
  /** For each side of each marker, the sums of the weights in the two slopes. */
  private slopeSums = reals();
  /** For each marker, the inverse of its 2 × 2 system. */
  private inverses = reals();
  private readonly search: Search;
  /** Of each side's rate of shear in the tangential jump. Without any viscosity, the denser fluid leads. */
  private readonly grips: readonly number[];
  private readonly supports = [new Support(), new Support()];
  private readonly scratch = new Float64Array(TERMS * MOST_POINTS);
  /** For each side: the slopes u_x, u_y, v_x and v_y, and its own normal velocity. */
  private readonly slopes = new Float64Array(10);
  /** From `strain`: the stress per viscosity as xx, xy and yy, and then as nn and nt. */
  private readonly rates = new Float64Array(5);

  constructor(
    private readonly corridor: Corridor,
    private readonly model: JumpModel,
  ) {
    this.search = { reach: 3, means: model.means };
    this.grips = model.viscosities.some((viscosity) => viscosity > 0) ? model.viscosities : model.impedances;
  }

  /** Follows the corridor. */
  rebuild(): void {
    const { count } = this.corridor.front.markers;
    this.starts = room(this.starts, 2 * count + 1);
    this.slopeSums = room(this.slopeSums, 4 * count);
    this.inverses = room(this.inverses, 4 * count);
    this.stresses = room(this.stresses, 2 * STRESSES * count);
    this.resolved = room(this.resolved, count);
    this.jumps = room(this.jumps, count);
    for (let marker = 0; marker < count; marker++) {
      const isFitted = this.gather(marker) && this.weighFit(marker, 0) && this.weighFit(marker, 1);
      this.resolved[marker] = Number(isFitted);
      if (!isFitted) for (let side = 0; side < 2; side++) this.weighMean(marker, side);
      this.invert(marker);
    }
  }

  /** Sets the values and the stresses on both sides of every marker from the values of the cells. */
  solve(values: Float64Array): void {
    const { corridor, slopes, rates, inverses, slopeSums, stresses, grips } = this;
    const { count, normals } = corridor.front.markers;
    const { viscosities, impedances } = this.model;
    for (let marker = 0; marker < count; marker++) {
      let normalRest = this.jumps[marker];
      let shearRest = 0;
      for (let side = 0; side < 2; side++) {
        const pressure = this.fitSide(marker, side, values);
        const at = 5 * side;
        const sign = 2 * side - 1;
        this.strain(marker, slopes[at], slopes[at + 1], slopes[at + 2], slopes[at + 3], 0, 0);
        normalRest -= sign * (viscosities[side] * rates[3] - pressure) + impedances[side] * slopes[at + 4];
        shearRest -= sign * grips[side] * rates[4];
      }
      const u = inverses[4 * marker] * normalRest + inverses[4 * marker + 1] * shearRest;
      const v = inverses[4 * marker + 2] * normalRest + inverses[4 * marker + 3] * shearRest;
      const speed = u * normals[2 * marker] + v * normals[2 * marker + 1];
      for (let side = 0; side < 2; side++) {
        const at = 5 * side;
        const point = VALUES * markerPoint(corridor, marker, side);
        values[point] += (2 * side - 1) * impedances[side] * (speed - slopes[at + 4]);
        values[point + 1] = u;
        values[point + 2] = v;
        const x = slopeSums[4 * marker + 2 * side];
        const y = slopeSums[4 * marker + 2 * side + 1];
        this.strain(
          marker,
          slopes[at] - x * u,
          slopes[at + 1] - y * u,
          slopes[at + 2] - x * v,
          slopes[at + 3] - y * v,
          u,
          v,
        );
        for (let k = 0; k < STRESSES; k++)
          stresses[STRESSES * (2 * marker + side) + k] = viscosities[side] * rates[k];
      }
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

  /** The two jumps as they change with each part of the shared velocity, inverted. */
  private invert(marker: number): void {
    const { rates, slopeSums, scratch: matrix, inverses } = this;
    const { viscosities, impedances } = this.model;
    const { normals } = this.corridor.front.markers;
    for (let v = 0; v < 2; v++) {
      const u = 1 - v;
      matrix[v] = -(impedances[0] + impedances[1]) * normals[2 * marker + v];
      matrix[2 + v] = 0;
      for (let side = 0; side < 2; side++) {
        const x = slopeSums[4 * marker + 2 * side];
        const y = slopeSums[4 * marker + 2 * side + 1];
        this.strain(marker, -x * u, -y * u, -x * v, -y * v, u, v);
        matrix[v] += (2 * side - 1) * viscosities[side] * rates[3];
        matrix[2 + v] += (2 * side - 1) * this.grips[side] * rates[4];
      }
    }
    const determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    inverses[4 * marker] = matrix[3] / determinant;
    inverses[4 * marker + 1] = -matrix[1] / determinant;
    inverses[4 * marker + 2] = -matrix[2] / determinant;
    inverses[4 * marker + 3] = matrix[0] / determinant;
  }

  /** Sets a side's `slopes` for a marker at rest, and returns its fitted pressure, which it also enters in the values. */
  private fitSide(marker: number, side: number, values: Float64Array): number {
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
    slopes[5 * side] = ux;
    slopes[5 * side + 1] = uy;
    slopes[5 * side + 2] = vx;
    slopes[5 * side + 3] = vy;
    slopes[5 * side + 4] = own;
    return (values[VALUES * markerPoint(corridor, marker, side)] = pressure);
  }

  /** Sets `rates` to ∇u + ∇uᵀ − ⅔ I ∇·u at a marker. */
  private strain(marker: number, ux: number, uy: number, vx: number, vy: number, u: number, v: number): void {
    const { rates } = this;
    const { lattice, front } = this.corridor;
    const { normals, places, curvatures } = front.markers;
    const x = normals[2 * marker];
    const y = normals[2 * marker + 1];
    const isotropic = (2 / 3) * (ux + vy + lattice.hoopRate(places[2 * marker], u, ux));
    let xx = 2 * ux - isotropic;
    let xy = uy + vx;
    let yy = 2 * vy - isotropic;
    if (this.model.turnsBasis) {
      const stretch = (2 / 3) * curvatures[marker] * (u * x + v * y);
      const shear = curvatures[marker] * (u * y - v * x);
      xx += stretch + 2 * shear * x * y;
      xy += shear * (y * y - x * x);
      yy += stretch - 2 * shear * x * y;
    }
    rates[0] = xx;
    rates[1] = xy;
    rates[2] = yy;
    rates[3] = xx * x * x + 2 * xy * x * y + yy * y * y;
    rates[4] = (xx - yy) * x * y + xy * (y * y - x * x);
  }
}
