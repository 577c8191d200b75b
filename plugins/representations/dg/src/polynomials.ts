import type { Grid, GridField } from "@isofront/grid";
import { token, type Field, type Point } from "@isofront/kernel";
import { fillLegendre, gaussRule } from "@isofront/linalg";
import { placeOf } from "@isofront/stencil";
import { z } from "zod";
import { makeBasis, modeValues, tuples, type Basis } from "./basis.js";

/** An element of a mesh of triangles, as it has been refined. */
export interface TriangleElement {
  readonly corners: readonly Point[];
  /** Of the function over it. */
  readonly integral: number;
  /** With adaptivity: the solution of one degree less after the latest step, and the L2 norm of how far it differs. */
  readonly estimate?: { readonly indicator: number; lowerAt(point: Point): number };
}

/**
 * A function that is a polynomial in each cell. On a grid it is Σ coefficient · Π P_k(ξ), with ξ from −1 to 1 across the
 * cell. On triangles the modes are orthonormal, and known by the powers in their leading terms.
 */
export interface CellPolynomials {
  readonly degree: number;
  /** For each coefficient, the degree k of the Legendre polynomial along each axis. The first is the cell's mean. */
  readonly modes: readonly (readonly number[])[];
  /** One component per mode, unless triangles are split: read those through `valueAt`. */
  readonly coefficients: Field;
  /** A point beyond the mesh is taken to the boundary or, along a periodic axis, to its image. */
  valueAt(point: Point): number;
  /** Present on triangles. */
  triangles?(): TriangleElement[];
}

/** Gives the level set function within the cells. It is negative inside, and need not be a distance. */
export const CELL_POLYNOMIALS = token<CellPolynomials>("cell polynomials", {
  hint: "The interface type dg-level-set has them.",
});

export const degreeOption = z.int().min(1).max(16);

export class GridPolynomials implements CellPolynomials {
  readonly basis: Basis;
  readonly modes: Basis["modes"];
  readonly coefficients: GridField;
  private readonly factors: Float64Array[];

  constructor(
    readonly grid: Grid,
    readonly degree: number,
  ) {
    this.basis = makeBasis(grid.dimension, degree);
    this.modes = this.basis.modes;
    this.coefficients = this.field("coefficients");
    this.factors = grid.axes.map(() => new Float64Array(degree + 1));
  }

  /** A field with one component per mode. Filling its ghosts leaves those beyond boundaries as they are. */
  field(name: string): GridField {
    return this.grid.field(name, { components: this.modes.length, ghosts: 1, boundary: () => undefined });
  }

  valueAt(point: Point): number {
    const { grid, modes, factors, coefficients } = this;
    let place = coefficients.origin;
    for (let axis = 0; axis < grid.dimension; axis++) {
      const count = grid.cells[axis];
      let position = (point[axis] - grid.bounds.min[axis]) / grid.spacing[axis];
      if (grid.periodic[axis]) position -= count * Math.floor(position / count);
      position = Math.max(0, Math.min(position, count));
      const cell = Math.min(Math.floor(position), count - 1);
      fillLegendre(factors[axis], 2 * (position - cell) - 1);
      place += cell * coefficients.layout.strides[axis];
    }
    let value = 0;
    for (let m = 0; m < modes.length; m++) {
      let term = coefficients.components[m].values[place];
      for (let axis = 0; axis < factors.length; axis++) term *= factors[axis][modes[m][axis]];
      value += term;
    }
    return value;
  }

  /**
   * Takes the L2 projection of a function, by Gauss's rule.
   * @returns The range of the values that it met.
   */
  project(valueAt: (point: Point) => number): { least: number; most: number } {
    const { grid, basis, modes, coefficients } = this;
    // One point more than a polynomial needs helps at corners. In 3D it would double the time.
    const nodes = tuples(gaussRule(this.degree + (grid.dimension < 3 ? 2 : 1)), grid.dimension);
    const offsets = nodes.map((node) => node.map(({ xi }, axis) => (xi * grid.spacing[axis]) / 2));
    const weights = nodes.map((node) => {
      const xi = node.map((each) => each.xi);
      const inverseMass = (m: number): number =>
        node.reduce((product, { weight }, axis) => product * weight * (2 * modes[m][axis] + 1), 1);
      return Float64Array.from(modeValues(basis, xi), (value, m) => value * inverseMass(m));
    });
    const [point, sums] = [grid.axes.map(() => 0), new Float64Array(modes.length)];
    const [nx, ny] = grid.allCells.hull.to;
    let [least, most] = [Infinity, -Infinity];
    for (let cell = 0; cell < grid.cellCount; cell++) {
      const index = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
      sums.fill(0);
      for (let n = 0; n < nodes.length; n++) {
        for (let a = 0; a < point.length; a++) point[a] = grid.coordinate(a, index[a]) + offsets[n][a];
        const value = valueAt(point);
        if (value < least) least = value;
        if (value > most) most = value;
        for (let m = 0; m < sums.length; m++) sums[m] += weights[n][m] * value;
      }
      const place = placeOf(coefficients, index[0], index[1], index[2]);
      for (let m = 0; m < sums.length; m++) coefficients.components[m].values[place] = sums[m];
    }
    return { least, most };
  }
}
