import { caseEnvironment, openCase } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "./support.js";

const FRONTS = ["level-set", "conservative-level-set", "volume-of-fluid"];
const FLUID = { density: 1, viscosity: 0.1 };
const WATER_IN_AIR = {
  inside: { density: 1000, viscosity: 1e-3 },
  outside: { density: 1.2, viscosity: 1.8e-5 },
};

function start({ type = "level-set", cells = [24, 24], shape, solids, end = 1, ...flow }) {
  return createSimulation(
    {
      mesh: { type: "grid", min: cells.map(() => 0), max: cells.map(() => 1), cells },
      interface: { type, shape },
      solids,
      physics: [{ type: "navier-stokes", inside: FLUID, outside: FLUID, ...flow }],
      time: { end },
    },
    { ...caseEnvironment(), backend: "wasm", poisonWorkspaces: true, onWarning() {} },
  );
}

const held = (simulation) => simulation.diagnostics().conservedVolume ?? simulation.diagnostics().volume;

it.each(FRONTS)("loses no water of a dam break to an obstacle, under %s", async (type) => {
  const simulation = await openCase(join(import.meta.dirname, "cases/dam-on-obstacle.yaml"), {
    set: ["mesh.cells=[24, 24]", "time.end=0.6", `interface.type=${type}`],
    outputDirectory: folderWith(),
    backend: "wasm",
    onWarning() {},
  });
  const first = held(simulation);
  expect(first / (0.146 * 0.292)).toBeCloseTo(1, 1.5);
  await simulation.run();
  const { mesh } = simulation;
  const [fractions, solid] = ["fraction", "solid"].map((name) => mesh.read(simulation.field(name)));
  const inFluid = fractions.reduce((sum, share, n) => sum + share * (1 - solid[n]), 0) * mesh.cellMeasure;
  expect(held(simulation) / first).toBeCloseTo(1, 5);
  expect(Math.abs(inFluid / first - 1)).toBeLessThan(0.04);
  // The front is cut off at the solid only to within its cell.
  expect(Math.abs(simulation.diagnostics().maxX - 0.584)).toBeLessThan(mesh.spacing[0] / 2);
});

it.each(FRONTS)(
  "measures only the fluid's part of %s, and keeps a level surface still on a beach",
  async (type) => {
    const simulation = await start({
      type,
      shape: "y - 0.503",
      solids: { beach: { shape: "y - 0.7*x + 0.1" } },
      ...WATER_IN_AIR,
      gravity: [0, -9.81],
    });
    await simulation.run();
    const { volume, surface, maxSpeed } = simulation.diagnostics();
    expect(volume).toBeCloseTo((0.503 * (0.1 + 0.603)) / 0.7 / 2, 3);
    expect(surface).toBeCloseTo(0.603 / 0.7, 3);
    expect(maxSpeed).toBeLessThan(1e-6);
  },
);

it.each(FRONTS)("keeps the water of %s before a piston, and restarts it bit for bit", async (type) => {
  const settings = {
    type,
    shape: "y - 0.5",
    solids: { piston: { shape: "x - 0.11 - 0.1*y", velocity: ["0.3*sin(4*t)", 0] } },
    ...WATER_IN_AIR,
    gravity: [0, -9.81],
    boundaries: { ymax: "outflow" },
    end: 0.7,
  };
  const [first, second] = [await start(settings), await start(settings)];
  const volume = held(first);
  while (first.time < 0.4) first.step();
  second.restore(first.snapshot());
  for (const simulation of [first, second]) await simulation.run();
  expect(second.diagnostics()).toEqual(first.diagnostics());
  expect(first.diagnostics().minX).toBeGreaterThan(0.24);
  expect(held(first) / volume).toBeCloseTo(1, 5);
  expect(first.diagnostics().correctedVolume / volume).toBeLessThan(0.01);
});

it.each([
  [[40, 40], 50],
  [[28, 28, 28], 125],
])(
  "gives an exact cap on a solid ball one curvature, on %j cells at %i degrees",
  async (cells, contactAngle) => {
    const [ball, drop] = [0.5, 0.35];
    const apart = Math.sqrt(
      ball ** 2 + drop ** 2 - 2 * ball * drop * Math.cos((contactAngle * Math.PI) / 180),
    );
    const rest = cells.length === 3 ? ", z" : "";
    const simulation = await start({
      cells,
      shape: `hypot(x, y - ${apart - 0.2}${rest}) - ${drop}`,
      solids: { ball: { shape: `hypot(x, y + 0.2${rest}) - ${ball}`, contactAngle } },
      surfaceTension: 1,
    });
    const [region] = simulation.interface.regions;
    const [phi, curvatures, depths] = [
      region.distance(),
      region.curvature(),
      simulation.field("solidDistance"),
    ].map((field) => simulation.mesh.read(field));
    const h = 1 / cells[0];
    const beside = curvatures.filter(
      (_, n) => Math.abs(phi[n]) < h / 2 && depths[n] > 0 && depths[n] < 3 * h,
    );
    expect(beside.length).toBeGreaterThan(2);
    for (const curvature of beside)
      expect(Math.abs((curvature * drop) / (cells.length - 1) - 1)).toBeLessThan(0.1);
  },
);

it("starts with no front where a solid lies far from the drop", async () => {
  const simulation = await start({
    cells: [96, 96],
    shape: "hypot(x - 0.2, y - 0.66) - 0.15",
    solids: { slope: { shape: "y + 0.9*x - 0.84" } },
  });
  const { pieces, volume } = simulation.diagnostics();
  expect(pieces).toBe(1);
  expect(volume / ((Math.PI * 0.15 ** 2) / 2)).toBeCloseTo(1, 2.3);
});

it("carries a pinned drop along on a body that moves", async () => {
  const simulation = await start({
    shape: "hypot(x - 0.35, y - 0.31) - 0.2",
    solids: {
      plate: {
        shape: { box: { min: [0.05, 0.1], max: [0.65, 0.31] } },
        velocity: [0.25, 0],
        slipLength: 0.1,
        contactAngle: { advancing: 140, receding: 40 },
      },
    },
    surfaceTension: 1,
    outside: { density: 0.1, viscosity: 0.01 },
  });
  await simulation.run();
  expect(simulation.diagnostics().centroidX).toBeCloseTo(0.6, 1.5);
});

it("warns that water of volume-of-fluid does not rest on a solid, and refuses a tracked front", async () => {
  const settings = {
    shape: "hypot(x - 0.5, y - 0.3) - 0.3",
    solids: { floor: { shape: "y - 0.3", contactAngle: 60 } },
    ...WATER_IN_AIR,
    surfaceTension: 0.072,
  };
  const simulation = await start({ ...settings, type: "volume-of-fluid" });
  await simulation.run();
  expect(simulation.warnings.map(({ id }) => id)).toContain("stirred contact line");
  await expect(start({ ...settings, type: "front-tracking" })).rejects.toThrow(
    "front-tracking cannot work with solids",
  );
});
