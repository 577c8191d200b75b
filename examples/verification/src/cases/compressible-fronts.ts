import { solveRiemann } from "@isofront/gas-dynamics";
import type { Case } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  knownShort,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { AIR_INFLOW, HALF_TUBE, shockBubble } from "../support/shock-bubble.js";
import { finalDiagnostics, withSimulation } from "../support/simulate.js";
import { fluidOf, gas, pressureError, type FrontMethod } from "../support/tubes.js";

interface Method extends FrontMethod {
  /** If its late mass errors of helium and air do not fall steadily under refinement: the worst on record. */
  readonly lateErrors?: readonly number[];
  /** The cells across the quick blast, if 150 are too few. */
  readonly quickBlast?: number;
}

/** Each case runs with each of these. */
const METHODS: Record<string, Method> = {
  "level set": { representation: "level-set", coupling: "mgfm", lateErrors: [0.013, 0.0017] },
  "level set, MGFM as published": {
    representation: "level-set",
    coupling: { type: "mgfm", predictor: "two-shock", inputs: "cells" },
    lateErrors: [0.028, 0.0044],
  },
  "tracked front": {
    representation: "front-tracking",
    coupling: "front-states",
    quickBlast: 250,
    lateErrors: [0.0031, 1e-4],
  },
};

function withEachMethod(checksOf: (method: Method, size: Size) => Promise<Check[]>): VerificationCase["run"] {
  return async (size) => {
    const checks: Check[] = [];
    for (const [label, method] of Object.entries(METHODS))
      for (const check of await checksOf(method, size))
        checks.push({ ...check, name: `${label}: ${check.name}` });
    return checks;
  };
}

/** The error in a strip about the tube's axis, which nothing from the open sides reaches in this time. */
function obliqueError({ representation, coupling }: FrontMethod, cells: number): Promise<number> {
  const [left, right] = [gas(0.6, -100, 10000, 1.4), gas(1, 0, 1, 7.15, 3309)];
  const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
  const boundaries = { xmin: "outflow", xmax: "outflow", ymin: "outflow", ymax: "outflow" };
  const description: Case = {
    mesh: { type: "grid", min: [-0.5, -0.5], max: [0.5, 0.5], cells: [cells, cells] },
    interface: { type: representation, shape: `${cos} * x + ${sin} * y` },
    physics: [
      {
        type: "euler",
        inside: fluidOf(left, [cos, sin]),
        outside: fluidOf(right, [cos, sin]),
        boundaries,
        coupling,
      },
    ],
    time: { end: 0.0012 },
  };
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    return pressureError(simulation, solveRiemann(left, right), (x, y) => {
      const along = cos * x + sin * y;
      return Math.abs(along) < 0.5 && Math.abs(cos * y - sin * x) < 0.05 ? along : NaN;
    });
  });
}

async function obliqueTube(method: FrontMethod, size: Size): Promise<Check[]> {
  const sizes = size === "quick" ? [200, 400] : [200, 400, 800];
  const errors: number[] = [];
  for (const cells of sizes) errors.push(await obliqueError(method, cells));
  return [
    atMost("mean pressure error over the range, 400 cells", errors[1], 0.01),
    ...sizes
      .slice(1)
      .map((cells, n) => atLeast(`order up to ${cells} cells`, Math.log2(errors[n] / errors[n + 1]), 0.7)),
  ];
}

/** The charge of `examples/cases/underwater-blast.yaml`: its upper half, or its radius alone. */
function blast({ representation, coupling }: FrontMethod, dimension: number, cells: number): Case {
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  const metric = dimension === 1 ? { spherical: true } : { axisymmetric: true };
  return {
    mesh: { type: "grid", min: each(0), max: each(1), cells: each(cells), ...metric },
    interface: { type: representation, shape: dimension === 1 ? "x - 0.1" : "hypot(x, y) - 0.1" },
    physics: [
      {
        type: "euler",
        inside: { gamma: 1.4, density: 1270, pressure: 8.29e8 },
        outside: { gamma: 7.15, stiffness: 3.309e8, density: 1000, pressure: 1e5 },
        coupling,
      },
    ],
    time: { end: 4e-4 },
  };
}

async function underwaterBlast(method: Method, size: Size): Promise<Check[]> {
  const cells = size === "quick" ? (method.quickBlast ?? 150) : 400;
  const radii: number[] = [];
  for (const factor of [1, 2, 4]) radii.push((await finalDiagnostics(blast(method, 1, factor * cells))).maxX);
  const [radius, finer, finest] = radii;
  const { volume, maxX, maxY } = await finalDiagnostics(blast(method, 2, cells));
  return [
    withinShare(
      "axisymmetric radius by volume, against 1D",
      Math.cbrt((3 * volume) / (2 * Math.PI)),
      radius,
      0.02,
    ),
    withinShare("radius at the equator, against 1D", maxX, radius, 0.02),
    withinShare("radius at the pole, against 1D", maxY, radius, 0.02),
    atLeast(
      "order of the 1D radius, on two finer grids",
      Math.log2(Math.abs((finer - radius) / (finest - finer))),
      0.7,
    ),
  ];
}

/** The change of each material's mass in `examples/cases/shock-bubble.yaml`, less what flows in, over the mass at the start. */
function bubbleMassErrors(method: FrontMethod, cells: number, end: number): Promise<number[]> {
  const mesh = {
    type: "grid",
    min: [-3 * HALF_TUBE, 0],
    max: [5 * HALF_TUBE, HALF_TUBE],
    cells: [8 * cells, cells],
  };
  return withSimulation(shockBubble(mesh, end, method), async (simulation) => {
    const before = simulation.diagnostics();
    await simulation.run();
    const after = simulation.diagnostics();
    const gained = [0, AIR_INFLOW * end];
    return ["inside.mass", "outside.mass"].map((name, n) =>
      Math.abs((after[name]! - gained[n]) / before[name]! - 1),
    );
  });
}

const ROLL_UP =
  "Once the front rolls up, the error stays small but does not fall steadily: with no viscosity, each finer grid rolls it up at a finer scale.";

async function bubbleMasses(method: Method, size: Size): Promise<Check[]> {
  const sizes = size === "quick" ? [16, 32, 64] : [32, 64, 128];
  const checks: Check[] = [];
  for (const milliseconds of [0.1, 0.4]) {
    const errors: number[][] = [];
    for (const cells of sizes) errors.push(await bubbleMassErrors(method, cells, milliseconds / 1000));
    for (const [k, material] of ["helium", "air"].entries()) {
      for (const [n, cells] of sizes.entries()) {
        const name = `mass error of the ${material} at ${milliseconds} ms, ${cells} cells`;
        const check = atMost(name, errors[n][k], errors[n - 1]?.[k] ?? [0.1, 0.01][k]);
        const reached = milliseconds > 0.1 && !check.passed && method.lateErrors?.[k];
        checks.push(reached ? knownShort(check, reached, ROLL_UP) : check);
      }
    }
  }
  return checks;
}

export default [
  {
    id: "mgfm-oblique-2d",
    title:
      "The tube gas-water-1 at 30° to the grid, with the default scheme, against its exact solution in a strip a tenth wide about its axis, which nothing from the open sides reaches. 200, 400 and (not quick) 800 cells along it.",
    run: withEachMethod(obliqueTube),
  },
  {
    id: "mgfm-underwater-blast",
    title:
      "A ball of gas at 829 MPa in water, after 0.4 ms: the axisymmetric run against the spherical one. 40 cells to the first radius; quick: 15, and 25 for the tracked front, whose pole is 2.6% ahead with 15.",
    run: withEachMethod(underwaterBlast),
  },
  {
    id: "mgfm-shock-bubble",
    title:
      "A shock of Mach 1.22 in air passes a cylinder of helium. It has crossed the helium at 0.1 ms, and made it a kidney at 0.4 ms. The bound on each mass error is that of the next coarser grid. Cells are counted across half the tube.",
    run: withEachMethod(bubbleMasses),
  },
] satisfies VerificationCase[];
