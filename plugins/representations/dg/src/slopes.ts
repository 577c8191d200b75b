import { fixed, scalar, stencil, sum } from "@isofront/stencil";
import { mayVanish, steepness, type Basis } from "./basis.js";
import type { GridPolynomials } from "./polynomials.js";

/** How steep polynomials are. Each figure is NaN if there is no front. */
export interface Slopes {
  /** The mean |∇G| in the cells that hold the front. */
  readonly atFront: number;
  /** By what factor |∇G| in those cells differs from 1, from the 4-norm of its logarithm. */
  readonly distortion: number;
}

const sumAtFront = stencil(
  "dg.frontSlopes",
  {
    mayVanish,
    steepness,
    basis: fixed<Basis>(),
    h: [scalar],
    g: [scalar],
    cells: sum,
    slopes: sum,
    logs: sum,
  },
  ({ mayVanish, steepness, basis, h, g, cells, slopes, logs }) => {
    if (!mayVanish(g)) return;
    const slope = steepness(basis, g, h);
    cells.add(1);
    slopes.add(slope);
    logs.add(Math.log(slope) ** 4);
  },
);

const sumDepartures = stencil(
  "dg.departures",
  { steepness, basis: fixed<Basis>(), h: [scalar], g: [scalar], squares: sum },
  ({ steepness, basis, h, g, squares }) => squares.add((steepness(basis, g, h) - 1) ** 2),
);

export function prepareSlopes({ grid, basis, coefficients }: GridPolynomials): () => Slopes {
  const call = grid.bind(sumAtFront, { basis, h: grid.spacing, g: coefficients.components });
  return () => {
    const { cells, slopes, logs } = call.run();
    return { atFront: slopes / cells, distortion: Math.exp((logs / cells) ** 0.25) };
  };
}

/** Prepares to measure the root mean square of |∇G| − 1 over the whole domain. */
export function prepareUnevenness({ grid, basis, coefficients }: GridPolynomials): () => number {
  const call = grid.bind(sumDepartures, { basis, h: grid.spacing, g: coefficients.components });
  return () => Math.sqrt(call.run().squares / grid.cellCount);
}
