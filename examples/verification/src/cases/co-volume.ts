import type { Case, Simulation } from "@isofront/kernel";
import { UNSTRUCTURED } from "@isofront/unstructured";
import { atLeast, atMost, within, type Check, type Size, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { curveRadius, splitSquares, stepTo } from "../support/unstructured.js";

const SOURCE = "(Corsaro, De Simone, Handlovičová, Mikula and Sgallari)";
const FOURFOLD = "1 - 0.8 * cos(4 * theta)";
const CIRCLE = { circle: { center: [0, 0], radius: 1 } };
const STEPS = { quick: { h: 0.025, step: 0.0025 }, full: { h: 0.01, step: 0.001 } };

/** A polygon with so many corners that it is the curve. Its function is the signed distance. */
function curve(radius: (angle: number) => number): object {
  const at = (angle: number): number[] => [radius(angle) * Math.cos(angle), radius(angle) * Math.sin(angle)];
  return { polygon: Array.from({ length: 2000 }, (_, n) => at((Math.PI * n) / 1000)) };
}

const FIVE = curve((angle) => 0.7 + 0.2 * Math.cos(5 * angle));
const FOUR = curve((angle) => 0.8 + 0.25 * Math.cos(4 * angle));

function flow(
  method: object,
  { h, step }: { h: number; step: number },
  end: number,
  normalSpeed = 0,
  half = 1.25,
): Case {
  return {
    mesh: splitSquares(-half, half, Math.round((2 * half) / h)),
    interface: { type: "co-volume-level-set", anisotropy: FOURFOLD, ...method },
    physics: [{ type: "prescribed-motion", curvature: 1, normalSpeed }],
    time: { end, step },
  };
}

const radius = (simulation: Simulation, degrees: number): number =>
  curveRadius(simulation.interface!.regions[0].surface(), degrees);

const SHRINKING = [
  [0.1, 0.94566, 0.86022],
  [0.2, 0.82675, 0.74011],
  [0.3, 0.67549, 0.604],
  [0.4, 0.47765, 0.42709],
];

function fourfold(size: Size): Promise<Check[]> {
  return withSimulation(flow({ shape: CIRCLE }, STEPS[size], 0.6), (simulation) => {
    const checks = SHRINKING.flatMap(([time, ...radii]) => {
      stepTo(simulation, time);
      return [
        ...radii.map((exact, n) =>
          within(
            `r(${45 * n}°) at t = ${time}`,
            radius(simulation, 45 * n),
            exact,
            size === "full" ? 0.006 : 0.03,
          ),
        ),
        ...(size === "full"
          ? [within(`area at t = ${time}`, simulation.diagnostics().volume!, Math.PI * (1 - 2 * time), 0.015)]
          : []),
      ];
    });
    while (!simulation.finished && simulation.field("levelSet").values.some((u) => u < 0)) simulation.step();
    return [
      ...checks,
      atLeast("extinction time, from", simulation.time, 0.5, 0.5),
      atMost("extinction time, to", simulation.time, size === "full" ? 0.506 : 0.52, 0.5),
    ];
  });
}

/** Equilateral triangles in a rectangle with ragged sides. */
function equilateral(edge: number): Case["mesh"] {
  const [columns, rows] = [Math.ceil(2.5 / edge) + 1, Math.ceil(2.5 / (edge * Math.sqrt(0.75))) + 1];
  const points: number[][] = [];
  const cells: number[][] = [];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      const n = points.push([-1.25 + edge * (i + (j % 2) / 2), -1.25 + edge * Math.sqrt(0.75) * j]) - 1;
      if (i + 1 === columns || j + 1 === rows) continue;
      cells.push([n, n + 1, n + columns + (j % 2)], [n + columns, n + columns + 1, n + 1 - (j % 2)]);
    }
  }
  return { type: "own-cells", points, cells };
}

function ellipse(name: string, h: number, bound: number, mesh?: Case["mesh"]): Promise<Check> {
  const exact = (angle: number): number => 0.6 / Math.hypot(0.6 * Math.cos(angle), Math.sin(angle));
  const description = flow(
    { shape: curve(exact), anisotropy: "0.36 / (sin(theta)^2 + 0.36 * cos(theta)^2)" },
    { h, step: 2 * h * h },
    0.2,
  );
  return withSimulation({ ...description, ...(mesh && { mesh }) }, async (simulation) => {
    await simulation.run();
    const errors = Array.from({ length: 72 }, (_, n) =>
      Math.abs(radius(simulation, 5 * n) - Math.sqrt(0.6) * exact((n * Math.PI) / 36)),
    );
    return atMost(`greatest error in radius, ${name}, h = ${h}`, Math.max(...errors), bound);
  });
}

interface Petals {
  readonly name: string;
  readonly method: object;
  readonly speed?: number;
  readonly half?: number;
  readonly area: number;
  readonly radii: Record<number, number>;
  /** For the area, and for the radii. */
  readonly bounds: Partial<Record<Size, number[]>>;
}

const PETALS: Petals[] = [
  {
    name: "five petals",
    method: { shape: FIVE },
    area: 0.3456,
    radii: { 0: 0.362, 45: 0.322, 90: 0.354, 180: 0.347 },
    bounds: { full: [0.01, 0.01], quick: [0.05, 0.04] },
  },
  {
    name: "five petals, F = −1",
    method: { shape: FIVE },
    speed: 1,
    area: 1.223,
    radii: { 0: 0.672, 45: 0.602, 90: 0.665, 180: 0.658 },
    bounds: { full: [0.01, 0.01], quick: [0.04, 0.025] },
  },
  {
    name: "five petals, F = −5",
    method: { shape: FIVE },
    speed: 5,
    half: 2.25,
    area: 7.639,
    radii: { 0: 1.64, 45: 1.513, 90: 1.63, 180: 1.614 },
    bounds: { full: [0.06, 0.012], quick: [0.1, 0.02] },
  },
  {
    name: "threefold γ",
    method: { shape: FOUR, anisotropy: "1 - 0.98 * cos(3 * theta)" },
    area: 0.8522,
    radii: { 0: 0.516, 45: 0.528, 90: 0.443, 270: 0.63 },
    bounds: { full: [0.09, 0.08] },
  },
  {
    name: "sixfold γ",
    method: { shape: FOUR, anisotropy: "1 - 0.95 * cos(6 * theta)" },
    area: 0.8522,
    radii: { 0: 0.522, 45: 0.515, 90: 0.53, 270: 0.53 },
    bounds: { full: [0.11, 0.05] },
  },
];

async function petals(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const { name, method, speed, half, area, radii, bounds } of PETALS.filter((run) => run.bounds[size])) {
    const [areaBound, radiusBound] = bounds[size]!;
    await withSimulation(flow(method, STEPS[size], 0.3, speed, half), (simulation) => {
      stepTo(simulation, 0.2);
      const found = within(`${name}: area`, simulation.diagnostics().volume!, area, areaBound);
      const rays = Object.entries(radii).map(([degrees, exact]) =>
        within(`${name}: r(${degrees}°)`, radius(simulation, +degrees), exact, radiusBound),
      );
      if (name === "threefold γ")
        rays.push(
          atLeast(`${name}: r(270°) − r(90°)`, radius(simulation, 270) - radius(simulation, 90), 0.15),
        );
      if (name !== "sixfold γ") return checks.push(found, ...rays);
      stepTo(simulation, 0.3);
      const note = `At t = 0.3 its area is ${simulation.diagnostics().volume!.toFixed(4)}, and the exact one 0.2238.`;
      return checks.push({ ...found, note }, ...rays);
    });
  }
  return checks;
}

/** Σ |T| √(ε + |∇u|²). */
function variation(simulation: Simulation): number {
  const mesh = simulation.get(UNSTRUCTURED);
  const u = simulation.field("levelSet").values;
  const sums = new Float64Array(2 * mesh.cellCount);
  mesh.owners.forEach((owner, face) => {
    for (let a = 0; a < 2; a++) {
      const part =
        (mesh.faceNormals[3 * face + a] *
          (u[mesh.faceNodes.items[2 * face]] + u[mesh.faceNodes.items[2 * face + 1]])) /
        2;
      sums[2 * owner + a] += part;
      if (mesh.neighbours[face] >= 0) sums[2 * mesh.neighbours[face] + a] -= part;
    }
  });
  return mesh.volumes.reduce(
    (total, area, cell) => total + Math.hypot(1e-3 * area, sums[2 * cell], sums[2 * cell + 1]),
    0,
  );
}

function stability(step: number): Promise<Check[]> {
  return withSimulation(
    flow({ shape: FIVE, tolerance: 1e-10 }, { h: 0.025, step }, 10 * step),
    (simulation) => {
      const u = simulation.field("levelSet").values;
      const [low, high] = [Math.min(...u), Math.max(...u)];
      let [excess, growth] = [-Infinity, -Infinity];
      while (!simulation.finished) {
        const before = variation(simulation);
        simulation.step();
        excess = Math.max(excess, low - Math.min(...u), Math.max(...u) - high);
        growth = Math.max(growth, variation(simulation) - before);
      }
      return [
        atMost(`beyond the first range, τ = ${step}`, excess, 1e-8),
        atMost(`growth of the total variation, τ = ${step}`, growth, 1e-8),
      ];
    },
  );
}

async function iterationTable(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [fill, published] of [
    [0, 24],
    [2, 13],
    [4, 9],
    [6, 7],
    [8, 6],
    [10, 5],
    [20, 3],
  ]) {
    await withSimulation(flow({ shape: CIRCLE, fill }, STEPS.full, 1), (simulation) => {
      simulation.step();
      checks.push(
        within(
          `iterations with p = ${fill}`,
          simulation.diagnostics().iterations!,
          published,
          fill === 0 ? 3 : 1,
        ),
      );
    });
  }
  return checks;
}

export default [
  {
    id: "covolume-circle-fourfold",
    title: `A circle shrinks under fourfold anisotropy ${SOURCE}. Radii from a spectral solution.`,
    run: fourfold,
  },
  {
    id: "covolume-wulff-ellipse",
    title: `An ellipse shrinks without changing shape, under the anisotropy that suits it ${SOURCE}. Exact solution.`,
    run: async (size) => [
      await (size === "quick"
        ? ellipse("split squares", 0.025, 1.1e-3)
        : ellipse("split squares", 0.0125, 3e-4)),
      await ellipse("equilateral triangles", 0.025, 3e-3, equilateral(0.025)),
    ],
  },
  {
    id: "covolume-petals",
    title: `Petals under anisotropic curvature and forcing ${SOURCE}. References from a front tracker.`,
    run: petals,
  },
  {
    id: "covolume-stability",
    title: `The co-volume scheme keeps its bounds and lowers the total variation at any step ${SOURCE}.`,
    run: async () => [...(await stability(0.001)), ...(await stability(0.01)), ...(await stability(1))],
  },
  {
    id: "covolume-icf-table",
    title: `Conjugate gradients with incomplete Cholesky factors in limited memory ${SOURCE}, Table 1.`,
    run: iterationTable,
  },
] satisfies VerificationCase[];
