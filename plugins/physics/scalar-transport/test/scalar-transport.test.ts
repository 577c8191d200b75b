import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { scalarTransport } from "@isofront/scalar-transport";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const environment = { backend: "wasm" };

function caseOf({ cells, mesh = {}, shape = undefined, others = [], time, ...options }) {
  return {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: shape && levelSet({ shape }),
    physics: [...others, scalarTransport(options)],
    time,
  };
}

async function finished(settings) {
  const simulation = await createSimulation(caseOf(settings), environment);
  await simulation.run();
  return simulation;
}

const at = (simulation, point, name = "temperature") => simulation.mesh.sample(simulation.field(name), point);

it("carries and spreads a wave at second order, and conserves it", async () => {
  const error = async (n) => {
    const simulation = await finished({
      cells: [n, n],
      mesh: { periodic: ["x", "y"] },
      others: [prescribedMotion({ velocity: [1, -0.5] })],
      outside: { diffusivity: 0.02, initial: "2 + sin(2*pi*(x + y))" },
      time: { end: 0.5 },
    });
    expect(simulation.diagnostics()["temperature.total"]).toBeCloseTo(2, 9);
    const errors = simulation.mesh.read(simulation.field("temperature")).map((value, m) => {
      const phase = ((m % n) + Math.floor(m / n) + 1) / n - 0.25;
      return Math.abs(value - 2 - Math.sin(2 * Math.PI * phase) * Math.exp(-0.08 * Math.PI ** 2));
    });
    return errors.reduce((sum, each) => sum + each) / errors.length;
  };
  expect(Math.log2((await error(32)) / (await error(64)))).toBeGreaterThan(1.8);
});

it("brings a step in at an inflow, without overshooting", async () => {
  const simulation = await finished({
    cells: [100],
    others: [prescribedMotion({ velocity: [1] })],
    name: "dye",
    outside: {},
    boundaries: { xmin: { value: 1 } },
    time: { end: 0.5 },
  });
  const { "dye.total": total, "dye.min": least, "dye.max": most } = simulation.diagnostics();
  expect([total, least, most]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0, 6), expect.closeTo(1, 3)]);
});

it("cools a sphere at its exact rate, with the default steps", async () => {
  const simulation = await finished({
    cells: [40],
    mesh: { spherical: true },
    outside: { diffusivity: 1, initial: "sin(pi*x) / (pi*x)" },
    boundaries: { xmax: { value: 0 } },
    time: { end: 0.1 },
  });
  expect(at(simulation, [0.5]) / ((2 / Math.PI) * Math.exp(-0.1 * Math.PI ** 2))).toBeCloseTo(1, 2.3);
});

it("conducts through two layers in series, exactly", async () => {
  const simulation = await finished({
    cells: [3, 16, 2],
    shape: "y - 0.42",
    inside: { diffusivity: 2, capacity: 5 },
    outside: { diffusivity: 1 },
    boundaries: { ymin: { value: 0 }, ymax: { flux: 3 } },
    time: { end: 20 },
  });
  expect([0.25, 0.75].map((y) => at(simulation, [0.5, y, 0.5]))).toEqual([
    expect.closeTo(0.075, 6),
    expect.closeTo(0.126 + 0.99, 6),
  ]);
});

it("gains just what its sources and fluxes give", async () => {
  const simulation = await finished({
    cells: [16, 16],
    mesh: { axisymmetric: true },
    outside: { diffusivity: 0.1, capacity: 4, source: "2 * y * t" },
    boundaries: { xmax: { flux: 0.5 } },
    time: { end: 1 },
  });
  expect(simulation.diagnostics()["temperature.total"] / (1.5 * Math.PI)).toBeCloseTo(1, 3.5);
});

it("stirs a heated cavity to the Nusselt number of de Vahl Davis (1983), at Ra = 1e4", async () => {
  const simulation = await finished({
    cells: [32, 32],
    others: [navierStokes({ outside: { density: 1, viscosity: 0.71 }, gravity: [0, -0.71e4] })],
    outside: { diffusivity: 1, expansion: 1, initial: "0.5 - x" },
    boundaries: { xmin: { value: 0.5 }, xmax: { value: -0.5 } },
    time: { end: 0.35 },
  });
  const fluxes = Array.from({ length: 32 }, (_, j) => 2 * (0.5 - at(simulation, [1 / 64, (j + 0.5) / 32])));
  expect(Math.abs(fluxes.reduce((sum, flux) => sum + flux) / 2.243 - 1)).toBeLessThan(0.02);
  expect(at(simulation, [0.1, 0.5], "velocityY")).toBeGreaterThan(10);
});

const air = { density: 1, viscosity: 0.01 };

it.each([
  [{ inside: {} }, 'physics[0].inside: the case has no interface with a region "inside"'],
  [{ outside: { diffusivity: -1 } }, "outside.diffusivity: expected at least 0"],
  [{ outside: { initial: "z" } }, "outside.initial: the formula uses z"],
  [{ outside: { initial: "sqrt(x - 0.5)" } }, "temperature: the value is not finite"],
  [{ boundaries: { left: "insulated" } }, 'no boundary "left"'],
  [{ boundaries: { xmin: 3 } }, "expected insulated, { value } or { flux }"],
  [{ others: [navierStokes({ outside: air })], outside: { expansion: 1 } }, "physics[0].gravity: missing"],
  [
    { others: [navierStokes({ outside: air })], name: "pressure" },
    'physics[1].name: another component has a field "pressure"',
  ],
])("refuses %j", async (change, message) => {
  await expect(finished({ cells: [8, 8], outside: {}, time: { end: 1 }, ...change })).rejects.toThrow(
    message,
  );
});

describe("conformance", () => {
  const flow = navierStokes({
    inside: air,
    outside: { density: 50, viscosity: 0.1 },
    gravity: [0, -1],
    obstacle: "x - 0.1",
  });
  const heated = caseOf({
    cells: [16, 20],
    shape: "hypot(x - 0.5, y - 0.4) - 0.25",
    others: [flow],
    inside: { diffusivity: 0.1, initial: 1, source: "t" },
    outside: { diffusivity: 0.01, capacity: 3, expansion: 0.1 },
    boundaries: { ymin: { value: "1 + sin(t)" }, xmax: { flux: "y" } },
    time: { end: 2 },
  });
  for (const { name, run } of physicsConformance({ case: heated, environment })) it(name, run);
});
