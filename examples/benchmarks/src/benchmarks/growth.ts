import { secondsPerStep } from "../launch.js";
import { backends, figure, type Benchmark } from "../measurement.js";
import { bubbleInCube } from "../problems.js";

const SIZES = [100, 216];

export default {
  title: "Ten times the cells",
  method: `A bubble at a density ratio of 1000 on 100³ and on 216³ cells, on one thread: steps 4 to 13, each at the quicker of two
launches. Memory is the peak resident size of the process.`,
  run() {
    const runs = SIZES.map((cells) => ({
      description: bubbleInCube(cells),
      backend: backends()[0],
      steps: 13,
    }));
    const [small, large] = secondsPerStep(2, runs).map(({ seconds, outcome }, n) => ({
      nanoseconds: (1e9 * seconds) / SIZES[n] ** 3,
      bytes: outcome.processBytes,
    }));
    return (["nanoseconds", "bytes"] as const).map((unit) => ({
      name: `216³, ${unit} per cell${unit === "bytes" ? "" : " and step"}`,
      ours: figure(large[unit], ""),
      peer: `100³ ${figure(small[unit], "")}`,
      ratio: small[unit] / large[unit],
      target: unit === "bytes" ? 1 : 0.714,
    }));
  },
} satisfies Benchmark;
