import { component } from "@isofront/kernel";
import { ADDED_VISCOSITY } from "@isofront/navier-stokes";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { AIR, BUBBLE, caseOf, finished, flow, rmsDifference, sample, values, WATER } from "./support.js";

const PARTS = {
  "consistent momentum": { momentum: "consistent" },
  "WENO advection": { momentum: { type: "non-conservative", scheme: "weno" } },
  "the second-order jump": { pressureJump: { type: "ghost-fluid", order: 2 } },
  "smoothed properties": { pressureJump: "continuum-force", viscousStress: "smoothed" },
  "the sharp stress": { viscousStress: "sharp" },
  "the maximisation scheme": { viscousStress: "sharp", viscousStep: "maximisation" },
  "explicit viscosity": { viscousStep: "explicit" },
  "artificial viscosity": { addedViscosity: "artificial" },
};

describe.each([false, true])("a bubble (axisymmetric: %s)", (axisymmetric) => {
  const rise = async (parts) => {
    const simulation = await finished({
      ...BUBBLE,
      cells: [20, 40],
      mesh: { max: [0.5, 1], axisymmetric },
      shape: { circle: { center: [0, 0.4], radius: 0.25 } },
      boundaries: axisymmetric ? {} : { xmin: "slip" },
      time: { end: 0.4 },
      ...parts,
    });
    return simulation.diagnostics().meanVelocityY;
  };
  const usual = rise({});
  it.each(Object.entries(PARTS))("rises alike with %s", async (_, parts) => {
    const ratio = (await rise(parts)) / (await usual);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.04);
    expect(ratio).not.toBe(1);
  });
});

it("carries momentum consistently at second order in time", async () => {
  const velocity = ["1 + sin(2*pi*x) * cos(2*pi*y)", "0.5 - cos(2*pi*x) * sin(2*pi*y)"];
  const momentum = { type: "consistent", scheme: { type: "centred", order: 4 } };
  const error = async (n) => {
    const settings = {
      cells: [n, n],
      mesh: { periodic: ["x", "y"] },
      outside: { density: 1, viscosity: 0.01 },
      velocity,
      momentum,
    };
    const u = values(await finished({ ...settings, tolerance: 1e-9, time: { end: 0.25 } }), "velocityX");
    const exact = u.map((_, m) => {
      const [x, y] = [(m % (n + 1)) / n - 0.25, (Math.floor(m / (n + 1)) + 0.5) / n - 0.125];
      return 1 + Math.sin(2 * Math.PI * x) * Math.cos(2 * Math.PI * y) * Math.exp(-0.02 * Math.PI ** 2);
    });
    return rmsDifference(u, exact);
  };
  expect(Math.log2((await error(32)) / (await error(64)))).toBeGreaterThan(1.85);
});

it("shears two layers exactly with the sharp stress", async () => {
  const simulation = await finished({
    cells: [2, 16],
    mesh: { periodic: ["x"] },
    shape: "y - 0.42",
    inside: { density: 1, viscosity: 10 },
    outside: { density: 1, viscosity: 1 },
    viscousStress: "sharp",
    boundaries: { ymax: { type: "wall", velocity: [1, 0] } },
    time: { end: 3, maxStep: 0.02 },
  });
  expect(sample(simulation, "velocityX", [0.5, 0.25])).toBeCloseTo(0.025 / (0.042 + 0.58), 7);
});

it.each([13.1, 13.5, 13.9])(
  "keeps a film of %d cells flat at a hundred times the explicit step",
  async (cells) => {
    const simulation = await finished({
      cells: [50, 4],
      mesh: { max: [150 / cells, 40], periodic: ["y"] },
      shape: "x - 3 - 3e-6 * sin(pi*y/10)",
      inside: { density: 1, viscosity: 1 },
      outside: { density: 1.2e-3, viscosity: 0.018 },
      surfaceTension: 100,
      gravity: [0, 1],
      ...PARTS["the maximisation scheme"],
      time: { end: 40, step: 0.2 },
    });
    expect(Math.max(...values(simulation, "velocityX").map(Math.abs))).toBeLessThan(1e-4);
  },
);

it("takes a plugin's own viscosity", async () => {
  const uniform = component({
    kind: ADDED_VISCOSITY,
    type: "uniform",
    description: "Adds 3.",
    options: z.strictObject({}),
    create: () => ({
      prepare({ grid }) {
        const viscosity = grid.field("added");
        return { viscosity, update: () => viscosity.values.fill(3) };
      },
    }),
  });
  const settings = {
    cells: [4, 32],
    mesh: { periodic: ["x"] },
    outside: { density: 1, viscosity: 1 },
    force: [8, 0],
    time: { end: 2 },
  };
  expect(
    sample(await finished({ ...settings, addedViscosity: uniform() }), "velocityX", [0.5, 0.5]),
  ).toBeCloseTo(0.25, 3);
});

describe("three fluids", () => {
  const fluid = (density) => ({ density, viscosity: 0.1 });
  const three = { inside: fluid(1), outside: fluid(1), fluids: { oil: fluid(1) } };

  it("rest in layers, under their hydrostatic pressure", async () => {
    const simulation = await finished({
      cells: [8, 32],
      shape: "y - 0.3",
      front: { regions: { oil: "y - 0.61" } },
      inside: WATER,
      outside: AIR,
      fluids: { oil: { density: 800, viscosity: 0.01 } },
      gravity: [0, -10],
      time: { end: 1 },
    });
    const { maxSpeed, "oil.volume": oil } = simulation.diagnostics();
    expect([maxSpeed, oil]).toEqual([expect.closeTo(0, 7), expect.closeTo(0.31, 7)]);
    const difference =
      sample(simulation, "pressure", [0.5, 0.1]) - sample(simulation, "pressure", [0.5, 0.9]);
    expect(difference).toBeCloseTo(10 * (200 + 800 * 0.31 + 1.2 * 0.29), 3);
  });

  it("feel the tension of each pair", async () => {
    const circle = (radius) => ({ circle: { center: [0, 0], radius } });
    const simulation = await finished({
      cells: [32, 32],
      shape: circle(0.3),
      front: { regions: { oil: circle(0.7) } },
      ...three,
      surfaceTension: { "inside-oil": 0.3, "outside-oil": 0.7, "inside-outside": 0.8 },
      boundaries: { xmin: "slip", ymin: "slip" },
      time: { end: 0.3 },
    });
    const [core, shell, around] = [0.05, 0.35, 0.9].map((x) => sample(simulation, "pressure", [x, x]));
    expect([core - shell, shell - around]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  });

  it("meet in a lens at Neumann's angles", async () => {
    const simulation = await finished({
      cells: [32, 48],
      mesh: { min: [0, -0.45], max: [0.6, 0.45] },
      shape: { circle: { center: [0, 0], radius: 0.25 } },
      front: { regions: { oil: "y" } },
      ...three,
      surfaceTension: 1,
      boundaries: { xmin: "slip", xmax: "slip" },
      time: { end: 1.5 },
    });
    // Each cap of the lens is an arc of 120°.
    const { volume, minY, maxY } = simulation.diagnostics();
    expect(Math.abs((maxY - minY) / Math.sqrt(volume / (Math.PI / 3 - Math.sqrt(3) / 4)) - 1)).toBeLessThan(
      0.05,
    );
  });

  it.each([
    [{ fluids: {} }, "physics[0].fluids.oil: missing"],
    [
      { surfaceTension: { "inside-oil": 1 } },
      "expected exactly the pairs oil-outside, outside-inside, inside-oil",
    ],
    [
      { surfaceTension: { "inside-oil": 1, "oil-outside": 1, "inside-outside": 3 } },
      "one tension exceeds the sum",
    ],
    [{ front: { regions: { oil: "y - 0.1" } } }, "interface.regions.oil: it has no surface"],
  ])("refuse %j", async (change, message) => {
    const settings = {
      cells: [8, 8],
      shape: "y - 0.3",
      front: { regions: { oil: "y - 0.6" } },
      ...three,
      time: { end: 1 },
    };
    await expect(flow({ ...settings, ...change })).rejects.toThrow(message);
  });
});

const SMALL = { ...BUBBLE, cells: [16, 20], time: { end: 1 } };
const OPEN = {
  obstacle: "hypot(x - 0.8, y - 0.8) - 0.12",
  boundaries: {
    ymin: { type: "inflow", velocity: [0, "x * (1 + sin(9*t))"], shape: "abs(x - 0.5) - 0.1" },
    ymax: "outflow",
    xmin: { type: "wall", contactAngle: 50 },
  },
  shape: { circle: { center: [0.1, 0.5], radius: 0.25 } },
};

describe.each([
  [
    "open boundaries",
    { ...OPEN, momentum: "consistent", ...PARTS["the second-order jump"], ...PARTS["artificial viscosity"] },
  ],
  ["a conserved inflow", { ...OPEN, type: "conservative-level-set", ...PARTS["the maximisation scheme"] }],
  [
    "three fluids",
    {
      front: { regions: { oil: "y - 0.5" } },
      fluids: { oil: AIR },
      ...PARTS["smoothed properties"],
      viscousStep: "explicit",
    },
  ],
  [
    "a film in 3D",
    {
      cells: [4, 8, 12],
      mesh: { max: [4, 4, 1], periodic: ["y"] },
      shape: "z - 0.4 - 0.05 * sin(pi*y/2)",
      gravity: [0, 1, 0],
      momentum: "consistent",
      services: [{ type: "film", axis: "y" }],
    },
  ],
])("conformance with %s", (_, changes) => {
  for (const { name, run } of physicsConformance(caseOf({ ...SMALL, ...changes }))) it(name, run);
});
