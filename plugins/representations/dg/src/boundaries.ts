import { extrapolate, mirror, type BoundaryRules, type Grid } from "@isofront/grid";
import { BoxList, fixed, output, slab, stencil, type Call } from "@isofront/stencil";
import type { Basis } from "./basis.js";
import type { GridPolynomials } from "./polynomials.js";

/** The ghost rules for plain values: a straight line beyond each boundary. */
export function continued(grid: Grid): BoundaryRules {
  return ({ axis }) => (grid.cells[axis] < 2 ? mirror : extrapolate);
}

/** How near the front, in cells, a boundary may continue the function towards zero. */
const NEAR_CELLS = 6;

/**
 * Sets the ghost cell so that an inflow brings in the part of G that is linear across the boundary cell; higher parts
 * would grow without bound. Far from any front a line towards zero is flattened, or the inflow could invent a front.
 */
const continueLine = stencil(
  "dg.inflow",
  {
    basis: fixed<Basis>(),
    axis: fixed<number>(),
    outward: fixed<number>(),
    near: fixed<number>(),
    coefficients: [output],
  },
  ({ axes, basis, axis, outward, near, coefficients }) => {
    const g = coefficients.map((mode) => mode.here);
    const changePerCell = 2 * Math.hypot(...axes.map((a) => g[1 + a]));
    const continues = Math.abs(g[0]) < near * changePerCell || outward * g[1 + axis] * g[0] > 0;
    basis.modes.forEach((mode, m) => {
      const ghost = coefficients[m].shifted(axis, outward);
      if (mode[axis] === 0) ghost.set(g[m]);
      if (mode[axis] === 1) ghost.set(continues ? -g[m] : 0);
    });
  },
);

/** The calls that fill the ghost cells beyond the boundaries. Only an inflow reads them. */
export function bindInflows({ grid, basis, coefficients }: GridPolynomials): Call[] {
  return grid.sides.map(({ axis, high }) => {
    const last = high ? grid.cells[axis] - 1 : 0;
    return grid.bind(
      continueLine,
      { basis, axis, outward: high ? 1 : -1, near: NEAR_CELLS, coefficients: coefficients.components },
      new BoxList(grid.dimension, [slab(grid.allCells.hull, axis, last, last + 1)]),
    );
  });
}
