import { frontTracking } from "@isofront/front-tracking";
import { grid } from "@isofront/grid";
import { groundwater } from "@isofront/groundwater";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const { PI, tanh, exp, hypot, log } = Math;

function caseOf({ mesh = {}, shape = "y - 0.6", by = levelSet, end = 1, ...options }) {
  return {
    mesh: grid({ min: [0, 0], max: [1, 1], cells: [24, 24], ...mesh }),
    interface: by({ shape }),
    physics: [groundwater({ conductivity: 1, porosity: 0.5, ...options })],
    time: { end },
  };
}

/** The diagnostics at the start and at the end, and fields at points, such as `{ pressure: [0, 0] }`. */
async function run(settings, probes = {}) {
  const simulation = await createSimulation(caseOf(settings));
  const before = simulation.diagnostics();
  await simulation.run();
  const after = { ...simulation.diagnostics() };
  for (const [name, at] of Object.entries(probes))
    after[name] = simulation.mesh.sample(simulation.field(name), at);
  await simulation.dispose();
  return { before, after };
}

const SCHEMES = [
  ["a level set", {}],
  ["a tracked front", { by: frontTracking }],
  ["the speed of the wet cells", { coupling: "wet-cells" }],
];

describe.each(SCHEMES)("with %s", (_, scheme) => {
  it.each([0.6, 0.5, 12.5 / 24])("still water at %s stays still in uneven ground", async (level) => {
    const ground = { conductivity: "1e-9 * (1 + x + 9 * (y < 0.3))", density: 1000, gravity: [0, -9.81] };
    const { after } = await run(
      { ...scheme, ...ground, shape: `y - ${level}`, end: 1e4 },
      { pressure: [0.3, 0.2] },
    );
    expect(after.maxY).toBeCloseTo(level, 6);
    expect(after.pressure / 9810).toBeCloseTo(level - 0.2, 6);
  });

  it("rain, a source and an inflow are all stored", async () => {
    const { before, after } = await run({
      ...scheme,
      recharge: "0.2 * x * t",
      source: "y < 0.25 ? 0.08 : 0",
      boundaries: { xmin: { flux: "y < 0.5 ? 0.04 : 0" } },
    });
    expect((after.water - before.water) / (0.05 + 0.02 + 0.02)).toBeCloseTo(1, 1.5);
  });

  it("a dam with a seepage face passes Dupuit's discharge, which Charny showed to be exact", async () => {
    const boundaries = { xmin: { level: 0.8 }, xmax: { level: 0.2 } };
    const { after } = await run(
      { ...scheme, shape: "y - 0.8", boundaries, end: 2 },
      { distance: [0.99, 0.24] },
    );
    expect(after["xmin.discharge"] / -0.3).toBeCloseTo(1, 1.2);
    expect(after["xmax.discharge"] / 0.3).toBeCloseTo(1, 1);
    expect(after.maxY).toBeLessThan(0.81);
    if (!scheme.coupling) expect(after.distance).toBeLessThan(0); // first order does not resolve this face
  });

  it("the ground drains dry through its bed", async () => {
    const boundaries = { ymin: { pressure: 0 } };
    expect((await run({ ...scheme, boundaries, end: 0.15 })).after.volume).toBeCloseTo(0.3, 4);
    expect((await run({ ...scheme, boundaries, end: 0.5 })).after.volume).toBeLessThanOrEqual(
      scheme.coupling ? 0.5 / 24 : 0,
    );
  });

  it("a body of water sinks to the bed and spreads [long]", async () => {
    const { before, after } = await run({
      ...scheme,
      mesh: { cells: [32, 32] },
      shape: "hypot(x - 0.5, y - 0.6) - 0.25",
      end: 2,
    });
    expect(after.maxY).toBeLessThan(0.25);
    expect(after.water / before.water).toBeCloseTo(1, 0.7);
  });
});

it.each([
  [
    "3D [long]",
    { min: [0, 0, 0], max: [1, 1, 1], cells: [16, 16, 16] },
    "z - 0.6 - 0.01 * cos(pi * x) * cos(pi * y)",
    hypot(PI, PI),
    0.1,
  ],
  ["thin cells", { max: [10, 1], cells: [20, 20] }, "y - 0.6 - 0.01 * cos(pi * x / 10)", PI / 10, 5],
  [
    "a periodic grid",
    { max: [2, 1], cells: [40, 20], periodic: ["x"] },
    "y - 0.6 - 0.01 * sin(pi * x)",
    PI,
    0.1,
  ],
])("a wave decays at its linear rate on %s", async (_, mesh, shape, k, end) => {
  const { before, after } = await run({ mesh, shape, end });
  const height = (at) => (at.maxZ ?? at.maxY) - (at.minZ === undefined ? at.volume / mesh.max[0] : at.volume);
  expect(height(after) / height(before) / exp(-2 * k * tanh(0.6 * k) * end)).toBeCloseTo(1, 1.3);
});

it("a well draws the discharge of Dupuit and Thiem", async () => {
  const mesh = { min: [0.25, 0], max: [1.25, 1], axisymmetric: true };
  const { after } = await run({ mesh, boundaries: { xmin: { level: 0.4 }, xmax: { level: 0.6 } }, end: 4 });
  expect(after["xmin.discharge"] / ((PI * (0.36 - 0.16)) / log(5))).toBeCloseTo(1, 1.5);
});

it("fills to the top and overflows, or says that it cannot", async () => {
  const inflow = { ymin: { flux: 0.5 } };
  const { after } = await run({ boundaries: { ...inflow, ymax: { pressure: 0 } } });
  expect(after["ymax.discharge"]).toBeCloseTo(0.5, 6);
  await expect(run({ boundaries: inflow })).rejects.toThrow(/pressure: .*give it a way out/);
});

it.each([
  [{ porosity: 30 }, /porosity: expected a value above 0 and at most 1/],
  [{ conductivity: "x - 0.5" }, /conductivity: expected a value above 0, which it is not at/],
  [{ gravity: [0, 0, -1] }, /gravity: expected 2 entries/],
  [{ gravity: [0, 0], boundaries: { xmin: { level: 1 } } }, /no meaning without gravity/],
  [{ boundaries: { xmin: { level: "z" } } }, /xmin.level: the formula uses z/],
])("refuses %j", async (settings, message) => {
  await expect(run(settings)).rejects.toThrow(message);
});

describe.each(SCHEMES)("conformance with %s", (_, scheme) => {
  const subject = caseOf({
    ...scheme,
    mesh: { cells: [16, 16] },
    conductivity: "1 + x",
    porosity: "0.3 + 0.1 * t",
    recharge: "0.1 * t",
    boundaries: { xmin: { level: "0.6 - t" }, ymin: { flux: 0.1 } },
  });
  for (const { name, run } of physicsConformance({ case: subject, steps: 6 })) it(name, run);
});

it("warns once recharge has filled the domain", async () => {
  const description = caseOf({ mesh: { cells: [8, 8] }, shape: "y - 0.8", recharge: 0.5, end: 0.3 });
  const simulation = await createSimulation(description, { onWarning() {} });
  await simulation.run();
  expect(simulation.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/filled the domain.*higher/),
  ]);
});
