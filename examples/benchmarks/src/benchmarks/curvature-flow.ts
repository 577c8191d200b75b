import { caseEnvironment } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";

const [FIRST_RADIUS, LAST_RADIUS] = [0.8, 0.5];
const RUNS = 2;

interface Outcome {
  readonly seconds: number;
  readonly steps: number;
  readonly error: number;
}

async function shrink(
  entry: { type: string; reinitialise: string },
  dimension: number,
  cells: number,
): Promise<Outcome> {
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  const simulation = await createSimulation(
    {
      mesh: { type: "grid", min: each(-1), max: each(1), cells: each(cells) },
      interface: { ...entry, shape: { sphere: { center: each(0), radius: FIRST_RADIUS } } },
      physics: [{ type: "prescribed-motion", curvature: 1 }],
      time: { end: (FIRST_RADIUS ** 2 - LAST_RADIUS ** 2) / (2 * (dimension - 1)) },
    },
    { ...caseEnvironment(), backend: backends()[0], threads: 1 },
  );
  const started = performance.now();
  await simulation.run();
  const seconds = (performance.now() - started) / 1000;
  const { points } = simulation.interface!.regions[0].surface();
  let error = 0;
  for (let first = 0; first < points.length; first += dimension)
    error = Math.max(error, Math.abs(Math.hypot(...points.subarray(first, first + dimension)) - LAST_RADIUS));
  const { steps } = simulation;
  await simulation.dispose();
  return { seconds, steps, error };
}

async function compare(dimension: number, cells: number, reinitialise: string): Promise<Row> {
  const best: Outcome[] = [];
  for (const type of ["semi-implicit-level-set", "level-set"]) {
    const runs: Outcome[] = [];
    for (let run = 0; run < RUNS; run++) runs.push(await shrink({ type, reinitialise }, dimension, cells));
    best.push(runs.sort((a, b) => a.seconds - b.seconds)[0]);
  }
  const [ours, peer] = best.map(
    ({ seconds, steps, error }) => `${figure(seconds, "s")}, ${steps} steps, error ${error.toExponential(1)}`,
  );
  const name = `${cells}${dimension === 2 ? "²" : "³"}${reinitialise === "never" ? ", reinitialise: never" : ""}`;
  return { name, ours, peer, ratio: best[1].seconds / best[0].seconds };
}

export default {
  title: "Curvature flow in semi-implicit and explicit steps",
  method: `A circle or sphere in [−1, 1] shrinks by its curvature from a radius of 0.8 to 0.5, with default settings on one thread. The
first column is \`semi-implicit-level-set\`, and its peer is the explicit \`level-set\`, which has a narrow band unless it
is never reinitialised. The time is that of the steps, best of ${RUNS}. The error is the greatest of the radius over the front.`,
  async run() {
    const rows: Row[] = [];
    for (const cells of [32, 64, 128, 256, 512]) rows.push(await compare(2, cells, "auto"));
    for (const cells of [64, 256]) rows.push(await compare(2, cells, "never"));
    for (const cells of [32, 64, 96]) rows.push(await compare(3, cells, "auto"));
    return rows;
  },
} satisfies Benchmark;
