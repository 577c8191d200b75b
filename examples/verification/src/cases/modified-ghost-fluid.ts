import { riemannSolvers, solveRiemann, type RiemannSolver } from "@isofront/gas-dynamics";
import { RunError } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { errorsAtFront, gas, pressureError, tubeCase, type Tube } from "../support/tubes.js";
import { problemOfStrength } from "../support/wave-strength.js";

const { twoShock, linearised, natural } = riemannSolvers;
const SOURCE = "Xu and Liu (2010)";

/** The errors in u and p for strengths of 1/2, 1/4, ... */
const FANS = [
  [2.4791e-3, 1.6196e-2],
  [1.2284e-4, 1.1359e-3],
  [8.428e-6, 8.8936e-5],
  [7.2827e-7, 8.1532e-6],
  [7.3394e-8, 8.4509e-7],
  [8.1467e-9, 9.5101e-8],
  [9.5634e-10, 1.124e-8],
  [1.1574e-10, 1.3648e-9],
];
const SHOCKS = [
  [4.6441e-4, 7.7267e-3],
  [6.4156e-5, 9.1744e-4],
  [6.4536e-6, 8.4431e-5],
  [5.26e-7, 6.5549e-6],
  [3.7897e-8, 4.6038e-7],
  [2.5557e-9, 3.0644e-8],
  [1.6693e-10, 1.989e-9],
  [1.0768e-11, 1.28e-10],
];

/** The errors in u and p at the front, when the air is solved exactly against its predicted ghost. */
function ghostErrors(strength: number, predictor: RiemannSolver): number[] {
  const { left, right } = problemOfStrength(strength);
  const [exact, predicted] = [solveRiemann(left, right), solveRiemann(left, right, predictor)];
  const felt = solveRiemann(
    gas(predicted.rightDensity, predicted.velocity, predicted.pressure, right.gamma),
    right,
  );
  return [Math.abs(felt.velocity - exact.velocity), Math.abs(felt.pressure - exact.pressure)];
}

function orderChecks(sign: number, table: readonly number[][]): Check[] {
  const entries = table.flatMap((row, n) =>
    ghostErrors(sign / 2 ** (n + 1), twoShock).map((error, k) =>
      withinShare(`error in ${"up"[k]}, strength 1/${2 ** (n + 1)}`, error, row[k], n < 6 ? 0.002 : 0.02),
    ),
  );
  const [coarse, fine] = [128, 256].map((parts) => ghostErrors(sign / parts, linearised));
  const orders = coarse.map((error, k) =>
    within(`order in ${"up"[k]}, linearised`, Math.log2(error / fine[k]), 2, 0.1),
  );
  return [...entries, ...orders];
}

interface Problem extends Tube {
  /** Pressure, velocity and, for the exact solver, the two densities. */
  readonly exact: readonly number[];
  readonly shocks: readonly number[];
  readonly linear?: readonly number[];
  readonly front: number;
  readonly bounds: Record<Size, number>;
}

const water = (density: number, velocity: number, pressure: number): Tube["left"] =>
  gas(density, velocity, pressure, 7.15, 3309);

const PROBLEMS: Record<string, Problem> = {
  "gas-gas": {
    ...{ left: gas(2, 0, 3, 5 / 3), right: gas(1, 0, 1, 1.4), at: 0.5, end: 0.25, front: 0.622357 },
    exact: [1.740391, 0.4894276, 1.442598, 1.478264],
    shocks: [1.73976, 0.4890916],
    linear: [1.544571, 0.4602469],
    bounds: { quick: 4.5e-3, full: 7e-4 },
  },
  "gas-water-1": {
    ...{ left: gas(0.6, -100, 10000, 1.4), right: water(1, 0, 1), at: 0.5, end: 0.0012, front: 0.519735 },
    exact: [3141.313, 16.44543, 0.2623886, 1.094239],
    shocks: [3145.094, 16.46175],
    linear: [523.5395, 3.39666],
    bounds: { quick: 4.2e-3, full: 6.5e-4 },
  },
  "gas-water-2": {
    ...{ left: gas(0.1, 50, 100, 1.4), right: water(1.038, 20, 1000), at: 0.5, end: 0.0015, front: 0.523965 },
    exact: [314.4733, 15.97667, 0.217266, 1.013148],
    shocks: [314.4438, 15.97984],
    linear: [228.394, 15.68525],
    bounds: { quick: 5e-3, full: 8e-4 },
  },
  "gas-water-3": {
    ...{ left: gas(0.1, 200, 500, 1.4), right: water(1, 0, 1), at: 0.5, end: 0.001, front: 0.522984 },
    exact: [4773.422, 22.98419, 0.3748739, 1.124471],
    shocks: [4773.422, 22.98419],
    linear: [2061.271, 13.39237],
    bounds: { quick: 8e-3, full: 1e-3 },
  },
  "gas-water-4": {
    ...{
      left: gas(0.2, -100, 1000, 1.4),
      right: water(1.202, 0, 9000),
      at: 0.5,
      end: 0.0011,
      front: 0.460399,
    },
    exact: [312.773, -36.0008, 0.08719257, 1.01297],
    shocks: [304.465, -34.59029],
    bounds: { quick: 4.5e-3, full: 7e-4 },
  },
};

/** Passes if the action stops with a failure that says these words. */
async function refusal(name: string, words: string, action: () => unknown): Promise<Check> {
  let refused = false;
  try {
    await action();
  } catch (error) {
    refused = error instanceof RunError && error.message.includes(words);
  }
  return within(`${name} is refused`, +refused, 1, 0);
}

async function predictorChecks(): Promise<Check[]> {
  const entries = ["pressure", "velocity", "leftDensity", "rightDensity"] as const;
  const compared = (
    name: string,
    { left, right }: Tube,
    solver: RiemannSolver,
    values: readonly number[] = [],
  ): Check[] =>
    values.map((value, n) =>
      withinShare(
        `${name}, ${solver.name}: ${entries[n]}`,
        solveRiemann(left, right, solver)[entries[n]],
        value,
        2e-6,
      ),
    );
  const { "gas-gas": gases, "gas-water-4": expansion } = PROBLEMS;
  const parting = (speed: number): ReturnType<typeof solveRiemann> =>
    solveRiemann(gas(1, -speed, 1, 1.4), gas(1, speed, 1, 1.4), twoShock);
  return [
    ...Object.entries(PROBLEMS).flatMap(([name, problem]) => [
      ...compared(name, problem, riemannSolvers.exact, problem.exact),
      ...compared(name, problem, twoShock, problem.shocks),
      ...compared(name, problem, linearised, problem.linear),
    ]),
    ...compared("gas-gas", gases, natural, [1.793989, 0.4426998]),
    withinShare("two fans: pressure", parting(3).pressure, (1 - 0.6 / Math.sqrt(1.4)) ** 7, 2e-6),
    within("two fans: velocity", parting(3).velocity, 0, 2e-6),
    await refusal("a true vacuum", "vacuum", () => parting(6)),
    await refusal("gas-water-4, linearised,", "no answer", () =>
      solveRiemann(expansion.left, expansion.right, linearised),
    ),
    await refusal("natural at p = 4", "no answer", () =>
      solveRiemann({ ...gases.left, pressure: 4 }, gases.right, natural),
    ),
    await refusal("natural at u = 0.3", "no answer", () =>
      solveRiemann({ ...gases.left, velocity: 0.3 }, gases.right, natural),
    ),
  ];
}

function run(
  problem: Problem,
  nodes: number,
  predictor: string,
): Promise<Record<"mean" | "front" | "pressure" | "density", number>> {
  const method = { representation: "level-set", coupling: { type: "mgfm", predictor, inputs: "cells" } };
  return withSimulation(tubeCase(problem, nodes, method), async (simulation) => {
    await simulation.run();
    const exact = solveRiemann(problem.left, problem.right);
    return {
      mean: pressureError(simulation, exact, (x) => x - problem.at),
      front: Math.abs(simulation.diagnostics().maxX! - problem.front) * (nodes - 1),
      ...errorsAtFront(simulation, exact),
    };
  });
}

/** The other predictors, at the paper's size. */
async function comparison(name: string, problem: Problem): Promise<Check> {
  const meanBy = async (predictor: string): Promise<number> => (await run(problem, 301, predictor)).mean;
  if (name === "gas-gas") return atMost("mean pressure error, natural", await meanBy("natural"), 6e-3);
  if (!problem.linear) return refusal("the linearised predictor", "no answer", () => meanBy("linearised"));
  const linear = await meanBy("linearised");
  return name === "gas-water-3"
    ? atLeast("mean pressure error, linearised over two-shock", linear / (await meanBy("two-shock")), 4)
    : atMost("mean pressure error, linearised", linear, 0.1);
}

const tubes = Object.entries(PROBLEMS).map(([name, problem]): VerificationCase => ({
  id: `mgfm-${name}`,
  title: `The tube ${name} of ${SOURCE}, by the modified ghost fluid method as published, against its exact solution. 2401 nodes; quick, and for other predictors: 301.`,
  async run(size) {
    const { mean, front, pressure, density } = await run(problem, size === "quick" ? 301 : 2401, "two-shock");
    return [
      atMost("mean pressure error over the range", mean, problem.bounds[size]),
      atMost("error of the front, in cells", front, 0.4),
      atMost("pressure error within 3 nodes of the front", pressure, 0.01),
      atMost("density error beside the front", density, 0.03),
      await comparison(name, problem),
    ];
  },
}));

export default [
  {
    id: "mgfm-order-rarefaction",
    title: `The error that the two-shock predictor leaves at a front which sends out a fan: Table 2 of ${SOURCE}.`,
    run: () => orderChecks(-1, FANS),
  },
  {
    id: "mgfm-order-shock",
    title: `The same for a shock: Table 3 of ${SOURCE}.`,
    run: () => orderChecks(1, SHOCKS),
  },
  {
    id: "mgfm-predictors",
    title: `The exact solver and the three predictors on the five problems of ${SOURCE}, and where each must refuse.`,
    run: predictorChecks,
  },
  ...tubes,
] satisfies VerificationCase[];
