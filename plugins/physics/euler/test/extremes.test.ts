import { solveRiemann } from "@isofront/gas-dynamics";
import { describe, expect, it } from "vitest";
import { AIR, errors, largest, mean, OPEN, read, run, start } from "./support.js";

const WATER = { gamma: 4.4, stiffness: 6e8, density: 1000, pressure: 1e5 };
const RING = { mesh: { periodic: ["x"] } };

async function changes(simulation) {
  const before = simulation.diagnostics();
  await simulation.run();
  return ["mass", "energy"].map((name) => Math.abs(simulation.diagnostics()[name] / before[name] - 1));
}

it("weno5 is of fifth order, in any unit", async () => {
  const error = async (cells, unit) => {
    const outside = { ...AIR, density: `${unit} * (1 + 0.2*sin(2*pi*x))`, velocity: [1], pressure: unit };
    const simulation = await run(
      [cells],
      { outside, scheme: "weno5" },
      { ...RING, end: 0.25, time: { cfl: 0.1 } },
    );
    return mean(errors(simulation, "density", (x) => unit * (1 - 0.2 * Math.cos(2 * Math.PI * x)))) / unit;
  };
  const [coarse, fine] = [await error(20, 1), await error(40, 1)];
  expect(Math.log2(coarse / fine)).toBeGreaterThan(4.7);
  expect((await error(20, 1e-9)) / coarse).toBeCloseTo(1, 5);
});

describe("noble-abel", () => {
  const constants = { gamma: 1.187, stiffness: 7.028e8, covolume: 6.61e-4 };
  const equationOfState = { type: "noble-abel", ...constants, heatCapacity: 3610 };

  it("converges to the exact fan and shock", async () => {
    const [left, right] = [
      [1282, 1e9],
      [1050, 1e5],
    ].map(([density, pressure]) => ({ ...constants, density, velocity: 0, pressure }));
    const exact = solveRiemann(left, right);
    const outside = { equationOfState, density: "x < 0.5 ? 1282 : 1050", pressure: "x < 0.5 ? 1e9 : 1e5" };
    const error = async (cells) => {
      const simulation = await run([cells], { outside }, { end: 1e-4 });
      return mean(errors(simulation, "pressure", (x) => exact.at((x - 0.5) / 1e-4).pressure)) / 1e9;
    };
    const [coarse, fine] = [await error(100), await error(400)];
    expect(fine).toBeLessThan(Math.min(coarse / 3, 2e-3));
  });

  it("has a temperature, as an ideal gas with a heat capacity has", async () => {
    const inside = { equationOfState, density: 1050, pressure: 1e5 };
    const outside = { gamma: 1.4, heatCapacity: 717.5, density: 1.2, pressure: 1e5 };
    const temperature = read(await start([10], { inside, outside }, { shape: "x - 0.5" }), "temperature");
    expect(temperature[0]).toBeCloseTo((7.029e8 * (1 / 1050 - 6.61e-4)) / (0.187 * 3610), 8);
    expect(temperature[9]).toBeCloseTo(1e5 / (1.2 * 287), 8);
  });

  it("refuses a density beyond its covolume", async () => {
    await expect(start([10], { outside: { equationOfState, density: 1600, pressure: 1e5 } })).rejects.toThrow(
      /density.*covolume/s,
    );
  });
});

describe("cavitationPressure", () => {
  const torn = { ...WATER, cavitationPressure: 2300, velocity: ["x < 0.5 ? -100 : 100"] };

  it.each(["muscl-hancock", "weno5"])(
    "opens a void and closes it again, with its energy kept, by %s",
    async (scheme) => {
      const simulation = await start([100], { outside: torn, scheme }, { end: 2e-3 });
      while (simulation.time < 3e-4) simulation.step();
      expect(Math.min(...read(simulation, "density"))).toBeLessThan(400);
      expect(Math.min(...read(simulation, "pressure"))).toBe(2300);
      let closing = 0;
      while (simulation.time < 1.2e-3)
        closing = (simulation.step(), Math.max(closing, read(simulation, "pressure")[50]));
      expect(closing).toBeGreaterThan(5e7);
      expect(largest(await changes(simulation))).toBeLessThan(1e-12);
    },
  );

  it("keeps the step as a void empties", async () => {
    const simulation = await run([50], { outside: torn, boundaries: OPEN }, { end: 4e-3 });
    expect(Math.min(...read(simulation, "density"))).toBeLessThan(1);
    expect(simulation.steps).toBeLessThan((4e-3 * 2000) / (0.8 / 50));
  });

  it.each(["front-flux", "conservative"])("lets a pulse spall a free surface, with %s", async (coupling) => {
    const inside = { ...WATER, cavitationPressure: 2300, pressure: "2400 + 2e7*exp(-(x/0.1)^2)" };
    const fluids = { inside, outside: { ...AIR, density: 0.03, pressure: 2400 }, coupling };
    const simulation = await run([200], fluids, { shape: "x - 0.6", end: 1e-3 });
    // The surface flies off at twice the speed in the pulse, which holds half of the pressure.
    expect(simulation.mesh.sample(simulation.field("velocityX"), [0.595]) / (2e7 / 1.625e6)).toBeCloseTo(
      1,
      1,
    );
    expect(simulation.warnings).toEqual([]);
  });

  it("does not tear a liquid that only changes shape", async () => {
    const velocity = ["5*sin(pi*x)*cos(pi*y)", "-5*cos(pi*x)*sin(pi*y)"];
    const outside = {
      ...WATER,
      cavitationPressure: 2300,
      velocity,
      pressure: "1e5 + 6250*(cos(2*pi*x) + cos(2*pi*y))",
    };
    const simulation = await run([24, 24], { outside }, { end: 2e-3 });
    expect(Math.min(...read(simulation, "density"))).toBeGreaterThan(999.98);
    expect(largest(errors(simulation, "pressure", () => 1e5))).toBeLessThan(5e4);
  });

  it("is for liquids", async () => {
    await expect(start([10], { outside: { ...AIR, cavitationPressure: 0.1 } })).rejects.toThrow(
      /cavitationPressure/,
    );
  });
});

describe("positivity", () => {
  it.each(["muscl-hancock", "weno5", "lax-wendroff"])(
    "lets a vacuum form under %s, and conserves",
    async (scheme) => {
      const outside = { ...AIR, pressure: 0.4, velocity: ["x < 0.5 ? -8 : 8"] };
      const simulation = await start([100], { outside, scheme, positivity: true }, { end: 0.05 });
      expect(largest(await changes(simulation))).toBeLessThan(1e-12);
      expect(Math.min(...read(simulation, "density"))).toBeLessThan(0.03);
      if (scheme === "lax-wendroff") expect(simulation.diagnostics().limitedFaces).toBeGreaterThan(0);
    },
  );

  it("changes no bit of a flow that does not need it", async () => {
    const outside = { ...AIR, pressure: "x < 0.5 ? 10 : 1" };
    const go = (positivity) => run([100], { outside, positivity }, { end: 0.1, time: { cfl: 0.5 } });
    const [plain, guarded] = [await go(false), await go(true)];
    expect(read(guarded, "pressure")).toEqual(read(plain, "pressure"));
    expect(guarded.diagnostics().limitedFaces).toBe(0);
  });
});

describe("a non-reflecting boundary", () => {
  /** The largest error that a side at 1 leaves in a pulse from the origin, against a domain that is twice as large. */
  async function echo(type, cells, mesh, end) {
    const pulse = { ...AIR, pressure: `1 + 1e-3*exp(-(x^2${cells.length > 1 ? " + y^2" : ""})/0.04)` };
    const sides = ["xmax", "ymax"].slice(0, cells.length).map((name) => [name, type]);
    const small = await run(cells, { outside: pulse, boundaries: Object.fromEntries(sides) }, { end, mesh });
    const large = await run(
      cells.map((n) => 2 * n),
      { outside: pulse },
      { end, mesh: { ...mesh, max: cells.map(() => 2) } },
    );
    return largest(
      errors(small, "pressure", (...place) => large.mesh.sample(large.field("pressure"), place)),
    );
  }

  it.each([
    ["a sphere", [100], { spherical: true }, 30],
    ["a square", [32, 32], {}, 5],
    ["a cylinder", [32, 32], { axisymmetric: true }, 5],
  ])("echoes far less than an outflow from %s", async (_, cells, mesh, gain) => {
    const [plain, quiet] = [
      await echo("outflow", cells, mesh, 1.5),
      await echo("non-reflecting", cells, mesh, 1.5),
    ];
    expect(quiet).toBeLessThan(plain / gain);
  });

  it("returns to a pressure that it is given", async () => {
    const boundaries = { xmax: { type: "non-reflecting", pressure: 1.1 } };
    const simulation = await run([20], { outside: AIR, boundaries }, { end: 60 });
    expect(largest(errors(simulation, "pressure", () => 1.1))).toBeLessThan(1e-3);
  });
});
