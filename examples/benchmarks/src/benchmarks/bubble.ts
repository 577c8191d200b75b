import { gerrisSeconds, QUOTED_GERRIS_SECONDS, scaledSeconds } from "../gerris.js";
import { quickest, type Outcome } from "../launch.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";
import { halfBubble, RISE_SPEEDS } from "../problems.js";

/** Basilisk's VOF solver: its seconds, and the error of its rise speed. */
const BASILISK = [
  { cells: 64, seconds: 2.22, error: 7.1e-4, launches: 7 },
  { cells: 128, seconds: 22, error: 2.7e-4, launches: 3, tolerance: 1e-7 },
  { cells: 128, seconds: 22, error: 2.7e-4, launches: 3, type: "volume-of-fluid" },
];
const TARGETS = { native: 4, wasm: 2 };

function speedError({ history }: Outcome): number {
  const squares = RISE_SPEEDS.map((published, n) => {
    const time = 0.05 * (n + 1);
    const next = history.findIndex(([reached]) => reached >= time - 1e-12);
    const [[t0, v0], [t1, v1]] = history.slice(next - 1);
    return (v0 + ((v1 - v0) * (time - t0)) / (t1 - t0) - published) ** 2;
  });
  return Math.sqrt(squares.reduce((sum, each) => sum + each) / squares.length);
}

export default {
  title: "Rising bubble against Basilisk and Gerris",
  method: `Hysing's case 1 to t = 3 on the half domain, with diagnostics at every step: the wall time from
\`createSimulation\` to the last step, best of 7 (h = 1/64) or 3, with a warm kernel cache. The error is the root mean square
difference of the rise speed from that of MooNMD, at 60 times. Rows that name no interface use the level set. Settings are the defaults, but for its \`tolerance: 1e-7\` at h = 1/128. Basilisk's figures are those of its VOF solver, quoted from a machine
where Gerris takes ${QUOTED_GERRIS_SECONDS} s, and its times are scaled by Gerris's in this sitting. Gerris runs \`examples/benchmarks/peers/hysing1.gfs\`, as a
whole process with the compiling of its input's expressions, best of 2.`,
  run() {
    const gerris = gerrisSeconds();
    return BASILISK.flatMap(({ cells, launches, tolerance, type, ...quoted }) =>
      backends().flatMap((backend, n): Row[] => {
        const outcome = quickest(launches, {
          description: halfBubble(1, cells, tolerance, type),
          backend,
          follows: "meanVelocityY",
        });
        const [{ seconds }, error, basilisk] = [outcome, speedError(outcome), scaledSeconds(quoted.seconds)];
        const grid = `h = 1/${cells}${type ? `, ${type}` : ""}`;
        const [name, ours] = [
          `${grid}, ${backend}`,
          `${figure(seconds, "s")}, ${outcome.history.length} steps`,
        ];
        const rows: Row[] = [
          {
            name,
            ours,
            peer: `Basilisk ${basilisk.text}`,
            ratio: basilisk.seconds / seconds,
            target: TARGETS[backend],
          },
        ];
        if (gerris && cells === 64)
          rows.push({
            name,
            ours,
            peer: `Gerris ${figure(gerris, "s")}`,
            ratio: gerris / seconds,
            target: 10 * TARGETS[backend],
          });
        if (n === backends().length - 1)
          rows.push({
            name: `${grid}, error`,
            ours: error.toExponential(2),
            peer: `Basilisk ${quoted.error.toExponential(1)}, quoted`,
            ratio: quoted.error / error,
            target: 1,
          });
        return rows;
      }),
    );
  },
} satisfies Benchmark;
