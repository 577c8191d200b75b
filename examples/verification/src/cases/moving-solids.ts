import type { Simulation } from "@isofront/kernel";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { ballStl } from "../support/ball-stl.js";
import { AIR, historyOf, slip, WATER, type History } from "../support/flows.js";
import { ringMesh, rings } from "../support/rings.js";
import { cellEdges } from "../support/values.js";
import { inTurn } from "../support/wetting.js";

const FRONTS = ["level-set", "conservative-level-set", "volume-of-fluid"];
const G = 9.81;

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;

async function towed(size: Size): Promise<Check[]> {
  const [n, end, looser] = size === "full" ? [128, 6, 1] : [64, 3, 3];
  const run = (ofFluid: number[], ofBody: number[], until = end): Promise<History> =>
    historyOf(
      {
        mesh: { max: [8, 4], cells: [2 * n, n], periodic: ["x", "y"] },
        solids: { circle: { shape: { circle: { center: [2, 2], radius: 0.5 } }, velocity: ofBody } },
        flow: { outside: { density: 1, viscosity: 0.025 }, velocity: ofFluid },
        time: { end: until },
      },
      (simulation): Record<string, number> => {
        if (ofFluid !== ofBody) return {};
        const departures = ["velocityX", "velocityY"].map((name, a) =>
          simulation.mesh
            .read(simulation.field(name))
            .reduce((most, u) => Math.max(most, Math.abs(u - ofFluid[a])), 0),
        );
        return { disturbance: Math.max(...departures) };
      },
    );
  const stream = [1, 0.3];
  const [held, moved, carried] = [
    await run(stream, [0, 0]),
    await run([0, 0], [-1, -0.3]),
    await run(stream, stream, end / 3),
  ];
  const times = moved.column("time", 1);
  const parts = ["circle.forceX", "circle.forceY"].map((name) => ({
    held: times.map((time) => held.at(name, time)),
    moved: moved.column(name, 1),
  }));
  const force = Math.hypot(...parts.map(({ held }) => mean(held)));
  const differences = parts.map(({ held, moved }) => moved.map((value, k) => value - held[k]));
  return [
    atMost(
      "difference of the mean forces, %",
      (100 * Math.hypot(...differences.map(mean))) / force,
      looser * 1.5,
      0,
    ),
    atMost(
      "root mean square of the difference, %",
      (100 * Math.hypot(...differences.flat())) / Math.sqrt(times.length) / force,
      looser * 3,
      0,
    ),
    atMost("disturbance when it moves with the flow", carried.most("disturbance"), 1e-6, 0),
  ];
}

async function firstAcceleration(density: number, isSphere: boolean): Promise<Check[]> {
  const history = await historyOf({
    mesh: isSphere ? { min: [0, -0.6], max: [0.6, 0.6], cells: [32, 64], axisymmetric: true } : ringMesh(64),
    solids: isSphere ? rings({ density }, [0, 0.007]) : rings({ density }),
    flow: { outside: { density: 1 }, gravity: [0, -G] },
    time: { end: 0.1, step: 0.002 },
  });
  const speeds = history.column("inner.velocityY");
  const rates = speeds.slice(1).map((speed, k) => (speed - speeds[k]) / 0.002);
  const bends = rates.slice(2).map((rate, k) => rate - 2 * rates[k + 1] + rates[k]);
  const zigzag = Math.abs(mean(bends.map((bend, k) => (-1) ** k * bend))) / 4;
  const name = `${isSphere ? "spheres" : "circles"}, density ${density}`;
  return [
    withinShare(
      `${name}: first acceleration`,
      rates[0],
      (G * (1 - density)) / (density + (isSphere ? 5 / 7 : 5 / 3)),
      0.01,
    ),
    atMost(
      `${name}: the part that alternates from step to step, %`,
      (100 * zigzag) / Math.abs(rates[0]),
      1,
      0,
    ),
  ];
}

/** A box of half the water's density is let go 0.01 above where it floats. */
function heave(type: string, rows: number, viscosity: number, end: number): Promise<History> {
  return historyOf(
    {
      mesh: { max: [4, 0.75], cells: [(16 * rows) / 3, rows] },
      front: { type, shape: "y - 0.49889" },
      solids: { box: { shape: { box: { min: [1.8, 0.41], max: [2.2, 0.61] } }, density: 500 } },
      flow: { inside: { ...WATER, viscosity }, outside: AIR, gravity: [0, -G] },
      time: { end },
    },
    (simulation, row) => ({
      heave: row["box.centerY"] - 0.5,
      draught: surfaceAt(simulation, 0.5) - (row["box.centerY"] - 0.1),
    }),
  );
}

/** The depth of the water above a place, from the fractions of its column. */
function surfaceAt(simulation: Simulation, x: number): number {
  const [{ mesh }, fraction] = [simulation, simulation.field("fraction")];
  const edges = [...cellEdges(mesh)[1]];
  return edges
    .slice(1)
    .reduce(
      (depth, top, j) => depth + (top - edges[j]) * mesh.sample(fraction, [x, (top + edges[j]) / 2]),
      0,
    );
}

async function floating(size: Size): Promise<Check[]> {
  const full = size === "full";
  const inviscid = await inTurn([false, true], (isSphere) =>
    inTurn(full ? [0.001, 0.5, 2] : [0.001], (density) => firstAcceleration(density, isSphere)),
  );
  const boxes = await inTurn(full ? FRONTS : ["volume-of-fluid"], async (type) => {
    const history = await heave(type, full ? 120 : 45, WATER.viscosity, 1.15);
    const turns = history.crossings("box.velocityY").filter((time) => time > 0.1);
    const checks = [
      [0.527, -0.00694],
      [1.01, 0.00256],
    ].flatMap(([time, height], k) => [
      withinShare(`${type}: time of turn ${k + 1}`, turns[k], time, full ? 0.04 : 0.08),
      within(
        `${type}: heave at turn ${k + 1}`,
        history.at("heave", turns[k]),
        height,
        full ? 0.0007 : 0.0015,
      ),
    ]);
    if (full)
      checks.push(
        within(`${type}: draught at rest`, (await heave(type, 60, 50, 20)).last("draught"), 0.0999, 0.001),
      );
    return checks;
  });
  return [...inviscid, ...boxes];
}

function settling(size: Size): Promise<Check[]> {
  const n = size === "full" ? 80 : 30;
  const oils = [
    { density: 970, viscosity: 0.373, end: 1.5, speed: 0.036 },
    { density: 960, viscosity: 0.058, end: 1.1, speed: 0.1222 },
  ];
  const stl = new TextEncoder().encode(ballStl(0.0075, 5));
  return inTurn(size === "full" ? oils : oils.slice(1), async ({ density, viscosity, end, speed }) => {
    const history = await historyOf(
      {
        mesh: { max: [0.1, 0.1, 0.16], cells: [n, n, 1.6 * n] },
        solids: {
          ball: { shape: { stl: { file: "ball.stl", translate: [0.05, 0.05, 0.1275] } }, density: 1120 },
        },
        flow: { outside: { density, viscosity }, gravity: [0, 0, -G] },
        time: { end },
        environment: { readFile: () => Promise.resolve(stl) },
      },
      undefined,
      3,
    );
    return [
      withinShare(
        `greatest speed, viscosity ${viscosity}`,
        -history.least("ball.velocityZ"),
        speed,
        size === "full" ? 0.05 : 0.15,
      ),
    ];
  });
}

const FREQUENCY = 3.86555;
const PERIOD = (2 * Math.PI) / FREQUENCY;

function piston(size: Size): Promise<Check[]> {
  const full = size === "full";
  const h = full ? 0.0125 : 0.05;
  // The rate of 0.02 sin ωt, times half a cosine over two periods.
  const w = FREQUENCY;
  const ramped = `0.01*${w}*((1 - cos(${w}*t/4))*cos(${w}*t) + sin(${w}*t/4)*sin(${w}*t)/4)`;
  const velocity = [`t < ${2 * PERIOD} ? ${ramped} : 0.02*${w}*cos(${w}*t)`, 0];
  return inTurn(full ? FRONTS : ["volume-of-fluid"], async (type) => {
    const history = await historyOf(
      {
        mesh: { min: [-0.1, 0], max: [20, 0.75], cells: [Math.round(20.1 / h), Math.round(0.75 / h)] },
        front: { type, shape: "y - 0.5" },
        solids: { piston: { shape: "x", velocity } },
        flow: {
          inside: WATER,
          outside: AIR,
          gravity: [0, -G],
          boundaries: { ...slip("x", "ymin"), ymax: "outflow" },
        },
        time: { end: 8 * PERIOD },
      },
      (simulation) => ({ level: surfaceAt(simulation, 3) }),
      2,
    );
    const times = Array.from({ length: 200 }, (_, k) => (6 + k / 100) * PERIOD);
    const [cosine, sine] = [Math.cos, Math.sin].map(
      (wave) => 2 * mean(times.map((time) => history.at("level", time) * wave(w * time))),
    );
    const checks = [
      withinShare(`${type}: amplitude at x = 3`, Math.hypot(cosine, sine), 0.01964, full ? 0.04 : 0.08),
    ];
    if (type === "volume-of-fluid")
      checks.push(atMost(`${type}: change of volume`, history.drift("volume") / 100, 1e-5, 0));
    return checks;
  });
}

export default [
  {
    id: "solid-towed",
    title:
      "A circle that is held in a stream and one that is towed through fluid at rest feel the same force, unfiltered, from t = 1 to 6. 32 cells per diameter; quick: 16, to t = 3, with three times the bounds.",
    run: towed,
  },
  {
    id: "solid-floating",
    title:
      "A free body starts to rise or sink in an inviscid fluid within a casing, with its exact added mass. A floating box heaves as linear potential flow has it (model-computed), on 640 × 120, and comes to rest at its draught; quick: the lightest body, and the heave on 240 × 45 with twice the bounds.",
    run: floating,
  },
  {
    id: "solid-settling",
    title:
      "A sphere from an STL file settles in oil (ten Cate et al., 2002), on 12 cells per diameter; quick: the thinner oil on 4.5 cells, within 15%.",
    run: settling,
  },
  {
    id: "solid-piston",
    title:
      "A piston makes waves in a flume that is open above, with the amplitude of linear theory (Biésel, 1951). 40 cells in the depth; quick: 10, volume of fluid, within 8%.",
    run: piston,
  },
] satisfies VerificationCase[];
