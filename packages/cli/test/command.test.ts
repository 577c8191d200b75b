import { catalogueEntries } from "@isofront/cli";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PACKAGES } from "../../../.ci/packages.js";
import { BIN, CASE, caseFile, folderWith, isofront } from "./support.js";

it("runs a case: JSON on standard output, progress on standard error, a table and a report on disk", () => {
  const cwd = join(caseFile(CASE), "..");
  const args = [
    BIN,
    "run",
    "case.yaml",
    "--json",
    "--threads",
    "2",
    "--backend",
    "wasm",
    "--set",
    "mesh.cells=[20,24]",
    "--set",
    "parameters.R=0.25",
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  const result = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(stderr).toMatch(/100% {2}t = 0.1000 {2}step \d+ {2}dt = /);
  expect(Object.keys(result)).toEqual([
    "time",
    "steps",
    "cells",
    "wallSeconds",
    "backend",
    "threads",
    "diagnostics",
    "warnings",
  ]);
  expect(result).toMatchObject({
    time: 0.1,
    cells: 480,
    backend: "wasm",
    threads: 2,
    diagnostics: { centroidX: expect.closeTo(0.5, 8) },
  });
  const rows = fs.readFileSync(join(cwd, "results/case/diagnostics.csv"), "utf8").trimEnd().split("\n");
  expect([rows[0], rows.at(-1)]).toEqual([
    Object.keys(result.diagnostics).join(),
    Object.values(result.diagnostics).join(),
  ]);
  expect(fs.readFileSync(join(cwd, "results/case/report.html"), "utf8")).toContain(
    "with --set mesh.cells=[20,24]",
  );
});

describe("bad input gives status 2 with its place, and leaves earlier results as they are", () => {
  const out = folderWith();
  fs.writeFileSync(join(out, "diagnostics.csv"), "earlier");
  const refused = async (args, message) => {
    const { status, err } = await isofront("run", ...args, "--out", out);
    expect(err).toMatch(message);
    expect(err).not.toMatch(/\n\s+at |Error/);
    expect([status, fs.readdirSync(out), fs.readFileSync(join(out, "diagnostics.csv"), "utf8")]).toEqual([
      2,
      ["diagnostics.csv"],
      "earlier",
    ]);
  };

  it.each([
    ["end: 0.1", "end: 0.1\n  cfl: fast", /case.yaml:13: time.cfl: expected a number > 0; got "fast"/],
    [
      "gravity",
      "gravty",
      /:10: physics\[0\].gravty: unknown key "gravty". Did you mean "gravity"\? Accepted: inside, outside/,
    ],
    [
      "level-set",
      "levelset",
      /:4: interface.type: there is no interface of type "levelset". Did you mean "level-set"\?/,
    ],
    ["[0, 0], max: [1, 1]", "[0, 0, 0], max: [1, 1, 1]", /:2: mesh.cells: expected 3 entries/],
    ["1e-2", "-1e-2", /:8: physics\[0\].inside.viscosity: expected at least 0/],
    ["1e-2", ".nan", /:8: physics\[0\].inside.viscosity/],
    ["end: 0.1", "end: 10\n  step: 5", /:13: time.step: a step of 5 is above the .* limit/],
    ["end: 0.1", "end: -1", /:12: time.end: expected a time no earlier/],
    ["time:\n  end: 0.1", "", /:1: time: missing/],
    ["2*R", "2*Q", /:1: parameters.D: .*unknown name "Q"/],
    ["[D, 0.5]", "[9, 9]", /:5: interface.shape: it has no surface/],
    ["[16, 16]", "[16, 16", /case.yaml:2: /],
    ["[16, 16]", "[100000, 100000]", /GiB/],
    ["time:", "mesh: 1\ntime:", /:11: Map keys must be unique/],
    ["time:", "plugins: [./absent.js]\ntime:", /:11: plugins\[0\]: the plugin .\/absent.js was not found/],
    [
      "time:",
      "output: [{ type: csv }, { type: vtk, fields: [heat] }]\ntime:",
      /:11: output\[1\].fields\[0\]: there is no field "heat"/,
    ],
    [CASE, "", /:1: expected a case/],
    [CASE, "a: &a [*a]", /case.yaml: /],
  ])("mistake %#", (from, to, message) => refused([caseFile(CASE.replace(from, to))], message));

  it.each([
    [["--set", "mesh.cels=[1,1]"], /^--set mesh.cels=\[1,1\]: mesh.cels: unknown key/],
    [["--set", "physics.gravity=1"], /physics is a list of 1/],
    [["--set", "nothing"], /expected key=value/],
    [["--threads", "0"], /Expected a whole number/],
    [["--backend", "gpu"], /auto, wasm, native/],
    [["--fast"], /unknown option/],
  ])("%j", (args, message) => refused([caseFile(CASE), ...args], message));

  it("a parameter that is set and never used", () =>
    refused(
      [caseFile(CASE), "--set", "parameters.r=0.1"],
      /nothing in the case uses the parameter "r". Did you mean "R"/,
    ));

  it("a file that is not there", () =>
    refused([join(folderWith(), "absent.yaml")], /absent.yaml: there is no such file/));
});

it("refuses an output folder that is a file", async () => {
  const file = caseFile(CASE);
  expect(await isofront("run", file, "--out", file)).toMatchObject({
    status: 2,
    err: expect.stringMatching(/cannot write results to .* is a file/),
  });
});

it("gives status 1 with field, place, time and cure when a run fails, and keeps what it had", async () => {
  const out = join(folderWith(), "failed");
  const {
    status,
    err,
    out: printed,
  } = await isofront(
    "run",
    caseFile(CASE),
    "--json",
    "--out",
    out,
    "--set",
    "physics[0].force=[0, sqrt(0.05 - t)]",
  );
  expect([status, printed]).toEqual([1, ""]);
  expect(err).toMatch(/The run failed. velocity: the value is not finite at \(.+\), t = .+\. Check/);
  expect(fs.readFileSync(join(out, "diagnostics.csv"), "utf8")).not.toMatch(/NaN/);
  expect(fs.readFileSync(join(out, "report.html"), "utf8")).toContain("The run failed");
});

it("shows where the time went, by component and by stencil", async () => {
  const { status, err } = await isofront(
    "run",
    caseFile(CASE),
    "--profile",
    // Enough work in stencils for them to be listed, which takes a hundredth of the time.
    ...["--set", "mesh.cells=[96,96]", "--set", "time.maxStep=0.005", "--set", "output=[]"],
    "--out",
    join(folderWith(), "out"),
  );
  const shares = [...err.matchAll(/^ {2}(\S.*?) +[\d.]+ s +([\d.]+)%/gm)];
  expect(status).toBe(0);
  expect(shares.map(([, name]) => name)).toContain("navier-stokes");
  expect(Math.abs(shares.reduce((sum, [, , share]) => sum + Number(share), 0) - 100)).toBeLessThan(1);
  expect(err).toMatch(/^ {4}\S.* \d+ calls$/m);
});

it("checks, lists and describes", async () => {
  expect((await isofront("check", caseFile(CASE))).out).toMatch(
    /is valid[^]*physics\[0\].solver +multigrid[^]*Region inside: volume 0.12\d+, from [^]*Memory: about \d+ MiB/,
  );
  expect((await isofront("list")).out).toMatch(/^mesh\n {2}grid [^]*\n {2}navier-stokes +Incompressible/);
  expect((await isofront("describe", "navier-stokes")).out).toMatch(
    /outside.density: a number > 0 \(required\)[^]*viscosity: a number ≥ 0 \(default 0\)/,
  );
  expect(await isofront("describe", "gird")).toMatchObject({
    status: 2,
    err: expect.stringContaining('Did you mean "grid"?'),
  });
});

it("knows every component of every plugin", async () => {
  const plugins = await Promise.all(
    PACKAGES.filter(({ layer }) => layer).map(({ manifest }) => import(manifest.name)),
  );
  // A component that has moved is still in the list of its old package.
  const distinct = new Set(plugins.flatMap((plugin) => plugin.default ?? []));
  const declared = [...distinct].map(({ declaration }) => `${declaration.kind.name} ${declaration.type}`);
  expect(
    (await catalogueEntries()).map(({ kind, declaration }) => `${kind} ${declaration?.type}`).sort(),
  ).toEqual(declared.sort());
});
