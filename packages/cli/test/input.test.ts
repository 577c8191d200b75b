import { caseEnvironment, openCase } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";
import { SOLVER_EFFORT } from "@isofront/navier-stokes";
import fc from "fast-check";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { CASE, caseFile, folderWith, isofront } from "./support.js";

async function afterTwoSteps(file) {
  const simulation = await openCase(file, { set: ["output=[]"] });
  simulation.step();
  while (!simulation.finished && simulation.steps < 2) simulation.step();
  const result = simulation.diagnostics();
  await simulation.dispose();
  return result;
}

describe("a case gives the clean file's result", async () => {
  const clean = `${CASE.replace("gravity:", "boundaries: { xmin: slip, ymin: { type: wall, velocity: [1, 0] } }\n    gravity:")}  integrator: rk4\n`;
  const expected = await afterTwoSteps(caseFile(clean));
  const utf16 = Buffer.from(`\ufeff${clean}`, "utf16le");
  it.each([
    [
      "as JSON that names its schema",
      JSON.stringify({ $schema: "./schema.json", ...parse(clean) }, null, "\t"),
    ],
    ["with no-break spaces", clean.replaceAll(": ", ":\u00a0")],
    ["with a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", utf16],
    ["in big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["with a Latin-1 comment", Buffer.from(`# 20 °C\n${clean}`, "latin1")],
    ["with accents in a name", clean.replace(/\bR\b/g, "Größe")],
    [
      "with types in other letter case",
      clean.replace(/grid|level-set|navier-stokes|rk4|slip|wall/g, (name) => name.toUpperCase()),
    ],
    ["with quoted numbers", clean.replace("[16, 16]", `["16", '16']`).replace("0.1", '"1e-1"')],
  ])("%s", async (_, content) => expect(await afterTwoSteps(caseFile(content))).toEqual(expected));
});

it("reads a polygon as a spreadsheet saves it, from a path with accents and spaces", async () => {
  const withPolygon = (polygon) => CASE.replace(/\{ circle.*/, `{ polygon: ${polygon} }`);
  const sheet = "\ufeffForme mesurée\r\n\r\nx;y\r\n0,25;0,25\r\n\r\n0,75;0,3\r\n0,5;0,8\r\n;\r\n";
  const folder = folderWith({
    "études/cas n°1.yaml": withPolygon("données/forme é.csv"),
    "études/données/forme é.csv": Buffer.from(sheet, "utf16le"),
  });
  expect(await afterTwoSteps(join(folder, "études/cas n°1.yaml"))).toEqual(
    await afterTwoSteps(caseFile(withPolygon("[[0.25, 0.25], [0.75, 0.3], [0.5, 0.8]]"))),
  );
});

it.each([
  [
    "a misspelt name from a list",
    "gravity",
    "boundaries: { xmin: slipp }\n    gravity",
    /Did you mean "slip"\?/,
  ],
  ["a decimal comma", "end: 0.1", "end: 0,1", /Decimals take a point/],
  ["a name from JavaScript", "2*R", "process.exit(1)", /unknown name "process"/],
  ["a name that every object has", "2*R", "toString(1)", /unknown function "toString"/],
])("names the cause of %s", async (_, from, to, message) => {
  expect(await isofront("check", caseFile(CASE.replace(from, to)))).toMatchObject({
    status: 2,
    err: expect.stringMatching(message),
  });
});

const aliases = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
const box = (n) =>
  CASE.replace(/min: .*/, `min: [0, 0, 0], max: [1, 1, 1], cells: [${n}, ${n}, ${n}] }`)
    .replace("0.5]", "0.5, 0.5]")
    .replace("-1]", "-1, 0]");
it.each([
  ["a large file", `${CASE}#${"x".repeat(5e6)}`, /may have 5 MB/],
  ["deep brackets", `a: ${"[".repeat(2e6)}`, /:1: a case may be nested 64 levels/],
  ["deep lists", `a:\n${"- ".repeat(1e6)}1`, /:2: a case may be nested 64 levels/],
  ["deep maps", Array.from({ length: 3000 }, (_, n) => `${" ".repeat(n)}a:`).join("\n"), /nested 64 levels/],
  ["aliases of aliases", ["a0: &a0 [1]", ...aliases].join("\n"), /aliases may repeat a value 100 times/],
  ["a deep formula", CASE.replace("2*R", `${"(".repeat(5000)}1${")".repeat(5000)}`), /120 levels of nesting/],
  ["a long formula", CASE.replace("2*R", "1+".repeat(50_000)), /50000 characters/],
  ["a mesh whose fields do not all fit", box(400), /the fields need about 1\d\.\d GiB/],
  ["a mesh of which no field fits", box(100_000), /the fields need at least .* GiB/],
  ["a long, thin mesh", CASE.replace("[16, 16]", "[16000000, 16000000]"), /the fields need at least .* GiB/],
])("refuses %s within a second of work, and with little memory", async (_, content, message) => {
  const file = caseFile(content);
  const [before, memory] = [process.cpuUsage(), process.memoryUsage.rss()];
  expect(await isofront("check", file)).toMatchObject({ status: 2, err: expect.stringMatching(message) });
  // Processor time, since the clock also counts what else the machine is doing.
  expect(process.cpuUsage(before).user).toBeLessThan(1e6);
  expect(process.memoryUsage.rss() - memory).toBeLessThan(150e6);
});

it("refuses fields that the machine cannot hold, before it touches them", async () => {
  const memory = process.memoryUsage.rss();
  await expect(createSimulation(parse(box(160)), { ...caseEnvironment(), memory: 2 ** 28 })).rejects.toThrow(
    /^mesh: the fields need \d\.\d+ GiB, and there are 0.25 GiB/,
  );
  expect(process.memoryUsage.rss() - memory).toBeLessThan(100e6);
});

it("answers a mangled case or --set with a result or a refusal, never a crash [long]", async () => {
  const scraps = [
    ..."[]{}:,-#&*!|>'\"\n\t ?%@",
    "null",
    "~",
    ".inf",
    "-1",
    "0",
    "1e999",
    "__proto__",
    "<<: ",
    "é",
    "\0",
    "[]",
    "{}",
  ];
  const edits = fc.array(fc.tuple(fc.nat(CASE.length), fc.nat(6), fc.constantFrom(...scraps)), {
    minLength: 1,
    maxLength: 2,
  });
  const keys = [
    "mesh",
    "physics",
    "0",
    "1",
    "time",
    "type",
    "inside",
    "output",
    "parameters",
    "__proto__",
    "plugins",
    "",
  ];
  const change = fc.tuple(
    fc.array(fc.constantFrom(...keys), { maxLength: 3 }),
    fc.constantFrom("", ...scraps),
  );
  const file = caseFile("");
  const answers = async (text, ...more) => {
    fs.writeFileSync(file, text);
    const { status, err } = await isofront("check", file, ...more);
    expect([0, 2], err).toContain(status);
  };
  const edited = (list) =>
    list.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), CASE);
  await fc.assert(
    fc.asyncProperty(edits, (list) => answers(edited(list))),
    { seed: 1, numRuns: 300 },
  );
  await fc.assert(
    fc.asyncProperty(change, ([path, value]) => answers(CASE, "--set", `${path.join(".")}=${value}`)),
    { seed: 1, numRuns: 300 },
  );
});

it.each([32, 50])("writes frames at exactly each 0.1 s, in a 0.1 m box of %i² cells", async (n) => {
  const file = caseFile(`mesh: { type: grid, min: [0, 0], max: [0.1, 0.1], cells: [${n}, ${n}] }
interface: { type: level-set, shape: { circle: { center: [0.02, 0.05], radius: 0.012 } } }
physics: [{ type: prescribed-motion, velocity: [0.03, 0] }]
time: { end: 2 }
output: [{ type: vtk, every: 0.1 }]`);
  const { out } = await isofront("run", file, "--json", "--out", join(file, "../out"));
  const times = fs.readFileSync(join(file, "../out/fields.pvd"), "utf8").match(/(?<=timestep=")[^"]+/g);
  expect(times.map(Number)).toEqual(Array.from({ length: 21 }, (_, k) => k / 10));
  expect(JSON.parse(out).diagnostics.centroidX - 0.02).toBeCloseTo(0.06, 3.6);
});

it.each([
  ["[100, 37]", "[1, 1]"],
  ["[100, 37]", "[2.5, 0.925]"],
  ["[50, 130]", "[1, 1]"],
  ["[50, 130]", "[1, 2.6]"],
])("runs %s cells in a box of %s with about the work and memory per cell of 64²", async (cells, max) => {
  const cost = async (...set) => {
    const simulation = await openCase(caseFile(CASE), {
      set: ["output=[]", "time.step=0.01", ...set],
      backend: "wasm",
    });
    let iterations = 0;
    await simulation.run({
      onProgress: () => (iterations += simulation.get(SOLVER_EFFORT).pressureIterations),
    });
    const bytes = simulation.mesh.bytes / simulation.mesh.cellCount;
    await simulation.dispose();
    return { iterations, bytes };
  };
  const [odd, even] = [
    await cost(`mesh.cells=${cells}`, `mesh.max=${max}`),
    await cost("mesh.cells=[64, 64]"),
  ];
  expect(odd.iterations / even.iterations).toBeLessThan(1.5);
  expect(odd.bytes / even.bytes).toBeLessThan(1.5);
});
