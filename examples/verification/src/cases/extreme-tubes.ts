import { solveRiemann } from "@isofront/gas-dynamics";
import type { Case } from "@isofront/kernel";
import { atLeast, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { air, WATER } from "../support/gas-and-water.js";
import { finalDiagnostics, finished, read } from "../support/simulate.js";

const CELLS = 400;

function tube(physics: object, end: number, shape?: string): Case {
  return {
    mesh: { type: "grid", min: [0], max: [1], cells: [CELLS] },
    ...(shape && { interface: { type: "level-set", shape } }),
    physics: [{ type: "euler", boundaries: { xmin: "outflow", xmax: "outflow" }, ...physics }],
    time: { end },
  };
}

/** The constants of water are those of Le Métayer and Saurel (2016). */
async function nobleAbelWater(): Promise<Check[]> {
  const [constants, state] = [
    { gamma: 1.187, stiffness: 7.028e8, covolume: 6.61e-4 },
    { density: 1282, pressure: 1e9 },
  ];
  const { pressure, velocity, leftDensity } = solveRiemann(
    { ...constants, ...state, velocity: 0 },
    { gamma: 1.4, stiffness: 0, density: 50, velocity: 0, pressure: 1e5 },
  );
  const checks = [
    withinShare("noble-abel: p* of the predictor", pressure, 7.528114e6, 1e-6),
    withinShare("noble-abel: u*", velocity, 349.1239, 1e-6),
    withinShare("noble-abel: ρ* of the water", leftDensity, 1099.353, 1e-6),
  ];
  const fluids = {
    inside: { equationOfState: { type: "noble-abel", ...constants }, ...state },
    outside: air(50, 1e5),
  };
  for (const scheme of ["muscl-hancock", "weno5"]) {
    const { maxX } = await finalDiagnostics(tube({ ...fluids, scheme }, 1.5e-4, "x - 0.7"));
    checks.push(
      within(`noble-abel: place of the front, ${scheme}`, maxX, 0.7 + 349.1239 * 1.5e-4, 1 / CELLS),
    );
  }
  return checks;
}

function tornWater(): Promise<Check[]> {
  const outside = { ...WATER, pressure: 1e5, velocity: ["x < 0.5 ? -100 : 100"], cavitationPressure: 2300 };
  return finished(tube({ outside }, 1.85e-4), (simulation) => [
    atLeast("torn water: least pressure", Math.min(...read(simulation, "pressure")), 2300),
    within(
      "torn water: speed at 0.3",
      -simulation.mesh.sample(simulation.field("velocityX"), [0.3]),
      99.94,
      0.5,
    ),
  ]);
}

function vacuum(): Promise<Check[]> {
  const outside = { ...air(1, 0.4), velocity: ["x < 0.5 ? -4 : 4"] };
  return finished(tube({ outside, scheme: "weno5", positivity: true }, 0.1), (simulation) =>
    ["density", "pressure"].map((name) =>
      atLeast(
        `vacuum: decimal logarithm of the least ${name}`,
        Math.log10(Math.min(...read(simulation, name))),
        -300,
      ),
    ),
  );
}

const cases: VerificationCase[] = [
  {
    id: "gas-extreme-tubes",
    title: "Tubes with water that has a covolume, with water that tears, and with a gas that leaves a vacuum",
    run: async () => [...(await nobleAbelWater()), ...(await tornWater()), ...(await vacuum())],
  },
];
export default cases;
