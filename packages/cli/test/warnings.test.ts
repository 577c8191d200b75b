import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { caseFile, folderWith, isofront, ROOT } from "./support.js";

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

describe("a run warns, with a cure,", () => {
  const box = (n) => `mesh: { type: grid, min: [0, 0], max: [1, 1], cells: [${n}, ${n}] }\n`;
  const disc = (type, more = "") =>
    `interface: { type: ${type}, shape: "hypot(x - 0.5, y - 0.7) - 0.15"${more} }\n`;
  const carried = (velocity, end = 1) =>
    `physics: [{ type: prescribed-motion, velocity: ${velocity} }]\ntime: { end: ${end} }`;
  const VORTEX = "[-sin(pi*x)^2 * sin(2*pi*y), sin(pi*y)^2 * sin(2*pi*x)]";
  const DROP = `mesh: { type: grid, min: [0, 0], max: [0.25, 0.25], cells: [32, 32] }
interface: { type: conservative-level-set, method: acls, shape: "hypot(x, y) - 0.1" }
physics: [{ type: navier-stokes, inside: { density: 1 }, outside: { density: 1e-3 }, surfaceTension: 1, boundaries: { xmin: slip, ymin: slip } }]
time: { end: 0.15 }`;
  const MELT = `physics: [{ type: phase-change, latentHeat: 1, inside: { conductivity: 1 }, outside: { conductivity: 1, initial: -0.5 } }]\ntime: { end: 0 }`;
  const LAYER = `mesh: { type: grid, min: [0], max: [1], cells: [20] }
physics: [{ type: nonlinear-diffusion, beta: 0.001 * u, drift: -1, initial: 0, boundaries: { xmin: { value: 0 }, xmax: { value: 1 } } }]
time: { end: 0.5 }`;
  const warningsOf = async (text, ...more) => {
    const { out, err } = await isofront(
      "run",
      caseFile(text),
      "--set",
      "output=[]",
      "--json",
      "--backend",
      "wasm",
      ...more,
    );
    expect(out, err).not.toBe("");
    return JSON.parse(out).warnings;
  };

  it.each([
    [
      "of volume lost in a vortex",
      box(24) + disc("level-set") + carried(VORTEX),
      /velocity keeps volume, and "inside" has lost.*more cells/,
    ],
    [
      "of a step that stopped at its cap",
      `${box(24) + disc("semi-implicit-level-set", ", maxIterations: 1")}physics: [{ type: prescribed-motion, curvature: 1 }]\ntime: { end: 0.002 }`,
      /cap of 1 iterations.*maxIterations/,
    ],
    ["[long] of energy from nowhere", DROP, /kinetic energy has come from nowhere.*more cells/],
    [
      "of an undercooled melt with no curvature",
      box(24) + disc("level-set") + MELT,
      /undercooled.*a curvature/,
    ],
    [
      "of a grid that is too narrow for an option",
      "mesh: { type: grid, min: [-0.2], max: [0.2], cells: [40] }\nphysics: [{ type: option-price, strike: 25, volatility: 0.3 }]\ntime: { end: 0.1 }",
      /price comes out too low. Let it reach 0.29/,
    ],
    ["of ripples from a drift", LAYER, /made ripples.*more cells/],
  ])("%s", async (_, text, message) => {
    expect(await warningsOf(text)).toContainEqual(expect.stringMatching(message));
  });

  it.each([
    ["leaves the domain", "[1, 0]"],
    ["is squeezed", "[-(x - 0.5), 0]"],
    ["is squeezed at a jump", '["x < 0.51 ? 0.1 : -0.1", 0]'],
  ])("but not of a body that %s", async (_, velocity) => {
    expect(await warningsOf(box(24) + disc("level-set") + carried(velocity, 0.8))).toEqual([]);
  });
});

it("a hill under sticky air sinks as theory says", async () => {
  const { out } = await isofront("run", file("sticky-air"), "--set", "output=[]", "--json");
  expect(Math.abs((JSON.parse(out).diagnostics.maxY - 700e3) / 2322 - 1)).toBeLessThan(0.03);
});
