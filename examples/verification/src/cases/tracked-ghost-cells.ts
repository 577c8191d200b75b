import { solveRiemann, type GasState } from "@isofront/gas-dynamics";
import type { Case } from "@isofront/kernel";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { finished, read } from "../support/simulate.js";
import { frontsOf, IMPEDANCE_MATCHING, tracked, withEachRule, type Rule } from "../support/tracked-tubes.js";
import { errorsAtFront, fluidOf, gas, pressureError, tubeCase, type Tube } from "../support/tubes.js";
import { atCells } from "../support/values.js";
import { problemOfStrength } from "../support/wave-strength.js";

const SOURCE = "Wang, Wang and Zhao (2013)";
const NODES = { quick: 201, full: 1601 };
const GAS_WATER: Tube = {
  left: gas(0.00596521, 911.8821, 1000, 1.4),
  right: gas(1, 0, 1, 7.15, 3309),
  at: 0.5,
  end: 0.0007,
};

/** For the left and the right material, its real cell and its ghost at the front, after a step that is too short to count. */
function statesAtFront(
  problem: Pick<Tube, "left" | "right">,
  rule: Rule,
): Promise<{ real: GasState; ghost: GasState }[]> {
  return finished(tubeCase({ ...problem, at: 0.5, end: 1e-20 }, 20, tracked(rule)), (simulation) => {
    const { fields } = simulation.snapshot().components["physics[0] euler"];
    return [problem.left, problem.right].map(({ gamma, stiffness }, n) => {
      const at = (cell: number): GasState => {
        const [density, velocity, pressure] = ["density", "velocityX", "pressure"].map(
          (name) => fields[`${["inside", "outside"][n]}.${name}`][cell],
        );
        return gas(density, velocity, pressure, gamma, stiffness);
      };
      return { real: at(9 + n), ghost: at(10 - n) };
    });
  });
}

async function ghostStates(rule: Rule): Promise<Check[]> {
  const densities = rule === "sgfm" ? [0.02522464, 1.180427] : [0.02035789, 1.160792];
  return (await statesAtFront(GAS_WATER, rule)).flatMap(({ real, ghost }, n) => {
    const [name, own] = n === 0 ? ["air", GAS_WATER.left] : ["water", GAS_WATER.right];
    const near = (what: string, value: number, reference: number): Check =>
      withinShare(`${name}, ${what}`, value, reference, 2e-6);
    return [
      near("ghost's pressure", ghost.pressure, 7527.99),
      near("ghost's velocity", ghost.velocity, 32.28982),
      near("ghost's density", ghost.density, densities[n]),
      near("real cell's pressure", real.pressure, rule === "mgfm" ? own.pressure : 7527.99),
      ...(rule === "mgfm"
        ? []
        : [
            near("real cell's velocity", real.velocity, 32.28982),
            near("real cell's density", real.density, densities[n]),
          ]),
    ];
  });
}

async function interfaceOrder(rule: Rule): Promise<Check[]> {
  const table = { 2: [3.8408e-3, 5.7701e-2], 16: [1.0273e-5, 1.3131e-4], 256: [2.4616e-9, 3.1758e-8] };
  const checks: Check[] = [];
  for (const [parts, [inVelocity, inPressure]] of Object.entries(table)) {
    const problem = problemOfStrength(-1 / +parts);
    const [, { real, ghost }] = await statesAtFront(problem, rule);
    const [felt, exact] = [solveRiemann(ghost, real), solveRiemann(problem.left, problem.right)];
    checks.push(
      withinShare(
        `error in u, strength 1/${parts}`,
        Math.abs(felt.velocity - exact.velocity),
        inVelocity,
        0.01,
      ),
      withinShare(
        `error in p, strength 1/${parts}`,
        Math.abs(felt.pressure - exact.pressure),
        inPressure,
        0.01,
      ),
    );
  }
  return checks;
}

/** The place of the front, the mean error of the pressure, and the errors beside the front. */
function tubeChecks(
  tube: Tube,
  rule: Rule,
  size: Size,
  bounds: { front: number; cells: number; mean: number; density?: number },
): Promise<Check[]> {
  const exact = solveRiemann(tube.left, tube.right);
  return finished(tubeCase(tube, NODES[size], tracked(rule)), (simulation) => {
    const { pressure, density } = errorsAtFront(simulation, exact);
    return [
      within("place of the front", frontsOf(simulation)[0], bounds.front, bounds.cells / (NODES[size] - 1)),
      atMost(
        "mean pressure error over the range",
        pressureError(simulation, exact, (x) => x - tube.at),
        bounds.mean,
      ),
      atMost("pressure error in 3 cells on each side", pressure, 0.005),
      ...(bounds.density ? [atMost("density error in the cell on each side", density, bounds.density)] : []),
    ];
  });
}

function hump(rule: Rule, nodes: number, isMonitored: boolean): Promise<number> {
  const description = tubeCase(IMPEDANCE_MATCHING, nodes, tracked(rule, isMonitored));
  return finished({ ...description, time: { end: IMPEDANCE_MATCHING.end, cfl: 0.5 } }, (simulation) => {
    const distance = read(simulation, "distance");
    return read(simulation, "pressure").reduce(
      (most, p, n) => (distance[n] < 0 ? Math.max(most, Math.abs(p / 100 - 1)) : most),
      0,
    );
  });
}

async function impedanceMatching(rule: Rule, size: Size): Promise<Check[]> {
  const mean = size === "quick" ? 2.5e-2 : 2.6e-3;
  return [
    ...(await tubeChecks(IMPEDANCE_MATCHING, rule, size, { front: 0.7661, cells: 0.8, mean })),
    atMost("hump in the pressure, 201 nodes", await hump(rule, 201, false), 0.15),
    atMost("hump with the shock monitor", await hump(rule, NODES[size], true), 0.01),
  ];
}

function threeGases(rule: Rule, size: Size): Promise<Check[]> {
  const [left, middle, right] = [gas(2.5, 0, 8e4, 1.2), gas(1.5, 0, 1e5, 1.4), gas(0.5, 0, 1.2e5, 1.67)];
  const end = 0.00028;
  const two = tubeCase({ left, right: middle, at: 0.3, end }, NODES[size], tracked(rule));
  const description: Case = {
    ...two,
    interface: {
      ...(two.interface as object),
      type: "front-tracking",
      regions: { third: "0.6 + 1e-12 - x" },
    },
    physics: [{ ...(two.physics![0] as object), type: "euler", fluids: { third: fluidOf(right) } }],
  };
  const [first, second] = [solveRiemann(left, middle), solveRiemann(middle, right)];
  return finished(description, (simulation) => {
    const exact = atCells(
      simulation.mesh,
      (x) => (x < 0.45 ? first.at((x - 0.3) / end) : second.at((x - 0.6) / end)).velocity,
    );
    const total = read(simulation, "velocityX").reduce((sum, u, n) => sum + Math.abs(u - exact[n]), 0);
    const error = total / exact.length / (Math.max(...exact) - Math.min(...exact));
    return [
      ...[0.294163, 0.59291].map((place, n) =>
        within(`place of front ${n + 1}`, frontsOf(simulation)[n], place, 5e-5),
      ),
      atMost("mean velocity error over the range", error, size === "quick" ? 4e-2 : 7e-3),
    ];
  });
}

export default [
  {
    id: "ft-ghost-states",
    title: `The states that the three rules of ${SOURCE} give the cells beside a tracked point, where a shock in air meets water.`,
    run: () => withEachRule(ghostStates),
  },
  {
    id: "ft-interface-order",
    title: `Theorem 1 of ${SOURCE}: the error of the problem between a real cell and its ghost is of third order in the strength of a fan.`,
    run: () => withEachRule(interfaceOrder, ["rgfm", "sgfm"]),
  },
  {
    id: "ft-impedance-matching",
    title: `Problem 1 of ${SOURCE}: a shock passes into another gas, and nothing should be reflected. 1601 nodes; quick: 201.`,
    run: (size) => withEachRule((rule) => impedanceMatching(rule, size)),
  },
  {
    id: "ft-gas-water-shock",
    title: `Problem 2 of ${SOURCE}: a shock of pressure ratio 1000 in air meets water. 1601 nodes; quick: 201.`,
    run: (size) =>
      withEachRule((rule) =>
        tubeChecks(GAS_WATER, rule, size, {
          front: 0.522603,
          cells: 0.25,
          mean: size === "quick" ? 1.6e-2 : 1.6e-3,
          density: 0.03,
        }),
      ),
  },
  {
    id: "ft-three-gases",
    title: `Problem 3 of ${SOURCE}: three gases, and two tracked points. 1601 nodes; quick: 201.`,
    run: (size) => withEachRule((rule) => threeGases(rule, size)),
  },
] satisfies VerificationCase[];
