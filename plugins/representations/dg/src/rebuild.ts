import { Marcher } from "@isofront/distance";
import { component } from "@isofront/kernel";
import { fixed, output, scalar, stencil, Variable } from "@isofront/stencil";
import { z } from "zod";
import { dot, mayVanish, tuples } from "./basis.js";
import type { SubcellLattice } from "./lattice.js";
import { leastSquaresWeights } from "./legendre.js";
import type { GridPolynomials } from "./polynomials.js";
import { POLYNOMIAL_REINITIALISER, type Reinitialise } from "./reinitialiser.js";

/** The marched distance is not accurate enough to say anything of higher modes. */
const FITTED_DEGREE = 3;

/**
 * Fits polynomials D to a distance on the sub-cell lattice. A cell that the front passes through keeps its own
 * polynomial, and so its zero, times the factor that brings it nearest to D. Every other cell takes D.
 * Weakness: the jumps that this leaves at faces move the front a little in the steps that follow.
 */
const refit = stencil(
  "dg.refit",
  {
    dot,
    mayVanish,
    weights: fixed<number[][]>(),
    masses: fixed<number[]>(),
    reach: scalar,
    distances: [scalar],
    coefficients: [output],
  },
  ({ dot, mayVanish, weights, masses, reach, distances, coefficients }) => {
    const g = coefficients.map((mode) => mode.here);
    const fitted = weights.map((row) => dot(row, distances));
    const weighted = g.map((value, m) => value * masses[m]);
    const factor = dot(weighted, fitted) / dot(weighted, g);
    const keeps = mayVanish(g) && Math.abs(fitted[0]) < reach && factor > 0;
    coefficients.forEach((mode, m) => mode.set(keeps ? factor * g[m] : fitted[m]));
  },
);

function prepareRebuild(polynomials: GridPolynomials, lattice: SubcellLattice, cells: number): Reinitialise {
  const { grid, modes, coefficients } = polynomials;
  const { values, subdivisions } = lattice;
  const places = Array.from({ length: subdivisions + 2 }, (_, n) => (2 * n - 1) / subdivisions - 1);
  const fit = leastSquaresWeights(places, Math.min(FITTED_DEGREE, subdivisions + 1));
  const samples = tuples([...places.keys()], grid.dimension);
  const weightsOf = (mode: readonly number[]): number[] =>
    mode.reduce((sum, k) => sum + k) > FITTED_DEGREE
      ? []
      : samples.map((sample) => mode.reduce((product, k, a) => product * (fit[k]?.[sample[a]] ?? 0), 1));
  const reach = new Variable();
  const call = grid.bind(refit, {
    weights: modes.map(weightsOf),
    masses: modes.map((mode) => mode.reduce((product, k) => product / (2 * k + 1), 1)),
    reach,
    distances: lattice.parts(1),
    coefficients: coefficients.components,
  });
  let marcher: Marcher | undefined;
  return (source) => {
    // No polynomial is kept at the start: beside a pole or a jump it may have roots that its formula has not.
    reach.value = source ? 0 : Math.hypot(...grid.spacing);
    if (source) values.mesh.assignment(values, source.formula)(source.time);
    else lattice.sample();
    marcher ??= new Marcher(values.mesh);
    marcher.march({ phi: values, result: values, limit: cells * Math.max(...grid.spacing) });
    values.mesh.fillGhosts(values);
    call.run();
  };
}

/** The `rebuild` reinitialiser. */
export const rebuild = component({
  kind: POLYNOMIAL_REINITIALISER,
  type: "rebuild",
  description:
    "Scales the polynomials that hold the front, and fits the others to a distance marched on the sub-cell lattice.",
  options: z.strictObject({
    band: z.number().min(3).default(12).describe("How many cells from the front the distance reaches."),
  }),
  create: ({ band }) => ({ prepare: (polynomials, lattice) => prepareRebuild(polynomials, lattice, band) }),
});
