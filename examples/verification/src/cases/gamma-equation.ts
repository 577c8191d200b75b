import { methods } from "@isofront/integrators";
import { component, INTEGRATOR, RunError, type Case, type Simulation } from "@isofront/kernel";
import { convergenceOrder } from "@isofront/testkit";
import { z } from "zod";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { finalDiagnostics, read } from "../support/simulate.js";
import { orders, sumOverSteps } from "../support/space-time.js";
import { cellEdges } from "../support/values.js";

const MARKET = { volatility: 0.3, interest: 0.03, dividend: 0.01, strike: 25 };
const { volatility: SIGMA, interest: R, dividend: Q, strike: E } = MARKET;

const density = (d: number): number => Math.exp((-d * d) / 2) / Math.sqrt(2 * Math.PI);

/** The normal distribution function, by a series of positive terms. */
function normal(d: number): number {
  if (Math.abs(d) > 8) return +(d > 0);
  let sum = 0;
  for (let [term, n] = [d, 3]; sum + term !== sum; term *= (d * d) / n, n += 2) sum += term;
  return 0.5 + density(d) * sum;
}

const firstD = (x: number, t: number): number => (x + (R - Q + SIGMA ** 2 / 2) * t) / (SIGMA * Math.sqrt(t));
const exactGamma = (x: number, t: number): number =>
  (Math.exp(-Q * t) * density(firstD(x, t))) / (SIGMA * Math.sqrt(t));
const exactCall = (x: number, t: number): number =>
  E *
  (Math.exp(x - Q * t) * normal(firstD(x, t)) -
    Math.exp(-R * t) * normal(firstD(x, t) - SIGMA * Math.sqrt(t)));

const line = (half: number, cells: number): Case["mesh"] => ({
  type: "grid",
  min: [-half],
  max: [half],
  cells: [cells],
});

/** Σ h · term over the nodes. */
function overNodes(
  simulation: Simulation,
  field: string,
  term: (value: number, x: number, t: number) => number,
): number {
  const [nodes] = cellEdges(simulation.mesh);
  return (
    (nodes[1] - nodes[0]) *
    read(simulation, field).reduce((sum, value, i) => sum + term(value, nodes[i], simulation.time), 0)
  );
}

/** Forward Euler, with its limit of stability kept from the run loop. */
const unguardedEuler = component({
  kind: INTEGRATOR,
  type: "unguarded-euler",
  description: "Forward Euler at any step.",
  options: z.strictObject({}),
  create: () => ({
    order: 1,
    stability: { real: Infinity, imaginary: 0 },
    stepper: (system) => methods.euler.stepper(system),
  }),
});

/** The error of the risk-adjusted equation, with the source that makes the Γ of Black and Scholes solve it. */
async function manufacturedError(
  n: number,
  stepping: string | undefined,
  time: Partial<Case["time"]> = {},
): Promise<number> {
  const mu = 0.2;
  const source = (x: number, _y: number, _z: number, t: number): number => {
    const a = (-4 * firstD(x, t)) / (3 * SIGMA * Math.sqrt(t));
    return ((-(SIGMA ** 2) * mu) / 2) * exactGamma(x, t) ** (4 / 3) * (a * a + a - 4 / (3 * SIGMA ** 2 * t));
  };
  const physics = {
    type: "nonlinear-diffusion",
    beta: `${SIGMA}^2 / 2 * (1 + ${mu} * cbrt(u)) * u`,
    firstOrder: true,
    drift: R - Q,
    growth: -Q,
    source,
    initial: (x: number) => exactGamma(x, 1),
    boundaries: { xmin: { value: 0 }, xmax: { value: 0 } },
    stepping,
  };
  const description = {
    mesh: line(2, 2 * n),
    physics: [physics],
    time: { start: 1, end: 2, step: 2 / n, ...time },
  };
  const { sum } = await sumOverSteps(description, (run) =>
    overNodes(run, "u", (u, x, t) => (u - exactGamma(x, t)) ** 2),
  );
  return Math.sqrt(sum);
}

async function manufactured(): Promise<Check[]> {
  const columns = [
    ["semi-implicit", 0.05, [0.00777657, 0.00333385, 0.00153036, 0.00073141, 0.00035733]],
    ["crank-nicolson", 0.005, [0.00272286, 0.000666762, 0.000165182, 0.0000412598, 0.0000108204]],
    ["implicit", 0.02, [8.101e-3, 3.439e-3, 1.563e-3, 7.421e-4, 3.611e-4]],
  ] as const;
  const checks: Check[] = [];
  for (const [stepping, share, errors] of columns) {
    for (const [row, known] of errors.entries()) {
      const n = 20 * 2 ** row;
      checks.push(withinShare(`${stepping}, n = ${n}`, await manufacturedError(n, stepping), known, share));
    }
  }
  const refusal = await manufacturedError(320, "explicit").catch(String);
  const brokenAt = await manufacturedError(320, undefined, { integrator: unguardedEuler() }).then(
    () => Infinity,
    (error: unknown) => (error instanceof RunError ? error.failure.time! : NaN),
  );
  return [
    ...checks,
    withinShare(
      "explicit, n = 40, k = h²",
      await manufacturedError(40, "explicit", { step: 0.05 ** 2 }),
      5.48e-4,
      0.05,
    ),
    within(
      "explicit, n = 320, k = h: refused as unstable",
      +/above the u diffusion limit/.test(`${refusal}`),
      1,
      0,
    ),
    atMost("the same when forced: steps until it blows up", (brokenAt - 1) * 160, 159),
  ];
}

function pricing(n: number, step: number, own: object): Case {
  return {
    mesh: line(2, 2 * n),
    physics: [{ type: "option-price", ...MARKET, ...own }],
    time: { end: 1, step },
  };
}

async function callPrice(): Promise<Check[]> {
  const rows = [
    [5, 0.46765, 9.424],
    [10, 0.14602, 1.952],
    [20, 0.04371, 0.4617],
    [40, 0.01269, 0.1379],
    [80, 0.00361, 0.0399],
    [160, 0.00101, 0.0113],
    [320, 0.00028, 0.0031],
  ];
  const errors: number[] = [];
  for (const [n, smoothing] of rows) {
    const { sum } = await sumOverSteps(pricing(n, 0.5 / n, { smoothing }), (run) =>
      overNodes(run, "price", (price, x, t) => E * Math.exp(x) * (price - exactCall(x, t)) ** 2),
    );
    errors.push(Math.sqrt(sum));
  }
  return [
    ...rows.map(([n, , known], row) =>
      withinShare(
        `error, n = ${n}${n < 20 ? ", against a separate implementation" : ""}`,
        errors[row],
        known,
        0.1,
      ),
    ),
    atLeast("least order from n = 20 on", Math.min(...orders(errors.slice(2))), 1.7),
  ];
}

async function bidAndAsk(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [name, risk, known, bound] of [
    ["ask", 0.2, 3.427, 0.01],
    ["Black-Scholes price", 0, 3.1033, 0.002],
    ["bid", -0.2, 2.691, 0.01],
  ] as const) {
    const found = await finalDiagnostics(
      pricing(80, 0.00625, { interest: 0.011, dividend: 0, smoothing: 0.00391, risk }),
    );
    checks.push(
      within(name, found.priceAtStrike, known, bound),
      atLeast(`least H of the ${name}`, found["gamma.min"], -1e-10),
    );
  }
  return checks;
}

async function barenblatt(size: Size): Promise<Check[]> {
  const exact = (x: number, t: number): number => {
    const edge = Math.cbrt(12 * (t + 1));
    return Math.max(0, 1 - (x / edge) ** 2) / edge;
  };
  const known = [1.321e-3, 3.295e-4, 7.74e-5, 2.486e-5, 5.531e-6, 1.351e-6, 3.805e-7].slice(
    0,
    size === "quick" ? 5 : 7,
  );
  const [sizes, errors] = [known.map((_, row) => 100 * 2 ** row), [] as number[]];
  let drift = 0;
  for (const cells of sizes) {
    const physics = { type: "porous-medium", exponent: 2, initial: (x: number) => exact(x, 0) };
    const { sum } = await sumOverSteps(
      { mesh: line(5, cells), physics: [physics], time: { end: 1, step: 10 / cells } },
      (run) => {
        if (run.finished)
          drift = Math.max(
            drift,
            Math.abs(overNodes(run, "u", (u) => u) / overNodes(run, "u", (_, x) => exact(x, 0)) - 1),
          );
        return overNodes(run, "u", (u, x, t) => Math.abs(u - exact(x, t)));
      },
    );
    errors.push(sum);
  }
  return [
    ...sizes.map((cells, row) => withinShare(`error, h = ${10 / cells}`, errors[row], known[row], 0.1)),
    atLeast("fitted order", convergenceOrder(sizes, errors), 1.85, 2),
    atMost("greatest drift of the total", drift, 1e-10),
  ];
}

export default [
  {
    id: "gamma-rapm-manufactured",
    title:
      "The Gamma equation with a known solution, in its four time schemes (Kútik and Mikula, Tables 1 and 2).",
    run: manufactured,
  },
  {
    id: "gamma-call-price",
    title:
      "The price of a call from its Γ, against Black and Scholes (Kútik and Mikula, Table 3). The paper does not state its norm, and its errors at n = 5 and 10, 4.0644 and 1.4586, are not reached.",
    run: callPrice,
  },
  {
    id: "gamma-bid-ask",
    title:
      "The risk-adjusted ask and bid at the strike (Kútik and Mikula, Fig. 1). Against a direct solve for the price on a fine grid.",
    run: bidAndAsk,
  },
  {
    id: "gamma-barenblatt",
    title:
      "Barenblatt's solution of the porous medium equation (after Kútik and Mikula, Table 4). Errors against those of a separate implementation. The published ones are about half as large, from a set-up that is not stated.",
    run: barenblatt,
  },
] satisfies VerificationCase[];
