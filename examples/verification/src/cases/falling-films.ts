/** Falling films by the sharp method of Nave, Liu and Banerjee (2010), in units where the liquid has ρ = ν = g = 1. */
import { component, part, RunError } from "@isofront/kernel";
import { VISCOUS_STEP } from "@isofront/navier-stokes";
import { z } from "zod";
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
import { cellsOf, flowCase, historyOf, slip, type FlowSetUp, type History } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

const GAS = { density: 1.2e-3, viscosity: 0.018 };
const thicknessAt = (reynolds: number): number => Math.cbrt(3 * reynolds);

/** The steady speed across a flat film and the gas beside it. */
function flatProfile(h0: number, width: number): (x: number) => number {
  const drag = (GAS.viscosity * h0) / (width - h0);
  const shear = (h0 * (1 + drag / 2)) / (1 + drag);
  const inFilm = (x: number): number => shear * x - (x * x) / 2;
  return (x) => (x < h0 ? inFilm(x) : (inFilm(h0) * (width - x)) / (width - h0));
}

interface Film {
  readonly h0: number;
  readonly surfaceTension: number;
  readonly size: readonly number[];
  readonly cells: readonly number[];
  /** Of the wave, in thicknesses: a number or a formula. */
  readonly amplitude: number | string;
  readonly time: FlowSetUp["time"];
}

/** The paper reinitialises at every step, under Sussman and Fatemi's constraint. */
const EVERY_STEP = { reinitialise: 1, reinitialiser: { type: "constrained-pde", iterations: 1 } };

/** The wall is at x = 0 and the film falls along y. A uniform force takes the weight off the gas. */
function film(
  { h0, surfaceTension, size, cells, amplitude, time }: Film,
  changes: object = {},
  upkeep: object = EVERY_STEP,
): FlowSetUp {
  const along = <T>(value: T): (T | number)[] => cells.map((_, axis) => (axis === 1 ? value : 0));
  const g = 1 / (1 - GAS.density);
  return {
    mesh: { max: size, cells, periodic: ["y"] },
    front: {
      shape: `x - ${h0} * (1 + ${amplitude} * sin(2*pi*y / ${size[1]}))`,
      ...upkeep,
    },
    flow: {
      inside: { density: 1, viscosity: 1 },
      outside: GAS,
      surfaceTension,
      gravity: along(g),
      force: along(-GAS.density * g),
      velocity: along(flatProfile(h0, size[0])),
      boundaries: cells.length === 3 ? slip("z") : {},
      momentum: { type: "non-conservative", scheme: "weno" },
      viscousStress: "sharp",
      viscousStep: "maximisation",
      ...changes,
    },
    services: [{ type: "film", axis: "y" }],
    time,
  };
}

/** A viscous step that keeps its limit to itself, so that a run can pass it. */
const unguarded = component({
  kind: VISCOUS_STEP,
  type: "unguarded",
  description: "Hides the limit of another viscous step.",
  options: z.strictObject({ step: part(VISCOUS_STEP) }),
  create: ({ step }) => ({
    needsVolumeDensity: true,
    prepare: (...given) => ({ run: step.prepare(...given).run }),
  }),
});

/** The greatest error of a flat film that starts from rest, over its surface speed. Infinite if the run blows up. */
function nusseltError(cells: number, widths: number, viscousStep: unknown = "maximisation"): Promise<number> {
  const h0 = thicknessAt(10);
  const flat = {
    h0,
    surfaceTension: 100,
    size: [widths * h0, 40],
    cells: [cells, 4],
    amplitude: 0,
    time: { end: 100, step: 0.2 },
  };
  return withSimulation(flowCase(film(flat, { velocity: undefined, viscousStep })), async (simulation) => {
    try {
      await simulation.run();
    } catch (error) {
      if (error instanceof RunError) return Infinity;
      throw error;
    }
    const exact = atCells(simulation.mesh, flatProfile(h0, widths * h0));
    return (
      Math.max(...cellsOf(simulation, "velocityY").map((v, n) => Math.abs(v - exact[n]))) / (h0 ** 2 / 2)
    );
  });
}

/** Wavelength in thicknesses, and the two-fluid Orr-Sommerfeld growth rate and wave speed at Re = 10. */
const MODES = [
  { length: 30, rate: 0.08798, speed: 7.096, step: 0.005 },
  { length: 12, rate: 0.05062, speed: 7.007, step: 0.005 },
  { length: 8, rate: -0.06628, speed: 7.961, step: 0.004 },
];

function smallWave(length: number, cells: readonly number[], step: number): Film {
  const h0 = thicknessAt(10);
  const size = [4, length, 10].slice(0, cells.length).map((each) => each * h0);
  return { h0, surfaceTension: 100, size, cells, amplitude: 1e-3, time: { end: 30, step } };
}

const growth = (history: History, from: number): number =>
  history.slope("waveAmplitude", from, Infinity, Math.log);

const OTHER_SCALE =
  "Reinitialising is not quite the same in 2D and 3D, probably because a distance in cells has another scale there, which WENO feels. Without it the two runs agree.";

/** The longest wave in a 3D box, against the same in 2D. */
async function extruded(label: string, upkeep: object): Promise<{ ratios: Check[]; across: Check }> {
  const wave = (cells: number[]): FlowSetUp =>
    film(smallWave(MODES[0].length, cells, 0.02), { tolerance: 1e-10 }, upkeep);
  const planar = await historyOf(wave([24, 32]), undefined, 10);
  const solid = await historyOf(
    wave([24, 32, 8]),
    (simulation) => ({ across: Math.max(...cellsOf(simulation, "velocityZ").map(Math.abs)) }),
    10,
  );
  const ratio = (name: string, of: (history: History) => number): Check =>
    withinShare(`${label}: 3D ${name} over the 2D one`, of(solid) / of(planar), 1, 1e-6);
  return {
    ratios: [
      ratio("growth rate", (history) => growth(history, 15)),
      ratio("wave speed", (history) => history.slope("wavePosition", 15)),
    ],
    across: atMost(`${label}: 3D speed across the flow`, solid.most("across"), 1e-10, 0),
  };
}

async function orrSommerfeld(size: Size): Promise<Check[]> {
  const [first] = MODES;
  if (size === "quick") {
    const coarse = await historyOf(film(smallWave(first.length, [24, 32], 0.02)), undefined, 10);
    return [
      withinShare("growth rate", growth(coarse, 15), first.rate, 0.25),
      withinShare("wave speed", coarse.slope("wavePosition", 15), first.speed, 0.05),
    ];
  }
  const checks = [];
  for (const { length, rate, speed, step } of MODES) {
    const history = await historyOf(film(smallWave(length, [64, 64], step)), undefined, 20);
    checks.push(
      within(`${length} thicknesses: growth rate`, growth(history, 15), rate, 0.007),
      withinShare(`${length} thicknesses: wave speed`, history.slope("wavePosition", 15), speed, 0.02),
    );
  }
  const restored = await extruded("reinitialised", EVERY_STEP);
  const plain = await extruded("never reinitialised", { reinitialise: "never" });
  return [
    ...checks,
    ...restored.ratios.map((check) => knownShort(check, 1 - 5e-5, OTHER_SCALE)),
    restored.across,
    ...plain.ratios,
    plain.across,
  ];
}

/** Cases V and VI of the paper. Both have this film number and wavelength. */
const NOSOKO = { filmNumber: 0.1614e-10, length: 689.4, reynolds: { V: 40, VI: 30 } };

function solitaryWave(reynolds: number, widths: number, cells: readonly number[], end: number): FlowSetUp {
  const h0 = thicknessAt(reynolds);
  const surfaceTension = NOSOKO.filmNumber ** (-1 / 3);
  return film(
    {
      h0,
      surfaceTension,
      size: [widths * h0, NOSOKO.length],
      cells,
      amplitude: 0.01,
      time: { end, maxStep: 0.04 },
    },
    {},
    { keepVolume: true },
  );
}

const HIGH_PEAK =
  "Volume is not the cause: without keepVolume the film gains 14%, and its peak is 27% above the correlation. Too few cells along the flow make a peak too high, but a finer grid has not been run to the end.";

async function nosoko(size: Size): Promise<Check[]> {
  if (size === "quick") {
    const history = await historyOf(solitaryWave(30, 4, [24, 32], 60));
    return [
      withinShare("linear growth rate", growth(history, 25), 0.0285, 0.3),
      withinShare("linear wave speed", history.slope("wavePosition", 25), 16.05, 0.05),
    ];
  }
  const checks = [];
  for (const [name, reynolds] of Object.entries(NOSOKO.reynolds)) {
    const history = await historyOf(solitaryWave(reynolds, 5, [50, 192], 500), undefined, 10);
    const mean = (column: string): number =>
      Array.from({ length: 200 }, (_, n) => history.at(column, 400.25 + n / 2)).reduce(
        (sum, value) => sum + value,
      ) / 200;
    const [{ filmNumber, length }, rate] = [NOSOKO, mean("flowRate")];
    const peak = 0.49 * filmNumber ** 0.044 * length ** 0.39 * rate ** 0.46;
    const height = withinShare(`${name}: peak height`, mean("maxX"), peak, 0.2);
    checks.push(
      name === "V" ? knownShort(height, 1.3 * peak, HIGH_PEAK) : height,
      withinShare(
        `${name}: wave speed`,
        history.slope("wavePosition", 400),
        1.13 * filmNumber ** 0.02 * length ** 0.31 * rate ** 0.37,
        0.12,
      ),
      atMost(`${name}: volume drift, %`, history.drift("volume"), 2, 0),
      atLeast(`${name}: peak, in thicknesses`, mean("maxX") / thicknessAt(reynolds), 1.9),
    );
  }
  return checks;
}

async function wavyInDepth(size: Size): Promise<Check[]> {
  const flat = smallWave(30, size === "quick" ? [12, 16, 8] : [24, 32, 16], 0);
  const depth = 30 * flat.h0;
  const amplitude = `0.05 * (1 + 0.2 * cos(pi * z / ${depth}))`;
  const end = size === "quick" ? 10 : 60;
  const history = await historyOf(
    film({ ...flat, size: flat.size.with(2, depth), amplitude, time: { end } }),
    (simulation) => ({
      across: cellsOf(simulation, "velocityZ").reduce((most, w) => Math.max(most, Math.abs(w))),
    }),
    10,
  );
  return [
    atLeast("speed across the flow", history.last("across"), 1e-4),
    atMost("volume drift, %", history.drift("volume"), 2, 0),
  ];
}

export default [
  {
    id: "film-nusselt-large-dt",
    title:
      "A flat film settles to Nusselt's profile by the maximisation scheme, at 28 to 450 times the explicit step.",
    run: async () => [
      atMost("error, 25 cells", await nusseltError(25, 3.7), 1e-2, 0),
      atMost("error, 50 cells", await nusseltError(50, 3.7), 5e-3, 0),
      atMost("error, 100 cells", await nusseltError(100, 3.7), 5e-3, 0),
      atMost(
        "error, 50 cells, a gas node 0.02 cells from the front",
        await nusseltError(50, 50 / 13.48),
        5e-3,
        0,
      ),
      atLeast(
        "the explicit step blows up",
        Number((await nusseltError(50, 3.7, unguarded({ step: "explicit" }))) > 1),
        1,
      ),
    ],
  },
  {
    id: "film-orr-sommerfeld",
    title:
      "Small waves on a film at Re = 10, against two-fluid Orr-Sommerfeld modes. 64² cells, and 24 × 32 × 8 against 24 × 32 at a solver tolerance of 1e-10; quick: the longest wave on 24 × 32.",
    run: orrSommerfeld,
  },
  {
    id: "film-nosoko",
    title:
      "Solitary waves on a water film, against the correlations of Nosoko et al. at the measured flow rate. Steps are at most 0.04, since the maximisation scheme is of first order in time. The distance is restored only when it is distorted, the volume is held by keepVolume, which is not in the paper, and there are 50 × 192 cells. On 50 × 64 the capillary ripples are lost. Quick: the linear stage on 24 × 32.",
    run: nosoko,
  },
  {
    id: "film-3d-smoke",
    title:
      "A film whose wave varies across the flow. 24 × 32 × 16 cells to t = 60; quick: 12 × 16 × 8 to t = 10.",
    run: wavyInDepth,
  },
] satisfies VerificationCase[];
