import type { Case } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { finished, read } from "../support/simulate.js";
import { orders, squaredGap, sumOverSteps } from "../support/space-time.js";
import { atCells } from "../support/values.js";

type Exact = (x: number, y: number, z: number, t: number) => number;

/** Advection on (−1, 1) along each axis, with the exact solution in the ghosts. */
interface Problem {
  readonly velocity: readonly (number | string)[];
  readonly exact: Exact;
  readonly end: number;
}

function advection({ velocity, exact, end }: Problem, cells: number, stepOverH: number): Case {
  const each = (value: number): number[] => velocity.map(() => value);
  return {
    mesh: { type: "grid", min: each(-1), max: each(1), cells: each(cells) },
    physics: [
      { type: "prescribed-motion", velocity },
      { type: "semi-implicit-advection", initial: exact, inflow: exact, outflow: exact, tolerance: 1e-14 },
    ],
    time: { end, step: (2 * stepOverH) / cells },
  };
}

/** The error in L² of space and time, and the number of steps. */
async function solve(
  problem: Problem,
  cells: number,
  stepOverH: number,
): Promise<{ error: number; steps: number }> {
  const { sum, steps } = await sumOverSteps(advection(problem, cells, stepOverH), (simulation) =>
    squaredGap(
      read(simulation, "tracer"),
      atCells(simulation.mesh, (x, y, z) => problem.exact(x, y, z, simulation.time)),
    ),
  );
  return { error: Math.sqrt(sum * (2 / cells) ** problem.velocity.length), steps };
}

/** The change of a cell in an explicit step, from the rises below and above it, and λv at those faces and at its centre. */
type Baseline = (rises: readonly number[], below: number, above: number, here: number) => number;

const upwind: Baseline = ([low, high], below, above) => -Math.max(below, 0) * low - Math.min(above, 0) * high;
const laxWendroff: Baseline = ([low, high], below, above, here) =>
  (here / 2) * (above * high - below * low - high - low);

/** The same error of an explicit scheme in 1D, with no regard for its limit of stability. */
function baselineError(
  change: Baseline,
  speed: (x: number) => number,
  exact: Exact,
  cells: number,
  stepOverH: number,
): number {
  const h = 2 / cells;
  const centres = Float64Array.from({ length: cells + 2 }, (_, i) => -1 + (i - 0.5) * h);
  const [below, here, above] = [-h / 2, 0, h / 2].map((shift) =>
    centres.map((x) => stepOverH * speed(x + shift)),
  );
  let values = centres.map((x) => exact(x, 0, 0, 0));
  let sum = 0;
  for (let step = 1; step <= Math.round(1 / (stepOverH * h)); step++) {
    const expected = centres.map((x) => exact(x, 0, 0, step * stepOverH * h));
    values = values.map((u, i, old) =>
      i === 0 || i > cells
        ? expected[i]
        : u + change([u - old[i - 1], old[i + 1] - u], below[i], above[i], here[i]),
    );
    sum += stepOverH * h * h * squaredGap(values, expected);
  }
  return Math.sqrt(sum);
}

async function quadraticLine(): Promise<Check[]> {
  const exact: Exact = (x, _y, _z, t) => 1 - ((x - t) ** 2 - (x - t)) / 2;
  const sizes = [20, 40, 80, 160];
  const runs = [
    ...sizes.flatMap((n) => [0.5, 2].map((ratio) => [n, ratio])),
    ...[10, 40, 80].map((ratio) => [160, ratio]),
  ];
  const checks: Check[] = [];
  for (const [n, ratio] of runs)
    checks.push(
      atMost(
        `error, n = ${n}, τ = ${ratio}h`,
        (await solve({ velocity: [1], exact, end: 1 }, n, ratio)).error,
        1e-12,
      ),
    );
  const explicit = (scheme: Baseline, n: number, ratio: number): number =>
    baselineError(scheme, () => 1, exact, n, ratio);
  return [
    ...checks,
    ...sizes.flatMap((n, row) => [
      atMost(`Lax-Wendroff, n = ${n}, τ = 0.5h`, explicit(laxWendroff, n, 0.5), 1e-12),
      withinShare(
        `upwind, n = ${n}, τ = 0.5h`,
        explicit(upwind, n, 0.5),
        [1.83e-2, 8.99e-3, 4.45e-3, 2.22e-3][row],
        0.01,
      ),
      withinShare(
        `upwind, n = ${n}, τ = 2h`,
        explicit(upwind, n, 2),
        [5.02e-2, 0.641, 3.8e3, 1.3e12][row],
        0.1,
      ),
    ]),
    atLeast("Lax-Wendroff, n = 160, τ = 2h", explicit(laxWendroff, 160, 2), 1e10, 1.6e16),
  ];
}

async function oneStep(): Promise<Check[]> {
  const spike: Exact = (x, _y, _z, t) => +(t === 0 && Math.abs(x + 0.15) < 0.01);
  const values = await finished(advection({ velocity: [1], exact: spike, end: 0.2 }, 20, 2), (run) =>
    read(run, "tracer"),
  );
  const expected = (offset: number): number => (offset < -1 ? 0 : offset === -1 ? -0.5 : 0.75 / 2 ** offset);
  return [
    ...[-1, 0, 1].map((offset) =>
      within(`value at ${offset} from the spike`, values[8 + offset], expected(offset), 1e-13),
    ),
    atMost("greatest error", Math.max(...values.map((value, i) => Math.abs(value - expected(i - 8)))), 1e-13),
  ];
}

/** By n: at τ = h, 2h, 4h and 8h, and then Lax-Wendroff and upwind at τ = h. */
const SINE_ERRORS = new Map([
  [160, [4.832e-3, 5.903e-3, 9.169e-3, 1.958e-2, 3.633e-3, 2.252e-2]],
  [320, [1.245e-3, 1.522e-3, 2.372e-3, 5.15e-3, 8.819e-4, 1.259e-2]],
  [640, [3.127e-4, 3.815e-4, 5.944e-4, 1.295e-3, 2.176e-4, 6.676e-3]],
  [2560, [1.951e-5, 2.375e-5, 3.693e-5, 8.046e-5, 1.352e-5, 1.748e-3]],
]);

async function sineLine(size: Size): Promise<Check[]> {
  const { sin, cos, exp, atan2, PI } = Math;
  const exact: Exact = (x, _y, _z, t) => sin(2 * atan2(exp(PI * t) * sin((PI * x) / 2), cos((PI * x) / 2)));
  const rows = [...SINE_ERRORS].slice(0, size === "quick" ? 3 : 4);
  const checks: Check[] = [];
  for (const [column, ratio] of [1, 2, 4, 8].entries()) {
    const errors: number[] = [];
    for (const [n] of rows)
      errors.push((await solve({ velocity: ["-sin(pi*x)"], exact, end: 1 }, n, ratio)).error);
    const least = Math.min(
      ...orders(errors).map((order, row) => order / Math.log2(rows[row + 1][0] / rows[row][0])),
    );
    checks.push(
      ...rows.map(([n, known], row) =>
        withinShare(`error, n = ${n}, τ = ${ratio}h`, errors[row], known[column], 0.03),
      ),
      atLeast(`least order, τ = ${ratio}h`, least, 1.9, 2),
    );
  }
  const explicit = (scheme: Baseline, n: number): number =>
    baselineError(scheme, (x) => -sin(PI * x), exact, n, 1);
  return [
    ...checks,
    ...rows.flatMap(([n, known]) => [
      withinShare(`Lax-Wendroff, n = ${n}`, explicit(laxWendroff, n), known[4], 0.03),
      withinShare(`upwind, n = ${n}`, explicit(upwind, n), known[5], 0.03),
    ]),
  ];
}

async function quadraticBox(size: Size): Promise<Check[]> {
  const initial = (x: number, y: number, z: number): number =>
    1 + x - 2 * y + x * x + 3 * x * y - (y * y) / 2 + z * z + x * z - y * z;
  const checks: Check[] = [];
  for (const dimension of size === "quick" ? [2] : [2, 3]) {
    const velocity = [1, -0.6, 0.3].slice(0, dimension);
    const exact: Exact = (x, y, z, t) => initial(x - t, y + 0.6 * t, z - (velocity[2] ?? 0) * t);
    for (const ratio of [1, 10])
      checks.push(
        atMost(
          `error in ${dimension}D, τ = ${ratio}h`,
          (await solve({ velocity, exact, end: 1 }, 20, ratio)).error,
          1e-10,
        ),
      );
  }
  return checks;
}

async function rotation(size: Size): Promise<Check[]> {
  const exact: Exact = (x, y, _z, t) =>
    Math.exp(-((x - 0.4 * Math.cos(t)) ** 2 + (y - 0.4 * Math.sin(t)) ** 2) / 0.04);
  const checks: Check[] = [];
  for (const [row, known] of [1.083e-1, 3.577e-2, 9.606e-3, 2.43e-3]
    .slice(0, size === "quick" ? 3 : 4)
    .entries()) {
    const n = 40 * 2 ** row;
    const { error, steps } = await solve({ velocity: ["-y", "x"], exact, end: 2 }, n, 4);
    checks.push(
      withinShare(`error, n = ${n}`, error, known, 0.05),
      within(`steps, n = ${n}`, steps, n / 4, 0),
    );
  }
  return checks;
}

export default [
  {
    id: "iioe-quadratic-1d",
    title:
      "Inflow-implicit advection carries a parabola exactly at any step, where explicit schemes blow up (Mikula and Ohlberger, 2011, Table 1).",
    run: quadraticLine,
  },
  {
    id: "iioe-stencil-1d",
    title: "One inflow-implicit step from a spike, at a Courant number of 2. Exact weights.",
    run: oneStep,
  },
  {
    id: "iioe-sine-1d",
    title:
      "A sine steepens in the velocity −sin πx (Mikula and Ohlberger, 2011, Figs. 1 and 2). Errors against those of a separate implementation.",
    run: sineLine,
  },
  {
    id: "iioe-quadratic-2d",
    title: "Inflow-implicit advection carries a quadratic exactly in 2D and 3D (Mikula and Ohlberger, 2011).",
    run: quadraticBox,
  },
  {
    id: "iioe-rotation-2d",
    title:
      "A hill turns in steps of 4h under inflow-implicit advection. Errors against those of a separate implementation.",
    run: rotation,
  },
] satisfies VerificationCase[];
