import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, isofront, ROOT } from "./support.js";

const file = (name) => join(import.meta.dirname, "cases", `${name}.yaml`);
const warningsIn = (text) => text.match(/^warning: .*/gm) ?? [];

it("says once that a coarse bubble changes its volume: on standard error, in the JSON and atop the report", async () => {
  const out = folderWith();
  const set = [
    "--set",
    "output=[report, checkpoint]",
    "--set",
    "interface.keepVolume=false",
    "--out",
    out,
    "--json",
  ];
  const first = await isofront("run", file("lost-volume"), "--set", "time.end=3", ...set);
  const { warnings } = JSON.parse(first.out);
  expect(first.status).toBe(0);
  expect(warnings).toEqual([
    expect.stringMatching(/"inside" .* gained over 2% .* t = 1\.\d+\. Use more cells/),
  ]);
  expect(warningsIn(first.err)).toEqual([`warning: ${warnings[0]}`]);
  expect(fs.readFileSync(join(out, "report.html"), "utf8")).toMatch(
    /class="warning">.*gained over 2%[^]*<main>/,
  );

  const resumed = await isofront(
    "run",
    file("lost-volume"),
    "--set",
    "time.end=3.5",
    ...set,
    "--resume",
    "--strict",
  );
  expect([resumed.status, JSON.parse(resumed.out).warnings]).toEqual([1, warnings]);
  expect(warningsIn(resumed.err)).toHaveLength(1);
});

it("says so too if that bubble keeps its volume only by large corrections", async () => {
  const { out } = await isofront(
    "run",
    file("lost-volume"),
    "--set",
    "time.end=3",
    "--set",
    "output=[]",
    "--json",
  );
  expect(JSON.parse(out).warnings).toEqual([expect.stringMatching(/only by corrections .* Use more cells/)]);
});

it("finds nothing to say of the rising bubble", async () => {
  const bubble = join(ROOT, "examples/cases/rising-bubble.yaml");
  const { status, out } = await isofront("run", bubble, "--set", "output=[]", "--strict", "--json");
  expect([status, JSON.parse(out).warnings]).toEqual([0, []]);
});

it("refuses buoyancy that no physics takes, and runs the same scalar without it", async () => {
  const { status, err } = await isofront("check", file("force-ignored"));
  expect(status).toBe(2);
  expect(err).toMatch(/physics\[1\]: scalar-transport gives a body force, which no component .* takes/);
  expect(
    (await isofront("check", file("force-ignored"), "--set", "physics.1.outside.expansion=0")).status,
  ).toBe(0);
});

it("names two solvers that give the same fields and columns", async () => {
  const { status, err } = await isofront("check", file("two-flows"), "--strict");
  expect(status).toBe(1);
  expect(warningsIn(err)).toEqual([
    expect.stringMatching(/navier-stokes \(physics\[0\]\) and stokes \(physics\[1\]\) .* fields pressure, /),
    expect.stringMatching(/both give the columns meanVelocityX, /),
  ]);
});
