import { CELL_POLYNOMIALS, reinitialiseLine, type CellPolynomials } from "@isofront/dg";
import type { Simulation } from "@isofront/kernel";
import { atLeast, atMost, knownShort, type Check, type Size, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import {
  DEFORMATION,
  overlap,
  percentChange,
  transportCase,
  vortex,
  zalesak,
  type TransportProblem,
} from "../support/transport.js";

/** What a run of the published scheme leaves. The changes and the shape error are in %. */
interface Figures {
  readonly volumeChange: number;
  readonly shapeError: number;
  /** The change in the integral of the function. */
  readonly drift: number;
  readonly polynomials: CellPolynomials;
}

/** Runs a problem as published: with no reinitialisation and, by default, one velocity per cell and face. */
function run(
  problem: TransportProblem,
  cells: number,
  degree: number,
  { velocity = "constant", ...time }: { velocity?: string; end?: number; cfl?: number } = {},
): Promise<Figures> {
  const scheme = { type: "dg-level-set", degree, velocity, reinitialise: "never" };
  const cfl = degree <= 3 ? 0.9 : degree <= 5 ? 0.7 : 0.6;
  const description = transportCase(problem, cells, scheme, { periodic: true, time: { cfl, ...time } });
  return withSimulation(description, async (simulation: Simulation) => {
    const { mesh } = simulation;
    const polynomials = simulation.get(CELL_POLYNOMIALS);
    const measure = (): { volume: number; shapeError: number; integral: number } => ({
      // The published scheme makes small false islands far from the front.
      ...overlap(mesh, (point) => polynomials.valueAt(point), problem.distance, { everywhere: true }),
      integral: mesh.integrate(polynomials.coefficients.components[0]),
    });
    const before = measure();
    await simulation.run();
    const { volume, shapeError, integral } = measure();
    const drift = Math.abs(integral - before.integral);
    return { volumeChange: percentChange(before.volume, volume), shapeError, drift, polynomials };
  });
}

const WAVE: TransportProblem = {
  dimension: 2,
  distance: (x, y) => Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y),
  velocity: ["1", "0.5"],
  fastest: 1,
  period: 2,
};

/** The L2 error in the unit square, by the midpoint rule on 32² parts of each cell. */
function waveError(polynomials: CellPolynomials, cells: number): number {
  const count = 32 * cells;
  let squares = 0;
  for (let n = 0; n < count * count; n++) {
    const [x, y] = [((n % count) + 0.5) / count, (Math.floor(n / count) + 0.5) / count];
    squares += (polynomials.valueAt([x, y]) - WAVE.distance(x, y, 0)) ** 2;
  }
  return Math.sqrt(squares) / count;
}

async function order(): Promise<Check[]> {
  const trial = [
    [1.73e-1, 3.04e-2],
    [6.19e-3, 6.07e-4],
    [5.03e-4, 3.17e-5],
  ];
  const checks: Check[] = [];
  let largestDrift = 0;
  for (const degree of [1, 2, 3]) {
    for (const [n, cells] of [8, 16].entries()) {
      const { polynomials, drift } = await run(WAVE, cells, degree, { cfl: 0.05 });
      const error = waveError(polynomials, cells);
      checks.push(atMost(`L2 error, degree ${degree}, ${cells}²`, error, 1.2 * trial[degree - 1][n], 0));
      largestDrift = Math.max(largestDrift, drift);
    }
  }
  return [...checks, atMost("change in the integral of G", largestDrift, 1e-12, 0)];
}

/** The share of the slot's centre line, from its mouth to its end, that is outside. */
function slotOpening(polynomials: CellPolynomials): number {
  const line = Array.from({ length: 250 }, (_, n) => polynomials.valueAt([0.5, 0.6 + (n + 0.5) / 1000]));
  const firstInside = line.findIndex((value) => value < 0);
  return firstInside < 0 ? 1 : firstInside / line.length;
}

const STEPPED_ROTATION =
  "One velocity per cell, and not the degree, limits the accuracy here: with the polynomial velocity the error is 2.3%. It falls under refinement, with 33, 10.5 and 4.4% on 36², 50² and 64² cells, and halving the step on 36² changes nothing.";

async function slottedDisc(size: Size): Promise<Check[]> {
  const turns = size === "quick" ? 1 : 50;
  const shape = (degree: number): string => `shape error after ${turns} turn(s), degree ${degree}, %`;
  const figures = [];
  for (const degree of size === "quick" ? [2, 3] : [1, 2, 3, 4])
    figures[degree] = await run(zalesak(), 50, degree, { end: turns });
  const errors = figures.map(({ shapeError }) => shapeError);
  if (size === "quick") return [atMost(shape(2), errors[2], 4, 0), atMost(shape(3), errors[3], 1.6, 0)];
  const falls = (p: number): Check =>
    atMost(`shape error at degree ${p}, against degree ${p - 1}`, errors[p], errors[p - 1]);
  return [
    atMost(shape(2), errors[2], 35, 0),
    knownShort(atMost(shape(4), errors[4], 10, 0), 10.6, STEPPED_ROTATION),
    falls(2),
    falls(3),
    knownShort(falls(4), 10.6, "The same limit."),
    atLeast("share of the slot's length still open, degree 4", slotOpening(figures[4].polynomials), 0.8, 1),
  ];
}

/** The bounds on the errors of volume and shape at some degree, and the published error of volume. */
type Row = [degree: number, volume: number, shape: number, published: number | null];

function rowChecks(what: string, [degree, volume, shape, published]: Row, found: Figures): Check[] {
  return [
    atMost(`${what} error, degree ${degree}, %`, Math.abs(found.volumeChange), volume, published),
    atMost(`shape error, degree ${degree}, %`, found.shapeError, shape, 0),
  ];
}

const FALSE_ISLANDS =
  "At degree 6, one velocity per cell makes false islands far from the front, which hold all the area that is gained. Halving the step changes nothing. They vanish under refinement: the area error is 72, 9.9, 1.6 and 0.03% on 32², 64², 96² and 128² cells. The polynomial velocity makes none.";

async function singleVortex(size: Size): Promise<Check[]> {
  if (size === "quick") return rowChecks("area", [3, 5, 19, null], await run(vortex(8), 32, 3));
  const rows: Row[] = [
    [2, 6.5, 14, 2.8],
    [3, 2, 4, 1.4],
    [4, 2.3, 4.5, 0.3],
    [5, 1, 4, null],
  ];
  const checks: Check[] = [];
  for (const row of rows) checks.push(...rowChecks("area", row, await run(vortex(8), 64, row[0])));
  const sixth: Row = [6, 2, 4.5, 0.1];
  const [area, shape] = rowChecks("area", sixth, await run(vortex(8), 64, 6));
  const polynomial = rowChecks("area", sixth, await run(vortex(8), 64, 6, { velocity: "polynomial" }));
  return [
    ...checks,
    knownShort(area, 10, FALSE_ISLANDS),
    knownShort(shape, 11, "The same false islands."),
    ...polynomial.map((check) => ({ ...check, name: `with the polynomial velocity: ${check.name}` })),
  ];
}

async function deformation(size: Size): Promise<Check[]> {
  const quadratic = await run(DEFORMATION, size === "quick" ? 16 : 32, 2);
  const conserved = atMost("change in the integral of G", quadratic.drift, 1e-12, 0);
  if (size === "quick") return [conserved];
  const [cubic, fine] = [await run(DEFORMATION, 32, 3), await run(DEFORMATION, 64, 2)];
  return [
    conserved,
    ...rowChecks("volume", [2, 8, 62, null], quadratic),
    atMost("shape error at degree 3, against degree 2", cubic.shapeError, quadratic.shapeError),
    atMost("volume error on 64³, degree 2, %", Math.abs(fine.volumeChange), 8, 5.8),
  ];
}

/** The errors at the centres of the cells of [−1, 1], after a function was relaxed. */
function relaxed(
  initial: (x: number) => number,
  exact: (x: number) => number,
  settings: { cells: number; degree: number; pseudoTime: number },
): number[] {
  const polynomials = reinitialiseLine(initial, { min: -1, max: 1, ...settings });
  const centres = Array.from({ length: settings.cells }, (_, n) => (2 * n + 1) / settings.cells - 1);
  return centres.map((x) => polynomials.valueAt([x]) - exact(x));
}

function hyperbolicSine(): Check[] {
  const rows = [
    { cells: 5, published: [6.46e-14, 6.49e-15, 6.47e-15, 1.16e-14] },
    { cells: 20, published: [3.68e-14, 4.34e-14, 3.53e-14, 8.3e-14], bounds: [5e-2, 2e-2, 3e-3, 3e-4] },
    { cells: 49, published: [9.73e-14, 1.46e-13, 7.94e-14, 2.26e-13] },
  ];
  const initial = (x: number): number => 0.05 * Math.sinh(3.6 * x);
  return rows.flatMap(({ cells, published, bounds }) =>
    published.map((reference, n) => {
      const errors = relaxed(initial, (x) => x, { cells, degree: n + 1, pseudoTime: 2.5 + 75 / cells });
      return atMost(
        `error, ${cells} cells, degree ${n + 1}`,
        Math.hypot(...errors),
        bounds?.[n] ?? 1e-11,
        reference,
      );
    }),
  );
}

function twoRoots(): Check[] {
  const root = Math.sqrt(0.15 / 0.36);
  return [
    { degree: 2, whole: 8.1e-6, atRoot: 4.9e-5 },
    { degree: 3, whole: 2.6e-8, atRoot: 1.2e-6 },
  ].flatMap(({ degree, whole, atRoot }) => {
    const errors = (cells: number): number[] =>
      relaxed(
        (x) => 0.36 * x * x - 0.15,
        (x) => Math.abs(x) - root,
        { cells, degree, pseudoTime: 4 },
      );
    const rootCell = Math.floor((49 * (1 + root)) / 2);
    return [
      atMost(`error, 20 cells, degree ${degree}`, Math.hypot(...errors(20)), 5 * whole, 0),
      atMost(`error at a root, 49 cells, degree ${degree}`, Math.abs(errors(49)[rootCell]), 5 * atRoot, 0),
      atLeast(`finite values of 5, degree ${degree}`, errors(5).filter(Number.isFinite).length, 5, 5),
    ];
  });
}

export default [
  {
    id: "qfdg-order",
    title:
      "Quadrature-free DG carries a sine wave in a uniform flow at the order degree + 1. Exact solution. One size.",
    run: order,
  },
  {
    id: "qfdg-zalesak",
    title:
      "Zalesak's disc on 50² cells after 50 turns, by the DG scheme of Czajkowski and Desjardins; quick: one turn.",
    run: slottedDisc,
  },
  {
    id: "qfdg-vortex",
    title:
      "The single vortex with period 8 on 64² cells, against the area errors of Czajkowski and Desjardins, whose degrees of freedom are read as the degree; quick: 32². Their scheme does not reach the published errors at degrees 2, 4 and 6.",
    run: singleVortex,
  },
  {
    id: "qfdg-deform-3d",
    title:
      "The deformation of a sphere on 32³ cells, and on 64³ against Czajkowski and Desjardins; quick: 16³. Their 2.4% and 1.7% at degrees 3 and 4 on 64³ are not run, for their cost.",
    run: deformation,
  },
  {
    id: "qfdg-reinit-sinh",
    title:
      "DG reinitialisation turns 0.05 sinh(3.6x) into x, against Table 3 of Czajkowski and Desjardins. On 20 cells the root lies on a face, where a jump remains, and the published round-off is not reached. One size.",
    run: hyperbolicSine,
  },
  {
    id: "qfdg-reinit-two-roots",
    title:
      "DG reinitialisation turns a parabola into the distance from its two roots. Exact solution. One size.",
    run: twoRoots,
  },
] satisfies VerificationCase[];
