import { main } from "@isofront/cli";
import fs from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { inject, vi } from "vitest";
import { parse } from "yaml";

export const ROOT = join(import.meta.dirname, "../../..");
export const BIN = join(ROOT, "packages/cli/bin/isofront.js");

/** A small, valid case. Tests name its lines by number. */
export const CASE = `parameters: { R: 0.2, D: 2*R }
mesh: { type: grid, min: [0, 0], max: [1, 1], cells: [16, 16] }
interface:
  type: level-set
  shape: { circle: { center: [D, 0.5], radius: R } }
physics:
  - type: navier-stokes
    inside: { density: 1, viscosity: 1e-2 }
    outside: { density: "2", viscosity: 0.01 }
    gravity: [0, -1]
time:
  end: 0.1
`;

/** A new folder outside the checkout, with some files by name. */
export function folderWith(files = {}) {
  const folder = fs.mkdtempSync(join(inject("scratch"), "folder-"));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(join(folder, name, ".."), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const caseFile = (content, name = "case.yaml") => join(folderWith({ [name]: content }), name);

/** Meshes are halved until they have no more cells than this, by dimension. */
const MOST_CELLS = [1000, 10_000, 40_000];

/** The `set` that makes the mesh of a case file small. */
export function shrunk(file) {
  let { cells } = parse(fs.readFileSync(file, "utf8")).mesh;
  if (!cells?.every(Number.isInteger)) return [];
  while (cells.reduce((count, n) => count * n) > MOST_CELLS[cells.length - 1])
    cells = cells.map((n) => Math.ceil(n / 2));
  return [`mesh.cells=[${cells}]`];
}

/** The bytes of an array in a VTK file: a header of sizes, and then compressed blocks. */
export function vtkBytes(file, name) {
  const text = new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(file.toString())[1];
  const count = Number(Buffer.from(text.slice(0, 12), "base64").readBigUInt64LE());
  const headerLength = 4 * Math.ceil((8 * (3 + count)) / 3);
  const [header, data] = [text.slice(0, headerLength), text.slice(headerLength)].map((part) =>
    Buffer.from(part, "base64"),
  );
  let at = 0;
  const block = (_, n) => inflateSync(data.subarray(at, (at += Number(header.readBigUInt64LE(8 * (3 + n))))));
  return Uint8Array.from(Buffer.concat(Array.from({ length: count }, block)));
}

/** Runs the command in this process. */
export async function isofront(...args) {
  const printed = { out: "", err: "" };
  const into = (key) => (text) => ((printed[key] += `${text}\n`), true);
  vi.spyOn(console, "log").mockImplementation(into("out"));
  vi.spyOn(console, "error").mockImplementation(into("err"));
  vi.spyOn(process.stderr, "write").mockImplementation(into("err"));
  const status = await main(args).finally(() => vi.restoreAllMocks());
  return { status, ...printed };
}
