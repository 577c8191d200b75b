import { openCase } from "@isofront/cli";
import { decode } from "fast-png";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, ROOT, vtkBytes } from "./support.js";

const POST = join(ROOT, "examples/cases/round-a-post.yaml");

async function run(set) {
  const outputDirectory = folderWith();
  const simulation = await openCase(POST, { set, outputDirectory, backend: "wasm" });
  await simulation.run();
  const diagnostics = simulation.diagnostics();
  await simulation.dispose();
  return { diagnostics, read: (name) => fs.readFileSync(join(outputDirectory, name)) };
}

const integers = (file, name) => [...new Int32Array(vtkBytes(file, name).buffer)];

it.each(["dg-level-set", "fem-level-set"])(
  "%s keeps a front whole as it meets a curved wall",
  async (type) => {
    const { diagnostics } = await run([
      `interface.type=${type}`,
      "interface.degree=1",
      "interface.shape.circle.center=[-0.72, 0]",
      "time.end=0.45",
      "output=[]",
    ]);
    expect([diagnostics.pieces, diagnostics.volume / (0.16 * Math.PI)]).toEqual([1, expect.closeTo(1, 1.4)]);
  },
);

it("draws a hole in grey, writes triangles for VTK, and refuses a probe in the hole", async () => {
  const { read } = await run([
    "time.end=0",
    "output=[{ type: png, size: 64, colourBar: false }, { type: vtk }]",
  ]);
  const { data } = decode(read("frame_0000.png"));
  const pixel = (x, y) => [...data.subarray(3 * (64 * y + x), 3 * (64 * y + x + 1))];
  expect([pixel(32, 16), pixel(13, 14), pixel(60, 16)]).toEqual([
    [208, 208, 208],
    [253, 231, 37],
    [68, 1, 84],
  ]);
  expect(new Set(integers(read("fields_0000.vtu"), "types"))).toEqual(new Set([5]));
  await expect(
    run(["output=[{ type: csv, probes: { p: { field: distance, at: [0, 0] } } }]"]),
  ).rejects.toThrow(/lies in no cell/);
});

it("lists for each polyhedron faces that close, in VTK's layout", async () => {
  const { read } = await run([
    "mesh={ type: voronoi, min: [0, 0, 0], max: [1, 1, 1], cells: [2, 2, 2] }",
    "interface={ type: inflow-level-set, shape: x - 0.4 }",
    "physics=[]",
    "time.end=0",
    "output=[{ type: vtk }]",
  ]);
  const [faces, ends] = ["faces", "faceoffsets"].map((name) => integers(read("fields_0000.vtu"), name));
  expect(ends).toHaveLength(16);
  ends.forEach((end, cell) => {
    const [count, ...rest] = faces.slice(ends[cell - 1] ?? 0, end);
    const loops = Array.from({ length: count }, () => rest.splice(0, rest[0] + 1).slice(1));
    const edges = loops.flatMap((loop) => loop.map((node, n) => [node, loop[(n + 1) % loop.length]]));
    expect(rest).toEqual([]);
    expect(edges.map(String).sort()).toEqual(edges.map((edge) => String(edge.toReversed())).sort());
  });
});
