import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { BIN, CASE, caseFile, folderWith, isofront, ROOT, vtkBytes } from "./support.js";

const CARRIED = `mesh: { type: grid, min: [0, 0], max: [1, 1], cells: [24, 24], periodic: [x] }
interface: { type: level-set, shape: { circle: { center: [0.5, 0.5], radius: 0.2 } } }
physics:
  - type: prescribed-motion
    velocity: [1, 0]
time: { end: 0.1 }
output: [csv]
`;
const sets = (...changes) => changes.flatMap((change) => ["--set", change]);
const ENDLESS = sets("time.end=1e6");
const isLinux = process.platform === "linux";

async function result(text, ...args) {
  const { out, err } = await isofront("run", caseFile(text), "--out", folderWith(), "--json", ...args);
  expect(out, err).not.toBe("");
  return JSON.parse(out);
}

async function until(holds) {
  for (let tries = 0; tries < 400 && !holds(); tries++) await sleep(50);
  expect(holds()).toBe(true);
}

/** A run that has begun to write, and would go on for hours. */
async function running(command = [process.execPath, BIN], options = {}) {
  const [file, out] = [caseFile(CARRIED), folderWith()];
  const args = ["run", file, "--out", out];
  const child = spawn(command[0], [...command.slice(1), ...args, ...ENDLESS], { cwd: ROOT, ...options });
  await until(() => fs.existsSync(join(out, "diagnostics.csv")));
  return { child, args, has: (name) => fs.existsSync(join(out, name)) };
}

describe("what a case says is what runs", () => {
  it("--set changes only the place that it names, though an anchor shares it", async () => {
    const shared = CARRIED.replace("max: [1, 1]", "max: &ones [1, 1]").replace("[1, 0]", "*ones");
    const moved = await result(shared, ...sets("physics.0.velocity.1=0"));
    const widened = await result(shared, ...sets("mesh.max.1=2"));
    expect([moved, widened].map(({ diagnostics }) => diagnostics.centroidY)).toEqual(
      [0.5, 0.6].map((y) => expect.closeTo(y, 2)),
    );
  });

  it.each([
    [CARRIED.replace("velocity: [1, 0]", "normalSpeed: ! (x > 0.5)"), [], /case.yaml:5: YAML takes a !/],
    [CARRIED.replace("velocity: [1, 0]", "normalSpeed: !(x > 0.5)"), [], /case.yaml:5: YAML takes a !/],
    [CARRIED, ["physics.0.normalSpeed=! (x > 0.5)"], /YAML takes a !/],
    [CARRIED, ["output=[{ type: csv, every: 1e-300 }]"], /every: .*Expected at least 1e-9/],
    [CARRIED, ["output=[{ type: checkpoint, every: 1e-300 }]"], /every: .*Expected at least/],
    [CARRIED, ["interface.shape=hypot(x, y) < 0.3"], /negative inside, not a condition/],
    [
      CARRIED,
      ['plugins=["data:text/javascript,globalThis.hasRun=1"]'],
      /package or the path of a file; a data: address/,
    ],
    [CARRIED, ['plugins=["node:fs"]'], /a node: address/],
  ])("or it is refused: %#", async (text, changes, message) => {
    expect(await isofront("check", caseFile(text), ...sets(...changes))).toMatchObject({
      status: 2,
      err: expect.stringMatching(message),
    });
    expect(globalThis.hasRun).toBeUndefined();
  });

  it("its title names the report", async () => {
    const out = folderWith();
    await isofront(
      "run",
      caseFile(`title: Drop & tank\n${CARRIED}`),
      "--out",
      out,
      ...sets("output=[report]"),
    );
    expect(fs.readFileSync(join(out, "report.html"), "utf8")).toContain("<title>Drop &#38; tank");
  });

  it("[long] a sum of 800 sines runs", async () => {
    const sines = Array.from({ length: 400 }, (_, n) => `sin(x*y + ${n} + t) - sin(y*x + t + ${n})`).join(
      " + ",
    );
    const { diagnostics } = await result(
      CARRIED,
      ...sets(`physics.0.velocity.0=1 + ${sines}`, "time.end=0.01", "time.step=0.01"),
    );
    expect(diagnostics.centroidX).toBeCloseTo(0.51, 4);
  });

  it("a case that is too large is told all that it needs", async () => {
    const cube = (n) =>
      sets(
        `mesh={ type: grid, min: [0, 0, 0], max: [1, 1, 1], cells: [${n}, ${n}, ${n}] }`,
        "interface.shape=x - 0.5",
        "physics.0.gravity=[0, 0, -1]",
      );
    const needs = async (n) =>
      Number(
        /need (?:about )?([\d.]+) GiB/.exec((await isofront("check", caseFile(CASE), ...cube(n))).err)[1],
      );
    const small = Number(
      /about (\d+) MiB/.exec((await isofront("check", caseFile(CASE), ...cube(32))).out)[1],
    );
    // With their ghosts, rows of 32 cells take about twice as much for each cell.
    expect((await needs(512)) / (4 * small)).toBeGreaterThan(0.4);
    expect((await needs(1024)) / (await needs(512))).toBeCloseTo(8, 0);
  });
});

it("a shape wraps round periodic sides, and its centroid follows it across", async () => {
  const text = fs.readFileSync(join(import.meta.dirname, "cases/over-the-seam.yaml"), "utf8");
  for (const type of ["level-set", "volume-of-fluid", "front-tracking"]) {
    const { diagnostics } = await result(text, ...sets(`interface.type=${type}`, "time.end=0.1"));
    expect(diagnostics).toMatchObject({
      volume: expect.closeTo(0.12566, 4),
      pieces: 1,
      centroidX: expect.closeTo(0.05, 3),
    });
  }
});

it("check shows what it made of each shape", async () => {
  const posts =
    "physics.0.obstacle={ union: [{ box: { min: [0, 0], max: [0.25, 0.25] } }, { box: { min: [0.75, 0], max: [1, 0.25] } }] }";
  const { out } = await isofront("check", caseFile(CASE), ...sets(posts));
  expect(out).toMatch(/^Shape interface.shape: volume 0.125\d, from \(0.2\d*, 0.3\d*\) to .*, in 1 piece$/m);
  expect(out).toMatch(
    /^Shape physics\[0\].obstacle: volume 0.12\d*, from \(0, 0\) to \(1, 0.25\d*\), in 2 pieces$/m,
  );
});

it("vtk writes a frame of many blocks, compressed", async () => {
  const out = folderWith();
  const frame = sets(
    "mesh.cells=[400, 400]",
    "interface.shape=y - 0.5",
    "time.end=0",
    "output=[{ type: vtk, fields: [distance] }]",
  );
  await isofront("run", caseFile(CARRIED), "--out", out, "--backend", "wasm", ...frame);
  const file = fs.readFileSync(join(out, "fields_0000.vti"));
  const values = new Float64Array(vtkBytes(file, "distance").buffer);
  expect([values.length, values.at(-1)]).toEqual([160_000, expect.closeTo(0.5 - 1 / 800, 9)]);
  expect(file.length).toBeLessThan(values.byteLength / 4);
});

describe.runIf(isLinux)("a process", () => {
  const shell = (line, env = {}) =>
    spawnSync("bash", ["-c", line], { encoding: "utf8", env: { ...process.env, ...env } });
  const command = (verb = "run") =>
    `"${process.execPath}" "${BIN}" ${verb} "${caseFile(CARRIED)}" ${verb === "run" ? `--out "${folderWith()}"` : ""}`;

  it("keeps a second run out of its folder, but not once it is killed", async () => {
    const { child, args, has } = await running();
    const second = await isofront(...args).finally(() => child.kill("SIGKILL"));
    expect(second).toMatchObject({
      status: 2,
      err: expect.stringMatching(`another run \\(process ${child.pid} .* --out`),
    });
    expect(has("earlier")).toBe(false);
    await once(child, "exit");
    expect([has(".isofront-lock"), (await isofront(...args)).status, has(".isofront-lock")]).toEqual([
      true,
      0,
      false,
    ]);
  });

  it("saves and ends when it loses its terminal", async () => {
    const { child, has } = await running();
    child.stderr.destroy();
    child.kill("SIGHUP");
    expect([(await once(child, "exit"))[0], has("checkpoint.isofront")]).toEqual([130, true]);
  });

  it.each(["SIGTERM", "SIGHUP"])("[long] saves and ends when npx gets %s", async (signal) => {
    const { child, has } = await running(["npx", "isofront"], { detached: true });
    child.kill(signal);
    try {
      await until(() => has("checkpoint.isofront") && !has(".isofront-lock"));
    } finally {
      if (has(".isofront-lock")) process.kill(-child.pid, "SIGKILL");
    }
  });

  it("ends quietly when its reader has gone", () => {
    expect(shell(`set -o pipefail; ${command("check")} | true`)).toMatchObject({ status: 0, stderr: "" });
  });

  it("[long] names the cure for a limit on virtual memory, which works", () => {
    const line = `ulimit -v 8000000; ${command()}`;
    const [cure] = /(?<=NODE_OPTIONS=)\S+/.exec(shell(line).stderr);
    expect(shell(line, { NODE_OPTIONS: cure }).status).toBe(0);
  });

  it("says in one line why it falls back to wasm", () => {
    const { stderr } = shell(`${command()} --set 'mesh.cells=[300,300]' --set time.end=0`, {
      CC: "no-such-cc",
    });
    expect(stderr).toBe(
      "The slower wasm back end is used, because the C compiler no-such-cc was not found.\n",
    );
  });

  it("[long] holds the memory of about one simulation, after many that were disposed of", () => {
    const script = `import { grid } from "@isofront/grid";
      import { createSimulation } from "@isofront/kernel";
      for (let n = 0; n < 12; n++) {
        const simulation = await createSimulation({ mesh: grid({ min: [0, 0], max: [1, 1], cells: [3500, 3500] }), time: { end: 0 } }, { backend: "wasm" });
        simulation.mesh.field("large").values.fill(1);
        await simulation.dispose();
      }
      console.log(process.resourceUsage().maxRSS / 1024);`;
    const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
      cwd: ROOT,
      encoding: "utf8",
    });
    expect(Number(stdout)).toBeGreaterThan(96);
    expect(Number(stdout)).toBeLessThan(3.5 * 96);
  });
});
