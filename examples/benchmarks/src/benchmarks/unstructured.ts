import { characteristicLevelSet, flowToDistance } from "@isofront/finite-volume";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { gmsh, UNSTRUCTURED, valuesAt, voronoi } from "@isofront/unstructured";
import { setTimeout } from "node:timers/promises";
import v8 from "node:v8";
import vm from "node:vm";
import { bestOf, figure, type Benchmark } from "../measurement.js";

/** An ASCII file of MSH 4.1: the unit square in n × n split squares. */
function squareFile(n: number): Buffer {
  const [nodes, cells] = [(n + 1) ** 2, 2 * n * n];
  const lines = (count: number, line: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => line(index)).join("\n");
  const triangle = (cell: number): string => {
    const low = (cell >> 1) + Math.floor((cell >> 1) / n) + 1;
    return `${cell + 1} ${low} ${cell % 2 ? `${low + n + 2} ${low + n + 1}` : `${low + 1} ${low + n + 2}`}`;
  };
  return Buffer.from(
    [
      `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 ${nodes} 1 ${nodes}\n2 1 0 ${nodes}`,
      lines(nodes, (node) => `${node + 1}`),
      lines(nodes, (node) => `${(node % (n + 1)) / n} ${Math.floor(node / (n + 1)) / n} 0`),
      `$EndNodes\n$Elements\n1 ${cells} 1 ${cells}\n2 1 2 ${cells}`,
      lines(cells, triangle),
      "$EndElements\n",
    ].join("\n"),
  );
}

/** The bytes of the typed arrays that are in use. They are freed a little after a collection. */
async function settledBytes(): Promise<number> {
  v8.setFlagsFromString("--expose-gc");
  for (let round = 0; round < 2; round++) {
    (vm.runInNewContext("gc") as () => void)();
    await setTimeout(200);
  }
  return process.memoryUsage().arrayBuffers;
}

/** The seconds to load a file, and the seconds per step and the bytes for each of its triangles. */
async function costs(file: Buffer): Promise<{ load: number; step: number; bytes: number }> {
  const [mesh, environment] = [gmsh({ file: "square.msh" }), { readFile: () => Promise.resolve(file) }];
  const started = performance.now();
  await (await createSimulation({ mesh, time: { end: 0 } }, environment)).dispose();
  const load = (performance.now() - started) / 1000;
  const simulation = await createSimulation(
    {
      mesh,
      interface: characteristicLevelSet({ shape: "hypot(x - 0.5, y - 0.7) - 0.2" }),
      physics: [prescribedMotion({ velocity: ["0.5 - y", "x - 0.5"], normalSpeed: 0.1 })],
      time: { end: 1 },
    },
    environment,
  );
  const step = bestOf(10, () => simulation.step());
  const [{ cellCount }, bytes] = [simulation.mesh, await settledBytes()];
  await simulation.dispose();
  return { load, step: step / cellCount, bytes: bytes / cellCount };
}

/** The seconds for the distance from a sphere to spread through 13³ bricks of polyhedra, in semi-implicit and in explicit steps. */
async function distanceSeconds(): Promise<number[]> {
  const box = { min: [-0.05, -0.05, -0.05], max: [0.05, 0.05, 0.05], cells: [13, 13, 13] };
  const simulation = await createSimulation({ mesh: voronoi(box), time: { end: 0 } });
  const mesh = simulation.get(UNSTRUCTURED);
  const phi = mesh.field("phi");
  const half = valuesAt(
    mesh,
    "cells",
    { variesInTime: false, at: (point) => Math.hypot(...point) / 2 - 0.01 },
    0,
  );
  const flows = [
    { stepping: "semi-implicit", step: 3e-3 },
    { stepping: "explicit", step: 1e-3 },
  ] as const;
  const seconds = flows.map((flow) =>
    bestOf(3, () => {
      phi.values.set(half);
      flowToDistance(mesh, phi, { ...flow, duration: 0.3 });
    }),
  );
  await simulation.dispose();
  return seconds;
}

export default {
  title: "Unstructured meshes",
  method: `A square of 100,352 and of 999,698 triangles, as an ASCII file of MSH 4.1 in memory. Loading makes the whole mesh, with
its faces and volumes; it is compared with splitting the text and turning each word into a number. A step is one of
\`characteristic-level-set\` with a velocity and a normal speed, best of 10. Memory is that of all typed arrays, after a collection.
The last row is the bidirectional flow of \`ibg-large-step\` with Δt = 0.003, against explicit steps of 0.001; its authors found 5.3×.`,
  async run() {
    const results = [];
    let reading = 0;
    for (const n of [224, 707]) {
      const file = squareFile(n);
      reading = bestOf(1, () => file.toString("latin1").split(/\s+/).map(Number));
      const before = await settledBytes();
      const { bytes, ...times } = await costs(file);
      results.push({ ...times, bytes: bytes - before / (2 * n * n) });
    }
    const [small, large] = results;
    const [implicit, explicit] = await distanceSeconds();
    return [
      {
        name: "loading a million triangles",
        ours: figure(large.load, "s"),
        peer: `its numbers ${figure(reading, "s")}`,
        ratio: reading / large.load,
        target: 0.1,
      },
      {
        name: "step, per triangle of a million",
        ours: figure(1e9 * large.step, "ns"),
        peer: `of 100,000 ${figure(1e9 * small.step, "ns")}`,
        ratio: small.step / large.step,
        target: 0.67,
      },
      {
        name: "memory, per triangle of a million",
        ours: figure(large.bytes, "B"),
        peer: `of 100,000 ${figure(small.bytes, "B")}`,
        ratio: small.bytes / large.bytes,
        target: 0.67,
      },
      {
        name: "distance on polyhedra, semi-implicit",
        ours: figure(implicit, "s"),
        peer: `explicit ${figure(explicit, "s")}`,
        ratio: explicit / implicit,
      },
    ];
  },
} satisfies Benchmark;
