import { conservativeLevelSet } from "@isofront/conservative-level-set";
import { frontTracking } from "@isofront/front-tracking";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { phaseChange } from "@isofront/phase-change";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const { exp, sqrt, PI, abs } = Math;
const unit = { conductivity: 1 };

function caseOf({
  mesh = {},
  shape = "hypot(x, y) - 0.4",
  by = levelSet,
  time = { end: 0.1 },
  others = [],
  ...options
}) {
  return {
    mesh: grid({ min: [-1, -1], max: [1, 1], cells: [32, 32], ...mesh }),
    interface: by({ shape }),
    physics: [phaseChange({ inside: unit, outside: unit, latentHeat: 1, ...options }), ...others],
    time,
  };
}

/** The diagnostics at the start and at the end. */
async function run(settings) {
  const simulation = await createSimulation(caseOf(settings));
  const before = simulation.diagnostics();
  await simulation.run();
  const after = simulation.diagnostics();
  await simulation.dispose();
  return { before, after };
}

function erf(x) {
  if (x > 5) return 1;
  let [term, total] = [x, x];
  for (let n = 1; n < 150; n++) total += term *= (2 * x * x) / (2 * n + 1);
  return (2 / sqrt(PI)) * exp(-x * x) * total;
}

describe.each([
  ["freezing", 263.15, 278.15],
  ["melting", 293.15, 268.15],
])("Neumann's solution for water %s, in SI units", (process, wall, far) => {
  const [ice, water] = [
    { conductivity: 2.2, capacity: 1.9e6 },
    { conductivity: 0.6, capacity: 4.2e6 },
  ];
  const [near, beyond] = process === "freezing" ? [ice, water] : [water, ice];
  const [latentHeat, melting] = [3.06e8, 273.15];
  const [a, b] = [near, beyond].map(({ conductivity, capacity }) => sqrt(conductivity / capacity));
  // The front is at 2 s √t.
  const excess = (s) =>
    (near.conductivity * abs(wall - melting) * exp(-((s / a) ** 2))) / (a * erf(s / a)) -
    (beyond.conductivity * abs(far - melting) * exp(-((s / b) ** 2))) / (b * (1 - erf(s / b))) -
    latentHeat * s * sqrt(PI);
  let [s, high] = [0, a];
  for (let turn = 0; turn < 60; turn++) {
    if (excess((s + high) / 2) > 0) s = (s + high) / 2;
    else high = (s + high) / 2;
  }
  const first = (x, y, z, t) => wall + ((melting - wall) * erf(x / (2 * a * sqrt(t)))) / erf(s / a);
  const second = (x, y, z, t) =>
    far + ((melting - far) * (1 - erf(x / (2 * b * sqrt(t))))) / (1 - erf(s / b));

  it.each([levelSet, frontTracking])("is met on 25 and on 100 cells (%#)", async (by) => {
    const errors = [];
    for (const cells of [25, 100]) {
      const { after } = await run({
        by,
        mesh: { min: [0], max: [0.1], cells: [cells] },
        shape: `x - ${2 * s * sqrt(2000)}`,
        inside: { ...near, initial: first },
        outside: { ...beyond, initial: second },
        solid: process === "freezing" ? "inside" : "outside",
        latentHeat,
        meltingTemperature: melting,
        boundaries: { xmin: { value: wall }, xmax: { value: second } },
        time: { start: 2000, end: 20_000 },
      });
      errors.push(abs(after.volume / (2 * s * sqrt(20_000)) - 1));
    }
    expect(errors[0]).toBeLessThan(0.01);
    expect(errors[1]).toBeLessThan(0.001);
  });
});

it.each([
  ["a level set", {}],
  ["a tracked front", { by: frontTracking }],
  ["an axisymmetric grid", { mesh: { min: [0, -1], cells: [16, 32], axisymmetric: true } }],
  [
    "a periodic grid of long cells",
    { mesh: { cells: [24, 48], periodic: ["x", "y"] }, shape: "sin(pi * x) + 0.5 * sin(pi * y)" },
  ],
])("melts as much as the heat allows, on %s", async (_, settings) => {
  const { before, after } = await run({ outside: { ...unit, initial: 0.02 }, time: { end: 6 }, ...settings });
  expect(after["temperature.max"]).toBeLessThan(2e-4);
  expect(abs(after.enthalpy - before.enthalpy)).toBeLessThan(0.05 * (before.volume - after.volume));
});

it("takes in the heat of a flux and of a source", async () => {
  const { before, after } = await run({
    shape: "0.2 - x",
    outside: { ...unit, source: 0.1 },
    inside: { ...unit, source: 0.1 },
    boundaries: { xmin: { flux: "0.4 * t" } },
    time: { end: 1 },
  });
  expect(after.enthalpy - before.enthalpy).toBeCloseTo(0.4 + 0.4, 1.7);
});

it.each([levelSet, frontTracking])("goes on after the solid has melted away", async (by) => {
  const { after } = await run({ by, outside: { ...unit, initial: 1 }, time: { end: 3 } });
  expect(after.volume).toBe(0);
  expect(after["temperature.min"]).toBeCloseTo(1 - (2 * PI * 0.16) / 4, 1.5);
});

it("shrinks a disc at the melting temperature by its curvature", async () => {
  const { before, after } = await run({ curvature: 0.2 });
  expect((before.volume - after.volume) / (2 * PI * 0.2 * 0.1)).toBeCloseTo(1, 1.7);
});

it("keeps the symmetry of a growing crystal", async () => {
  const { before, after } = await run({ shape: "hypot(x, y) - 0.31", outside: { ...unit, initial: -0.4 } });
  expect(after.volume).toBeGreaterThan(1.5 * before.volume);
  for (const extent of [-after.minX, after.maxY, -after.minY]) expect(extent).toBeCloseTo(after.maxX, 4);
});

it.each([
  [{ by: conservativeLevelSet }, /normalSpeed|normal/],
  [{ others: [prescribedMotion({ velocity: [1, 0] })] }, /only conducted/],
  [{ curvature: -1 }, /curvature: expected 0 or more/],
  [{ outside: { ...unit, initial: "sqrt(x)" } }, /initial temperature is not finite/],
  [{ boundaries: { top: "insulated" } }, /no boundary "top"/],
])("refuses what it cannot do (%#)", async (settings, message) => {
  await expect(run(settings)).rejects.toThrow(message);
});

describe.each([levelSet, frontTracking])("conformance (%#)", (by) => {
  const subject = caseOf({
    by,
    mesh: { cells: [20, 20] },
    inside: { conductivity: 2, capacity: 0.5, source: "t" },
    outside: { ...unit, initial: -0.5 },
    curvature: 0.01,
    boundaries: { xmin: { value: "-0.5 - t" }, ymax: { flux: -1 } },
  });
  for (const { name, run } of physicsConformance({ case: subject })) it(name, run);
});
