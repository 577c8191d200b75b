import { component, INTERFACE, part } from "@isofront/kernel";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { AIR, caseOf, errors, exactOf, largest, mean, OPEN, plugins, read, run, start } from "./support.js";

const water = (pressure) => ({ gamma: 4.4, stiffness: 6e8, density: 1000, pressure });
const air = (pressure, density = 1) => ({ gamma: 1.4, density, pressure });
const HELIUM = { gamma: 5 / 3, density: 0.14, pressure: 1 };

describe.each([
  ["water bursts into air", water(1e9), air(1e5), 1.5e-4],
  ["light gas strikes water", air(1e9), water(1e5), 1e-5],
  ["dense gas strikes water", air(1e9, 1000), water(1e5), 1.2e-4],
])("%s in SI units", (_, high, low, end) => {
  it.each([
    ["left", "inside"],
    ["left", "outside"],
    ["right", "inside"],
    ["right", "outside"],
  ])("from the %s, as the %s", async (from, region) => {
    const way = from === "left" ? 1 : -1;
    const [inside, outside] = region === "inside" ? [high, low] : [low, high];
    const shape = `${region === "inside" ? way : -way} * (x - 0.5)`;
    const simulation = await run([1000], { inside, outside, boundaries: OPEN }, { shape, end });
    const exact = exactOf(high, low);
    const at = (x) => exact.at((way * (x - 0.5)) / end);
    expect(mean(errors(simulation, "pressure", (x) => at(x).pressure))).toBeLessThan(3e-3 * 1e9);
    expect(mean(errors(simulation, "velocityX", (x) => way * at(x).velocity))).toBeLessThan(
      1e-2 * exact.velocity,
    );
    const front = 0.5 + way * exact.velocity * end;
    expect(Math.abs(simulation.mesh.sample(simulation.field("distance"), [front]))).toBeLessThan(1e-3);
  });
});

it.each([
  "gfm",
  "rgfm",
  "sgfm",
  { type: "mgfm", predictor: "two-shock", inputs: "characteristics" },
  { type: "mgfm", farGhosts: "copied" },
])("couples two gases by %j", async (coupling) => {
  const inside = { gamma: 5 / 3, density: 2, pressure: 3 };
  const simulation = await run([300], { inside, outside: AIR, coupling }, { shape: "x - 0.5", end: 0.25 });
  const exact = exactOf(inside, AIR);
  expect(mean(errors(simulation, "pressure", (x) => exact.at((x - 0.5) / 0.25).pressure))).toBeLessThan(1e-2);
  expect(Math.abs(simulation.diagnostics().maxX - 0.622357) * 300).toBeLessThan(0.5);
});

it.each(["piecewise-linear", "lax-wendroff", "eno-lf"])("couples two gases under %s", async (scheme) => {
  const inside = { gamma: 5 / 3, density: 2, pressure: 3 };
  const simulation = await run([300], { inside, outside: AIR, scheme }, { shape: "x - 0.5", end: 0.25 });
  expect(Math.abs(simulation.diagnostics().maxX - 0.622357) * 300).toBeLessThan(0.5);
});

describe.each([
  "level-set",
  "two-way-level-set",
  "conservative-level-set",
  "volume-of-fluid",
  "dg-level-set",
  "front-tracking",
])("on %s", (type) => {
  it("carries a heavy disc round a periodic box, and leaves the flow uniform", async () => {
    const velocity = [1, 0.5];
    const physics = {
      inside: { gamma: 5 / 3, density: 100, pressure: 1, velocity },
      outside: { ...AIR, velocity },
    };
    const simulation = await run([40, 40], physics, {
      type,
      shape: "hypot(x - 0.5, y - 0.5) - 0.25",
      mesh: { periodic: ["x", "y"] },
      end: 0.6,
    });
    expect(largest(errors(simulation, "pressure", () => 1))).toBeLessThan(1e-9);
    expect(
      read(simulation, "density").every((rho) => Math.min(Math.abs(rho - 1), Math.abs(rho - 100)) < 1e-9),
    ).toBe(true);
    expect(simulation.mesh.sample(simulation.field("distance"), [0.1, 0.95])).toBeCloseTo(-0.1, 2);
    expect(simulation.diagnostics()["inside.mass"] / (100 * Math.PI * 0.25 ** 2)).toBeCloseTo(1, 1);
  });

  it("expands a cylinder of gas in water as the 1D run does", async () => {
    const physics = { inside: air(1e9, 1000), outside: water(1e5) };
    const line = await run([48], physics, {
      type,
      shape: "x - 0.25",
      end: 2e-4,
      mesh: { axisymmetric: true },
    });
    const plane = await run([48, 48], physics, { type, shape: "hypot(x, y) - 0.25", end: 2e-4 });
    expect(line.diagnostics().maxX).toBeGreaterThan(0.28);
    expect((4 * plane.diagnostics().volume) / line.diagnostics().volume).toBeCloseTo(1, 1);
  });
});

it("expands a ball in 3D as the spherical run does", async () => {
  const physics = { inside: { ...HELIUM, density: 1, pressure: 5 }, outside: AIR };
  const line = await run([24], physics, { shape: "x - 0.4", end: 0.15, mesh: { spherical: true } });
  const space = await run([24, 24, 24], physics, { shape: "hypot(x, y, z) - 0.4", end: 0.15 });
  const { maxX, maxY, maxZ } = space.diagnostics();
  expect(line.diagnostics().maxX).toBeGreaterThan(0.48);
  for (const radius of [maxX, maxY, maxZ]) expect(radius).toBeCloseTo(line.diagnostics().maxX, 2);
});

it("grows a blast bubble to within 2% with 15 cells to its radius [long]", async () => {
  const physics = { inside: air(8.29e8, 1270), outside: { ...water(1e5), gamma: 7.15, stiffness: 3.309e8 } };
  const settings = { shape: "x - 0.1", end: 4e-4, mesh: { spherical: true } };
  const coarse = (await run([150], physics, settings)).diagnostics();
  const fine = (await run([2400], { ...physics, coupling: "sgfm" }, settings)).diagnostics();
  expect(Math.abs(coarse.maxX / fine.maxX - 1)).toBeLessThan(0.02);
  expect(Math.abs(coarse["inside.mass"] / ((4 / 3) * Math.PI * 1.27) - 1)).toBeLessThan(0.01);
});

it("follows water that pulls away from a gas almost to a vacuum", async () => {
  const [inside, outside] = [
    { ...water(1e5), velocity: [-500] },
    { ...air(1e5), velocity: [500] },
  ];
  const simulation = await run([400], { inside, outside, boundaries: OPEN }, { shape: "x - 0.5", end: 2e-4 });
  const exact = exactOf(inside, outside);
  expect(mean(errors(simulation, "density", (x) => exact.at((x - 0.5) / 2e-4).density))).toBeLessThan(0.01);
});

it("takes a material for each region of the interface", async () => {
  const twoRegions = component({
    kind: INTERFACE,
    type: "two-regions",
    description: "Two representations side by side.",
    options: z.strictObject({ shape: z.array(part(INTERFACE)) }),
    create: ({ shape: parts }) => ({
      regions: parts.map(({ regions: [region] }, n) => Object.assign(region, n > 0 && { name: "light" })),
      moveBy(motions) {
        const movers = parts.map((each) => each.moveBy(motions));
        return {
          stepLimits: (time) => movers.flatMap((mover) => mover.stepLimits(time)),
          advance: (step) => movers.forEach((mover) => mover.advance(step)),
        };
      },
    }),
  });
  const [inside, outside, light] = [
    { gamma: 1.2, density: 2.5, pressure: 8e4 },
    air(1e5, 1.5),
    { gamma: 1.67, density: 0.5, pressure: 1.2e5 },
  ];
  const shape = ["x - 0.3", "0.6 - x"].map((shape) => ({ type: "level-set", shape }));
  const environment = { plugins: [...plugins, [twoRegions]] };
  const simulation = await run(
    [200],
    { inside, outside, fluids: { light } },
    { type: "two-regions", shape, end: 2.8e-4, environment },
  );
  expect(simulation.diagnostics().maxX).toBeCloseTo(0.3 + 2.8e-4 * exactOf(inside, outside).velocity, 4);
  expect(simulation.diagnostics()["light.minX"]).toBeCloseTo(
    0.6 + 2.8e-4 * exactOf(outside, light).velocity,
    4,
  );
  expect(simulation.diagnostics()["light.mass"]).toBeCloseTo(0.2, 3);
});

it("keeps still water still", async () => {
  const physics = {
    inside: water("1e5 + 9810 * (0.503 - y)"),
    outside: air("1e5 + 9.81 * (0.503 - y)"),
    gravity: [0, -9.81],
  };
  const simulation = await run([8, 32], physics, { shape: "y - 0.503", end: 0.005 });
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-8);
});

it("holds a drop against Laplace's pressure", async () => {
  const physics = { inside: { ...AIR, density: 5, pressure: 1.1 }, outside: AIR, surfaceTension: 0.05 };
  const simulation = await run([32, 32], physics, { shape: "hypot(x, y) - 0.5" });
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-3);
});

it("passes shear from one viscous fluid to another [long]", async () => {
  const physics = {
    inside: { ...AIR, viscosity: 0.3 },
    outside: { ...AIR, viscosity: 0.9 },
    boundaries: { ymax: { type: "wall", velocity: [0.01, 0] } },
  };
  const simulation = await run([2, 24], physics, { shape: "y - 0.5", mesh: { periodic: ["x"] } });
  expect(
    largest(errors(simulation, "velocityX", (_, y) => (y < 0.5 ? 0.015 * y : 0.005 + 0.005 * y))),
  ).toBeLessThan(3e-4);
});

it("goes on when the inside has left", async () => {
  const physics = {
    inside: { ...HELIUM, velocity: [1] },
    outside: { ...AIR, velocity: [1] },
    boundaries: OPEN,
  };
  const simulation = await run([50], physics, { shape: "abs(x - 0.7) - 0.1", end: 0.7 });
  expect(simulation.diagnostics()).toMatchObject({
    volume: 0,
    "inside.mass": 0,
    mass: expect.closeTo(1, 12),
  });
});

describe("failures", () => {
  const parting = (speed) => ({ ...AIR, velocity: [speed] });
  it.each([
    ["between two gases", { inside: parting(-8), outside: parting(8) }, { shape: "x - 0.5" }],
    ["within one gas", { outside: parting("x < 0.5 ? -8 : 8") }, {}],
  ])("stops at a vacuum %s", async (_, physics, settings) => {
    const simulation = await start([100], { ...physics, boundaries: OPEN }, settings);
    await expect(simulation.run()).rejects.toThrow(/leaves a vacuum at \(0\.(505|495)\), t = 0\./);
  });

  it("stops at a state that the gas cannot hold", async () => {
    const outside = { ...AIR, pressure: "x < 0.5 ? 1e5 : 1" };
    await expect(
      run([100], { outside, scheme: { type: "lax-wendroff", artificialViscosity: 0 } }),
    ).rejects.toThrow(/outside fluid fell .* at \(0\.5\d*\), t = /);
  });

  it.each([
    [{ outside: { ...AIR, pressure: "0.5 - x" } }, "outside.pressure: expected a finite pressure above"],
    [
      { outside: { ...AIR, density: "sqrt(x - 0.5)" } },
      "outside.density: expected a finite density above 0; it is not so at (0.45)",
    ],
    [{ outside: { density: 1, pressure: 1 } }, "outside.gamma: missing"],
    [{ outside: { ...AIR, equationOfState: { type: "ideal", gamma: 2 } } }, "give either"],
    [{ outside: { ...AIR, velocity: [0, 0] } }, "outside.velocity: expected 1 entries"],
    [{ outside: AIR, fluids: { oil: AIR } }, 'fluids.oil: the interface has no region "oil"'],
    [{ inside: AIR, outside: AIR }, "inside: there is no interface"],
    [{ outside: AIR, boundaries: { xmin: "inflow" } }, "xmin.velocity: missing"],
    [{ outside: AIR, boundaries: { xmin: { type: "wall", velocity: [1] } } }, "only along itself"],
    [{ outside: AIR, boundaries: { top: "wall" } }, "Accepted: xmin, xmax"],
    [{ outside: AIR, coupling: { type: "rgfm", predictor: "hll" } }, "coupling.predictor: hll gives a flux"],
  ])("refuses %j", async (physics, message) => {
    await expect(start([10], physics)).rejects.toThrow(message);
  });

  it("refuses an unstable step", async () => {
    await expect(start([10], { outside: AIR }, { time: { step: 0.2 } })).rejects.toThrow(
      "above the acoustic limit",
    );
  });

  it("needs a formula to hold only in its own material", async () => {
    const physics = { inside: { ...AIR, density: "sqrt(0.52 - x)" }, outside: AIR };
    expect((await run([50], physics, { shape: "x - 0.5", end: 0.1 })).diagnostics().maxSpeed).toBeLessThan(
      1e-12,
    );
  });
});

describe("conformance", () => {
  const physics = {
    inside: { ...HELIUM, pressure: 3, viscosity: 1e-4 },
    outside: { ...AIR, velocity: [1, 0] },
    gravity: [0, -1],
  };
  const subject = caseOf([48, 36], physics, {
    shape: "hypot(x - 0.3, y - 0.1) - 0.2",
    mesh: { periodic: ["x"] },
  });
  for (const { name, run } of physicsConformance({ case: subject, steps: 24, environment: { plugins } }))
    it(name, run);
});
