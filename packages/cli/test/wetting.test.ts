import { caseEnvironment, openCase } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "./support.js";

const FRONTS = ["level-set", "conservative-level-set", "volume-of-fluid", "front-tracking"];
const FLUID = { density: 1, viscosity: 0.1 };
const RADIANS = Math.PI / 180;

const open = (name, ...set) =>
  openCase(join(import.meta.dirname, "cases", `${name}.yaml`), {
    set,
    backend: "wasm",
    outputDirectory: folderWith(),
  });

function start({
  type = "level-set",
  cells = [24, 12],
  mesh = {},
  shape = "hypot(x, y) - 0.5",
  end = 4,
  ...flow
}) {
  return createSimulation(
    {
      mesh: { type: "grid", min: cells.map(() => 0), max: cells.map((n) => n / cells[1]), cells, ...mesh },
      interface: shape ? { type, shape } : undefined,
      physics: [
        {
          type: "navier-stokes",
          outside: FLUID,
          ...(shape && { inside: FLUID, surfaceTension: 1 }),
          ...flow,
        },
      ],
      time: { end },
    },
    { ...caseEnvironment(), backend: "wasm", poisonWorkspaces: true, onWarning() {} },
  );
}

async function finished(settings) {
  const simulation = await start(settings);
  await simulation.run();
  return simulation.diagnostics();
}

/** The height of a circular cap, half of which has an area. */
const capHeight = (degrees, area) => {
  const theta = degrees * RADIANS;
  return (1 - Math.cos(theta)) * Math.sqrt((2 * area) / (theta - Math.sin(theta) * Math.cos(theta)));
};

function expectAngle({ maxY, volume }, degrees, bound) {
  expect(maxY).toBeGreaterThan(capHeight(degrees - bound, volume));
  expect(maxY).toBeLessThan(capHeight(degrees + bound, volume));
}

const floor = (contactAngle, more = {}) => ({ xmin: "slip", ymin: { type: "slip", contactAngle, ...more } });

it("brings a drop to rest at 30 degrees, in one piece", async () => {
  const simulation = await open("sessile-drop", "mesh.cells=[32, 32]");
  await simulation.run();
  expectAngle(simulation.diagnostics(), 30, 0.3);
  expect(simulation.diagnostics().pieces).toBe(1);
});

it.each([40, 160])("leaves the exact cap of water at rest at %i degrees", async (angle) => {
  const simulation = await open("cap-at-rest", `parameters.A=${angle}`, "time.end=0.01");
  const first = simulation.diagnostics();
  await simulation.run();
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-4);
  expect(simulation.diagnostics().maxY / first.maxY).toBeCloseTo(1, 3);
});

it.each(FRONTS)("gives a spherical cap of %s one curvature, down to a high wall", async (type) => {
  const [radius, angle] = [0.55, type === "level-set" ? 130 : 55];
  const simulation = await start({
    type,
    cells: [20, 20, 20],
    shape: `hypot(x - 1 - ${radius * Math.cos(angle * RADIANS)}, y, z) - ${radius}`,
    boundaries: { xmax: { type: "wall", contactAngle: angle } },
  });
  const [region] = simulation.interface.regions;
  const [fractions, curvatures] = [region.fraction(), region.curvature()].map((field) =>
    simulation.mesh.read(field),
  );
  const beside = curvatures.filter((_, n) => n % 20 >= 18 && Math.abs(fractions[n] - 0.5) < 0.4);
  expect(beside.length).toBeGreaterThan(15);
  for (const curvature of beside) expect(Math.abs((curvature * radius) / 2 - 1)).toBeLessThan(0.04);
});

it.each([
  ["a formula, read at the line", { boundaries: floor("30 + 60*x") }, 68.03, 0.5],
  [
    "an inflow",
    { boundaries: { ...floor(50, { type: "inflow", velocity: [0, 0] }), ymax: "outflow" }, end: 12 },
    50,
    1,
  ],
  ["continuum-force", { boundaries: floor(50), pressureJump: "continuum-force" }, 50, 2],
  ["dg-level-set", { type: "dg-level-set", boundaries: floor(40) }, 40, 1],
])("meets the angle with %s", async (_, settings, exact, bound) => {
  expectAngle(await finished({ end: 6, ...settings }), exact, bound);
});

it.each(FRONTS)("restarts a moving and a pinned line of %s bit for bit", async (type) => {
  const settings = {
    type,
    shape: "hypot(x - 1, y) - 0.5",
    boundaries: floor({ advancing: "x > 1 ? 60 : 130", receding: 40 }),
    end: 0.3,
  };
  const [first, second] = [await start(settings), await start(settings)];
  while (first.time < 0.15) first.step();
  second.restore(first.snapshot());
  for (const simulation of [first, second]) await simulation.run();
  expect(second.diagnostics()).toEqual(first.diagnostics());
  expect(first.diagnostics().maxX).toBeGreaterThan(1.53);
  expect(first.diagnostics().minX).toBeCloseTo(0.5, 1);
});

it("carries pinned lines along with a moving wall, round a periodic axis", async () => {
  const wall = {
    type: "wall",
    velocity: [0.5, 0],
    slipLength: 0.1,
    contactAngle: { advancing: 140, receding: 40 },
  };
  const { minX, maxX } = await finished({
    mesh: { periodic: ["x"] },
    shape: "hypot(x - 1, y) - 0.4",
    velocity: [0.5, 0],
    boundaries: { ymin: wall, ymax: "slip" },
  });
  expect([minX, maxX]).toEqual([expect.closeTo(0.6, 1.7), expect.closeTo(1.4, 1.7)]);
});

it("lets a slug travel round a periodic channel while its volume is kept", async () => {
  const { centroidX } = await finished({
    mesh: { periodic: ["x"] },
    shape: "abs(x - 0.7) - 0.4",
    outside: { density: 1e-3, viscosity: 1e-3 },
    velocity: [0.5, 0],
    boundaries: { ymin: "slip", ymax: "slip" },
    end: 1,
  });
  expect(centroidX).toBeCloseTo(1.2, 3);
});

it.each(["implicit", "explicit", "maximisation"])(
  "has Couette flow slip on a wall, with the %s step",
  async (viscousStep) => {
    const simulation = await start({
      shape: null,
      cells: [4, 8],
      mesh: { periodic: ["x"] },
      outside: { density: 1, viscosity: 1 },
      viscousStep,
      boundaries: {
        ymin: { type: "wall", slipLength: 0.25 },
        ymax: { type: "wall", velocity: [1, 0], slipLength: 0.05 },
      },
    });
    await simulation.run();
    for (const y of [0.0625, 0.9375])
      expect(simulation.mesh.sample(simulation.field("velocityX"), [0.2, y])).toBeCloseTo(
        (y + 0.25) / 1.3,
        4,
      );
  },
);

it.each([
  [{ boundaries: floor("30 + t") }, "contactAngle: expected a formula of place, without t"],
  [{ boundaries: floor("100*x") }, "contactAngle: expected at least 10"],
  [{ boundaries: floor("60 + z") }, "the formula uses z"],
  [
    { boundaries: floor({ advancing: 50, receding: "40 + 20*x" }) },
    "receding: expected at most the advancing angle",
  ],
  [{ boundaries: floor(60, { slipLength: 0.1 }) }, "type slip takes no slipLength"],
  [
    { boundaries: floor("60 + x"), type: "non-local-level-set" },
    "a contactAngle must be one number on a wall",
  ],
  [
    { boundaries: floor({ advancing: 80, receding: 50 }), pressureJump: "continuum-force" },
    "continuum-force has no hysteresis",
  ],
])("refuses %j", async (settings, message) => {
  await expect(start(settings)).rejects.toThrow(message);
});

it("warns of a flat angle that the ghosts of a profile have to hold", async () => {
  const simulation = await start({ type: "non-local-level-set", boundaries: floor(30), end: 0.01 });
  await simulation.run();
  expect(simulation.warnings.map(({ id }) => id)).toContain("flat contact angle");
});
