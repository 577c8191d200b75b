import { ELEMENT_FUNCTION } from "@isofront/fem";
import type { Case } from "@isofront/kernel";
import { triangleRule } from "@isofront/unstructured";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import {
  BUMP,
  functionOf,
  massAndShape,
  posed,
  SHEAR,
  SQUARE,
  ZALESAK,
  type Method,
  type Problem,
} from "../support/element-problems.js";
import { withSimulation } from "../support/simulate.js";
import { orderOf, stepTo } from "../support/unstructured.js";

const SOURCE = "(Di Pietro, Lo Forte and Parolini)";
const EDGE = { type: "fem-level-set", penalty: 0.01 };
const dg = (degree: number): Method => ({ type: "dg-level-set", degree });

/** With the coarse and the fine mesh of each, and steps per unit of time and square at a speed of 1. */
const SCHEMES = [
  { name: "edge P1", method: EDGE, meshes: [70, 114], steps: 2 },
  { name: "DG P1", method: dg(1), meshes: [30, 47], steps: 6 },
  { name: "DG P2", method: dg(2), meshes: [20, 33], steps: 10 },
  { name: "DG P3", method: dg(3), meshes: [16, 26], steps: 14 },
];

function finish(problem: Problem, method: Method, n: number): Promise<{ mass: number; shape: number }> {
  return withSimulation(posed(problem, method, n), async (simulation) => {
    await simulation.run();
    return massAndShape(simulation, problem, n);
  });
}

/** Bounds are by scheme and then by size. */
async function turned(
  problem: Problem,
  size: Size,
  masses: number[][],
  shapes: number[][],
  supg: number,
): Promise<Check[]> {
  const level = +(size === "full");
  const checks: Check[] = [];
  for (const [k, { name, method, meshes }] of SCHEMES.entries()) {
    const { mass, shape } = await finish(problem, method, meshes[level]);
    checks.push(
      within(`${name}: mass, %`, mass, 100, masses[k][level]),
      atMost(`${name}: shape error, %`, shape, shapes[k][level]),
    );
  }
  if (size === "quick") return checks;
  const { mass, shape } = await finish(problem, { type: "fem-level-set", stabilisation: "supg" }, 114);
  const note =
    `SUPG on the same mesh gives a mass of ${mass.toFixed(1)} and a shape error of ${shape.toFixed(1)}. ` +
    `The published mass, ${supg}, is not that of a consistent SUPG.`;
  return checks.with(0, { ...checks[0], note });
}

const SHEARED = [
  [3.5, 0.9],
  [8.5, 4.3],
  [4.1, 1.3],
  [2.5, 0.6],
];

async function sheared(size: Size): Promise<Check[]> {
  const level = +(size === "full");
  const checks: Check[] = [];
  for (const [k, { name, method, meshes, steps }] of SCHEMES.entries()) {
    const n = meshes[level];
    await withSimulation(
      { ...posed(SHEAR, method, n), time: { end: 2, step: 1 / (steps * n) } },
      async (simulation) => {
        stepTo(simulation, 1);
        const { centroidX = NaN, centroidY = NaN } = simulation.diagnostics();
        if (level)
          checks.push(
            atMost(
              `${name}: error of the centroid at t = 1`,
              Math.hypot(centroidX - 0.49244, centroidY - 0.37868),
              0.01,
            ),
          );
        await simulation.run();
        const { mass, shape } = massAndShape(simulation, SHEAR, n);
        checks.push(
          within(`${name}: mass, %`, mass, 100, 4 - level),
          atMost(`${name}: shape error, %`, shape, 1.4 * SHEARED[k][level], SHEARED[k][level]),
        );
      },
    );
  }
  return checks;
}

/** The L2 error at the end, by a rule on each half of n × n squares. */
function errorOf(description: Case, n: number, exact: Problem["exact"] = BUMP.exact): Promise<number> {
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    const [phi, rule] = [functionOf(simulation), triangleRule(8)];
    let sum = 0;
    for (let half = 0; half < 2 * n * n; half++) {
      for (const { r, s, weight } of rule) {
        const [along, across] = half % 2 ? [r + s, s] : [s, r + s];
        const [x, y] = [(((half >> 1) % n) + along) / n, (Math.floor((half >> 1) / n) + across) / n];
        sum += (weight * (phi.valueAt([x, y]) - exact(x, y, 0, simulation.time)) ** 2) / (2 * n * n);
      }
    }
    return Math.sqrt(sum);
  });
}

async function converges(
  name: string,
  pose: (n: number) => Case,
  sizes: number[],
  order: number,
  references: number[] = [],
): Promise<Check[]> {
  const errors = [await errorOf(pose(sizes[0]), sizes[0]), await errorOf(pose(sizes[1]), sizes[1])];
  return [
    ...references.map((reference, k) =>
      atMost(`${name}: L2 error, n = ${sizes[k]}`, errors[k], 1.5 * reference, reference),
    ),
    atLeast(`${name}: order, n = ${sizes.join(" to ")}`, orderOf(sizes, errors), order),
  ];
}

const DG_ERRORS = [
  [6e-3, 1.34e-3],
  [5.44e-4, 6.62e-5],
  [5.56e-5, 3e-6],
];

async function orders(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const degree of [1, 2, 3]) {
    const [name, halved] = [`DG P${degree}`, { ...dg(degree), refine: "x - 0.5" }];
    // A shape needs a front, so the constant is put in through a snapshot.
    const constant = posed(BUMP, { ...halved, shape: "x - 0.5", inflow: 1 }, 8, 0.2);
    const drift = await withSimulation(constant, async (simulation) => {
      const snapshot = simulation.snapshot();
      const { coefficients } = Object.values(snapshot.components).find(
        ({ fields }) => fields.coefficients,
      )!.fields;
      coefficients.fill(0).fill(1, 0, coefficients.length / (((degree + 1) * (degree + 2)) / 2));
      simulation.restore(snapshot);
      await simulation.run();
      const at = (n: number): number =>
        functionOf(simulation).valueAt([((n % 40) + 0.5) / 40, (Math.floor(n / 40) + 0.5) / 40]);
      return Math.max(...Array.from({ length: 1600 }, (_, n) => Math.abs(at(n) - 1)));
    });
    checks.push(
      ...(await converges(
        name,
        (n) => posed(BUMP, dg(degree), n),
        [16, 32],
        degree + 0.7,
        DG_ERRORS[degree - 1],
      )),
      ...(await converges(
        `${name}, jittered`,
        (n) => posed(BUMP, dg(degree), n, 0.2),
        size === "quick" ? [12, 24] : [16, 32],
        degree + 0.5,
      )),
      ...(await converges(
        `${name}, hanging nodes`,
        (n) => posed(BUMP, halved, n),
        size === "quick" ? [8, 16] : [16, 32],
        degree + 0.5,
      )),
      atMost(`${name}: drift of φ = 1, jittered and with hanging nodes`, drift, 1e-12),
    );
  }
  const quadratic = (n: number): Case => ({
    ...posed(BUMP, { ...EDGE, degree: 2 }, n),
    time: { end: 0.25, step: 0.125 / n ** 1.5 },
  });
  return [
    ...checks,
    ...(await converges("edge P1", (n) => posed(BUMP, EDGE, n), [32, 64], 1.7, [3.22e-3, 8.32e-4])),
    ...(await converges("edge P2", quadratic, [16, 32], 2.4)),
  ];
}

function roughness(shape: string, n: number): Promise<number> {
  return withSimulation(posed(SHEAR, { ...EDGE, shape }, n), (simulation) =>
    simulation.get(ELEMENT_FUNCTION).roughness(),
  );
}

export default [
  {
    id: "fem-rotating-square",
    title: `A square makes a quarter turn on triangles ${SOURCE}. Exact solution.`,
    run: (size) =>
      turned(
        SQUARE,
        size,
        SCHEMES.map(() => [1.2, 1.2]),
        [
          [5.2, 2.8],
          [8, 4],
          [4.5, 2.2],
          [3.2, 1.4],
        ],
        87.78,
      ),
  },
  {
    id: "fem-zalesak",
    title: `Zalesak's disk makes a turn on triangles ${SOURCE}. Exact solution.`,
    run: (size) =>
      turned(
        ZALESAK,
        size,
        [
          [3, 2.5],
          [20, 6],
          [5.5, 1.8],
          [2, 1.8],
        ],
        [
          [11, 6],
          [30, 10],
          [9, 5],
          [6.3, 3.4],
        ],
        89.24,
      ),
  },
  { id: "fem-shear", title: `A circle is sheared and brought back on triangles ${SOURCE}.`, run: sheared },
  {
    id: "fem-order",
    title:
      "A smooth bump turns: the orders of the elements on even, jittered and split triangles. Exact solution.",
    run: orders,
  },
  {
    id: "fem-ip-form",
    title: `The edge stabilisation acts within each triangle of the mesh only ${SOURCE}. Exact values.`,
    run: async () => [
      withinShare("j(φ, φ)/(γh³) for x²", (await roughness("x^2 - 0.3", 16)) * 16 ** 3, 2, 1e-10),
      within(
        "j(φ, φ)/(γh³) for kinks along the mesh's edges",
        (await roughness("abs(x - 0.5) + abs(y - 0.25) + abs(x - y) - 0.6", 16)) * 16 ** 3,
        0,
        1e-10,
      ),
    ],
  },
] satisfies VerificationCase[];
