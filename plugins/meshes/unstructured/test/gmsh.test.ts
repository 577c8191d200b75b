import { InputError } from "@isofront/kernel";
import { gmsh, readGmsh, UnstructuredMesh } from "@isofront/unstructured";
import fs from "node:fs";
import { expect, it } from "vitest";
import { boundaryAreas, expectClosed, meshOf, total } from "./support.js";

const fixture = (name) => fs.readFileSync(new URL(`fixtures/${name}.msh`, import.meta.url));
const read = (content) => new UnstructuredMesh(readGmsh(Buffer.from(content)));
const PLATES = ["plate-22", "plate-22-binary", "plate-41", "plate-41-binary"];

/** A file of version 2.2. */
const listing = (nodes, elements) =>
  [
    "$MeshFormat",
    "2.2 0 8",
    "$EndMeshFormat",
    "$Nodes",
    nodes.length,
    ...nodes,
    "$EndNodes",
    "$Elements",
    elements.length,
    ...elements,
    "$EndElements",
    "",
  ].join("\n");
const NODES = ["7 0 0 0", "900000000 1 0 0", "12 1e0 1 0", "3 0 1 0", "40 2 0 0"];

it.each(PLATES)("reads %s, with its hole and its boundaries", (name) => {
  const mesh = read(fixture(name));
  expect(mesh.cellCount).toBe(read(fixture("plate-41")).cellCount);
  expect(total(mesh.volumes)).toBeCloseTo(0.96, 12);
  expect(boundaryAreas(mesh)).toEqual({ inlet: 1, "the hole": 0.8, 70: 1, boundary: 2 });
  expect([mesh.contains([0.5, 0.5]), mesh.contains([0.2, 0.5]), mesh.contains([1, 1])]).toEqual([
    false,
    true,
    true,
  ]);
  expectClosed(mesh);
});

it.each(["cube-22", "cube-41-binary"])("reads %s", (name) => {
  const mesh = read(fixture(name));
  expect(total(mesh.volumes)).toBeCloseTo(1, 12);
  expect(boundaryAreas(mesh)).toEqual({ floor: 1, boundary: 5 });
  expectClosed(mesh);
});

it("takes gaps in the node numbers, unused nodes and mixed orientations", () => {
  const mesh = read(listing(NODES, ["1 2 0 7 900000000 12", "2 2 0 7 3 12"]));
  expect([mesh.nodeCount, mesh.faceCount, ...mesh.volumes]).toEqual([4, 5, 0.5, 0.5]);
});

it("reads text as Windows saves it", () => {
  const text = "\ufeff" + fixture("plate-41").toString().replaceAll("\n", "\r\n");
  for (const encoding of ["utf8", "utf16le"])
    expect(read(Buffer.from(text, encoding)).points).toEqual(read(fixture("plate-41")).points);
});

it.each(PLATES)("refuses %s wherever it is cut", (name) => {
  const bytes = fixture(name);
  for (let length = 20; length < bytes.length - 1; length += 7)
    expect(() => read(bytes.subarray(0, length))).toThrow(/cut short/);
  expect(() => read(bytes.subarray(0, -30))).toThrow(/cut short, in or just after element \d+/);
});

it("answers a damaged byte with a mesh or an InputError", () => {
  for (const name of PLATES) {
    for (let at = 0; at < fixture(name).length; at += 11) {
      const bytes = fixture(name);
      bytes[at] = (at * 37) % 256;
      try {
        read(bytes);
      } catch (error) {
        expect(error, `${name}, byte ${at}`).toBeInstanceOf(InputError);
      }
    }
  }
});

it.each([
  [fixture("quadrangles"), /element \d+ is a quadrangle.*without Recombine/],
  [fixture("second-order"), /element \d+ is of a higher order.*-order 1/],
  [
    listing(NODES, ["1 2 0 7 12 3", "58 2 0 7 900000000 40"]),
    /element 58 is flat: its corners are \(0, 0\), \(1, 0\), \(2, 0\)/,
  ],
  [listing(NODES, ["5 2 0 7 12 99"]), /element 5 uses node 99, which the file lacks/],
  [
    listing(NODES, ["5 2 0 7 900000000 12", "6 2 0 7 900000000 3"]),
    /element 5, at \(0, 0\), overlaps element 6/,
  ],
  [listing(["1 0 0 0", "2 1 0 0", "3 0 1 1"], ["9 2 0 1 2 3"]), /element 9 leaves the plane/],
  [listing(["1 0 0 0", "2 1,5 0 0"], []), /in or just after node 2; got "1,5" on line 7/],
  [listing(NODES, ["1 1 0 7 12"]), /no triangles or tetrahedra/],
  ["$MeshFormat\n4 0 8\n$EndMeshFormat\n", /version 4. Save it with -format msh41/],
  ["Point(1) = {0, 0, 0};\n", /run gmsh -2/],
  ["", /it is empty/],
  [listing(NODES, []).replaceAll("\n", "\r"), /carriage return alone/],
])("says what is wrong with a file (%#)", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it("scales a file that a case names, and names it in a refusal", async () => {
  const readFile = async (name) => fixture(name);
  expect((await meshOf(gmsh({ file: "plate-41", scale: 0.001 }), { readFile })).bounds.max).toEqual([
    0.001, 0.001,
  ]);
  await expect(meshOf(gmsh({ file: "quadrangles" }), { readFile })).rejects.toThrow(
    /^mesh.file: quadrangles: element/,
  );
});

it.each([
  ["side by side", 1, /seam of 2 faces runs through \(1, 0.5\).*BooleanFragments/],
  ["laid over each other", 0.4, /seam of 2 faces runs through \(1, 0.5\) and \(0.4, 0.5\)/],
])("refuses two squares that are %s and not fused", async (_, shift, message) => {
  const nodes = [0, shift]
    .flatMap((x) => [`${x} 0`, `${x + 1} 0`, `${x + 1} 1`, `${x} 1`])
    .map((xy, n) => `${n + 1} ${xy} 0`);
  const cells = ["1 2 3", "1 3 4", "5 6 7", "5 7 8"].map((corners, n) => `${n + 1} 2 0 ${corners}`);
  const readFile = async () => Buffer.from(listing(nodes, cells));
  await expect(meshOf(gmsh({ file: "a.msh" }), { readFile })).rejects.toThrow(message);
  expect((await meshOf(gmsh({ file: "a.msh", thinWalls: ["boundary"] }), { readFile })).cellCount).toBe(4);
});
