import { openCase } from "@isofront/cli";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { BIN, folderWith, isofront } from "./support.js";

const CASE = `parameters: { R: 0.2, T: 0.1 }
mesh: { type: grid, min: [0, 0], max: [1, 1], cells: [20, 24] }
interface:
  type: level-set
  shape: { union: [{ polygon: tip.csv }, "hypot(x - 0.5, y - 0.4) - R"] }
physics:
  - type: navier-stokes
    inside: { density: 1, viscosity: 0.01 }
    outside: { density: 2, viscosity: 0.01 }
    gravity: [0, -1]
time: { end: T, step: 0.001 }
output:
  - { type: checkpoint, every: 0.02 }
  - { type: csv }
  - { type: vtk, every: 0.025 }
`;
const [LATEST, BEFORE, CSV] = ["checkpoint.isofront", "checkpoint-before.isofront", "diagnostics.csv"];

/** A case in a folder of its own, and ways to run it. */
function project(text = CASE) {
  const folder = folderWith({ "case.yaml": text, "tip.csv": "0.4,0.5\n0.6,0.5\n0.5,0.8\n" });
  const out = join(folder, "out");
  const args = (more) => ["run", join(folder, "case.yaml"), "--out", out, ...more];
  const at = (name) => join(out, name);
  return {
    folder,
    at,
    read: (name) => fs.readFileSync(at(name), "latin1"),
    files: () =>
      Object.fromEntries(fs.readdirSync(out).map((name) => [name, fs.readFileSync(at(name), "latin1")])),
    run: (...more) => isofront(...args(more)),
    spawn: (...more) => spawn(process.execPath, [BIN, ...args(more)]),
    command: (...more) => [process.execPath, BIN, ...args(more)],
  };
}

async function finished(...args) {
  const made = project();
  expect(await made.run(...args)).toMatchObject({ status: 0 });
  return made;
}
const HALF = ["--set", "time.end=0.05"];
const CARRIED = ["--set", "physics=[{type: prescribed-motion, velocity: [y * cos(t) / 4, 0]}]"];
const unbroken = await finished();
const expectUnbroken = (made, names = [CSV, LATEST, "fields.pvd", "fields_0004.vti", "surface_0003.vtp"]) =>
  expect(names.filter((name) => made.read(name) !== unbroken.read(name))).toEqual([]);

it("gives the bits of 100 steps from 50 steps, a new process and 50 more", async () => {
  const made = await finished(...HALF);
  expect((await once(made.spawn("--resume"), "exit"))[0]).toBe(0);
  expect(made.read(CSV).trimEnd().split("\n")).toHaveLength(102);
  expect(made.files()).toEqual({ ...unbroken.files(), ".isofront-files": expect.any(String) });
});

it("gives those bits too where the first run ended at no output time of the second", async () => {
  const same = [...CARRIED, "--set", "output=[csv, checkpoint]"];
  const made = await finished(...same, "--set", "time.end=0.037");
  await made.run(...same, "--resume");
  expect(made.read(CSV) === (await finished(...same)).read(CSV)).toBe(true);
});

it("changes nothing when a finished run is resumed", async () => {
  const made = await finished();
  expect(await made.run("--resume")).toMatchObject({
    status: 0,
    err: expect.stringContaining("t = 0.1, step 100"),
  });
  expectUnbroken(made);
});

describe("after kill -9", () => {
  /** Kills the process as it is about to make its nth change to the results, or halfway through a write. */
  const killer = (n) => `import fs from "node:fs";
    let left = ${n};
    for (const name of ["writeFileSync", "renameSync", "truncateSync"]) {
      const real = fs[name];
      fs[name] = (target, content, ...rest) => {
        if (!String(target).includes("cache") && left-- === 0) {
          if (name === "writeFileSync") real(target, content.slice(0, content.length >> 1), ...rest);
          process.kill(process.pid, "SIGKILL");
        }
        return real(target, content, ...rest);
      };
    }`;

  it("within each kind of write, the resumed run ends as an unbroken one [long]", async () => {
    const short = [
      ...CARRIED,
      "--set",
      "time.end=0.006",
      "--set",
      "output.0.every=0.002",
      "--set",
      "output.2.every=0.003",
    ];
    const expected = await finished(...short);
    const made = project();
    let kills = 0;
    for (let n = 0; ; n += 7) {
      fs.rmSync(made.at(""), { recursive: true, force: true });
      const hook = ["--import", `data:text/javascript,${encodeURIComponent(killer(n))}`];
      if (spawnSync(process.execPath, [...hook, ...made.command(...short).slice(1)]).signal !== "SIGKILL")
        break;
      kills++;
      expect(await made.run(...short, "--resume")).toMatchObject({ status: 0 });
      for (const name of [CSV, LATEST, "fields.pvd", "fields_0001.vti"])
        expect(made.read(name) === expected.read(name), `${name} after a kill at change ${n}`).toBe(true);
    }
    expect(kills).toBeGreaterThan(8);
  });

  it("again and again from outside, it does too [long]", async () => {
    const made = project();
    for (const rows of [5, 30, 45, 85]) {
      const child = made.spawn("--resume");
      const exit = once(child, "exit");
      const written = () => (fs.existsSync(made.at(CSV)) ? made.read(CSV).split("\n").length : 0);
      while (child.exitCode === null && written() < rows) await sleep(1);
      child.kill("SIGKILL");
      await exit;
    }
    await made.run("--resume");
    expectUnbroken(made);
  });
});

it.each(["SIGINT", "SIGTERM"])(
  "saves and stops at %s, with no checkpoint among the outputs",
  async (signal) => {
    const endless = [...CARRIED, "--set", "output=[csv, report]", "--set", "time.end=1000"];
    const made = project();
    const child = made.spawn(...endless);
    await once(child.stderr, "data");
    child.kill(signal);
    expect((await once(child, "exit"))[0]).toBe(130);
    expect(made.read("report.html")).toMatch(/of 1000/);
    const stoppedAt = Number(made.read(CSV).trimEnd().split("\n").at(-1).split(",")[0]);
    const end = [...endless, "--set", `time.end=${(stoppedAt + 0.01).toFixed(3)}`];
    expect((await made.run(...end, "--resume")).err).toContain(`Resuming at t = ${stoppedAt},`);
    expect((await made.run(...end, "--resume")).err).not.toContain(`Resuming at t = ${stoppedAt},`);
    expect(made.read(CSV) === (await finished(...end)).read(CSV)).toBe(true);
  },
);

it.each([
  [
    "a checkpoint",
    40,
    ["--set", "output=[csv, checkpoint]", "--set", "output.1={type: checkpoint, every: 0.02}"],
    LATEST,
  ],
  ["a row", 24, ["--set", "output=[csv]"], CSV],
])("loses nothing when there is no room for %s", async (_, blocks, outputs, full) => {
  const made = await finished(...outputs, ...HALF, "--set", "output=[csv, checkpoint]");
  const saved = made.read(LATEST);
  const limited = ["-c", `ulimit -f ${blocks}; exec "$@"`, "sh", ...made.command(...outputs, "--resume")];
  const { status, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
  expect(stderr).toMatch(new RegExp(`The run failed. .*${full} could not be written .*Free some space`));
  expect([status, made.read(LATEST) === saved, made.read(CSV).at(-1)]).toEqual([1, true, "\n"]);
  expect(Object.keys(made.files()).filter((name) => name.endsWith("partial"))).toEqual([]);
  await made.run(...outputs, "--resume");
  expectUnbroken(made, [CSV]);
});

describe("a checkpoint that cannot be used is refused, and no file is touched", async () => {
  const made = await finished(...HALF);
  const refused = async (args, message) => {
    const before = made.files();
    const { status, err } = await made.run("--resume", ...args);
    expect([status, err]).toEqual([2, expect.stringMatching(message)]);
    expect(made.files()).toEqual(before);
  };

  it.each([
    [
      "physics.0.gravity=[0, -2]",
      /physics\[0\].gravity\[1\]: the checkpoint is of another case, in which this was -1/,
    ],
    ["physics.0.surfaceTension=0.01", /surfaceTension: .* was left out/],
    ["mesh.cells=[24, 20]", /mesh.cells\[0\]: .* was 20/],
    ["interface.type=front-tracking", /interface.type: .* another case, in which this was "level-set"/],
    ["parameters.R=0.21", /parameters.R: .* was 0.2/],
    ["time.start=0.01", /time.start: .* another case/],
    ["time.end=0.04", /time.end: expected at least 0.05/],
    ["output=[csv]", /output\[2\] was {"type":"vtk"}. Keep it/],
  ])("with %s", (change, message) => refused(["--set", change], message));

  it("with another polygon in the same file", async () => {
    const other = await finished(...HALF);
    fs.appendFileSync(join(other.folder, "tip.csv"), "0.4,0.7\n");
    expect(await other.run("--resume")).toMatchObject({
      status: 2,
      err: expect.stringMatching(/tip.csv has changed/),
    });
  });

  it("if it is damaged, though the one before it still serves", async () => {
    const whole = fs.readFileSync(made.at(LATEST));
    for (const damaged of [whole.subarray(0, 9000), Buffer.alloc(0), whole.with(9000, ~whole[9000])]) {
      fs.writeFileSync(made.at(LATEST), damaged);
      await refused(
        [],
        new RegExp(`${LATEST}: the checkpoint is damaged: .*Remove it to go on from .*${BEFORE}`),
      );
    }
    fs.rmSync(made.at(LATEST));
    expect((await made.run("--resume")).err).toContain("Resuming at t = 0.04,");
    expectUnbroken(made);
  });
});

it("takes the same case in other words, with outputs added, reordered and at other times", async () => {
  const made = await finished(...HALF);
  const changes = [
    "interface.type=Level-Set",
    'physics.0.inside={viscosity: "1e-2", density: 1.0}',
    "parameters={unused: 3, T: 0.2, R: 0.4/2}",
    "time.end=T/2",
    "output=[{type: vtk, every: 0.05}, {type: png, every: 0.05}, {type: CSV}]",
  ];
  expect(await made.run("--resume", ...changes.flatMap((change) => ["--set", change]))).toMatchObject({
    status: 0,
  });
  expectUnbroken(made, [CSV]);
  expect(
    made
      .read("fields.pvd")
      .match(/timestep="[^"]*/g)
      .join(),
  ).toMatch(/"0,.*"0.025,.*"0.05,[^,]*"0.1$/);
  expect(Object.keys(made.files())).toContain("frame_0000.png");
});

it("takes the back end that made the checkpoint, and says so if it is given another [long]", async ({
  skip,
}) => {
  const made = project();
  const { status } = await made.run(...CARRIED, ...HALF, "--backend", "native");
  skip(status === 2 && !process.env.CI, "there is no C compiler");
  expect(JSON.parse((await made.run(...CARRIED, "--resume", "--json")).out).backend).toBe("native");
  expect((await made.run(...CARRIED, "--resume", "--backend", "wasm")).err).toMatch(
    /made with the native back end/,
  );
});

it("sets aside a table that was edited since, and says so", async () => {
  const made = await finished(...HALF);
  const edited = made.read(CSV).replaceAll(",", ";");
  fs.writeFileSync(made.at(CSV), edited);
  expect((await made.run("--resume")).err).toContain("diagnostics.csv is gone or was changed");
  const rows = unbroken.read(CSV).split("\n");
  expect([made.read(CSV), made.read(`earlier/1/${CSV}`)]).toEqual([
    [rows[0], ...rows.slice(52)].join("\n"),
    edited,
  ]);
});

it("moves checkpoints aside with their results when a run starts anew", async () => {
  const made = await finished(...HALF);
  await made.run("--set", "output=[csv]");
  expect(fs.readdirSync(made.at("earlier/1"))).toEqual(expect.arrayContaining([LATEST, BEFORE, CSV]));
  expect((await made.run("--resume")).err).toMatch(/no checkpoint in .* starts from the beginning/);
});

it("keeps the last checkpoint of a run that fails", async () => {
  const made = project();
  const failing = ["--set", "physics.0.force=[0, sqrt(0.05 - t)]"];
  expect((await made.run(...failing)).status).toBe(1);
  expect((await made.run(...failing, "--resume")).err).toContain("Resuming at t = 0.04,");
});

it("saves by the clock without changing the steps", async () => {
  const made = await finished("--set", "output=[csv, {type: checkpoint, minutes: 1e-9}]");
  expectUnbroken(made, [CSV]);
  expect(fs.existsSync(made.at(BEFORE))).toBe(true);
});

// Users' checkpoints must open in every later release. Never write these files again: give the component an `upgrade`.
it("resumes the checkpoint of version 1", async () => {
  const folder = folderWith();
  fs.cpSync(join(import.meta.dirname, "fixtures/version-1"), folder, { recursive: true });
  const notes = [];
  const options = {
    outputDirectory: folder,
    resume: true,
    set: ["time.end=0.4"],
    onNote: (note) => notes.push(note),
  };
  const simulation = await openCase(join(folder, "case.yaml"), options);
  expect(notes).toEqual(["Resuming at t = 0.2, step 10."]);
  expect(simulation.diagnostics().centroidX).toBeCloseTo(0.5, 3);
  await simulation.run();
  expect(simulation.diagnostics()).toMatchObject({
    centroidX: expect.closeTo(0.7, 2),
    volume: expect.closeTo(0.04 * Math.PI, 2),
  });
  await simulation.dispose();
  const rows = fs.readFileSync(join(folder, CSV), "utf8").trimEnd().split("\n");
  expect(rows.map((row) => row.split(",")[0])).toEqual(["time", "0", "0.1", "0.2", "0.3", "0.4"]);
  expect(fs.readdirSync(folder)).toEqual(expect.arrayContaining(["fields_0002.vti", "frame_0002.png"]));
});
