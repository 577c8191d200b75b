import type { Case } from "@isofront/kernel";
import { secondsPerStep } from "../launch.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";

/** A step may take this many times one without the body. */
const MOST_COST = { fixed: 1.25, free: 1.8 };

/** Water under air, with a wave on it. The step is fixed, so that all runs do the same work. */
function tank(cells: readonly number[]): Case {
  const physics = {
    type: "navier-stokes",
    inside: { density: 1000, viscosity: 1e-3 },
    outside: { density: 1, viscosity: 1.8e-5 },
    gravity: cells.map((_, a) => (a === 1 ? -9.81 : 0)),
  };
  return {
    mesh: { type: "grid", min: cells.map(() => 0), max: cells.map((n) => n / cells[0]), cells },
    interface: { type: "volume-of-fluid", shape: "y - 0.3 - 0.02*cos(pi*x)" },
    physics: [physics],
    time: { end: 60, step: 0.3 / cells[0] },
  };
}

const PROBLEMS = [
  {
    name: "512 × 320",
    description: tank([512, 320]),
    shape: { circle: { center: [0.4, 0.31], radius: 0.06 } },
    steps: 100,
  },
  {
    name: "128 × 80 × 80",
    description: tank([128, 80, 80]),
    shape: { sphere: { center: [0.4, 0.31, 0.31], radius: 0.06 } },
    steps: 15,
  },
];

export default {
  title: "The cost of solids",
  method: `The time of a step of water under air, by volume of fluid at a density ratio of 1000, best of 3. A round body of an
eighth of the tank's length lies in the surface, fixed or floating, and the run stands against the same without it. A ratio of 0.8 means a step that is 25% longer.`,
  run: () =>
    PROBLEMS.flatMap(({ name, description, shape, steps }): Row[] => {
      const cases = [
        description,
        ...[{ shape }, { shape, density: 500 }].map((body) => ({ ...description, solids: { body } })),
      ];
      const [plain, ...others] = secondsPerStep(
        3,
        cases.map((each) => ({ description: each, steps, backend: backends()[0] })),
      );
      return (["fixed", "free"] as const).map((kind, n) => ({
        name: `${kind} body, ${name}`,
        ours: figure(1000 * others[n].seconds, "ms"),
        peer: `no body ${figure(1000 * plain.seconds, "ms")}`,
        ratio: plain.seconds / others[n].seconds,
        target: Number((1 / MOST_COST[kind]).toFixed(2)),
      }));
    }),
} satisfies Benchmark;
