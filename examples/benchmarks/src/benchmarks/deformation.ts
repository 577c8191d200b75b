import type { Case } from "@isofront/kernel";
import { QUOTED_GERRIS_SECONDS, scaledSeconds } from "../gerris.js";
import { quickest } from "../launch.js";
import { figure, type Benchmark, type Row } from "../measurement.js";

const OPENVDB = { seconds: 68.6, loss: 24.4 };

/** Each with how many times faster than OpenVDB it should be, and the share of the volume that it may lose, in %. */
const ENTRIES = [
  {
    name: "level-set, band: 4, cfl: 1.2",
    entry: { type: "level-set", band: 4, cfl: 1.2 },
    speedUp: 10,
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

function deformation({ cfl, ...entry }: { type: string; cfl?: number }): Case {
  const velocity = [
    "2 * sin(pi*x)^2 * sin(2*pi*y) * sin(2*pi*z)",
    "-sin(2*pi*x) * sin(pi*y)^2 * sin(2*pi*z)",
    "-sin(2*pi*x) * sin(2*pi*y) * sin(pi*z)^2",
  ].map((u) => `${u} * cos(pi*t/3)`);
  return {
    mesh: { type: "grid", min: [0, 0, 0], max: [1, 1, 1], cells: [128, 128, 128] },
    interface: { ...entry, shape: { sphere: { center: [0.35, 0.35, 0.35], radius: 0.15 } } },
    physics: [{ type: "prescribed-motion", velocity }],
    time: { end: 3, cfl },
  };
}

export default {
  title: "Deformation of a sphere against OpenVDB",
  method: `LeVeque's deformation to t = 3 on 128³ cells, on one native thread: wall time of set-up and run, best of 2.
OpenVDB 10.0.1 (HJ-WENO5, TVD-RK3, single precision, a band of half-width 3, 824 steps) took ${OPENVDB.seconds} s and lost
${OPENVDB.loss}% on a machine where Gerris takes ${QUOTED_GERRIS_SECONDS} s for the rising bubble. That time is quoted, scaled by Gerris's in
this sitting. The ratio of a volume row is OpenVDB's loss over ours; the two-way level set's target is a loss of 3%.`,
  run() {
    const { seconds: peerSeconds, text } = scaledSeconds(OPENVDB.seconds);
    const peer = `OpenVDB ${text}`;
    return ENTRIES.flatMap(({ name, entry, speedUp, loss }): Row[] => {
      const { seconds, stepSeconds, first, last } = quickest(2, {
        description: deformation(entry),
        backend: "native",
      });
      const [steps, change] = [stepSeconds.length, 100 * (last.volume! / first.volume! - 1)];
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
