/** Consistent transport of mass and momentum, after Raessi and Pitsch (2009). */
import { DistanceRegion } from "@isofront/distance";
import { GRID } from "@isofront/grid";
import { component, INTERFACE, type Simulation } from "@isofront/kernel";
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
import {
  AS_PUBLISHED,
  cellsOf,
  fitOscillation,
  flowCase,
  historyOf,
  slip,
  type FlowSetUp,
  type History,
  type Observer,
} from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

/** With it, the projection has the density whose momentum is carried. */
const VOLUME_DENSITY = { type: "ghost-fluid", density: "volume" };

const sum = (values: Float64Array, weight: (n: number) => number = () => 1): number =>
  values.reduce((total, value, n) => total + value * weight(n), 0);
const baseline = (setUp: FlowSetUp, scheme = "koren"): FlowSetUp => ({
  ...setUp,
  flow: { ...setUp.flow, momentum: { type: "non-conservative", scheme } },
});

/** The band 0.25 < y − t < 0.5 of a periodic box, put in its exact place after each step. */
const exactSlab = component({
  kind: INTERFACE,
  type: "exact-slab",
  description: "A slab that rises at speed 1.",
  options: z.strictObject({}),
  needs: { grid: GRID },
  create(_, { grid }) {
    const phi = grid.field("distance");
    const inside = new DistanceRegion("inside", phi);
    const place = (time: number): void => {
      grid.write(
        phi,
        atCells(grid, (_, y) => Math.abs(y - time - 0.375 - Math.round(y - time - 0.375)) - 0.125),
      );
      inside.changed();
    };
    return {
      regions: [inside],
      start: place,
      moveBy: () => ({ stepLimits: () => [], advance: ({ time, dt }) => place(time + dt) }),
    };
  },
});

function slabShear(momentum: object): Promise<Record<string, number>> {
  const fluids = {
    inside: { density: 1000 },
    outside: { density: 1 },
    momentum,
    velocity: ["abs(y - 0.375) < 0.125 ? 1 : 0", 1],
  };
  const description = flowCase({
    mesh: { cells: [8, 64], periodic: ["x", "y"] },
    flow: fluids,
    time: { end: 1, step: 0.4 / 64 },
  });
  return withSimulation({ ...description, interface: exactSlab() }, async (simulation) => {
    const densities = (): Float64Array => cellsOf(simulation, "fraction").map((share) => 1 + 999 * share);
    const total = (density = densities()): number => sum(cellsOf(simulation, "velocityX"), (n) => density[n]);
    const carried = simulation.fieldNames.includes("carriedDensityX") && simulation.field("carriedDensityX");
    const first = total();
    let [density, momentum, excursion] = [0, 0, 0];
    await simulation.run({
      onProgress() {
        const geometric = densities();
        if (carried)
          simulation.mesh
            .read(carried)
            .forEach((value, n) => (density = Math.max(density, Math.abs(value / geometric[n] - 1))));
        momentum = Math.max(momentum, Math.abs(total(geometric) / first - 1));
        excursion = Math.max(
          excursion,
          ...cellsOf(simulation, "velocityX").map((u) => Math.abs(u - 0.5) - 0.5),
        );
      },
    });
    return {
      density: carried ? density : NaN,
      momentum,
      excursion,
      speed: simulation.diagnostics().meanVelocityX!,
    };
  });
}

async function heavyDrop(size: Size): Promise<Check[]> {
  const n = size === "quick" ? 32 : 128;
  const drop = (density: number): FlowSetUp => ({
    mesh: { cells: [n, n], periodic: ["x", "y"] },
    front: { type: "dg-level-set", shape: { circle: { center: [0.5, 0.5], radius: 0.15 } } },
    flow: {
      ...AS_PUBLISHED,
      inside: { density },
      outside: { density: 1 },
      pressureJump: VOLUME_DENSITY,
      velocity: [`hypot(x - 0.5, y - 0.5) < ${0.15 + 2 / n} ? 1 : 0`, 0],
    },
    time: { end: 1, cfl: 0.3 },
  });
  const observer = (density: number): Observer => {
    let first: Float64Array | undefined;
    return (simulation) => {
      const shares = cellsOf(simulation, "fraction");
      const start = (first ??= shares);
      return {
        shapeError: (100 * sum(shares.map((share, m) => Math.abs(share - start[m])))) / sum(start),
        momentum: sum(cellsOf(simulation, "velocityX"), (m) => 1 + (density - 1) * shares[m]),
      };
    };
  };
  const heavy = await historyOf(drop(1e6), observer(1e6), Infinity);
  const checks = [
    withinShare("ratio 1e6: speed of the liquid", heavy.last("meanVelocityX"), 1, 0.01),
    atMost(
      "ratio 1e6: shift of the centroid, cells",
      n * Math.hypot(heavy.last("centroidX") - 0.5, heavy.last("centroidY") - 0.5),
      1,
      0,
    ),
    atMost("ratio 1e6: symmetric difference, %", heavy.last("shapeError"), size === "quick" ? 20 : 5, 0),
  ];
  const dragged = await historyOf(baseline(drop(1e6)), observer(1e6), Infinity);
  checks.push(
    atLeast(
      "the baseline's symmetric difference over that",
      dragged.last("shapeError") / heavy.last("shapeError"),
      2,
    ),
  );
  if (size === "quick") return checks;
  const lighter = await historyOf(drop(1e3), observer(1e3), Infinity);
  return [...checks, atMost("ratio 1e3: change of momentum, %", lighter.drift("momentum"), 2, 0)];
}

/** Martin and Moyce (1952), square column: T = t√(g/a), and the front's distance in widths. */
const SURGE = [
  [1.45, 2.33],
  [1.76, 2.78],
  [2.07, 3.22],
  [2.4, 3.67],
  [2.71, 4.11],
  [3.04, 4.56],
  [3.21, 4.78],
];

async function damBreak(size: Size): Promise<Check[]> {
  const [width, n] = [0.05715, size === "quick" ? 16 : 64];
  const unit = Math.sqrt(width / 9.81);
  const column: FlowSetUp = {
    mesh: { max: [0.4, 0.1], cells: [4 * n, n] },
    front: { shape: { box: { min: [-1, -1], max: [width, width] } } },
    flow: {
      ...AS_PUBLISHED,
      inside: { density: 1000, viscosity: 1.137e-3 },
      outside: { density: 1.226, viscosity: 1.78e-5 },
      surfaceTension: 0.0728,
      gravity: [0, -9.81],
      boundaries: slip("x", "y"),
    },
    time: { end: 3.3 * unit },
  };
  const front = (history: History, time: number): number => history.at("maxX", time * unit) / width;
  const history = await historyOf(column);
  if (size === "quick") return [within("front at T = 3.21, in widths", front(history, 3.21), 4.95, 0.95)];
  const ratios = SURGE.map(([time, place]) => front(history, time) / place);
  return [
    atLeast("front over the measured one, least", Math.min(...ratios), 0.95, 1),
    atMost("front over the measured one, greatest", Math.max(...ratios), 1.22, 1),
    within(
      "mean speed of the front (measured: 1.39)",
      (front(history, 3.21) - front(history, 1.45)) / 1.76,
      1.525,
      0.275,
    ),
    atMost("area drift, %", history.drift("volume"), 3, 0),
    atLeast(
      "lead over the baseline at T = 3.21, in widths",
      front(history, 3.21) - front(await historyOf(baseline(column)), 3.21),
      0,
    ),
  ];
}

/** A drop in a slip box, of which the quarter around its centre is solved. */
function swingingDrop(shape: string, viscosities: readonly number[], cells: number, end: number): FlowSetUp {
  return {
    mesh: { max: [0.5, 0.5], cells: [cells / 2, cells / 2] },
    front: { shape },
    flow: {
      ...AS_PUBLISHED,
      inside: { density: 1000, viscosity: viscosities[0] },
      outside: { density: 1, viscosity: viscosities[1] },
      surfaceTension: 0.1,
      boundaries: slip("x", "y"),
    },
    time: { end },
  };
}

function swing(simulation: Simulation, { volume, surface }: Record<string, number>): Record<string, number> {
  const [shares, u, v] = ["fraction", "velocityX", "velocityY"].map((name) => cellsOf(simulation, name));
  const cell = 0.25 / shares.length;
  const stretch = atCells(simulation.mesh, (x, y) => x * x - y * y);
  const kinetic = sum(shares.map((share, n) => (1 + 999 * share) * (u[n] ** 2 + v[n] ** 2))) / 2;
  return {
    moment: sum(shares, (n) => stretch[n]),
    energy: 4 * (kinetic * cell + 0.1 * (surface - Math.sqrt(Math.PI * volume))),
  };
}

async function linearDrop(size: Size): Promise<Check[]> {
  const shape = "hypot(x, y) - 0.25 * (1 + 0.04 * cos(2 * atan2(y, x)))";
  const [cells, end] = size === "quick" ? [32, 50] : [128, 100];
  const history = await historyOf(
    swingingDrop(shape, [0.15, 1.5e-3], cells, end),
    swing,
    size === "quick" ? 2 : 10,
  );
  const { period, rate } = fitOscillation(history, "moment", 32);
  if (size === "quick") return [withinShare("period", period, 32.26, 0.06)];
  return [withinShare("period", period, 32.26, 0.02), withinShare("damping rate", rate, 9e-3, 0.15)];
}

async function paperDrop(size: Size): Promise<Check[]> {
  const [cells, end] = size === "quick" ? [32, 35] : [128, 130];
  const drop = swingingDrop("hypot(x / 0.3, y / 0.2) - 1", [7.5e-3, 7.5e-3], cells, end);
  const history = await historyOf(drop, swing, size === "quick" ? 2 : 10);
  const { period } = fitOscillation(history, "moment", 32);
  if (size === "quick") return [within("period (linear: 31.16)", period, 32.5, 3.5)];
  const decay = (of: History): number => -of.slope("energy", 0, end, Math.log);
  const other = decay(await historyOf(baseline(drop), swing, 10));
  return [
    within("period (linear: 31.16)", period, 32, 1.5),
    within(
      `decay rate of the energy (the baseline's: ${other.toPrecision(3)})`,
      decay(history),
      3.35e-3,
      1.15e-3,
    ),
    atMost("area drift, %", history.drift("volume"), 1, 0),
  ];
}

async function burstingBubble(size: Size): Promise<Check[]> {
  const [n, end] = size === "quick" ? [24, 4] : [64, 15];
  const h = 3 / n;
  const history = await historyOf(
    {
      mesh: { max: [3, 9], cells: [n, 3 * n] },
      front: { type: "dg-level-set", shape: "min(hypot(x - 1.5, y - 2) - 0.5, 6 - y)" },
      flow: {
        ...AS_PUBLISHED,
        inside: { density: 1, viscosity: 0.02 },
        outside: { density: 1000, viscosity: 2 },
        surfaceTension: 40,
        pressureJump: VOLUME_DENSITY,
        gravity: [0, -1],
        boundaries: slip("x", "y"),
      },
      time: { end },
    },
    (simulation) => {
      // Until it bursts, the bubble is all the gas below this height.
      const below = 5.85;
      const { points } = simulation.interface!.regions[0].surface();
      const top = points.reduce((most, y, m) => (m % 2 === 1 && y < below ? Math.max(most, y) : most), 0);
      return { top, bubble: sum(cellsOf(simulation, "fraction").subarray(0, n * Math.floor(below / h))) };
    },
    4,
  );
  if (size === "quick") return [within("rise speed of the top", history.slope("top", 1, 4), 0.38, 0.1)];
  return [
    within("rise speed of the top", history.slope("top", 1, 9), 0.38, 0.04),
    atMost(
      "change of the bubble's area at t = 9, %",
      100 * Math.abs(history.at("bubble", 9) / history.at("bubble", 0) - 1),
      5,
      0,
    ),
    within("pieces of gas at t = 15, after the burst", history.last("pieces"), 1, 0),
  ];
}

async function sheetBreakup(size: Size): Promise<Check[]> {
  const [n, span] = size === "quick" ? [64, 1] : [128, 15]; // the lips need over a cell
  const [half, lip, h] = [254e-6, 150e-6, 5e-3 / n];
  const end = (span * 2 * half) / 5;
  let [left, lastTime] = [0, 0];
  const history = await historyOf(
    {
      mesh: { min: [0, -2.5e-3], max: [10e-3, 2.5e-3], cells: [2 * n, n] },
      // The liquid reaches into the lips, so that it wets them.
      front: {
        shape: { box: { min: [-1, -half - lip / 2], max: [500e-6, half + lip / 2] } },
        keepVolume: false,
      },
      flow: {
        ...AS_PUBLISHED,
        inside: { density: 789, viscosity: 1.39e-3 },
        outside: { density: 1.226, viscosity: 1.78e-5 },
        surfaceTension: 0.022,
        obstacle: `max(x - 500e-6, abs(abs(y) - ${half + lip / 2}) - ${lip / 2})`,
        boundaries: {
          ...slip("y"),
          xmin: { type: "inflow", velocity: [`abs(y) < ${half} ? 5 : 30`, 0] },
          xmax: "outflow",
        },
      },
      time: { end, cfl: 0.4 },
    },
    (simulation, { time }) => {
      const [shares, solid, u] = ["fraction", "solid", "velocityX"].map((name) => cellsOf(simulation, name));
      const liquid = shares.map((share, m) => share * (1 - solid[m]));
      left += (time - lastTime) * h * sum(liquid, (m) => (m % (2 * n) === 2 * n - 1 ? u[m] : 0));
      lastTime = time;
      return { area: h * h * sum(liquid), speed: sum(liquid, (m) => u[m]) / sum(liquid) };
    },
    5,
  );
  const entered = 5 * end * 2 * half;
  return [
    atMost("greatest speed, m/s", history.most("maxSpeed"), 150),
    withinShare(
      "liquid area over its budget",
      history.last("area") / (history.at("area", 0) + entered - left),
      1,
      0.1,
    ),
    ...(size === "full" ? [within("mean speed of the liquid, m/s", history.last("speed"), 5.75, 1.25)] : []),
  ];
}

export default [
  {
    id: "rho-slab-shear",
    title:
      "A sliding slab, 1000 times as dense as the gas, is carried once through a periodic box. 8 × 64 cells.",
    async run() {
      const { density, momentum, excursion, speed } = await slabShear({
        type: "consistent",
        keepDensity: true,
      });
      const dragged = await slabShear({ type: "non-conservative", scheme: "upwind" });
      return [
        atMost("error of the carried density", density, 1e-10, 0),
        atMost("change of momentum", momentum, 1e-10, 0),
        atLeast("speed that the slab keeps", speed, 0.99, 1),
        atMost("excursion of the velocity from [0, 1]", excursion, 0.02, 0),
        atMost("speed that it keeps with the upwind baseline", dragged.speed, 0.9),
      ];
    },
  },
  {
    id: "rho-heavy-drop",
    title:
      "A very dense drop, held by DG, flies once through a periodic box. Faces have the density of their volume; with that of the line, the symmetric difference is 10.4% and the momentum changes by 3.3%, both beyond their bounds. 128² cells; quick: 32².",
    run: heavyDrop,
  },
  {
    id: "rho-dam-break",
    title:
      "A square water column collapses in air, against Martin and Moyce (1952). Faces have the density of their volume, as by default. 256 × 64 cells; quick: 64 × 16.",
    run: damBreak,
  },
  {
    id: "rho-drop-linear",
    title:
      "A drop swings gently at a density ratio of 1000, against its exact viscous mode. Faces have the density of their volume, as by default. A quarter of 128² cells; quick: of 32².",
    run: linearDrop,
  },
  {
    id: "rho-drop-paper",
    title:
      "An elliptic drop swings at a density ratio of 1000, for four periods. Faces have the density of their volume, as by default. A quarter of 128² cells; quick: of 32², for one.",
    run: paperDrop,
  },
  {
    id: "rho-bursting-bubble",
    title:
      "A bubble rises through a pool and bursts, against the speed of Raessi and Pitsch (2009). DG holds the front within the cells, as their refined level set does; the plain level set loses a fifth of the bubble. Faces have the density of their volume; with that of the line the area changes by 5.7%. 64 × 192 cells; quick: 24 × 72, to t = 4.",
    run: burstingBubble,
  },
  {
    id: "rho-sheet-breakup",
    title:
      "An ethanol sheet leaves a nozzle between fast air streams. Faces have the density of their volume, as by default. 256 × 128 cells for 15 thicknesses; quick: 128 × 64 for one.",
    run: sheetBreakup,
  },
] satisfies VerificationCase[];
