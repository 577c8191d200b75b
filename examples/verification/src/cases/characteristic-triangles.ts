import { characteristicLineStep } from "@isofront/finite-volume";
import { DisjointSets, frontOf, measure } from "@isofront/geometry";
import { component, OUTPUT, type Case, type Simulation, type Surface } from "@isofront/kernel";
import { traceZero, UNSTRUCTURED } from "@isofront/unstructured";
import { z } from "zod";
import { atLeast, atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { curveRadius, splitSquares, stepTo } from "../support/unstructured.js";

const SOURCE = "(Phongthanapanich)";

/** Makes the steps hit each multiple of 0.05. */
const stops = component({
  kind: OUTPUT,
  type: "stops",
  description: "Writes nothing.",
  options: z.strictObject({}),
  create: () => ({ every: 0.05, write: () => undefined }),
});

function moving(n: number, shape: string, motion: object, time: Case["time"], jitter = 0): Case {
  const physics = [{ type: "prescribed-motion", ...motion }];
  return {
    mesh: splitSquares(-1, 1, n, jitter),
    interface: { type: "characteristic-level-set", shape },
    physics,
    time,
  };
}

const greatest = (simulation: Simulation): number =>
  simulation.field("levelSet").values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** The front of the means by area at the nodes, its area, and how many 8-connected groups of nodes are negative. */
function nodalFront(simulation: Simulation, n: number): { surface: Surface; area: number; pieces: number } {
  const mesh = simulation.get(UNSTRUCTURED);
  const { values } = simulation.field("levelSet");
  const [sums, areas] = [0, 1].map(() => new Float64Array(mesh.nodeCount));
  mesh.cellNodes().items.forEach((node, at) => {
    const cell = Math.floor(at / 3);
    sums[node] += mesh.volumes[cell] * values[cell];
    areas[node] += mesh.volumes[cell];
  });
  const nodal = sums.map((sum, node) => sum / areas[node]);
  const groups = new DisjointSets(mesh.nodeCount);
  const negative = [...nodal.keys()].filter((node) => nodal[node] < 0);
  for (const node of negative)
    for (const step of [1, n, n + 1, n + 2]) if (nodal[node + step] < 0) groups.join([node, node + step], 2);
  const closed = traceZero(mesh, nodal);
  return {
    surface: frontOf(closed),
    area: measure(closed).volume,
    pieces: new Set(negative.map((node) => groups.rootOf(node))).size,
  };
}

/** The error in each cell at the end of a run, with its area. */
function errors(
  description: Case,
  exact: (x: number, y: number) => number,
): Promise<{ error: number; area: number; radius: number }[]> {
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    const mesh = simulation.get(UNSTRUCTURED);
    return Array.from(simulation.field("levelSet").values, (value, cell) => {
      const [x, y] = mesh.placeOf("cells", cell);
      return { error: Math.abs(value - exact(x, y)), area: mesh.volumes[cell], radius: Math.hypot(x, y) };
    });
  });
}

function onLine(): Check[] {
  const decay = [2.95e-2, 8.11e-3, 2.58e-3, 9.31e-4].map((reference, level) => {
    const n = 20 << level;
    const start = Float64Array.from({ length: n }, (_, i) => Math.sin((2 * Math.PI * (i + 0.5)) / n));
    let values: Float64Array = start;
    for (let step = 0; step < 5 * n; step++) values = characteristicLineStep(values, 0.2, 0.002 * 0.2 * n);
    const error = Math.max(
      ...values.map((value, i) => Math.abs(value - Math.exp(-0.008 * Math.PI ** 2) * start[i])),
    );
    return withinShare(`greatest error, ${n} cells`, error, reference, 0.03);
  });
  const growth = (courant: number, diffusion: number): number => {
    const stepped = (k: number, phase: number): number =>
      characteristicLineStep(
        Float64Array.from({ length: 128 }, (_, i) => Math.cos((Math.PI * k * i) / 64 + phase)),
        courant,
        diffusion,
      )[0];
    return Math.max(
      ...Array.from({ length: 65 }, (_, k) => Math.hypot(stepped(k, 0), stepped(k, Math.PI / 2))),
    );
  };
  return [
    ...decay,
    ...[
      [1, 0],
      [0.8, 0.1],
      [0.5, 0.25],
      [0, 0.5],
    ].map(([R, r]) => atMost(`greatest amplification, R = ${R}, r = ${r}`, growth(R, r), 1 + 1e-12)),
    within("greatest amplification, R = 0.8, r = 0.4", growth(0.8, 0.4), 2.2, 1e-12),
  ];
}

/** The bump is turned over and raised by ½, which the linear scheme does not feel, so that it has a front. */
async function rotation(n: number): Promise<number> {
  const time = { end: Math.PI / 2, step: (0.8 * (2 / n)) / 4 };
  const description = moving(n, "0.5 - exp(-((x - 0.4)^2 + y^2) / 0.04)", { velocity: ["-y", "x"] }, time);
  const cells = await errors(description, (x, y) => 0.5 - Math.exp(-(x ** 2 + (y - 0.4) ** 2) / 0.04));
  return cells.reduce((sum, { error, area }) => sum + error * area, 0);
}

async function circle(n: number, bound: number, jitter = 0): Promise<Check> {
  const description = moving(n, "hypot(x, y) - 0.6", { curvature: 0.1 }, { end: 1 }, jitter);
  const cells = await errors(description, (x, y) => Math.sqrt(x * x + y * y + 0.2) - 0.6);
  const error = Math.max(
    ...cells.filter(({ radius }) => Math.abs(radius - 0.4) < 0.1).map((cell) => cell.error),
  );
  return atMost(`greatest error near the front, n = ${n}${jitter ? ", jittered" : ""}`, error, bound);
}

const STAR = [
  [0.25, 0.8168, 0.6213, 0.4061],
  [0.5, 0.7854, 0.5558, 0.4492],
  [1, 0.7226, 0.4875, 0.4718],
];

function star(n: number, areaBound: number, radiusBound: number): Promise<Check[]> {
  const description = moving(
    n,
    "hypot(x, y) - 0.5 - 0.2 * cos(7 * atan2(y, x))",
    { curvature: 0.02 },
    { end: 1 },
  );
  return withSimulation({ ...description, output: [stops()] }, (simulation) => {
    const start = greatest(simulation);
    let most = start;
    const checks = STAR.flatMap(([time, area, tip, valley]) => {
      for (; simulation.time < time - 1e-9; most = Math.max(most, greatest(simulation))) simulation.step();
      const front = nodalFront(simulation, n);
      const mean = (offset: number): number =>
        [0, 1, 2, 3, 4, 5, 6].reduce(
          (sum, k) => sum + curveRadius(front.surface, (360 * (k + offset)) / 7) / 7,
          0,
        );
      const when = `at t = ${time}, n = ${n}`;
      return [
        within(`area ${when}`, front.area, area, areaBound),
        within(`tips ${when}`, mean(0), tip, radiusBound),
        within(`valleys ${when}`, mean(0.5), valley, radiusBound),
      ];
    });
    return [...checks, atMost(`growth of the greatest |φ|, n = ${n}`, most / start, 1.01)];
  });
}

const QUATREFOIL = "-1 + hypot(x, y) / (0.6 + 0.4 * sin(4 * atan2(y, x)))";
const ERODED = [
  [0.05, 1, 1],
  [0.1, 0.634, 1],
  [0.15, 0.29, 5],
  [0.2, 0.063, 4],
];

function quatrefoil(n: number, bound: number, binary = false): Promise<Check[]> {
  const description = moving(
    n,
    binary ? `${QUATREFOIL} > 0 ? 0.5 : -0.5` : QUATREFOIL,
    { normalSpeed: -1, curvature: 0.0005 },
    { end: 0.2 },
  );
  return withSimulation({ ...description, output: [stops()] }, (simulation) => {
    let most = 0;
    const checks = ERODED.flatMap(([time, area, pieces]) => {
      for (; binary && simulation.time < time - 1e-9; most = Math.max(most, greatest(simulation)))
        simulation.step();
      stepTo(simulation, time);
      const front = nodalFront(simulation, n);
      const when = `at t = ${time}, n = ${n}`;
      return [
        within(`area ${when}`, front.area, area, bound),
        ...(binary && time === 0.2 ? [] : [within(`pieces ${when}`, front.pieces, pieces, 0)]),
      ];
    });
    return binary ? [...checks, atMost(`greatest |φ|, n = ${n}`, most, 2)] : checks;
  });
}

const worstArea = (checks: Check[]): number =>
  Math.max(
    ...checks
      .filter(({ name }) => name.startsWith("area"))
      .map(({ value, reference }) => Math.abs(value - reference!)),
  );

export default [
  {
    id: "charls-1d",
    title: `The characteristic scheme on a line: a decaying sine, and its amplification factor ${SOURCE}.`,
    run: onLine,
  },
  {
    id: "charls-rotation",
    title: `A bump makes a quarter turn on triangles ${SOURCE}. Exact solution.`,
    async run(size) {
      const coarse = await rotation(64);
      const first = atMost("L1 error, n = 64", coarse, 1.5e-3);
      return size === "quick"
        ? [first]
        : [first, atLeast("its fall at n = 128", coarse / (await rotation(128)), 3.3)];
    },
  },
  {
    id: "charls-circle",
    title: `A circle shrinks by its curvature on triangles ${SOURCE}. Exact solution.`,
    run: async (size) => [
      await (size === "quick" ? circle(32, 1.5e-3) : circle(64, 4e-4)),
      await circle(32, 4e-3, 0.2),
    ],
  },
  {
    id: "charls-star",
    title: `A seven-armed star is rounded by its curvature ${SOURCE}. Exact areas; radii from a front tracker.`,
    run: async (size) =>
      size === "quick"
        ? star(64, 0.003, 0.007)
        : [...(await star(128, 0.0015, 0.003)), ...(await star(256, 0.0015, 0.003))],
  },
  {
    id: "charls-quatrefoil",
    title: `A quatrefoil is eroded until it splits ${SOURCE}. Exact erosion.`,
    run: async (size) =>
      size === "quick"
        ? quatrefoil(64, 0.04)
        : [...(await quatrefoil(128, 0.015)), ...(await quatrefoil(256, 0.015))],
  },
  {
    id: "charls-quatrefoil-binary",
    title: `The same from a function that is ±½ ${SOURCE}.`,
    async run(size) {
      if (size === "quick") return quatrefoil(64, 0.13, true);
      const [coarse, fine] = [await quatrefoil(128, 0.1, true), await quatrefoil(256, 0.1, true)];
      return [
        ...coarse,
        ...fine,
        atMost("worst error in area at n = 256, over that at 128", worstArea(fine) / worstArea(coarse), 1),
      ];
    },
  },
] satisfies VerificationCase[];
