import type { Case } from "@isofront/kernel";
import { secondsPerStep } from "../launch.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";
import { bubbleInCube, halfBubble } from "../problems.js";

/** A step with `extended` may take this many times one with `consistent`. */
const MOST_COST = 1.3;

function tank(cells: readonly number[]): Case {
  const physics = {
    type: "navier-stokes",
    inside: { density: 1000, viscosity: 1e-3 },
    outside: { density: 1.2, viscosity: 1.8e-5 },
    surfaceTension: 0.072,
    gravity: cells.map((_, a) => (a === 1 ? -9.81 : 0)),
  };
  return {
    mesh: { type: "grid", min: cells.map(() => 0), max: cells.map((n) => n / cells[0]), cells },
    interface: { type: "level-set", shape: "y - 0.3 - 0.01*cos(pi*x)" },
    physics: [physics],
    time: { end: 60 },
  };
}

const PROBLEMS = [
  { name: "tank, 80 × 50", description: tank([80, 50]), steps: 1000 },
  { name: "tank, 320 × 200", description: tank([320, 200]), steps: 150 },
  { name: "Hysing's case 2, 64 × 256", description: halfBubble(2, 128), steps: 500 },
  { name: "bubble, 96³", description: bubbleInCube(96), steps: 12 },
];

export default {
  title: "The cost of extended momentum",
  method: `The time of a step with the level set at a density ratio near 1000, best of 3. The default is \`extended\`, with
\`keepVolume\` and \`cancelNetTension\`. It stands against \`consistent\` without those two. A ratio of ${(1 / MOST_COST).toFixed(2)} means a step that is 30% longer.`,
  run: () =>
    PROBLEMS.map(({ name, description, steps }): Row => {
      const plain = {
        ...(description.physics![0] as { type: string }),
        momentum: "consistent",
        cancelNetTension: false,
      };
      const runs = [description, { ...description, physics: [plain] }].map((each) => ({
        description: each,
        steps,
        backend: backends()[0],
      }));
      const [extended, consistent] = secondsPerStep(3, runs).map(({ seconds }) => seconds);
      return {
        name,
        ours: figure(1000 * extended, "ms"),
        peer: `consistent ${figure(1000 * consistent, "ms")}`,
        ratio: consistent / extended,
        target: Number((1 / MOST_COST).toFixed(2)),
      };
    }),
} satisfies Benchmark;
