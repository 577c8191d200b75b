import { Grid } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import { component, InputError } from "@isofront/kernel";
import { legendre, legendreSlopes } from "@isofront/linalg";
import { Engine, fixed, helper, input, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import { dot } from "./basis.js";
import { legendreCoefficients, powersInLegendre } from "./legendre.js";
import { stableCourant } from "./mover.js";
import { degreeOption, GridPolynomials, type CellPolynomials } from "./polynomials.js";
import { POLYNOMIAL_REINITIALISER } from "./reinitialiser.js";

/** The product of two power series, cut at their length. */
function seriesProduct(a: readonly number[], b: readonly number[]): number[] {
  return a.map((_, n) => a.slice(0, n + 1).reduce((sum, term, k) => sum + term * b[n - k], 0));
}

/** The series r = 1/√a, term by term from 2 a r′ + a′ r = 0. */
function seriesInverseRoot(a: readonly number[]): number[] {
  const r = [1 / Math.sqrt(a[0])];
  for (let n = 1; n < a.length; n++)
    r.push(r.reduce((sum, term, k) => sum - ((n + k) / (2 * n)) * a[n - k] * term, 0) / a[0]);
  return r;
}

/** The Taylor series of F = S(G)(|G_x| − 1) in ξ, from that of G. It is zero if G has no slope at the centre. */
const hamiltonianSeries = helper(
  { seriesProduct, seriesInverseRoot },
  ({ seriesProduct, seriesInverseRoot }) =>
    (g: readonly number[], h: number): number[] => {
      const roundOff = 1e-12 * g.reduce((sum, term) => sum + Math.abs(term), 0);
      const squares = seriesProduct(g, g).map((term, n) => (n === 0 ? term + h * h : term));
      const excess = g.map(
        (_, n) => (Math.sign(g[1]) * 2 * (n + 1) * (g[n + 1] ?? 0)) / h - (n === 0 ? 1 : 0),
      );
      const series = seriesProduct(seriesProduct(g, seriesInverseRoot(squares)), excess);
      return series.map((term) => (Math.abs(g[1]) > roundOff ? term : 0));
    },
);

/** Linear maps that depend on the degree alone. */
interface Tables {
  readonly toPowers: readonly (readonly number[])[];
  readonly fromPowers: readonly (readonly number[])[];
  /** From the coefficients of two cells, the value and the slope of their L2 fit at the face between them. */
  readonly fitValue: readonly number[];
  readonly fitSlope: readonly number[];
}

function makeTables(degree: number): Tables {
  const rows = powersInLegendre(degree);
  const transpose = (matrix: number[][]): number[][] => matrix.map((_, n) => matrix.map((row) => row[n]));
  // The fit's value or slope at the face is the mean over both cells of G times a kernel, a polynomial of the degree.
  const fit = (atFace: Float64Array): number[] => {
    const kernel = (s: number): number =>
      legendre(degree, s).reduce((sum, value, k) => sum + (2 * k + 1) * atFace[k] * value, 0);
    return [-1, 1].flatMap((side) =>
      legendreCoefficients(degree, (xi) => kernel((xi + side) / 2)).map((c, k) => c / (4 * k + 2)),
    );
  };
  return {
    toPowers: transpose(rows),
    fromPowers: transpose(rows.map((_, n) => legendreCoefficients(degree, (xi) => xi ** n))),
    fitValue: fit(legendre(degree, 0)),
    fitSlope: fit(legendreSlopes(degree, 0)),
  };
}

/**
 * ∂G/∂τ = −F, F = S(G)(|G_x| − 1), S = G/√(G² + h²), in the direct DG form of Cheng and Shu made free of quadrature by
 * Czajkowski and Desjardins: F is its Taylor polynomial about the cell's centre, and a jump at a face goes downwind at
 * the speed S(w) sign(w_x), with w the fit over the two cells.
 * Weaknesses: a jump stays where the root lies on a face, and a cell that holds a kink of the distance stays wrong.
 */
const relax = stencil(
  "dg.hamiltonJacobi",
  {
    dot,
    hamiltonianSeries,
    tables: fixed<Tables>(),
    h: scalar,
    joined: input,
    coefficients: [input],
    rates: [output],
  },
  ({ dot, hamiltonianSeries, tables, h, joined, coefficients, rates }) => {
    const cell = (steps: number): number[] => coefficients.map((mode) => mode.at(0, steps));
    const [low, high] = [0, 1].map((face) => {
      const [left, right] = [cell(face - 1), cell(face)];
      const [w, slope] = [tables.fitValue, tables.fitSlope].map((row) => dot(row, [...left, ...right]));
      const jump = left.reduce((sum, value, k) => sum + (-1) ** k * right[k] - value, 0);
      return { speed: (joined.at(0, face) * Math.sign(slope) * w) / Math.sqrt(w * w + h * h), jump };
    });
    const series = hamiltonianSeries(
      tables.toPowers.map((row) => dot(row, cell(0))),
      h,
    );
    rates.forEach((rate, k) => {
      const faces = Math.min(high.speed, 0) * high.jump + (-1) ** k * Math.max(low.speed, 0) * low.jump;
      rate.set(-dot(tables.fromPowers[k], series) - ((2 * k + 1) / h) * faces);
    });
  },
);

function prepareRelaxation(polynomials: GridPolynomials, pseudoTime: number): () => void {
  const { grid, degree, coefficients } = polynomials;
  const [h] = grid.spacing;
  const rates = polynomials.field("rates");
  const findRates = grid.bind(relax, {
    tables: makeTables(degree),
    h,
    joined: grid.innerFaces[0],
    coefficients: coefficients.components,
    rates: rates.components,
  });
  const stepper = methods.sspRk3.stepper({
    state: [coefficients],
    rates: [rates],
    evaluate() {
      grid.fillGhosts(coefficients);
      findRates.run();
    },
  });
  const courant = Math.min(0.5 / (2 * degree + 1), 0.8 * stableCourant(degree, methods.sspRk3));
  const steps = Math.ceil(pseudoTime / (courant * h));
  return () => {
    for (let n = 0; n < steps; n++) stepper.advance({ time: 0, dt: pseudoTime / steps });
  };
}

/** The `hamilton-jacobi` reinitialiser. */
export const hamiltonJacobi = component({
  kind: POLYNOMIAL_REINITIALISER,
  type: "hamilton-jacobi",
  description: "In 1D, relaxes the polynomials to a distance in pseudo-time, by quadrature-free DG.",
  options: z.strictObject({
    band: z
      .number()
      .positive()
      .default(10)
      .describe("How many cells from the front the distance is restored. It sets the pseudo-time."),
  }),
  create: ({ band }) => ({
    prepare(polynomials) {
      const { dimension, spacing } = polynomials.grid;
      if (dimension === 1) return prepareRelaxation(polynomials, band * spacing[0]);
      throw new InputError(
        `hamilton-jacobi is a method for 1D, and the mesh has ${dimension} dimensions. Use rebuild`,
        ["reinitialiser"],
      );
    },
  }),
});

/** An interval of equal cells, and how long a function on it is relaxed. */
export interface LineProblem {
  readonly min: number;
  readonly max: number;
  readonly cells: number;
  readonly degree: number;
  /** The distance spreads from each root at a speed of about 1. */
  readonly pseudoTime: number;
}

const lineProblem = z
  .strictObject({
    min: z.number(),
    max: z.number(),
    cells: z.int().min(1),
    degree: degreeOption,
    pseudoTime: z.number().min(0),
  })
  .refine(({ min, max }) => max > min, { path: ["max"], error: "expected a number greater than min" });

/** Projects a function of x on polynomials, and relaxes them towards the signed distance from its roots. */
export function reinitialiseLine(initial: (x: number) => number, problem: LineProblem): CellPolynomials {
  const { error } = lineProblem.safeParse(problem);
  if (error)
    throw new InputError(error.issues.map(({ path, message }) => ({ path: path.map(String), message })));
  const { min, max, cells, degree, pseudoTime } = problem;
  const grid = new Grid({ min: [min], max: [max], cells: [cells] }, new Engine({ backend: "wasm" }));
  const polynomials = new GridPolynomials(grid, degree);
  const insistFinite = (complaint: string): void => {
    const place = grid.findNonFinite(polynomials.coefficients);
    if (place) throw new InputError(`${complaint} near x = ${+place[0].toPrecision(4)}`);
  };
  polynomials.project((point) => initial(point[0]));
  insistFinite("the function is not finite");
  prepareRelaxation(polynomials, pseudoTime)();
  insistFinite("the function is too steep or too rough for these cells: the relaxation diverged");
  return polynomials;
}
