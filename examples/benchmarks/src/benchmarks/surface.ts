import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { figure, type Benchmark, type Row } from "../measurement.js";

const CELLS = 128;
const TARGET_SECONDS = 15;

/** The corners of the 4n² triangles of a torus about the z axis, nine numbers to each. */
function torus(n: number, centre: readonly number[], radius: number, tube: number): Float32Array {
  const at = (i: number, j: number): number[] => {
    const [round, across] = [(Math.PI * (i % (2 * n))) / n, (2 * Math.PI * (j % n)) / n];
    const reach = radius + tube * Math.cos(across);
    return [reach * Math.cos(round), reach * Math.sin(round), tube * Math.sin(across)].map(
      (x, a) => x + centre[a],
    );
  };
  const corners = new Float32Array(36 * n * n);
  for (let i = 0; i < 2 * n; i++) {
    for (let j = 0; j < n; j++) {
      const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
      corners.set([...a, ...b, ...c, ...a, ...c, ...d], 18 * (i * n + j));
    }
  }
  return corners;
}

function binaryStl(
  bodies: readonly Float32Array[],
  isKept: (triangle: number) => boolean = () => true,
): Uint8Array {
  const bytes = new Uint8Array(84 + bodies.reduce((sum, { length }) => sum + (50 * length) / 9, 0));
  let count = 0;
  for (const { buffer, length } of bodies)
    for (let n = 0; n < length / 9; n++)
      if (isKept(n)) bytes.set(new Uint8Array(buffer, 36 * n, 36), 96 + 50 * count++);
  new DataView(bytes.buffer).setUint32(80, count, true);
  return bytes.subarray(0, 84 + 50 * count);
}

async function load(name: string, bytes: Uint8Array, exactVolume?: number): Promise<Row> {
  const started = performance.now();
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [0, 0, 0], max: [1, 1, 1], cells: [CELLS, CELLS, CELLS] }),
      interface: levelSet({ shape: { stl: "part.stl" } }),
      time: { end: 0 },
    },
    { readFile: () => Promise.resolve(bytes), onWarning: () => undefined },
  );
  const seconds = (performance.now() - started) / 1000;
  const { volume = 0, pieces } = simulation.diagnostics();
  await simulation.dispose();
  if (pieces !== 1 || Math.abs(volume / (exactVolume ?? volume) - 1) > 1e-3)
    throw new Error(`${name}: it has ${pieces} pieces and the volume ${volume}.`);
  return {
    name,
    ours: figure(seconds, "s"),
    peer: `${TARGET_SECONDS} s allowed`,
    ratio: TARGET_SECONDS / seconds,
    target: 1,
  };
}

export default {
  title: "A surface of a million triangles",
  method:
    "The time from the bytes of a binary STL file to a level set on 128³ cells that is ready to step. One run of each.",
  async run() {
    const ring = torus(500, [0.5, 0.5, 0.5], 0.3, 0.12);
    const volume = 2 * Math.PI ** 2 * 0.3 * 0.12 ** 2;
    const pair = [torus(354, [0.4, 0.5, 0.48], 0.25, 0.1), torus(354, [0.6, 0.5, 0.53], 0.25, 0.1)];
    return [
      await load("A closed torus", binaryStl([ring]), volume),
      await load(
        "The same with 1,000 holes",
        binaryStl([ring], (n) => n % 997 > 0),
        volume,
      ),
      await load("Two tori that overlap", binaryStl(pair)),
    ];
  },
} satisfies Benchmark;
