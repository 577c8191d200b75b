import { describe, expect, it } from "vitest";
import { errors, exactOf, largest, OPEN, read, run, start } from "./support.js";

const WATER = { gamma: 4.4, stiffness: 6e8, density: 1000, pressure: 1e5 };
const GAS = { gamma: 1.4, density: 1, pressure: 1e5 };
const quiet = { environment: { onWarning: () => {} } };
const idsOf = ({ warnings }) => warnings.map(({ id }) => id);

/** A ball or a column of water that stretches along x. Without drag it reaches `1 + 100t` times as far, at first. */
function stretching(dimension) {
  const velocity = dimension === 2 ? ["100*x", "-100*y"] : ["100*x", "-50*y", "-50*z"];
  return { inside: { ...WATER, velocity }, outside: GAS };
}

describe.each(["front-flux", "conservative"])("%s", (coupling) => {
  it.each(["muscl-hancock", "weno5"])("solves a tube of water and gas by %s", async (scheme) => {
    const [inside, outside] = [
      { ...WATER, pressure: 1e9 },
      { ...GAS, density: 50 },
    ];
    const fluids = { inside, outside, boundaries: OPEN, coupling, scheme };
    const simulation = await run([200], fluids, { shape: "x - 0.7", end: 2e-4 });
    const reached = 0.7 + 2e-4 * exactOf(inside, outside).velocity;
    expect(Math.abs(simulation.diagnostics().maxX - reached)).toBeLessThan(1 / 200);
  });

  it("carries a drop through a periodic side, and leaves pressure and velocity uniform", async () => {
    const velocity = [300, 100];
    const fluids = { inside: { ...WATER, velocity }, outside: { ...GAS, velocity }, coupling };
    const settings = { shape: "hypot(x - 0.65, y - 0.5) - 0.3", end: 1e-3, mesh: { periodic: ["x", "y"] } };
    const simulation = await run([20, 20], fluids, settings);
    expect(largest(errors(simulation, "pressure", () => 1e5))).toBeLessThan(0.01);
    expect(largest(errors(simulation, "velocityX", () => 300))).toBeLessThan(1e-6);
    expect(simulation.mesh.sample(simulation.field("density"), [0.1, 0.6])).toBeCloseTo(1000, 3);
  });

  it("holds a pool at rest under gravity", async () => {
    const inside = { ...WATER, pressure: "1e5 + 9810*(0.53 - x)" };
    const outside = { ...GAS, pressure: "1e5 + 9.81*(0.53 - x)" };
    const simulation = await run(
      [16],
      { inside, outside, gravity: [-9.81], coupling },
      { shape: "x - 0.53", end: 0.02 },
    );
    expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-3);
    expect(simulation.diagnostics().maxX).toBeCloseTo(0.53, 4);
  });

  it("lets a ball of water stretch without drag in 3D [long]", async () => {
    const simulation = await run(
      [12, 12, 12],
      { ...stretching(3), coupling },
      { shape: "hypot(x, y, z) - 0.6", end: 2e-3 },
    );
    // Dirichlet's ellipsoid, whose kinetic energy and volume stay, has a = 1.209.
    expect(simulation.diagnostics().maxX / 0.6).toBeCloseTo(1.209, 1.4);
  });

  it("goes on bit for bit from a snapshot", async () => {
    const begin = () =>
      start([16, 16], { ...stretching(2), coupling }, { shape: "hypot(x, y) - 0.6", end: 2e-3 });
    const [whole, resumed] = [await begin(), await begin()];
    for (let step = 0; step < 31; step++) whole.step();
    resumed.restore(whole.snapshot());
    await Promise.all([whole.run(), resumed.run()]);
    expect(resumed.snapshot()).toEqual(whole.snapshot());
  });
});

describe("front-flux", () => {
  const reachOf = async (cells, more, settings) => {
    const all = { shape: "hypot(x, y) - 0.5", end: 2e-3, ...settings };
    return (await run(cells, { ...stretching(2), ...more }, all)).diagnostics().maxX;
  };

  it("gives on a refined mesh, and with a third material far away, what it gives without", async () => {
    const plain = await reachOf([32, 32]);
    expect(plain / 0.5).toBeCloseTo(1.217, 1.7);
    expect(await reachOf([16, 16], {}, { mesh: { type: "amr", levels: 2 } })).toBeCloseTo(plain, 3);
    const front = { regions: { helium: "1.8 - x - y" } };
    expect(await reachOf([32, 32], { fluids: { helium: { ...GAS, density: 0.2 } } }, { front })).toBeCloseTo(
      plain,
      3,
    );
  });
});

describe("conservative", () => {
  it("keeps mass and energy round an axis, while a small bubble is crushed out of existence", async () => {
    const fluids = {
      inside: { ...GAS, density: 100, pressure: "y < 0.5 ? 3e8 : 1e5" },
      outside: { ...WATER, pressure: 3e8 },
      coupling: "conservative",
    };
    const shape = "min(hypot(x, y) - 0.3, hypot(x - 0.6, y - 0.7) - 0.06)";
    const simulation = await start([20, 20], fluids, {
      shape,
      end: 5e-4,
      mesh: { axisymmetric: true },
      ...quiet,
    });
    const before = simulation.diagnostics();
    await simulation.run();
    const after = simulation.diagnostics();
    expect([before.pieces, after.pieces]).toEqual([2, 1]);
    for (const name of ["inside.mass", "outside.mass", "energy"])
      expect(after[name] / before[name]).toBeCloseTo(1, 12);
  });

  it("reports the mass of a last piece that vanishes", async () => {
    const fluids = { inside: GAS, outside: { ...WATER, pressure: 1e8 }, coupling: "conservative" };
    const simulation = await start([50], fluids, { shape: "abs(x - 0.5) - 0.012", end: 3e-4, ...quiet });
    const before = simulation.diagnostics()["inside.mass"];
    await simulation.run();
    expect(simulation.diagnostics()["inside.lostMass"] / before).toBeCloseTo(1, 12);
    expect(idsOf(simulation)).toContain("mass drift of inside");
  });

  it.each([
    [{ inside: { ...GAS, viscosity: 1 } }, {}, /inside.viscosity.*conservative takes no viscosity/s],
    [{ fluids: { more: GAS } }, { front: { regions: { more: "0.9 - x" } } }, /two materials/],
    [{}, { mesh: { type: "amr", levels: 2 } }, /refined mesh/],
  ])("refuses what it cannot serve", async (more, settings, message) => {
    const fluids = { inside: GAS, outside: WATER, coupling: "conservative", ...more };
    await expect(start([16, 16], fluids, { shape: "x - 0.4", ...settings })).rejects.toThrow(message);
  });
});

describe("warnings", () => {
  const bubble = (coupling, mesh, pressure = 9e4) =>
    run(
      [100],
      { inside: { ...GAS, pressure }, outside: WATER, coupling },
      { shape: "x - 0.2", end: 3e-3, mesh, ...quiet },
    );

  it("tell of a published coupling at a curved liquid, and not at a flat one", async () => {
    expect(idsOf(await bubble("mgfm", { spherical: true }))).toEqual(["coupling at a curved liquid"]);
    expect(idsOf(await bubble("mgfm", {}))).toEqual([]);
    expect(idsOf(await bubble("front-flux", { spherical: true }))).toEqual([]);
  });

  it("tell of mass that a crushed bubble gains", async () => {
    const outside = { ...WATER, pressure: "5e6 * (1 - 1 / max(5 * x, 1)) + 1e4" };
    const fluids = { inside: { ...GAS, pressure: 1e4 }, outside, boundaries: { xmax: "non-reflecting" } };
    const simulation = await run([200], fluids, {
      shape: "x - 0.2",
      end: 4e-3,
      mesh: { spherical: true },
      ...quiet,
    });
    expect(idsOf(simulation)).toEqual(["mass drift of inside"]);
  });

  it("keep quiet about mass that crosses the boundaries", async () => {
    const fluids = {
      inside: { ...WATER, velocity: [200] },
      outside: { ...GAS, velocity: [200] },
      boundaries: OPEN,
    };
    const simulation = await run([50], fluids, { shape: "x - 0.2", end: 3e-3, ...quiet });
    expect(read(simulation, "density")[35]).toBeCloseTo(1000);
    expect(idsOf(simulation)).toEqual([]);
  });
});
