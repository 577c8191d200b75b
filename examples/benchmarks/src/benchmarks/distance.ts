import { signedDistance } from "@isofront/distance";
import { fileURLToPath } from "node:url";
import { bestOf, execute, figure, type Benchmark, type Row } from "../measurement.js";

const SCRIPT = fileURLToPath(new URL("../../peers/distance.py", import.meta.url));

interface Result {
  readonly seconds: number;
  readonly error: number;
}

/** With scikit-fmm's figures from another machine, for where it is not installed. */
const PROBLEMS = [
  { points: 2048, dimension: 2, quoted: { seconds: 2.58, error: 4.14e-5 } },
  { points: 192, dimension: 3, quoted: { seconds: 11.4, error: 6.67e-4 } },
];

function scikitFmm(points: number, dimension: number): Result | undefined {
  try {
    return JSON.parse(execute("/usr/bin/python3", [SCRIPT, `${points}`, `${dimension}`])) as Result;
  } catch {
    console.error("scikit-fmm does not run here. To time it, install Debian's python3-scikit-fmm.");
    return undefined;
  }
}

function ours(points: number, dimension: number): Result {
  const [cells, spacing] = [Array<number>(dimension).fill(points), 2 / (points - 1)];
  const squares = new Float64Array(points ** dimension).map((_, m) =>
    cells.reduce((sum, n, axis) => sum + ((Math.floor(m / n ** axis) % n) * spacing - 1) ** 2, 0),
  );
  const phi = squares.map((square) => square - 0.25);
  let distance: Float64Array = phi;
  const seconds = bestOf(2, () => (distance = signedDistance(phi, { cells, spacing })));
  return {
    seconds,
    error: distance.reduce((sum, d, m) => sum + Math.abs(d - (Math.sqrt(squares[m]) - 0.5)), 0) / phi.length,
  };
}

export default {
  title: "Signed distance against scikit-fmm",
  method: `The distance over the whole grid from φ = r² − 0.25 on [−1, 1], by \`signedDistance\` and by scikit-fmm's \`distance\` at
order 2, best of 2. The error is the mean difference from r − 0.5.`,
  run: () =>
    PROBLEMS.flatMap(({ points, dimension, quoted }): Row[] => {
      const measured = scikitFmm(points, dimension);
      const [peer, own] = [measured ?? quoted, ours(points, dimension)];
      const size = `${points}${dimension === 2 ? "²" : "³"}`;
      const theirs = (text: string): string =>
        `scikit-fmm ${text}${measured ? "" : ", quoted from another machine"}`;
      return [
        {
          name: `${size}, time`,
          ours: figure(own.seconds, "s"),
          peer: theirs(figure(peer.seconds, "s")),
          ratio: peer.seconds / own.seconds,
          target: 1.5,
        },
        {
          name: `${size}, mean error`,
          ours: own.error.toExponential(2),
          peer: theirs(peer.error.toExponential(2)),
          ratio: peer.error / own.error,
          target: 4,
        },
      ];
    }),
} satisfies Benchmark;
