import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { BIN, CASE, caseFile, folderWith, isofront, ROOT } from "./support.js";

const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });

const clock = (rest = "") => `import { component, later, OUTPUT, SERVICE, token } from "@isofront/kernel";
  import { z } from "zod";
  const TICK = token("tick");
  const options = z.strictObject({ rate: z.number().default(1).describe("Ticks per time.") });
  const create = ({ rate }) => ({ diagnostics: () => ({ rate }) });
  export default [component({ kind: SERVICE, type: "clock", description: "Ticks.", options, create, ${rest} })];`;
const withClock = (plugins) =>
  `${CASE}plugins: [${plugins}]\nservices: [{ type: clock, rate: 3*D }]\noutput: []`;

it.each([
  ["a file, with nothing installed beside it", "./clock.mjs", { "clock.mjs": clock() }],
  [
    "the folder of a package",
    "./clock",
    { "clock/package.json": '{ "name": "c", "exports": "./a.mjs" }', "clock/a.mjs": clock() },
  ],
  [
    "a package that can only be imported",
    "clock",
    {
      "node_modules/clock/package.json": '{ "exports": { "import": "./a.mjs" } }',
      "node_modules/clock/a.mjs": clock(),
    },
  ],
])("loads a plugin from %s", (_, name, files) => {
  const folder = folderWith({ ...files, "case.yaml": withClock(name) });
  const { stdout, stderr } = node(ROOT, BIN, "run", join(folder, "case.yaml"), "--json");
  expect(JSON.parse(stdout || "{}").diagnostics?.rate, stderr).toBeCloseTo(1.2, 12);
});

it.each([
  [
    "a missing provider",
    clock("needs: { TICK }"),
    /:14: services\[0\]: clock needs "tick", which nothing provides. Add a/,
  ],
  [
    "a cycle",
    clock("needs: { TICK }, provides: { tick: TICK }"),
    /needs clock .* Break the cycle .* later\(\)/,
  ],
  [
    "a type that another plugin has",
    clock(),
    /two plugins declare the service type "clock". Remove one, or rename/,
    "./a.mjs, ./b.mjs",
  ],
  [
    "a type that Isofront has",
    clock('kind: OUTPUT, type: "csv"'),
    /two plugins declare the output type "csv"/,
    "./a.mjs",
    ["--set", "output=[csv]"],
  ],
  ["a package that is not installed", "", /plugins\[0\]: .*npm install isofront-clock/, "isofront-clock"],
  ["a module that is no plugin", "export default {}", /default export must be a list of components/],
])("says what to do about %s", (_, source, message, plugins = "./a.mjs", more = []) => {
  const folder = folderWith({ "a.mjs": source, "b.mjs": source, "case.yaml": withClock(plugins) });
  expect(node(folder, BIN, "run", "case.yaml", ...more)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

it("says what to do about a second copy of the kernel, in a case file and in a script", () => {
  const folder = folderWith({
    "case.yaml": withClock("./clock/a.mjs"),
    "clock/a.mjs": clock(),
    "script.mjs": `import { grid } from "@isofront/grid";
      import { createSimulation } from "@isofront/kernel";
      import plugin from "./clock/a.mjs";
      await createSimulation({ mesh: grid({ min: [0], max: [1], cells: [4] }), services: [plugin[0]()], time: { end: 1 } });`,
  });
  fs.symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  for (const name of ["package.json", "dist/index.js"])
    fs.cpSync(join(ROOT, "packages/kernel", name), join(folder, "clock/node_modules/@isofront/kernel", name));
  const message =
    /clock uses a second copy of @isofront\/kernel, .*clock\/node_modules.*peerDependencies.*npm dedupe/;
  expect(node(folder, BIN, "run", "case.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(node(folder, "script.mjs").stderr).toMatch(message);
});

it("makes and disposes of 200 simulations without growing [long]", () => {
  const script = `import { openCase } from "@isofront/cli";
    import fs from "node:fs";
    async function after(count) {
      for (let n = 0; n < count; n++) {
        const simulation = await openCase("case.yaml", { threads: n % 20 ? 1 : 2, set: ["output=[csv]"] });
        simulation.step();
        await simulation.dispose();
      }
      for (let n = 0; n < 3; n++) await new Promise((done) => (gc(), setTimeout(done, 20)));
      return { ...process.memoryUsage(), files: fs.readdirSync("/dev/fd").length };
    }
    console.log(JSON.stringify([await after(40), await after(200)]));`;
  const folder = folderWith({ "script.mjs": script, "case.yaml": CASE.replace("[16, 16]", "[64, 64]") });
  fs.symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const { stdout, stderr } = node(folder, "--expose-gc", "script.mjs");
  expect(stderr).toBe("");
  const [warm, later] = JSON.parse(stdout);
  // Keeping each simulation would take over a megabyte for its fields alone.
  expect(later.rss - warm.rss).toBeLessThan(60e6);
  expect(later.heapUsed - warm.heapUsed).toBeLessThan(4e6);
  expect(later.files).toBe(warm.files);
});

it("writes a new plugin that builds, passes its tests and loads from its case file [long]", async () => {
  const folder = join(folderWith(), "isofront-wet-etch");
  expect((await isofront("new", "plugin", folder)).status).toBe(0);
  fs.symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const tested = spawnSync("npm", ["test"], { cwd: folder, encoding: "utf8" });
  expect(tested).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass 6/) });
  const { diagnostics } = JSON.parse(node(folder, BIN, "run", "case.yaml", "--json").stdout);
  expect(diagnostics.removedVolume).toBeCloseTo(Math.PI * (0.8 ** 2 - 0.4 ** 2), 3);
  expect(node(folder, BIN, "describe", "wet-etch", "--plugin", "./").stdout).toMatch(
    /rate: a number > 0 \(default 1\)/,
  );
});

it("writes a new case that is valid, and writes over nothing", async () => {
  const folder = folderWith({ "mine.yaml": "mine", "mine/notes": "" });
  await isofront("new", "case", join(folder, "fresh"));
  expect((await isofront("check", join(folder, "fresh.yaml"))).out).toContain("is valid");
  for (const [what, name, message] of [
    ["case", "mine", /exists already/],
    ["plugin", "mine", /exists already/],
    ["plugin", "My Plugin", /expected small letters/],
    ["plugin", "navier-stokes", /has a physics of type navier-stokes/],
  ])
    expect(await isofront("new", what, join(folder, name))).toMatchObject({
      status: 2,
      err: expect.stringMatching(message),
    });
  expect(fs.readFileSync(join(folder, "mine.yaml"), "utf8")).toBe("mine");
});

it("gives a JSON Schema that takes every example and finds mistakes", async () => {
  const isValid = new Ajv({ strictTypes: false, strictTuples: false }).compile(
    JSON.parse((await isofront("schema")).out),
  );
  const cases = join(ROOT, "examples/cases");
  const examples = fs
    .readdirSync(cases)
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => join(cases, name));
  for (const file of [...examples, join(ROOT, "packages/cli/templates/case.yaml")]) {
    isValid(parse(fs.readFileSync(file, "utf8")));
    expect(isValid.errors, file).toBeNull();
  }
  expect(isValid(parse(CASE))).toBe(true);
  const shouted = `title: A drop\n${CASE.replace("level-set", "Level-Set").replace("gravity", "boundaries: { xmin: SLIP, xmax: { type: Slip } }\n    gravity")}`;
  expect([isValid(parse(shouted)), (await isofront("check", caseFile(shouted))).status]).toEqual([true, 0]);
  expect(isValid(parse(shouted.replace("shape", "shap")))).toBe(false);
  for (const [from, to] of [
    ["gravity", "gravty"],
    ["level-set", "levelset"],
    ["1e-2", "-1e-2"],
    ["radius", "radios"],
    ["[16, 16]", "true"],
    ["type: level-set", "type: level-set\n  scheme: { type: weno, nonsense: 1 }"],
  ])
    expect(isValid(parse(CASE.replace(from, to))), to).toBe(false);
});
