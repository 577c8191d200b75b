import { fileURLToPath } from "node:url";
import { gerrisSeconds, QUOTED_GERRIS_SECONDS } from "../gerris.js";
import { backends, bestOf, execute, figure, type Benchmark, type Row } from "../measurement.js";

const SCRIPT = fileURLToPath(new URL("../half-bubble.js", import.meta.url));
const TARGETS = { native: 20, wasm: 10 };

interface Result {
  seconds: number;
  steps: number;
  peakSpeed: number;
  centroid: number;
}

export default {
  title: "Rising bubble against Gerris",
  method: `Hysing's case 1 to t = 3 on the half domain, 32 × 128 cells, with default settings and diagnostics at every step.
Times are wall times. Ours are the best of 7 with a warm kernel cache: from \`createSimulation\` to the last step, and for
the whole process, which also starts Node and loads the modules. Gerris's is that of its whole process, with the compiling
of its input's expressions, best of 2. Gerris runs \`examples/benchmarks/peers/hysing1.gfs\`;
it takes 575 steps, and gives a peak speed of 0.2409 and a centroid of 1.0810. The published values are 0.2417 and 1.0818.`,
  run() {
    const measured = gerrisSeconds();
    const gerris = measured ?? QUOTED_GERRIS_SECONDS;
    const peer = `Gerris ${figure(gerris, "s")}${measured ? "" : ", quoted from another machine"}`;
    // Extra certificates would be parsed at every start of Node, and nothing here needs them.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
    return backends().flatMap((backend): Row[] => {
      const results: Result[] = [];
      const launch = (): number =>
        results.push(JSON.parse(execute(process.execPath, [SCRIPT, backend], { env })) as Result);
      launch();
      const whole = bestOf(7, launch);
      const inside = Math.min(...results.map(({ seconds }) => seconds));
      const { steps, peakSpeed, centroid } = results[0];
      return [
        {
          name: `${backend}, set-up and run`,
          ours: figure(inside, "s"),
          peer,
          ratio: gerris / inside,
          target: TARGETS[backend],
        },
        { name: `${backend}, whole process`, ours: figure(whole, "s"), peer, ratio: gerris / whole },
        {
          name: `${backend}, result`,
          ours: `${steps} steps, speed ${peakSpeed.toFixed(4)}, centroid ${centroid.toFixed(4)}`,
        },
      ];
    });
  },
} satisfies Benchmark;
