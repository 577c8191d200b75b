import { launcher, secondsPerStep, type Run } from "../launch.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";
import { bubbleInCube, halfBubble, vortex } from "../problems.js";

const step = (seconds: number): string => figure(1000 * seconds, "ms a step");

function compared(name: string, run: Run, others: readonly { how: Partial<Run>; target: number }[]): Row[] {
  const [alone, ...together] = secondsPerStep(3, [run, ...others.map(({ how }) => ({ ...run, ...how }))]);
  return together.map(({ seconds }, n) => ({
    name: `${name}, 2 ${others[n].how.ranks ? "ranks" : "threads"}`,
    ours: step(seconds),
    peer: `one thread ${step(alone.seconds)}`,
    ratio: alone.seconds / seconds,
    target: others[n].target,
  }));
}

export default {
  title: "Two threads, and two ranks",
  method: `The flow is a bubble at a density ratio of 1000, over 13 steps. The transport is the single vortex with \`band: none\`, over
100. The small grids are those of the rising bubble, where a second thread must do no harm, within the noise. Each run is
launched three times, each step counts at its quickest, and the first three steps are left out. Ranks need MPICH.`,
  run() {
    const [[backend], threads] = [backends(), { threads: 2 }];
    const ranks = launcher() ? [{ how: { ranks: 2 }, target: 1.4 }] : [];
    return [
      ...compared("flow on 128³", { description: bubbleInCube(128), backend, steps: 13 }, [
        { how: threads, target: 1.5 },
        ...ranks,
      ]),
      ...compared("transport on 1024²", { description: vortex(1024), backend, steps: 100 }, [
        { how: threads, target: 1.5 },
      ]),
      ...[64, 128].flatMap((n) =>
        compared(`flow on ${n / 2} × ${2 * n}`, { description: halfBubble(1, n), backend, steps: 500 }, [
          { how: threads, target: 0.95 },
        ]),
      ),
    ];
  },
} satisfies Benchmark;
