import { EQUATION_OF_STATE } from "@isofront/gas-dynamics";
import { component } from "@isofront/kernel";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { AIR, errors, exactOf, largest, mean, OPEN, plugins, read, run, start } from "./support.js";

const SOD = { gamma: 1.4, density: "x < 0.5 ? 1 : 0.125", pressure: "x < 0.5 ? 1 : 0.1" };
const sod = exactOf(AIR, { gamma: 1.4, density: 0.125, pressure: 0.1 });
const sodError = (simulation) => mean(errors(simulation, "density", (x) => sod.at((x - 0.5) / 0.2).density));

describe.each([
  ["muscl-hancock", 1.8],
  ["piecewise-linear", 1.8],
  ["lax-wendroff", 1.8],
  ["eno-lf", 2.5],
])("%s", (scheme, order) => {
  it("carries a vortex at its order", async () => {
    const bump = (x, y) => Math.exp((1 - x * x - y * y) / 2);
    const density = (x, y) => (1 - (0.2 / 1.4) * 0.25 * bump(x, y) ** 2) ** 2.5;
    const velocity = [(x, y) => 1 - 0.5 * y * bump(x, y), (x, y) => 0.5 + 0.5 * x * bump(x, y)];
    const outside = { gamma: 1.4, density, velocity, pressure: (x, y) => density(x, y) ** 1.4 };
    const mesh = { min: [-6, -6], max: [6, 6], periodic: ["x", "y"] };
    const error = async (n) =>
      mean(
        errors(await run([n, n], { outside, scheme }, { mesh }), "density", (x, y) =>
          density(x - 1, y - 0.5),
        ),
      );
    expect(Math.log2((await error(48)) / (await error(96)))).toBeGreaterThan(order);
  });

  it("resolves Sod's tube", async () => {
    expect(sodError(await run([200], { outside: SOD, scheme }, { end: 0.2 }))).toBeLessThan(6e-3);
  });

  it("follows a spherical expansion, fed through its boundary", async () => {
    const exact = { density: "(1 + t)^-3", velocity: ["x / (1 + t)"], pressure: "(1 + t)^-4.2" };
    const physics = {
      outside: { gamma: 1.4, ...exact },
      boundaries: { xmax: { type: "inflow", ...exact } },
      scheme,
    };
    const error = async (n) =>
      mean(
        errors(
          await run([n], physics, { end: 0.5, mesh: { spherical: true } }),
          "pressure",
          () => 1.5 ** -4.2,
        ),
      );
    const [coarse, fine] = [await error(40), await error(80)];
    expect(fine).toBeLessThan(2e-4);
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.6);
  });

  it("keeps mass in a closed cylinder under gravity", async () => {
    const outside = { ...AIR, pressure: "1 + 0.5 * exp(-30 * (x^2 + (y - 0.3)^2))" };
    const simulation = await run(
      [20, 24],
      { outside, gravity: [0, -0.5], scheme },
      { mesh: { axisymmetric: true } },
    );
    expect(simulation.diagnostics().mass).toBeCloseTo(Math.PI, 12);
  });
});

it.each(["exact", "two-shock", "linearised", "natural", "hll"])(
  "takes its fluxes from %s",
  async (riemannSolver) => {
    const outside = { ...SOD, density: "x < 0.5 ? 1 : 0.5", pressure: "x < 0.5 ? 1 : 0.5" };
    const exact = exactOf(AIR, { gamma: 1.4, density: 0.5, pressure: 0.5 });
    const simulation = await run(
      [200],
      { outside, scheme: { type: "muscl-hancock", riemannSolver } },
      { end: 0.2 },
    );
    expect(mean(errors(simulation, "density", (x) => exact.at((x - 0.5) / 0.2).density))).toBeLessThan(2e-3);
  },
);

it.each([
  ["a pressure ratio of 1e5", { density: 1, pressure: 1000 }, { density: 1, pressure: 0.01 }, 0.012],
  [
    "two strong fans",
    { density: 1, velocity: [-2], pressure: 0.4 },
    { density: 1, velocity: [2], pressure: 0.4 },
    0.15,
  ],
  [
    "a collision at Mach 50",
    { density: 1, velocity: [60], pressure: 1 },
    { density: 1, velocity: [-60], pressure: 1 },
    0.02,
  ],
])("survives %s", async (_, left, right, end) => {
  const exact = exactOf({ gamma: 1.4, ...left }, { gamma: 1.4, ...right });
  const pick = (key) => `x < 0.5 ? ${left[key] ?? 0} : ${right[key] ?? 0}`;
  const outside = {
    gamma: 1.4,
    density: pick("density"),
    velocity: [pick("velocity")],
    pressure: pick("pressure"),
  };
  const simulation = await run([400], { outside, boundaries: OPEN }, { end });
  const error = mean(errors(simulation, "pressure", (x) => exact.at((x - 0.5) / end).pressure));
  expect(error / largest(read(simulation, "pressure"))).toBeLessThan(5e-3);
});

it("puts Sedov's blast at its radius, and conserves its energy", async () => {
  const outside = { ...AIR, pressure: "x < 0.01 ? 0.4 / (4 / 3 * pi * 0.01^3) : 1e-6" };
  const simulation = await run([400], { outside }, { end: 0.5, mesh: { spherical: true } });
  const density = read(simulation, "density");
  expect((density.indexOf(largest(density)) + 1) / 400).toBeCloseTo(1.033 * 0.5 ** 0.4, 2);
  expect(simulation.diagnostics().energy).toBeCloseTo(1 + ((4 / 3) * Math.PI * 1e-6) / 0.4, 9);
});

it("gives the same tube along each axis of a 3D grid", async () => {
  const line = read(await run([40], { outside: SOD }, { end: 0.2 }), "density");
  for (const [axis, name] of [..."xyz"].entries()) {
    const outside = {
      gamma: 1.4,
      density: SOD.density.replace("x", name),
      pressure: SOD.pressure.replace("x", name),
    };
    const simulation = await run(
      [0, 1, 2].map((a) => (a === axis ? 40 : 2)),
      { outside },
      { end: 0.2 },
    );
    expect(
      largest(errors(simulation, "density", (...place) => line[Math.floor(40 * place[axis])])),
    ).toBeLessThan(1e-12);
  }
});

it("drives a shock by an inflow", async () => {
  const physics = { outside: AIR, boundaries: { xmin: { type: "inflow", velocity: [0.5] } } };
  const { pressure } = exactOf({ ...AIR, velocity: [1] }, AIR);
  expect(read(await run([200], physics, { end: 0.4 }), "pressure")[40] / pressure).toBeCloseTo(1, 2);
});

it("takes an equation of state from a plugin", async () => {
  const covolume = component({
    kind: EQUATION_OF_STATE,
    type: "covolume",
    description: "p(1 − bρ) = (γ − 1)ρe.",
    options: z.strictObject({ b: z.number() }),
    create: ({ b }) => ({
      constants: [1.4, b],
      laws: ([gamma, b]) => ({
        pressure: (density, energy) => ((gamma - 1) * energy) / (1 - b * density),
        energy: (density, pressure) => (pressure * (1 - b * density)) / (gamma - 1),
        fit(density, pressure) {
          const local = 1 + (gamma - 1) / (1 - b * density);
          return { gamma: local, stiffness: (gamma * pressure) / (1 - b * density) / local - pressure };
        },
      }),
    }),
  });
  // A standing sound wave is reversed after half a period, where c² = γp/ρ(1 − bρ).
  const outside = {
    equationOfState: { type: "covolume", b: 0.5 },
    density: 1,
    pressure: 1,
    velocity: ["1e-4 * sin(pi * x)"],
  };
  const simulation = await run(
    [64],
    { outside },
    { end: 1 / Math.sqrt(2.8), environment: { plugins: [...plugins, [covolume]] } },
  );
  expect(largest(errors(simulation, "velocityX", (x) => -1e-4 * Math.sin(Math.PI * x)))).toBeLessThan(3e-7);
});

describe("viscosity", () => {
  it.each(["muscl-hancock", "eno-lf"])("gives Couette's flow, with %s", async (scheme) => {
    const physics = {
      outside: { ...AIR, viscosity: 0.5 },
      boundaries: { ymax: { type: "wall", velocity: [0.01, 0] } },
      scheme,
    };
    const simulation = await run([2, 12], physics, { end: 2, mesh: { periodic: ["x"] } });
    expect(largest(errors(simulation, "velocityX", (_, y) => 0.01 * y))).toBeLessThan(5e-5);
  });

  it.each([
    ["planar", {}, "cos(pi * (x - 0.5))", Math.PI],
    [
      "spherical",
      { spherical: true },
      "(sin(k * x) / (k * x) - cos(k * x)) / (k * x)".replaceAll("k", "4.493409"),
      4.493409,
    ],
  ])("damps a %s sound wave as Kirchhoff found", async (_, mesh, shape, k) => {
    const outside = {
      gamma: 1.4,
      density: 1,
      pressure: 1 / 1.4,
      viscosity: 0.002,
      velocity: [`1e-4 * ${shape}`],
    };
    const end = (8 * Math.PI) / k;
    const simulation = await start([100], { outside }, { end, mesh });
    const before = simulation.diagnostics().rmsSpeed;
    await simulation.run();
    const rate = Math.log(before / simulation.diagnostics().rmsSpeed) / end;
    expect(rate / (0.5 * k * k * 0.002 * (4 / 3 + 0.4 / 0.7))).toBeCloseTo(1, 1);
  });
});
