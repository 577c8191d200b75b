import type { Simulation } from "@isofront/kernel";
import { atLeast, atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { AIR, historyOf, WATER, type FlowSetUp, type History } from "../support/flows.js";
import { CENTRE, ringMesh, rings } from "../support/rings.js";
import { read } from "../support/simulate.js";
import { inTurn } from "../support/wetting.js";

const FRONTS = ["level-set", "conservative-level-set", "volume-of-fluid"];
const GRAVITY = [0, -9.81];

async function stillTank(type: string, size: Size): Promise<Check[]> {
  const history = await historyOf(
    {
      mesh: { cells: [64, 64] },
      front: { type, shape: "y - 0.503" },
      solids: {
        slope: { shape: "y - (0.7*x - 0.1)" },
        circle: { shape: { circle: { center: [0.3, 0.503], radius: 0.1 } } },
      },
      flow: { inside: WATER, outside: AIR, gravity: GRAVITY },
      time: { end: size === "full" ? 2 : 0.2 },
    },
    (simulation) => {
      const pressure = simulation.field("pressure");
      // The air's pressure a little above the surface, where no cell is cut, and its weight from there down.
      const atSurface = simulation.mesh.sample(pressure, [0.1, 0.55]) + AIR.density * 9.81 * 0.047;
      return { head: simulation.mesh.sample(pressure, [0.3, 0.403]) - atSurface };
    },
  );
  return [
    atMost(`${type}, at rest: greatest speed`, history.most("maxSpeed"), 1e-6, 0),
    withinShare(`${type}, at rest: lift on the circle`, history.last("circle.forceY"), 154.28, 0.005),
    withinShare(`${type}, at rest: pressure beneath it`, history.last("head"), 981, 0.01),
  ];
}

/** A column of water falls in a box of 0.584. Its floor and far wall are those of the grid, or solids that leave 2% of their cells. */
function damBreak(type: string, n: number, end: number, isCut: boolean): Promise<History> {
  const h = 0.584 / n;
  const beyond = isCut ? 3.98 * h : 0;
  const cells = isCut ? n + 4 : n;
  return historyOf(
    {
      mesh: {
        min: [isCut ? 0.02 * h : 0, -beyond],
        max: [0.584 + beyond + (isCut ? 0.04 * h : 0), 0.584 + (isCut ? 0.02 * h : 0)],
        cells: [cells, cells],
      },
      front: { type, shape: { box: { min: [-1, -1], max: [0.146, 0.292] } } },
      solids: isCut ? { walls: { shape: `min(y, ${0.584 + 0.04 * h} - x)` } } : undefined,
      flow: { inside: WATER, outside: AIR, surfaceTension: 0.072, gravity: GRAVITY },
      others: [
        { type: "scalar-transport", name: "dye", outside: { diffusivity: 1e-9, initial: "y < 0.1 ? 1 : 0" } },
      ],
      time: { end },
    },
    undefined,
    5,
  );
}

function tank(size: Size): Promise<Check[]> {
  const [n, end] = size === "full" ? [64, 3] : [24, 0.6];
  return inTurn(FRONTS, async (type) => {
    const [plain, cut] = [await damBreak(type, n, end, false), await damBreak(type, n, end, true)];
    const conserved = type === "conservative-level-set" ? "conservedVolume" : "volume";
    const name = `${type}, dam break`;
    return [
      ...(await stillTank(type, size)),
      type === "level-set"
        ? atMost(
            `${name}: change of volume beyond that between plain walls, %`,
            cut.drift("volume") - plain.drift("volume"),
            3,
          )
        : atMost(`${name}: change of volume`, cut.drift(conserved) / 100, 1e-5, 0),
      atMost(`${name}: change of the dye's total`, cut.drift("dye.total") / 100, 1e-5, 0),
      atMost(
        `${name}: the dye beyond its bounds`,
        Math.max(-cut.least("dye.min"), cut.most("dye.max") - 1),
        1e-3,
        0,
      ),
      atMost(`${name}: steps, over those between plain walls`, cut.last("steps") / plain.last("steps"), 1.5),
    ];
  });
}

/** The errors of the velocity over all faces whose centres lie in the fluid, relative to the speed of the inner circle. */
function couetteErrors(simulation: Simulation, n: number): { largest: number; mean: number } {
  const errors = [0, 1].flatMap((axis) =>
    [...read(simulation, axis === 0 ? "velocityX" : "velocityY")].flatMap((value, face) => {
      const row = n + 1 - axis;
      const [x, y] = [face % row, Math.floor(face / row)].map(
        (i, a) => -0.6 + (1.2 * (i + (a === axis ? 0 : 0.5))) / n - CENTRE[a],
      );
      const r = Math.hypot(x, y);
      return r > 0.25 && r < 0.5
        ? [Math.abs(value - ((0.25 / r - r) / 3) * ((axis === 0 ? -y : x) / r)) / 0.25]
        : [];
    }),
  );
  return { largest: Math.max(...errors), mean: errors.reduce((sum, error) => sum + error) / errors.length };
}

async function couette(size: Size): Promise<Check[]> {
  const run = (n: number): Promise<History> =>
    historyOf(
      {
        mesh: ringMesh(n),
        solids: rings({ angularVelocity: 1, center: CENTRE }),
        flow: { outside: { density: 1, viscosity: 1 } },
        time: { end: 0.15, step: (1.2 / n) ** 2 },
      },
      (simulation) => couetteErrors(simulation, n),
      Infinity,
    );
  const [n, looser, gain] = size === "full" ? [128, 1, 8] : [64, 4, 2.8];
  const [coarse, fine] = [await run(32), await run(n)];
  return [
    atMost(`largest error, ${n}²`, fine.last("largest"), looser * 1e-3, 0),
    atMost(`mean error, ${n}²`, fine.last("mean"), looser * 1.5e-4, 0),
    withinShare(`torque, ${n}²`, fine.last("inner.torqueZ"), -Math.PI / 3, looser * 0.0015),
    ...["largest", "mean"].map((norm) =>
      atLeast(`${norm} error, 32² over ${n}²`, coarse.last(norm) / fine.last(norm), gain),
    ),
  ];
}

function channel(peak: number, rows: number, end: number): FlowSetUp {
  return {
    mesh: { max: [2.2, 0.41], cells: [(220 * rows) / 41, rows] },
    solids: { circle: { shape: { circle: { center: [0.2, 0.2], radius: 0.05 } } } },
    flow: {
      outside: { density: 1, viscosity: 0.001 },
      boundaries: {
        xmin: { type: "inflow", velocity: [`${4 * peak}*y*(0.41 - y)/0.41^2`, 0] },
        xmax: "outflow",
      },
    },
    time: { end },
  };
}

/** The force of a coefficient of 1, by the mean speed. */
const unitForce = (peak: number): number => 0.05 * ((2 * peak) / 3) ** 2;

async function schaeferTurek(size: Size): Promise<Check[]> {
  const full = size === "full";
  const steady = await historyOf(
    channel(0.3, full ? 164 : 41, 8),
    (simulation) => {
      const [front, back] = [0.15, 0.25].map((x) =>
        simulation.mesh.sample(simulation.field("pressure"), [x, 0.2]),
      );
      return { difference: front - back };
    },
    Infinity,
  );
  const checks = [
    withinShare("Re = 20: drag", steady.last("circle.forceX") / unitForce(0.3), 5.5795, full ? 0.003 : 0.03),
    withinShare("Re = 20: pressure difference", steady.last("difference"), 0.11752, full ? 0.015 : 0.1),
  ];
  if (!full) return checks;
  const shedding = await historyOf(channel(1.5, 123, 8));
  const crossings = shedding.crossings("circle.forceY").slice(-5);
  return [
    ...checks,
    withinShare("Re = 20: lift", steady.last("circle.forceY") / unitForce(0.3), 0.010619, 0.05),
    withinShare("Re = 100: greatest drag", shedding.most("circle.forceX", 7) / unitForce(1.5), 3.23, 0.02),
    withinShare("Re = 100: greatest lift", shedding.most("circle.forceY", 7) / unitForce(1.5), 1, 0.04),
    withinShare("Re = 100: Strouhal number", 0.2 / (crossings[4] - crossings[0]), 0.3, 0.02),
  ];
}

export default [
  {
    id: "solid-tank",
    title:
      "Water rests over a slope and round a circle, on 64². Then a dam breaks over solids that leave 2% of the cells that they cut, with a dye; quick: 0.2 s at rest, and the dam on 24² for 0.6 s.",
    run: tank,
  },
  {
    id: "solid-couette",
    title:
      "Flow between two circles, the inner one turning. Errors are relative to its speed; quick: 64², with four times the bounds.",
    run: couette,
  },
  {
    id: "solid-schaefer-turek",
    title:
      "A circle in a channel (Schäfer and Turek, 1996, with FeatFlow's later digits), on 40 cells per diameter at Re = 20 and 30 at Re = 100; quick: Re = 20 on 10 cells, within 3% and 10%.",
    run: schaeferTurek,
  },
] satisfies VerificationCase[];
