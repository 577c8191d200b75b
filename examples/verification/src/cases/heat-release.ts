import { openCase } from "@isofront/cli";
import { fileURLToPath } from "node:url";
import type { Case, Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  revised,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { crossings } from "../support/crossings.js";
import { mean } from "../support/mean.js";
import { finished, withSimulation } from "../support/simulate.js";

const RATIO = 5;

/** An inviscid flame of speed 1 in fresh gas of density 1. */
function flame(mesh: object, shape: string, flow: object, end: number): Case {
  return {
    mesh: { type: "grid", ...mesh },
    interface: { type: "g-equation", shape },
    physics: [
      { type: "premixed-flame", speed: 1, heatRelease: true },
      { type: "navier-stokes", inside: { density: 1 / RATIO }, outside: { density: 1 }, ...flow },
    ],
    time: { end },
  };
}

const CHANNEL = { boundaries: { xmin: { type: "inflow", velocity: [1, 0] }, xmax: "outflow" } };

function probe(simulation: Simulation, name: string, ...point: number[]): number {
  return simulation.mesh.sample(simulation.field(name), point);
}

function advanceTo(simulation: Simulation, time: number): number {
  while (simulation.time < time && !simulation.finished) simulation.step();
  return simulation.time;
}

function planar(): Promise<Check[]> {
  const mesh = { min: [0, 0], max: [1, 1 / 8], cells: [64, 8], periodic: ["y"] };
  return finished(flame(mesh, "0.503 - x", CHANNEL, 1), (end) => [
    withinShare("plane flame: speed of the outflow", probe(end, "velocityX", 1, 0.06), RATIO, 0.005),
    withinShare(
      "plane flame: drop in pressure",
      probe(end, "pressure", 0.1, 0.06) - probe(end, "pressure", 0.9, 0.06),
      RATIO - 1,
      0.02,
    ),
    within("plane flame: drift in cells", 64 * (end.diagnostics().minX! - 0.503), 0, 1),
  ]);
}

function disc(): Promise<Check[]> {
  const boundaries = { xmin: "outflow", xmax: "outflow", ymin: "outflow", ymax: "outflow" };
  const mesh = { min: [-1, -1], max: [1, 1], cells: [128, 128] };
  return withSimulation(flame(mesh, "hypot(x, y) - 0.2", { boundaries }, 0.06), (simulation) => {
    const radius = (): number => Math.sqrt(simulation.diagnostics().volume! / Math.PI);
    const first = radius();
    const time = advanceTo(simulation, Infinity);
    const [speeds, phi] = ["speed", "distance"].map((name) => simulation.mesh.read(simulation.field(name)));
    const core = speeds.filter((_, n) => phi[n] < -0.1);
    return [
      withinShare("disc: growth of the radius", (radius() - first) / time, RATIO, 0.05),
      atMost(
        "disc: greatest speed of the burnt gas 0.1 within the front, over the front's",
        Math.max(...core) / RATIO,
        0.05,
      ),
    ];
  });
}

/** The rate at which a wrinkle of wavelength 1 grows once the decaying mode has died, for four places within a cell. */
async function wrinkleGrowth(cells: number): Promise<number[]> {
  const mesh = { min: [0, 0], max: [2, 1], cells: [2 * cells, cells], periodic: ["y"] };
  const rates = [];
  for (const offset of [0, 0.25, 0.5, 0.75]) {
    const shape = `${1 + offset / cells} + 1e-3 * cos(2*pi*y) - x`;
    const [early, late] = await withSimulation(flame(mesh, shape, CHANNEL, 0.22), (simulation) =>
      [0.16, 0.22].map((until) => ({
        time: advanceTo(simulation, until),
        size: crossings(simulation, [0]).reduce((sum, [x, y]) => sum + x * Math.cos(2 * Math.PI * y), 0),
      })),
    );
    rates.push(Math.log(late.size / early.size) / (late.time - early.time));
  }
  return rates;
}

async function expansion(size: Size): Promise<Check[]> {
  if (size === "quick") return planar();
  const exact = (2 * Math.PI * RATIO * (Math.sqrt(RATIO + 1 - 1 / RATIO) - 1)) / (RATIO + 1);
  const [coarse, fine] = [await wrinkleGrowth(32), await wrinkleGrowth(64)];
  const worst = fine.reduce((far, rate) => (Math.abs(rate - exact) <= Math.abs(far - exact) ? far : rate));
  return [
    ...(await planar()),
    ...(await disc()),
    withinShare("Darrieus-Landau rate on 64 cells, the worst of four places in a cell", worst, exact, 0.2),
    within("their mean, no farther off than on 32 cells", mean(fine), exact, Math.abs(mean(coarse) - exact)),
  ];
}

const BURNER = fileURLToPath(new URL("../../../cases/bunsen-flame.yaml", import.meta.url));
const SLOT = 6.8e-3;
const INFLOW = 1.13 * 1.5 * SLOT;

/** The mass per time that leaves through all sides. */
function netOutflow(simulation: Simulation, cells: number): number {
  const [h, { mesh }] = [(6 * SLOT) / cells, simulation];
  const [density, ...velocity] = ["density", "velocityX", "velocityY"].map((name) => simulation.field(name));
  let total = 0;
  for (let i = 0; i < cells; i++) {
    for (const axis of [0, 1]) {
      for (const [sign, { [axis]: edge }] of [
        [-1, mesh.bounds.min],
        [1, mesh.bounds.max],
      ] as const) {
        const point = mesh.bounds.min.map((low, a) => (a === axis ? edge : low + (i + 0.5) * h));
        total += sign * h * mesh.sample(density, point) * mesh.sample(velocity[axis], point);
      }
    }
  }
  return total;
}

/** The flame above the lips: its length, its height, and the jump in normal velocity over the middle of its flanks. */
function flameShape(simulation: Simulation, h: number): { length: number; tip: number; jump: number } {
  const { points, facets } = simulation.interface!.regions[0].surface();
  const pieces = Array.from({ length: facets.length / 2 }, (_, n) => {
    const [p, q] = [0, 1].map((end) => points.subarray(2 * facets[2 * n + end]));
    const length = Math.hypot(q[0] - p[0], q[1] - p[1]);
    return {
      x: (p[0] + q[0]) / 2,
      y: (p[1] + q[1]) / 2,
      length,
      nx: (q[1] - p[1]) / length,
      ny: (p[0] - q[0]) / length,
    };
  }).filter(({ y, length }) => y > SLOT && length > 0);
  const tip = Math.max(...pieces.map(({ y }) => y - SLOT));
  const jumps = pieces
    .filter(({ y }) => Math.abs((y - SLOT) / tip - 0.4) < 0.15)
    .map(({ x, y, nx, ny }) => {
      const [fresh, burnt] = [2.5 * h, -2.5 * h].map((gap) => {
        const at = [x + gap * nx, y + gap * ny];
        return nx * probe(simulation, "velocityX", ...at) + ny * probe(simulation, "velocityY", ...at);
      });
      return fresh - burnt;
    });
  return { length: pieces.reduce((sum, { length }) => sum + length, 0), tip, jump: mean(jumps) };
}

const QUICK_CELLS = 72;

function burnerBalance(simulation: Simulation): Check[] {
  const mass = (): number => simulation.mesh.integrate(simulation.field("density"));
  let [excess, flux] = [-mass(), netOutflow(simulation, QUICK_CELLS)];
  while (simulation.time < 0.013) {
    const [{ dt }, before] = [simulation.step(), flux];
    flux = netOutflow(simulation, QUICK_CELLS);
    excess += (dt * (before + flux)) / 2;
  }
  const fields = simulation.fieldNames.map((name) => simulation.mesh.read(simulation.field(name)));
  return [
    atMost(
      "fields that are not finite after 13 ms",
      fields.filter((all) => !all.every(Number.isFinite)).length,
      0,
    ),
    revised(
      within(
        "mass gained and let out, over the inflow",
        (excess + mass()) / (INFLOW * simulation.time),
        0,
        0.06,
      ),
      "First estimated as 1%. The band takes up an excess of mass as the flame starts, which shrinks with the cells: over the same 13 ms it is 6.7%, 2.6% and 1.7% on 48², 72² and 96².",
    ),
  ];
}

function burnerMeans(simulation: Simulation): Check[] {
  const samples = Array.from({ length: 100 }, (_, n) => {
    advanceTo(simulation, 0.02 + 2e-4 * (n + 1));
    const [shape, temperature] = [flameShape(simulation, SLOT / 20), simulation.field("temperature")];
    const heights = Array.from({ length: 20 }, (_, k) => 3.2 * SLOT + 0.14 * SLOT * k);
    const plume = heights.map((y) => simulation.mesh.sample(temperature, [0, y]));
    return { ...shape, outflow: netOutflow(simulation, 120), coolest: Math.min(...plume) };
  });
  const averaged = (key: keyof (typeof samples)[0]): number => mean(samples.map((sample) => sample[key]));
  return [
    withinShare("length of the front in mm", 1e3 * averaged("length"), 25.5, 0.06),
    atLeast("height of the tip in mm", 1e3 * averaged("tip"), 10.5),
    atMost("height of the tip in mm, again", 1e3 * averaged("tip"), 13),
    within("net flux of mass, over the inflow", averaged("outflow") / INFLOW, 0, 0.01),
    withinShare(
      "least temperature on the axis, from 15 mm up",
      Math.min(...samples.map(({ coolest }) => coolest)),
      2220,
      1e-3,
    ),
    withinShare("jump in normal velocity on the flanks, in m/s", averaged("jump"), 2.56, 0.15),
  ];
}

async function bunsen(size: Size): Promise<Check[]> {
  const simulation = await openCase(BURNER, {
    set: ["output=[]", ...(size === "quick" ? [`mesh.cells=[${QUICK_CELLS},${QUICK_CELLS}]`] : [])],
  });
  try {
    return size === "quick" ? burnerBalance(simulation) : burnerMeans(simulation);
  } finally {
    await simulation.dispose();
  }
}

export default [
  {
    id: "geq-expansion",
    title:
      "Flames with a density ratio of 5 against exact solutions: a plane one, a growing disc, and the Darrieus-Landau instability. Without Markstein's term, shorter waves overtake the measured one on grids finer than these. Quick: the plane one.",
    run: expansion,
  },
  {
    id: "geq-bunsen",
    title:
      "The slot burner of `examples/cases/bunsen-flame.yaml`, averaged from 20 to 40 ms, against the balance of mass. 120² cells; quick: the first 13 ms on 72².",
    run: bunsen,
  },
] satisfies VerificationCase[];
