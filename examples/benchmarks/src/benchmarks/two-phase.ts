import { fileURLToPath } from "node:url";
import { gerrisSeconds, QUOTED_GERRIS_SECONDS } from "../gerris.js";
import { backends, execute, figure, type Benchmark, type Row } from "../measurement.js";

const SCRIPT = fileURLToPath(new URL("../water-and-air.js", import.meta.url));
/** Basilisk's VOF solver, on the machine on which Gerris took its quoted time. */
const BASILISK_SECONDS = 47.3;
const MOST_BYTES = 400;

type Result = Record<"seconds" | "steps" | "peakSpeed" | "centroid" | "fieldBytes" | "processBytes", number>;

const launch = (backend: string, size: string): Result =>
  JSON.parse(execute(process.execPath, [SCRIPT, backend, size])) as Result;

export default {
  title: "A density ratio of 1000, against Basilisk",
  method: `Hysing's case 2 to t = 3 on the half domain, 64 × 256 cells, with default settings, one thread and diagnostics at
every step: the wall time of set-up and run, best of 3. Basilisk's time is quoted, and scaled by the time that Gerris takes
here over its quoted one. It takes 589 steps, and gives a first peak speed of 0.2512 and a centroid of 1.1124; the published
values are 0.2502 and 1.1377. The memory is the peak resident size of the whole process, Node included, over 20 steps of a
bubble on 128³ cells.`,
  run() {
    const basilisk = (BASILISK_SECONDS * (gerrisSeconds() ?? QUOTED_GERRIS_SECONDS)) / QUOTED_GERRIS_SECONDS;
    const timed = backends().flatMap((backend): Row[] => {
      const results = [0, 1, 2].map(() => launch(backend, "skirted"));
      const seconds = Math.min(...results.map((each) => each.seconds));
      const [{ steps, peakSpeed, centroid }] = results;
      return [
        {
          name: backend,
          ours: figure(seconds, "s"),
          peer: `Basilisk ${figure(basilisk, "s")}, quoted`,
          ratio: basilisk / seconds,
          target: backend === "native" ? 5 : undefined,
        },
        {
          name: `${backend}, result`,
          ours: `${steps} steps, speed ${peakSpeed.toFixed(4)}, centroid ${centroid.toFixed(4)}`,
        },
      ];
    });
    const { fieldBytes, processBytes } = launch(backends()[0], "large");
    return [
      ...timed,
      {
        name: "128³, resident",
        ours: figure(processBytes, "bytes per cell"),
        peer: `a budget of ${MOST_BYTES}`,
        ratio: MOST_BYTES / processBytes,
        target: 1,
      },
      { name: "128³, allocated for fields", ours: figure(fieldBytes, "bytes per cell") },
    ];
  },
} satisfies Benchmark;
