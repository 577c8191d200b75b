import { fileURLToPath } from "node:url";
import { gerrisSeconds, QUOTED_GERRIS_SECONDS } from "../gerris.js";
import { execute, figure, type Benchmark, type Row } from "../measurement.js";

const SCRIPT = fileURLToPath(new URL("../deforming-sphere.js", import.meta.url));
const OPENVDB = { seconds: 68.6, loss: 24.4 };

/** Each with how many times faster than OpenVDB it should be, and the share of the volume that it may lose, in %. */
const ENTRIES = [
  {
    name: "level-set, band: 4, cfl: 1.2",
    entry: { type: "level-set", band: 4, cfl: 1.2 },
    speedUp: 5,
    loss: OPENVDB.loss,
  },
  { name: "level-set, defaults", entry: { type: "level-set" }, speedUp: undefined, loss: OPENVDB.loss },
  {
    name: "two-way-level-set, reinitialise: never",
    entry: { type: "two-way-level-set", reinitialise: "never" },
    speedUp: 1,
    loss: 3,
  },
];

interface Result {
  seconds: number;
  steps: number;
  change: number;
}

export default {
  title: "Deformation of a sphere against OpenVDB",
  method: `LeVeque's deformation to t = 3 on 128³ cells, on one native thread: wall time of set-up and run, best of 2.
OpenVDB 10.0.1 (HJ-WENO5, TVD-RK3, single precision, a band of half-width 3, 824 steps) took ${OPENVDB.seconds} s and lost
${OPENVDB.loss}% on a machine where Gerris takes ${QUOTED_GERRIS_SECONDS} s for the rising bubble. That time is quoted, scaled by Gerris's in
this sitting. The ratio of a volume row is OpenVDB's loss over ours; the two-way level set's target is a loss of 3%.`,
  run() {
    const gerris = gerrisSeconds();
    const peerSeconds = (OPENVDB.seconds * (gerris ?? QUOTED_GERRIS_SECONDS)) / QUOTED_GERRIS_SECONDS;
    const peer = `OpenVDB ${figure(peerSeconds, "s")}, quoted and ${gerris ? "" : "not "}scaled`;
    return ENTRIES.flatMap(({ name, entry, speedUp, loss }): Row[] => {
      const results = [0, 1].map(
        () => JSON.parse(execute(process.execPath, [SCRIPT, JSON.stringify(entry)])) as Result,
      );
      const seconds = Math.min(...results.map((result) => result.seconds));
      const { steps, change } = results[0];
      return [
        {
          name: `${name}: time`,
          ours: `${figure(seconds, "s")}, ${steps} steps`,
          peer,
          ratio: peerSeconds / seconds,
          target: speedUp,
        },
        {
          name: `${name}: volume`,
          ours: `${figure(change, "")}%`,
          peer: `OpenVDB -${OPENVDB.loss}%, quoted`,
          ratio: OPENVDB.loss / Math.abs(change),
          target: Math.ceil((100 * OPENVDB.loss) / loss) / 100,
        },
      ];
    });
  },
} satisfies Benchmark;
