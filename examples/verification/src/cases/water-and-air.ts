/** Water and air on default options: no energy from nowhere, and no loss of volume. */
import type { Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  knownShort,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { AIR, cellsOf, flowCase, History, historyOf, slip, WATER, type FlowSetUp } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";

const REAL = { inside: WATER, outside: AIR, surfaceTension: 0.072 };
const G = 9.81;
/** The representations, each with the share by which its volume may drift. */
const DRIFTS: Record<string, number> = { "level-set": 1e-4, "front-tracking": 2e-3, "volume-of-fluid": 1e-5 };
const TYPES = Object.keys(DRIFTS);

/** Runs the checks of each representation in turn, and names them after it. */
async function ofEach(types: readonly string[], run: (type: string) => Promise<Check[]>): Promise<Check[]> {
  const checks: Check[] = [];
  for (const type of types)
    checks.push(...(await run(type)).map((check) => ({ ...check, name: `${type}: ${check.name}` })));
  return checks;
}

const keepsVolume = (history: History, bound: number, column = "volume", where = ""): Check =>
  atMost(`${where}drift of ${column}`, history.drift(column) / 100, bound, 0);

/** The greatest value of a column within each whole span of some length, with its time. */
function peaksOf(history: History, name: string, span: number): History {
  const peaks = new History();
  for (let from = 0; from + span <= history.last("time"); from += span) {
    const [times, values] = ["time", name].map((column) => history.column(column, from, from + span));
    const peak = Math.max(...values);
    peaks.add({ time: times[values.indexOf(peak)], peak });
  }
  return peaks;
}

/** The angular frequency of a column, from the times at which it passes through zero. */
function frequencyOf(history: History, name: string): number {
  const times = history.crossings(name);
  return (Math.PI * (times.length - 1)) / (times.at(-1)! - times[0]);
}

const SLOSH_FREQUENCY = 4.758;

async function slosh(type: string, size: Size): Promise<Check[]> {
  const end = size === "quick" ? 10 : 60;
  const history = await historyOf(
    {
      mesh: { max: [1, 0.625], cells: [80, 50] },
      front: { type, shape: "y - 0.3 - 0.01*cos(pi*x)" },
      flow: { ...REAL, gravity: [0, -G] },
      time: { end },
    },
    (_, { centroidX }) => ({ offset: centroidX - 0.5, amplitude: Math.abs(centroidX - 0.5) }),
  );
  const first = history.at("amplitude", 0);
  const period = (2 * Math.PI) / SLOSH_FREQUENCY;
  const leftInEddies =
    history.least("kineticEnergy", end - period) / history.most("kineticEnergy", 0, period / 2);
  return [
    atMost("greatest amplitude, over the first", history.most("amplitude") / first, 1.01, 1),
    atLeast("last amplitude, over the first", history.most("amplitude", end - period) / first, 0.87),
    withinShare("angular frequency", frequencyOf(history, "offset"), SLOSH_FREQUENCY, 0.01),
    atMost("last minimum of kinetic energy, over its first peak", leftInEddies, 0.02, 0),
    type in DRIFTS ? keepsVolume(history, DRIFTS[type]) : keepsVolume(history, 1e-5, "conservedVolume"),
  ];
}

const ENERGY_FREQUENCY = 154.84;

async function oscillation(type: string, size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const n of size === "quick" ? [32] : [32, 64, 128]) {
    const history = await historyOf(
      {
        mesh: { max: [0.5, 0.5], cells: [n, n] },
        front: { type, shape: "hypot(x, y) - 0.1*(1 + 0.05*cos(2*atan2(y, x)))" },
        flow: {
          inside: { density: 1 },
          outside: { density: 1e-3 },
          surfaceTension: 1,
          boundaries: slip("x", "y"),
        },
        time: { end: 1 },
      },
      (_, { centroidX, centroidY }) => ({ stretch: centroidX - centroidY }),
      n / 32,
    );
    const peaks = peaksOf(history, "kineticEnergy", (2 * Math.PI) / ENERGY_FREQUENCY).column("peak");
    checks.push(
      atMost(
        `${n}²: greatest later peak of kinetic energy, over the first`,
        Math.max(...peaks.slice(1)) / peaks[0],
        1.02,
        1,
      ),
    );
    if (n === 32) continue;
    if (n === 64)
      checks.push(
        withinShare(
          "64²: frequency of the energy",
          2 * frequencyOf(history, "stretch"),
          ENERGY_FREQUENCY,
          0.015,
        ),
      );
    checks.push(
      atLeast(`${n}²: last peak, over the first`, peaks.at(-1)! / peaks[0], n === 64 ? 0.55 : 0.75, 1),
      keepsVolume(history, DRIFTS[type], "volume", `${n}²: `),
    );
  }
  return checks;
}

/** The normal mode of an unbounded drop of water in air, 2 mm in radius. */
const DROP_MODE = { frequency: 268.08, decay: 1.332 };

async function waterDrop(type: string, size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const n of size === "quick" ? [32] : [32, 64]) {
    const history = await historyOf(
      {
        mesh: { max: [4e-3, 4e-3], cells: [n, n], axisymmetric: true },
        front: { type, shape: "hypot(x, y) - 0.002*(1 + 0.05*(1.5*y^2/(x^2 + y^2 + 1e-30) - 0.5))" },
        flow: { ...REAL, boundaries: slip("xmax", "y") },
        time: { end: 0.5 },
      },
      undefined,
      n / 16,
    );
    const decay =
      -peaksOf(history, "kineticEnergy", Math.PI / DROP_MODE.frequency).slope("peak", 0, 1, Math.log) / 2;
    const name = `${n}²: decay of the amplitude, per second`;
    checks.push(
      ...(n === 32
        ? [atLeast(name, decay, 1.2, DROP_MODE.decay), atMost(name, decay, 2.1, DROP_MODE.decay)]
        : [withinShare(name, decay, DROP_MODE.decay, 0.2)]),
      keepsVolume(history, DRIFTS[type], "volume", `${n}²: `),
    );
  }
  return checks;
}

const HEAVY = 1e6;

/** Along x, on a periodic grid, with each face as dense as the mean of its two cells. */
function momentumOf(simulation: Simulation): number {
  const velocity = cellsOf(simulation, "velocityX");
  return cellsOf(simulation, "fraction").reduce((sum, c, n) => sum + (1 + c * (HEAVY - 1)) * velocity[n], 0);
}

function heavyDrop(type: string): Promise<Check[]> {
  const hasFluxes = type === "volume-of-fluid";
  const speed = "hypot(x - 0.5, y - 0.5) < 0.18125 ? 1 : 0";
  const setUp: FlowSetUp = {
    mesh: { cells: [64, 64], periodic: ["x", "y"] },
    front: { type, shape: { circle: { center: [0.5, 0.5], radius: 0.15 } } },
    flow: {
      inside: { density: HEAVY },
      outside: { density: 1 },
      velocity: [speed, speed],
      ...(hasFluxes && { tolerance: 1e-10 }),
    },
    time: { end: 1 },
  };
  return withSimulation(flowCase(setUp), async (simulation) => {
    const before = simulation.diagnostics();
    const fractions = cellsOf(simulation, "fraction");
    const momentum = momentumOf(simulation);
    await simulation.run();
    const after = simulation.diagnostics();
    const moved = cellsOf(simulation, "fraction").reduce((sum, c, n) => sum + Math.abs(c - fractions[n]), 0);
    return [
      atMost(
        "distance of the centroid from its start",
        Math.hypot(after.centroidX! - 0.5, after.centroidY! - 0.5),
        0.005,
        0,
      ),
      within("kinetic energy, over the first", after.kineticEnergy! / before.kineticEnergy!, 1, 0.005),
      within("volume, over the first", after.volume! / before.volume!, 1, DRIFTS[type]),
      ...(hasFluxes
        ? [
            within("momentum, over the first", momentumOf(simulation) / momentum, 1, 1e-6),
            atMost("∫|C − C₀|, over the disc", moved / fractions.reduce((sum, c) => sum + c), 0.03, 0),
          ]
        : []),
    ];
  });
}

async function freeFall(type: string, size: Size): Promise<Check[]> {
  const end = size === "quick" ? 0.3 : 1;
  const history = await historyOf(
    {
      mesh: { min: [-2, 0], max: [2, 8], cells: [50, 100] },
      front: { type, shape: { circle: { center: [0, 3], radius: 1 } } },
      flow: {
        inside: { density: 1, viscosity: 0.1 },
        outside: { density: 1e-3, viscosity: 1e-4 },
        surfaceTension: 800,
        gravity: [0, -1],
        boundaries: slip("x", "y"),
      },
      time: { end },
    },
    undefined,
    20,
  );
  const fall = (history.at("centroidY", 0) - history.last("centroidY")) / end ** 2;
  return [
    atLeast("fall over t²", fall, 0.49, 0.5),
    atMost("fall over t²", fall, 0.502, 0.5),
    keepsVolume(history, DRIFTS[type]),
  ];
}

const FIRST_ORDER_DRAG =
  "A face that the front cuts has a velocity between the water's and the air's, and the extension hands that to the water. The error falls with the cell size: the level set gives 1.18 on 192 × 512. With the momentum consistent it gives 1.19 on this grid.";

async function raindrop(type: string, size: Size): Promise<Check[]> {
  const run = async (n: number): Promise<{ history: History; drag: number }> => {
    const history = await historyOf(
      {
        mesh: { max: [1.5e-3, 4e-3], cells: [n, (8 * n) / 3], axisymmetric: true },
        front: { type, shape: { circle: { center: [0, 1.25e-3], radius: 0.25e-3 } } },
        flow: {
          ...REAL,
          gravity: [0, -G],
          boundaries: { xmax: "slip", ymin: { type: "inflow", velocity: [0, 2.06] }, ymax: "outflow" },
        },
        time: { end: 4.5e-3 },
      },
      undefined,
      5,
    );
    return { history, drag: 1 + history.slope("meanVelocityY", 3e-3) / G };
  };
  const coarse = await run(48);
  if (size === "quick") return [within("48 × 128: drag over weight", coarse.drag, 1, 0.6)];
  const { history, drag } = await run(96);
  const upper = atMost("96 × 256: drag over weight", drag, 1.25, 1);
  return [
    atLeast("96 × 256: drag over weight", drag, 0.9, 1),
    type === "volume-of-fluid" ? upper : knownShort(upper, 1.33, FIRST_ORDER_DRAG),
    atMost("its distance from 1, against that on 48 × 128", Math.abs(drag - 1), Math.abs(coarse.drag - 1), 0),
    keepsVolume(history, DRIFTS[type]),
  ];
}

async function damBreak(type: string, size: Size): Promise<Check[]> {
  const [side, width, height] = [0.584, 0.146, 0.292];
  const history = await historyOf(
    {
      mesh: { max: [side, side], cells: size === "quick" ? [40, 40] : [64, 64] },
      front: { type, shape: { box: { min: [0, 0], max: [width, height] } } },
      flow: { ...REAL, gravity: [0, -G] },
      time: { end: size === "quick" ? 2 : 10 },
    },
    (_, { kineticEnergy, potentialEnergy, volume }) => {
      const flat =
        G * ((AIR.density * side ** 3) / 2 + ((WATER.density - AIR.density) * volume ** 2) / (2 * side));
      return { energy: kineticEnergy + potentialEnergy - flat };
    },
  );
  const energyAt = (time: number): number => history.at("energy", time) / history.at("energy", 0);
  const checks = [
    keepsVolume(history, type === "front-tracking" ? 0.03 : DRIFTS[type]),
    atMost("greatest E", history.most("energy") / history.at("energy", 0), 1.01),
    atLeast("E at 2 s", energyAt(2), 0.1, 0.22),
    atMost("E at 2 s", energyAt(2), 0.4, 0.22),
  ];
  if (size === "quick") return checks;
  if (type === "volume-of-fluid") checks.push(atLeast("E at 0.5 s", energyAt(0.5), 0.88, 0.92));
  return [...checks, atMost("E at 10 s", energyAt(10), 0.1, 0.033)];
}

const onEach =
  (run: (type: string, size: Size) => Promise<Check[]>, types = TYPES): VerificationCase["run"] =>
  (size) =>
    ofEach(types, (type) => run(type, size));

export default [
  {
    id: "wa-slosh",
    title:
      "A 1 cm wave on water under air, in a tank 1 m long on 80 × 50 cells, for 60 s (quick: 10 s). Layers on the walls, which the grid does not resolve, would leave about 0.88 of it.",
    run: onEach(slosh, [...TYPES, "conservative-level-set"]),
  },
  {
    id: "wa-oscillation",
    title:
      "An inviscid drop at a density ratio of 1000 swings for 12 periods, and should keep its energy. On 64² Basilisk keeps 0.85 (model-computed). Quick: 32² only.",
    run: onEach(oscillation),
  },
  {
    id: "wa-water-drop",
    title:
      "An axisymmetric drop of water, 2 mm in radius, rings in air for 0.5 s, against the exact normal mode. Quick: 32² only.",
    run: onEach(waterDrop),
  },
  {
    id: "wa-heavy-drop",
    title:
      "A disc a million times as dense as its surroundings crosses a periodic box of 64² cells along the diagonal.",
    run: onEach(heavyDrop),
  },
  {
    id: "wa-free-fall",
    title:
      "A drop at a Bond number of 0.00125 falls for t = 1 (quick: 0.3). Any net force of surface tension would show.",
    run: onEach(freeFall),
  },
  {
    id: "wa-raindrop",
    title:
      "A raindrop of 0.5 mm in air that rises at its terminal speed, 2.06 m/s (Gunn and Kinzer, 1949), so drag should equal weight. Quick: the coarse grid only, with a looser bound.",
    run: onEach(raindrop),
  },
  {
    id: "wa-dam-break",
    title:
      "A column of water collapses in a closed box, for 10 s on 64² cells (quick: 2 s on 40²). E is the energy above that of the flat pool, over its first value. The references are model-computed with Basilisk.",
    run: onEach(damBreak),
  },
] satisfies VerificationCase[];
