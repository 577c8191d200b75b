import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { CASES } from "./cases.js";

const ROOT = join(import.meta.dirname, "../../../..");
const COMMAND = join(ROOT, "packages/cli/bin/isofront.js");
const LAUNCHER = ["mpiexec.mpich", "mpiexec"].find((name) => spawnSync(name, ["--version"]).status === 0);
const PYTHON = ["python3", "/usr/bin/python3"].find(
  (python) => spawnSync(python, ["-c", "import vtkmodules.vtkIOXML"]).status === 0,
);
const scratch = fs.mkdtempSync(join(tmpdir(), "isofront-mpi-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

const commandLine = (ranks, args) =>
  ranks > 1 ? [LAUNCHER, ["-n", `${ranks}`, process.execPath, ...args]] : [process.execPath, args];
const launch = (ranks, ...args) =>
  spawnSync(...commandLine(ranks, args), { cwd: scratch, encoding: "utf8", timeout: 150_000 });
const run = (ranks, out, ...more) => launch(ranks, COMMAND, "run", "case.yaml", "--out", out, ...more);
const table = (out) =>
  fs
    .readFileSync(join(scratch, out, "diagnostics.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
const sameTable = (found, expected) =>
  expect(found).toEqual(expected.map((row) => row.map((value) => expect.closeTo(value, 7))));

fs.writeFileSync(
  join(scratch, "case.yaml"),
  `mesh: { type: grid, min: [0, 0], max: [1, 2], cells: [20, 42] }
interface: { type: level-set, shape: "hypot(x - 0.5, y - 0.9) - 0.3" }
physics:
  - type: navier-stokes
    inside: { density: 100, viscosity: 1 }
    outside: { density: 1000, viscosity: 10 }
    surfaceTension: 24.5
    gravity: [0, -0.98]
    tolerance: 1e-10
time: { end: 0.2, step: 0.01 }
output:
  - { type: csv, every: 0.05, probes: { top: { field: pressure, at: [0.4, 1.8] } } }
  - { type: vtk, every: 0.1, fields: [pressure, velocityX, velocityY] }
  - { type: png, every: 0.1, field: density, size: 64 }
  - { type: report }
  - { type: checkpoint }
`,
);

describe.runIf(LAUNCHER || process.env.CI)("under MPI", () => {
  it.each([
    [2, "two gases"],
    [3, ""],
    [4, "bubble"],
  ])("%i ranks match one process", (ranks, chosen) => {
    const { stdout, stderr } = launch(ranks, join(import.meta.dirname, "compare.js"), chosen);
    // Some cases are coarse on purpose, one to reach the fits of volume of fluid.
    expect(stderr.replace(/^warning: (the layer of shear|much of the front bends).*\n/gm, "")).toBe("");
    const found = Object.entries(JSON.parse(stdout));
    expect(found.map(([title]) => title)).toEqual(
      Object.keys(CASES).filter((title) => title.includes(chosen)),
    );
    expect(found.filter(([, { error }]) => !(error !== null && error < 1e-9))).toEqual([]);
  });

  it("the command writes the same results, and resumes on any number of ranks", () => {
    expect(run(1, "serial").status).toBe(0);
    const first = run(2, "split", "--set", "time.end=0.1", "--json");
    expect(JSON.parse(first.stdout)).toMatchObject({ ranks: 2, steps: 10, cells: 840 });
    expect(run(1, "split", "--set", "time.end=0.15", "--resume").stderr).toMatch(/^Resuming at t = 0.1,/);
    const last = run(4, "split", "--resume");
    expect(last.stderr.match(/Resuming at t = 0.15,/g)).toHaveLength(1);
    expect(last.status).toBe(0);
    sameTable(table("split"), table("serial"));
    const listed = [
      ...fs.readFileSync(join(scratch, "split/fields.pvd"), "utf8").matchAll(/file="(.*)"/g),
    ].map(([, name]) => name);
    expect(listed).toEqual(["fields_0000.pvti", "fields_0001.pvti", "fields_0002.vti", "fields_0003.pvti"]);
    expect(listed.filter((name) => !fs.existsSync(join(scratch, "split", name)))).toEqual([]);
    const lastFile = (out, ending) =>
      join(
        scratch,
        out,
        fs.readdirSync(join(scratch, out)).findLast((name) => ending.test(name)),
      );
    expect(fs.readFileSync(lastFile("split", /png$/))).toEqual(fs.readFileSync(lastFile("serial", /png$/)));
    if (!PYTHON && !process.env.CI) return;
    const [whole, pieces] = [lastFile("serial", /\d.vti$/), lastFile("split", /pvti$/)].map((file) =>
      JSON.parse(
        spawnSync(PYTHON, [join(import.meta.dirname, "read-image.py"), file], { encoding: "utf8" }).stdout,
      ),
    );
    expect(whole.flat()).toHaveLength(6 + 4 * 840);
    sameTable(pieces, whole);
  });

  describe("from a shell in a project that has the command installed", () => {
    fs.symlinkSync(join(ROOT, "node_modules"), join(scratch, "node_modules"));
    // The docs install MPICH alone, whose launcher then has the plain name.
    fs.mkdirSync(join(scratch, "bin"));
    if (LAUNCHER !== "mpiexec")
      fs.writeFileSync(join(scratch, "bin/mpiexec"), `#!/bin/sh\nexec ${LAUNCHER} "$@"\n`, { mode: 0o755 });
    const env = { ...process.env, PATH: `${join(scratch, "bin")}:${process.env.PATH}` };
    const shell = (line) =>
      spawnSync(line, { shell: true, cwd: scratch, env, encoding: "utf8", timeout: 100_000 });
    const started = (options = "") =>
      `node_modules/.bin/isofront run case.yaml --set time.end=0.01 ${options}`;

    it("the command in the docs runs as it is printed", () => {
      const [line] = /^mpiexec .*/m.exec(fs.readFileSync(join(ROOT, "docs/parallel.md"), "utf8"));
      expect(shell(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^20 steps .* 4 ranks/) });
    });

    it.runIf(LAUNCHER === "mpiexec.mpich")("npx, which loses the launcher's socket, is named", () => {
      expect(shell(`${LAUNCHER} -n 2 npx isofront run case.yaml`).stderr).toMatch(
        /through npx. Start the command itself/,
      );
    });

    it("ranks with different cases are refused, unless they are told to run alone", () => {
      const pair = (more) =>
        shell(
          `${LAUNCHER} -n 1 ${started(`--out a ${more}`)} : -n 1 ${started(`--out a --set physics.0.surfaceTension=1 ${more.replace("mpi", "mpi --out b")}`)}`,
        );
      expect(pair("")).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/^the ranks were given different cases/),
      });
      expect(pair("--no-mpi").stdout.match(/^1 steps .* \(wasm, 1 thread/gm)).toHaveLength(2);
    });

    it("--mpi joins ranks whose launcher is not known", () => {
      // The library still sees the variables, and the command does not.
      const hiding =
        "process.env = { ...process.env, PMI_SIZE: undefined, OMPI_COMM_WORLD_SIZE: undefined };";
      fs.writeFileSync(join(scratch, "hide.cjs"), hiding);
      const { stdout } = shell(
        `${LAUNCHER} -n 2 env NODE_OPTIONS=--require=./hide.cjs ${started("--out c --mpi")}`,
      );
      expect(stdout).toMatch(/2 ranks of/);
    });
  });

  it.each([
    ["interface.type=front-tracking", /front-tracking cannot run on several ranks/g],
    ["physics[0].viscousStep=maximisation", /maximisation cannot run on several ranks/g],
    ["mesh.cells=[40,6]", /2 ranks need at least 8 cells along the last axis/g],
  ])("%s is refused, once", (change, message) => {
    const { status, stderr } = run(2, "refused", "--set", change);
    expect(stderr.match(message)).toHaveLength(1);
    expect(status).toBe(2);
    expect(fs.existsSync(join(scratch, "refused"))).toBe(false);
  });

  it("a value that is not finite on the last rank ends the run, with its place", () => {
    const force = 'physics[0].force=[0, "t > 0.05 ? (y > 1.9 ? 1 / 0 : 0) : 0"]';
    const { status, stderr } = run(3, "failed", "--set", force);
    expect(stderr.match(/The run failed.*not finite/g)).toHaveLength(1);
    expect(status).toBe(1);
  });

  it("a rank that fails alone ends the job with its message", () => {
    const script = `import { withMpi } from ${JSON.stringify(join(import.meta.dirname, "../dist/index.js"))};
      process.exitCode = await withMpi((communicator) => {
        if (communicator.rank === 1) throw new Error("out of luck");
        communicator.reduce(new Float64Array(1));
      });`;
    const { status, stderr } = launch(3, "--input-type=module", "-e", script);
    expect(stderr).toMatch(/Rank 1 of 3 ends the job.*out of luck/s);
    expect(status).toBeGreaterThan(0);
  });

  it("an interrupt stops all ranks after one step, and saves", async () => {
    const args = [COMMAND, "run", "case.yaml", "--out", "stopped", "--set", "time.end=1e4"];
    const job = spawn(...commandLine(2, args), { cwd: scratch });
    let messages = "";
    job.stderr.on("data", (text) => (messages += text));
    job.stderr.once("data", () => job.kill("SIGINT"));
    await new Promise((resolve) => job.on("close", resolve));
    expect(messages.match(/stopped at t = .* and saved/g)).toHaveLength(1);
    expect(fs.existsSync(join(scratch, "stopped/checkpoint.isofront"))).toBe(true);
  });
});
