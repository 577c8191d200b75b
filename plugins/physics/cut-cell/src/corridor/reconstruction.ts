import type { Corridor } from "./corridor.js";
import { reals, room } from "./lists.js";
import { MarkerFits, OWN_SPEED, SLOPES, type FitModel } from "./marker-fits.js";
import { markerPoint } from "./neighbours.js";
import { VALUES } from "./polynomials.js";

/** What the reconstruction at the markers has to know. Lists have the inside first. */
export interface JumpModel extends FitModel {
  readonly viscosities: readonly number[];
  /** ρc of each fluid, or 0 for a pressure that is the plain fit. */
  readonly impedances: readonly number[];
  /** Whether the stress also differentiates the normal and the tangent, which gives a rigid motion a stress. */
  readonly turnsBasis?: boolean;
}

/** The numbers for one side of a marker in `stresses`: τ_xx, τ_xy and τ_yy. */
export const STRESSES = 3;

/** Places in `rates`, after xx, xy and yy: the parts along the normal and along the tangent. */
const NORMAL = 3;
const SHEAR = 4;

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
  readonly fits: MarkerFits;
  /** For each marker, the inverse of its 2 × 2 system. */
  private inverses = reals();

  /** Of each side's rate of shear in the tangential jump. Without any viscosity, the denser fluid leads. */
  private readonly grips: readonly number[];
  private readonly matrix = new Float64Array(4);
  /** From `strain`: the stress per viscosity as xx, xy and yy, and then as nn and nt. */
  private readonly rates = new Float64Array(5);

  constructor(
    private readonly corridor: Corridor,
    private readonly model: JumpModel,
  ) {
    this.fits = new MarkerFits(corridor, model);
    this.grips = model.viscosities.some((viscosity) => viscosity > 0) ? model.viscosities : model.impedances;
  }

  /** Follows the corridor. */
  rebuild(): void {
    const { count } = this.corridor.front.markers;
    this.inverses = room(this.inverses, 4 * count);
    this.stresses = room(this.stresses, 2 * STRESSES * count);

    this.jumps = room(this.jumps, count);
    this.fits.rebuild();
    for (let marker = 0; marker < count; marker++) this.invert(marker);
  }

  /** Sets the values and the stresses on both sides of every marker from the values of the cells. */
  solve(values: Float64Array): void {
    const { corridor, fits, rates, inverses, stresses, grips } = this;
    const { slopes, slopeSums } = fits;
    const { count, normals } = corridor.front.markers;
    const { viscosities, impedances } = this.model;
    for (let marker = 0; marker < count; marker++) {
      let normalRest = this.jumps[marker];
      let shearRest = 0;
      for (let side = 0; side < 2; side++) {
        const pressure = fits.fitSide(marker, side, values);
        const at = SLOPES * side;
        const sign = 2 * side - 1;
        this.strain(marker, slopes[at], slopes[at + 1], slopes[at + 2], slopes[at + 3], 0, 0);
        normalRest -=
          sign * (viscosities[side] * rates[NORMAL] - pressure) + impedances[side] * slopes[at + OWN_SPEED];
        shearRest -= sign * grips[side] * rates[SHEAR];
      }
      const u = inverses[4 * marker] * normalRest + inverses[4 * marker + 1] * shearRest;
      const v = inverses[4 * marker + 2] * normalRest + inverses[4 * marker + 3] * shearRest;
      const speed = u * normals[2 * marker] + v * normals[2 * marker + 1];
      for (let side = 0; side < 2; side++) {
        const at = SLOPES * side;
        const point = VALUES * markerPoint(corridor, marker, side);
        values[point] += (2 * side - 1) * impedances[side] * (speed - slopes[at + OWN_SPEED]);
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

  /** The two jumps as they change with each part of the shared velocity, inverted. */
  private invert(marker: number): void {
    const { rates, matrix, inverses } = this;
    const { slopeSums } = this.fits;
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
        matrix[v] += (2 * side - 1) * viscosities[side] * rates[NORMAL];
        matrix[2 + v] += (2 * side - 1) * this.grips[side] * rates[SHEAR];
      }
    }
    const determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    inverses[4 * marker] = matrix[3] / determinant;
    inverses[4 * marker + 1] = -matrix[1] / determinant;
    inverses[4 * marker + 2] = -matrix[2] / determinant;
    inverses[4 * marker + 3] = matrix[0] / determinant;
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
    rates[NORMAL] = xx * x * x + 2 * xy * x * y + yy * y * y;
    rates[SHEAR] = (xx - yy) * x * y + xy * (y * y - x * x);
  }
}
