import { scaledSeconds } from "../gerris.js";
import { launch, quickest } from "../launch.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";
import { bubbleInCube, halfBubble } from "../problems.js";

/** Basilisk's VOF solver, on the machine on which Gerris took its quoted time. */
const BASILISK_SECONDS = 47.3;
const MOST_BYTES = 400;

export default {
  title: "A density ratio of 1000, against Basilisk",
  method: `Hysing's case 2 to t = 3 on the half domain, 64 × 256 cells, with default settings, one thread and diagnostics at
every step: the wall time of set-up and run, best of 3. Basilisk's time is quoted, and scaled by the time that Gerris takes
here over its quoted one. It takes 589 steps, and gives a first peak speed of 0.2512 and a centroid of 1.1124; the published
values are 0.2502 and 1.1377. The memory is the peak resident size of the whole process, Node included, over 20 steps of a
bubble on 128³ cells.`,
  run() {
    const [basilisk, follows] = [scaledSeconds(BASILISK_SECONDS), "meanVelocityY"];
    const timed = backends().flatMap((backend): Row[] => {
      const { seconds, history, last } = quickest(3, { description: halfBubble(2, 128), backend, follows });
      const peakSpeed = Math.max(...history.map(([time, speed]) => (time < 1.2 ? speed : 0)));
      return [
        {
          name: backend,
          ours: figure(seconds, "s"),
          peer: `Basilisk ${basilisk.text}`,
          ratio: basilisk.seconds / seconds,
          target: backend === "native" ? 8 : undefined,
        },
        {
          name: `${backend}, result`,
          ours: `${history.length} steps, speed ${peakSpeed.toFixed(4)}, centroid ${last.centroidY!.toFixed(4)}`,
        },
      ];
    });
    const memory = [undefined, { type: "volume-of-fluid" }].flatMap((front): Row[] => {
      const large = launch({
        description: bubbleInCube(128, front),
        backend: backends()[0],
        steps: 20,
        follows,
      });
      const name = front ? `128³, ${front.type}` : "128³";
      return [
        {
          name: `${name}, resident`,
          ours: figure(large.processBytes, "bytes per cell"),
          peer: `a budget of ${MOST_BYTES}`,
          ratio: MOST_BYTES / large.processBytes,
          target: 1,
        },
        { name: `${name}, allocated for fields`, ours: figure(large.fieldBytes, "bytes per cell") },
      ];
    });
    return [...timed, ...memory];
  },
} satisfies Benchmark;
