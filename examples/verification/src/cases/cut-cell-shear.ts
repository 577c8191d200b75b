import type { Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { measureGrowth, type Growth } from "../support/instability.js";
import {
  channelCase,
  channelName,
  CHANNELS,
  STABILITY_MAP,
  type Channel,
  type ChannelRun,
} from "../support/layered-flows.js";
import { read, withSimulation } from "../support/simulate.js";

const { published, fast, decaying, creeping, thin } = CHANNELS;
/** The paper scales its growth rate by the height of the channel. */
const HEIGHT = 5;
const [EXACT_RATE, EXACT_SPEED] = [0.2274, 1.0378];

const growPublished = (cells: number, run?: ChannelRun): Promise<Growth> =>
  measureGrowth(channelCase(published, cells, run), [3, 8]);

async function fastChecks(size: Size): Promise<Check[]> {
  const grow = (cells: number, channel = fast): Promise<Growth> =>
    measureGrowth(channelCase(channel, cells), [1, 2]);
  const control = await grow(size === "quick" ? 24 : 48, { ...fast, viscosityRatio: 1 });
  const quiet = within("s with equal viscosities", control.growthRate, 0, 0.01);
  if (size === "quick") return [withinShare("s", (await grow(24)).growthRate, fast.growthRate, 0.3), quiet];
  const [coarse, fine] = [await grow(48), await grow(96)];
  const miss = ({ growthRate }: Growth): number => Math.abs(growthRate - fast.growthRate);
  return [
    withinShare("s", fine.growthRate, fast.growthRate, 0.05),
    withinShare("wave speed", fine.waveSpeed, fast.waveSpeed!, 0.01),
    atLeast("error in s on 48 cells over that on 96", miss(coarse) / miss(fine), 2),
    quiet,
  ];
}

async function publishedChecks(size: Size): Promise<Check[]> {
  const coarse = await growPublished(32);
  const fine = size === "quick" ? coarse : await growPublished(64);
  const checks = [
    withinShare("K*", HEIGHT * fine.growthRate, EXACT_RATE, 0.1),
    within("wave speed", fine.waveSpeed, EXACT_SPEED, 0.004),
  ];
  if (size === "quick") return checks;
  const [slow, stiff] = [
    await growPublished(32, { flow: { soundSpeed: 25 } }),
    await growPublished(32, { flow: { soundSpeed: 50 } }),
  ];
  const rateMiss = ({ growthRate }: Growth): number => Math.abs(HEIGHT * growthRate - EXACT_RATE);
  const speedMiss = ({ waveSpeed }: Growth): number => Math.abs(waveSpeed - EXACT_SPEED);
  return [
    ...checks,
    atMost("error in K*, against that on 32 cells", rateMiss(fine), rateMiss(coarse)),
    atMost("error in the wave speed, against that on 32 cells", speedMiss(fine), speedMiss(coarse)),
    withinShare(
      "K* on 32 cells at a sound speed of 50, against 25",
      HEIGHT * stiff.growthRate,
      HEIGHT * slow.growthRate,
      0.02,
    ),
  ];
}

async function creepingChecks(size: Size): Promise<Check[]> {
  const runs: [Channel, number, ChannelRun][] = [
    [creeping, 32, { amplitude: 1.175e-3, flow: { soundSpeed: 1000 } }],
  ];
  if (size === "full") runs.push([thin, 64, { flow: { soundSpeed: 150 } }]);
  const checks: Check[] = [];
  for (const [channel, cells, run] of runs) {
    const { growthRate, waveSpeed } = await measureGrowth(channelCase(channel, cells, run), [
      0.2,
      size === "full" ? 0.6 : 0.3,
    ]);
    const name = `${channelName(channel)}: wave speed − 1, with s = ${growthRate.toPrecision(3)} for ${channel.growthRate}`;
    checks.push(withinShare(name, waveSpeed - 1, channel.waveSpeed! - 1, 0.1));
  }
  return checks;
}

async function mapChecks(size: Size): Promise<Check[]> {
  const [cells, end] = size === "quick" ? [16, 2] : [48, 8];
  const rate = async (channel: Channel): Promise<number> =>
    (await measureGrowth(channelCase(channel, cells, { amplitude: 2.5e-4 }), [end / 2, end])).growthRate;
  const points = size === "quick" ? ["1 2"] : ["1 1", "1 2", "2 0.5", "2 1", "2 4"];
  const checks: Check[] = [];
  for (const channel of STABILITY_MAP.filter((each) =>
    points.includes(`${each.depthRatio} ${each.wavenumber}`),
  )) {
    const hasSign = channel.growthRate > 0 ? atLeast : atMost;
    checks.push(hasSign(`${channelName(channel)}: s`, await rate(channel), 0, channel.growthRate));
  }
  if (size === "full")
    checks.push(withinShare(`${channelName(decaying)}: s`, await rate(decaying), decaying.growthRate, 0.3));
  return checks;
}

/**
 * Takes a run to its steady state. Viscosity needs some 70,000 steps to cross the channel once, so after every 50 the
 * velocity along it is carried on along its last change (Nesterov's acceleration). That leaves the steady state as it is.
 */
function settle(simulation: Simulation): void {
  const before = new Map<string, number>();
  for (let round = 0; round < 250; round++) {
    for (let step = 0; step < 50; step++) simulation.step();
    const snapshot = simulation.snapshot();
    const { fields, values } = snapshot.components["physics[0] cut-cell"];
    const carryOn = (name: string, array: Float64Array, n: number): void => {
      const now = array[n];
      array[n] += 0.95 * (now - (before.get(name + n) ?? now));
      before.set(name + n, now);
    };
    const cutCells = (values.cutCells ?? []) as Float64Array;
    for (let n = 0; n < simulation.mesh.cellCount; n++) carryOn("whole", fields.momentum, n);
    for (let n = 1; n < cutCells.length; n += 3) carryOn("cut", cutCells, n);
    simulation.restore(snapshot);
  }
}

/** The steady velocity at a flat interface, on 256 cells across the channel. With a kink there, it is taken from above. */
function speedAtInterface(flow: { method: string; smearing?: object }): Promise<number> {
  const [columns, rows] = [4, 256];
  const h = HEIGHT / rows;
  const narrow = { ...published, wavenumber: (2 * Math.PI) / (columns * h) };
  const description = channelCase(narrow, columns, {
    amplitude: 0,
    flow: { soundSpeed: 10, ...flow },
    front: { band: 12 },
  });
  return withSimulation({ ...description, time: { end: 100 } }, (simulation) => {
    settle(simulation);
    const level = published.depthRatio / h - 0.5;
    const first = flow.smearing ? Math.round(level) - 1 : Math.ceil(level);
    const [a, b, c] = [0, 1, 2].map((row) => read(simulation, "velocityX")[columns * (first + row)]);
    const [t, bend] = [level - first, a - 2 * b + c];
    // The cells hold means.
    return a + t * (b - a) + ((t * (t - 1)) / 2 - 1 / 24) * bend;
  });
}

async function diffuseChecks(size: Size): Promise<Check[]> {
  const smeared = (mean: string, width: number): { method: string; smearing: object } => ({
    method: "diffuse",
    smearing: { mean, width },
  });
  const checks = [
    within(
      "steady speed at the front, arithmetic mean",
      await speedAtInterface(smeared("arithmetic", 8)),
      1.01274,
      0.002,
    ),
    within("the same, harmonic mean", await speedAtInterface(smeared("harmonic", 8)), 1.01828, 0.002),
    within("the same, SIM3", await speedAtInterface({ method: "sim3" }), 1, 1e-4),
  ];
  if (size === "quick") return checks;
  const sharp = HEIGHT * (await growPublished(64)).growthRate;
  for (const mean of ["arithmetic", "harmonic"]) {
    for (const width of [2, 4, 8]) {
      const rate =
        HEIGHT *
        (await growPublished(64, { flow: smeared(mean, width), front: { band: width + 5 } })).growthRate;
      const name = `${mean} mean, δ = ${width}h: K* = ${rate.toFixed(4)}; its error, against that of SIM3's ${sharp.toFixed(4)}`;
      checks.push(atLeast(name, Math.abs(rate - EXACT_RATE), Math.abs(sharp - EXACT_RATE)));
    }
  }
  return checks;
}

export default [
  {
    id: "sim-yih-growth",
    title:
      "Yih's instability in a channel under `cut-cell`, from a seeded shape, fitted over 3 ≤ t ≤ 8 (Nourgaliev, Liou and Theofanous, 2008, tables 2 and 3). 64 cells per wavelength; quick: 32.",
    run: publishedChecks,
  },
  {
    id: "sim-yih-fast",
    title:
      "A strongly unstable channel, R = 10, m = 20, n = 0.5 and λ = 3, fitted over 1 ≤ t ≤ 2. 96 cells per wavelength; quick: 24.",
    run: fastChecks,
  },
  {
    id: "sim-yih-low-re",
    title:
      "Waves in creeping channel flow, fitted over 0.2 ≤ t ≤ 0.6, which is too short to judge their growth. 32 and 64 cells per wavelength; quick: the first alone, to t = 0.3.",
    run: creepingChecks,
  },
  {
    id: "sim-yih-neutral-map",
    title:
      "Stable and unstable points of the channel at R = 10 and m = 20, fitted over 4 ≤ t ≤ 8. 48 cells per wavelength; quick: one point on 16, to t = 2.",
    run: mapChecks,
  },
  {
    id: "sim-yih-dim",
    title:
      "The diffuse baseline in the channel of `sim-yih-growth`: its steady flow with δ = 8 of 256 cells and, at full size, its growth rates on 64 cells per wavelength.",
    run: diffuseChecks,
  },
] satisfies VerificationCase[];
