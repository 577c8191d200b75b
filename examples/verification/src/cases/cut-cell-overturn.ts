import type { Case } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { measureGrowth, watchWaves, type Growth } from "../support/instability.js";
import { overturnCase, overturnName, OVERTURNS, type Overturn } from "../support/layered-flows.js";
import { withSimulation } from "../support/simulate.js";

const PUBLISHED = OVERTURNS[1];

function grow(
  overturn: Overturn,
  cells: number,
  options?: Parameters<typeof overturnCase>[2],
): Promise<Growth> {
  return measureGrowth(overturnCase(overturn, cells, options), [
    2.5 / overturn.growthRate,
    4 / overturn.growthRate,
  ]);
}

async function dispersionChecks(size: Size): Promise<Check[]> {
  const rate = (overturn: Overturn, { growthRate }: Growth, share: number, remark = ""): Check =>
    withinShare(`${overturnName(overturn)}: K${remark}`, growthRate, overturn.growthRate, share);
  if (size === "quick") return [rate(PUBLISHED, await grow(PUBLISHED, 16), 0.1)];
  const runs: Growth[] = [];
  for (const overturn of OVERTURNS) runs.push(await grow(overturn, 48));
  const held = { atwood: 0.5, tension: 1, wavenumber: 1, growthRate: 0 };
  const stiffer = await grow(PUBLISHED, 48, { sound: 20 });
  return [
    ...OVERTURNS.map((overturn, n) => rate(overturn, runs[n], 0.03)),
    withinShare(`${overturnName(PUBLISHED)}: ε at Kt = 4 over ε at the start`, runs[1].gain, 34.9, 0.1),
    withinShare("the same: K at twice the sound speed", stiffer.growthRate, runs[1].growthRate, 0.02),
    rate(PUBLISHED, await grow(PUBLISHED, 64, { method: "diffuse" }), 0.1, ", smeared over 2 of 64 cells"),
    atMost(
      `${overturnName(held)}: growth rate over 2 ≤ t ≤ 4`,
      (await measureGrowth(overturnCase(held, 48), [2, 4])).growthRate,
      0,
    ),
  ];
}

/** A periodic box with so many of the finest cells across, on two levels or on one. */
function meshOf(height: number, cells: number, isRefined: boolean): Case["mesh"] {
  const across = isRefined ? cells / 4 : cells;
  const box = { min: [0, 0], max: [1, height], cells: [across, height * across], periodic: ["x"] };
  return isRefined ? { type: "amr", ...box, levels: 2, ratio: 4 } : { type: "grid", ...box };
}

interface Finger {
  /** From the mean level. */
  readonly bubble: number;
  readonly spike: number;
  readonly bubbleSpeed: number;
  readonly drift: number;
  readonly mostCells: number;
}

function finger(cells: number, isRefined: boolean, end: number): Promise<Finger> {
  const [inside, outside] = [1, 3].map((density) => ({ density, viscosity: density / 76 }));
  const description = {
    mesh: meshOf(4, cells, isRefined),
    interface: { type: "level-set", shape: "y - 2 - 0.05 * cos(2 * pi * x)" },
    physics: [{ type: "cut-cell", inside, outside, gravity: [0, -1] }],
    time: { end },
  };
  return withSimulation(description, (simulation) => {
    const [light] = simulation.interface!.regions;
    const heights = (): number[] => [...light.surface().points.filter((_, n) => n % 2 === 1)];
    const { volume } = light.measures();
    let mostCells = 0;
    const advance = (until: number): number[] => {
      while (!simulation.finished && simulation.time < until) {
        simulation.step();
        mostCells = Math.max(mostCells, simulation.mesh.cellCount);
      }
      return [simulation.time, Math.max(...heights())];
    };
    const [[before, lower], [, top]] = [advance(end - 0.1), advance(end)];
    return {
      bubble: top - 2,
      spike: 2 - Math.min(...heights()),
      bubbleSpeed: (top - lower) / (end - before),
      drift: light.measures().volume / volume - 1,
      mostCells,
    };
  });
}

async function fingerChecks(size: Size): Promise<Check[]> {
  const [cells, end] = size === "quick" ? [32, 0.5] : [64, 4.1];
  const [refined, uniform] = [await finger(cells, true, end), await finger(cells, false, end)];
  const checks = [
    withinShare("height of the bubble, against the uniform grid", refined.bubble, uniform.bubble, 0.02),
    withinShare("depth of the spike, against the uniform grid", refined.spike, uniform.spike, 0.02),
    atMost("change of the area", Math.abs(refined.drift), 0.005),
    atMost("most cells, of both levels", refined.mostCells, uniform.mostCells - 1),
  ];
  if (size === "quick") return checks;
  const constant = (refined.bubble / (0.5 * end ** 2)).toPrecision(2);
  return [
    ...checks,
    within(`speed of the bubble at the end, where α_b = ${constant}`, refined.bubbleSpeed, 0.165, 0.045),
  ];
}

const SEEDED = [2, 7, 11, 14, 17, 21, 26, 29];
/** Of the first four, at t = 1, by the linear initial-value problem. */
const GAINS = [3.19, 6, 5.37, 4.55];

function gains(counts: readonly number[], cells: number): Promise<number[]> {
  const [inside, outside] = [1, 2].map((density) => ({ density, viscosity: 1e-3 * density }));
  const waves = counts.map((count) => `cos(${2 * count} * pi * x)`).join(" + ");
  const description = {
    mesh: meshOf(1, cells, true),
    interface: { type: "level-set", shape: `y - 0.5 - 1.25e-4 * (${waves})` },
    physics: [{ type: "cut-cell", inside, outside, gravity: [0, -1] }],
    time: { end: 1 },
  };
  return withSimulation(description, async (simulation) => {
    const look = watchWaves(simulation, counts);
    const first = look();
    await simulation.run();
    return look().map(({ amplitude }, n) => amplitude / first[n].amplitude);
  });
}

async function multimodeChecks(size: Size): Promise<Check[]> {
  if (size === "quick") return [withinShare("gain of mode 2", (await gains([2], 48))[0], GAINS[0], 0.15)];
  const found = await gains(SEEDED, 256);
  return [
    ...GAINS.map((gain, n) => withinShare(`gain of mode ${SEEDED[n]}`, found[n], gain, 0.1)),
    atLeast("gain of mode 7 over the largest other", found[1] / Math.max(...found.toSpliced(1, 1)), 1),
  ];
}

export default [
  {
    id: "sim-rt-dispersion",
    title:
      "Rayleigh-Taylor growth rates under `cut-cell`, from a seeded shape, fitted over 2.5 ≤ Kt ≤ 4. 48 cells per wavelength; quick: one wave on 16.",
    run: dispersionChecks,
  },
  {
    id: "sim-rt-nonlinear",
    title:
      "A Rayleigh-Taylor finger at At = 0.5 and R = 76, under `cut-cell` on two levels of `amr`. 16 cells across refined to 64, to t = 4.1; quick: 8 to 32, to t = 0.5. The paper's α_b, from an unstated amplitude, is 0.06 to 0.08.",
    run: fingerChecks,
  },
  {
    id: "sim-rt-multimode",
    title:
      "Eight small Rayleigh-Taylor waves at once, under `cut-cell` on two levels of `amr`, against the linear initial-value problem at t = 1. 256 of the finest cells across; quick: one wave on 48.",
    run: multimodeChecks,
  },
] satisfies VerificationCase[];
