/** Every parser that is ours is given damaged copies of good input. It must read them, or refuse them in words, and soon. */
import { CaseDocument, Refusal } from "@isofront/case-file";
import { checksum, decodeCheckpoint, encodeCheckpoint } from "@isofront/checkpoint";
import { caseEnvironment } from "@isofront/cli";
import { Expression } from "@isofront/expression";
import { createSimulation, InputError } from "@isofront/kernel";
import fc from "fast-check";
import { encode } from "fast-png";
import fs from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { asciiStl, binaryStl, cube, npy } from "../../geometry/test/support.js";
import { CASE, ROOT } from "./support.js";

const WORDS = [...',;"\n\t -.e#/\\()[]{}:&*!0', "\n\n", "9", "1e308", "99999999999", "nan", "-1", "\0", "ÿ"];
const edit = fc.record({
  place: fc.nat(),
  cut: fc.oneof(fc.nat(4), fc.nat(200)),
  added: fc.oneof(fc.constantFrom(...WORDS), fc.uint8Array({ maxLength: 4 }), fc.nat(300)),
  keepsLength: fc.boolean(),
});

/** A number stands for a copy of so many bytes from before the place. */
function applied(bytes, { place, cut, added, keepsLength }) {
  const at = place % (bytes.length + 1);
  const put = typeof added === "number" ? bytes.subarray(Math.max(0, at - added), at) : Buffer.from(added);
  return Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + (keepsLength ? put.length : cut))]);
}

async function start(bytes, description) {
  const environment = { ...caseEnvironment(), backend: "wasm", readFile: async () => bytes, onWarning() {} };
  const simulation = await createSimulation({ time: { end: 0 }, ...description }, environment);
  simulation.diagnostics();
  await simulation.dispose();
}

const asShape = (form, dimension) => (bytes) => {
  const each = (value) => Array(dimension).fill(value);
  const mesh = { type: "grid", min: each(0), max: each(1), cells: each(6) };
  return start(bytes, { mesh, interface: { type: "level-set", shape: { [form]: "file" } } });
};
const asMesh = (bytes) => start(bytes, { mesh: { type: "gmsh", file: "file" } });
const msh = (name) => fs.readFileSync(join(ROOT, `plugins/meshes/unstructured/test/fixtures/${name}.msh`));

/** Checksums are made to fit again, so that the damage reaches what lies behind them. */
function resealedPng(bytes) {
  const copy = Buffer.from(bytes);
  for (
    let at = 8, end;
    at + 12 <= copy.length && (end = at + 8 + copy.readUInt32BE(at)) + 4 <= copy.length;
    at = end + 4
  )
    copy.writeUInt32BE(checksum(copy.subarray(at + 4, end)), end);
  return copy;
}

function resealedCheckpoint(bytes) {
  const copy = Buffer.from(bytes);
  if (copy.length > 4) copy.writeUInt32LE(checksum(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

const boxes = [...cube(0.2, 0.6), ...cube(0.4, 0.8)];
const obj =
  "v .2 .2 .2\nv .9 .2 .2\nv .9 .9 .2\nv .2 .9 .2\nv .5 .5 .9\nf 4 3 2 1\nf 1/1 2/2 5/3\nf 2 3 -1\nf 3 4 5\nf 4 1 5\n";
const spot = Array.from({ length: 36 }, (_, n) => Math.hypot((n % 6) - 2.5, Math.floor(n / 6) - 2.5) - 2);
const picture = encode({
  width: 6,
  height: 6,
  channels: 1,
  data: Uint8Array.from(spot, (value) => 255 * (value > 0)),
});
const state = {
  time: 1,
  steps: 2,
  components: { a: { fields: { f: Float64Array.of(1, 2) }, values: { n: 4, s: "text" } } },
};

const PARSERS = [
  ["a case", CASE, (bytes) => new CaseDocument(bytes.toString(), "file").content(), 300],
  [
    "--set",
    "physics[0].gravity=[0, {a: 1}]",
    (bytes) => new CaseDocument(CASE, "file").set(bytes.toString()),
    200,
  ],
  [
    "a formula",
    "x < 1 && !y ? -hypot(x, 2e-1)^2 : max(t, pi/3)",
    (bytes) => Expression.parse(bytes.toString()).at([1, 2]),
    1000,
  ],
  [
    "a checkpoint",
    Buffer.concat([...encodeCheckpoint({ snapshot: state })]),
    (bytes) => decodeCheckpoint(resealedCheckpoint(bytes)),
    1000,
  ],
  [
    "CSV",
    'title\nname;x;y\n"a\nb";0,1;0,2\nc;0,9;0,2\nd;0,5;0,8\ne;0,1;0,2\n\nf;,4;,3\ng;,6;,3\nh;,5;,5\ni;,4;,3\n',
    asShape("polygon", 2),
    200,
  ],
  [
    "an airfoil",
    "NACA 0080\n4. 4.\n\n0 .5\n.2 .8\n.6 .8\n1 .5\n\n0 .5\n.2 .1\n.6 .1\n1 .5\nnotes\n",
    asShape("polygon", 2),
    300,
  ],
  ["text STL", asciiStl(boxes), asShape("stl", 3), 150],
  ["binary STL", binaryStl(boxes), asShape("stl", 3), 150],
  ["gzip", gzipSync(obj), asShape("obj", 3), 200],
  ["OBJ", obj, asShape("obj", 3), 200],
  ["PNG", picture, (bytes) => asShape("png", 2)(resealedPng(bytes)), 300],
  ["npy", npy(Float64Array.from(spot), [6, 6]), asShape("npy", 2), 300],
  ["text MSH", msh("plate-41"), asMesh, 200],
  ["binary MSH", msh("plate-22-binary"), asMesh, 200],
];

describe("[long] damaged input gives no stack trace, hang or runaway memory", () => {
  it.each(PARSERS)("in %s", async (_, sample, read, runs) => {
    await read(Buffer.from(sample));
    let refusals = 0;
    const survives = async (edits) => {
      const [time, memory] = [process.cpuUsage(), process.memoryUsage.rss()];
      try {
        await read(edits.reduce(applied, Buffer.from(sample)));
      } catch (error) {
        if (!(error instanceof InputError || error instanceof Refusal)) throw error;
        refusals++;
      }
      expect(process.cpuUsage(time).user).toBeLessThan(3e6);
      expect(process.memoryUsage.rss() - memory).toBeLessThan(3e8);
    };
    const more = Number(process.env.FUZZ ?? 1);
    await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), survives), {
      seed: more,
      numRuns: more * runs,
    });
    expect(refusals).toBeGreaterThan(runs / 10);
  });
});

describe("a small file that unpacks to too much is refused before it has", () => {
  it("in gzip", async () => {
    const bomb = gzipSync(Buffer.alloc(1e6), { level: 0 });
    bomb.writeUInt32LE(5e8, bomb.length - 4);
    await expect(asShape("stl", 3)(bomb)).rejects.toThrow(/unpacked, a file of geometry may have 400 MB/);
  });

  it("in PNG", async () => {
    const data = deflateSync(Buffer.alloc(1e7));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(data.length);
    const bomb = Buffer.concat([
      picture.subarray(0, 33),
      length,
      Buffer.from("IDAT"),
      data,
      Buffer.alloc(4),
      picture.subarray(-12),
    ]);
    await expect(asShape("png", 2)(bomb)).rejects.toThrow(/more data than pixels/);
  });
});
