import { gEquation, peters, powerLaw, premixedFlame } from "@isofront/combustion";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet, subcell } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { afterEach, describe, expect, it } from "vitest";

const TURN = 2 * Math.PI;
const made = [];
afterEach(() => Promise.all(made.splice(0).map((simulation) => simulation.dispose())));

async function run(description) {
  const simulation = await createSimulation(description, { backend: "wasm" });
  made.push(simulation);
  await simulation.run();
  return simulation;
}

const ball = (center, radius) => ({ sphere: { center, radius } });
const square = (cells) => grid({ min: [-1, -1], max: [1, 1], cells: [cells, cells] });
const probe = (simulation, name, point) => simulation.mesh.sample(simulation.field(name), point);

describe("on grids with a metric", () => {
  const disc = { min: [0, 0], max: [1, TURN], cells: [32, 96], polar: true };

  it.each([
    ["around the pole", disc, [0.1, -0.05], 0.5],
    ["across the seam", { ...disc, stretch: { x: "2 - x" } }, [0.55, 0.05], 0.3],
    [
      "in a cylinder",
      { ...disc, min: [0, 0, 0], max: [1, TURN, 2], cells: [16, 40, 28] },
      [0.2, 0.1, 1],
      0.6,
    ],
  ])("measures a ball %s", async (_, options, center, radius) => {
    const shape = `${center.map((c, a) => `(${"xyz"[a]} - ${c})^2`).join(" + ")} - ${radius ** 2}`;
    const simulation = await run({ mesh: grid(options), interface: gEquation({ shape }), time: { end: 0 } });
    const [d, [region]] = [center.length, simulation.interface.regions];
    const volume = d === 2 ? Math.PI * radius ** 2 : (4 / 3) * Math.PI * radius ** 3;
    const found = region.measures();
    expect(found.pieces).toBe(1);
    expect(found.volume / volume).toBeCloseTo(1, 1.7);
    expect((found.surface * radius) / (d * volume)).toBeCloseTo(1, 1.7);
    center.forEach((c, a) => expect(found.centroid[a]).toBeCloseTo(c, 2.5));
    const top = center.with(1, center[1] + radius);
    expect((simulation.mesh.sample(region.curvature(), top) * radius) / (d - 1)).toBeCloseTo(1, 0.7);
    expect(found.max[1]).toBeCloseTo(center[1] + radius, 2);
    expect(simulation.mesh.integrate(region.fraction()) / volume).toBeCloseTo(1, 1.5);
    expect(probe(simulation, "distance", center.with(1, center[1] + radius + 0.2))).toBeCloseTo(0.2, 2);
  });

  it("measures an inside that covers the rim", async () => {
    const mesh = grid({ ...disc, cells: [16, 24] });
    const { volume, surface, pieces } = (
      await run({ mesh, interface: gEquation({ shape: "0.5 - hypot(x, y)" }), time: { end: 0 } })
    ).diagnostics();
    expect([volume / Math.PI, surface / Math.PI, pieces].map((x) => x.toFixed(3))).toEqual([
      "0.750",
      "1.000",
      "1.000",
    ]);
  });

  it.each([
    ["a ring", { min: [0.3, -1], max: [1.7, 1], polar: true, stretch: { x: "x" } }],
    ["a stretched box", { min: [0.3, -0.7], max: [1.7, 0.7], stretch: { x: "x", y: "exp(y)" } }],
  ])("carries, burns and bends a circle to second order on %s [long]", async (_, options) => {
    // R = 0.3 is steady under dR/dt = s − D/R.
    const error = async (cells) => {
      const simulation = await run({
        mesh: grid({ ...options, cells: [cells, cells] }),
        interface: gEquation({ shape: ball([0.95, -0.05], 0.3), reinitialise: "never" }),
        physics: [prescribedMotion({ velocity: [0.5, 1] }), premixedFlame({ speed: 0.5, diffusivity: 0.15 })],
        time: { end: 0.1 },
      });
      const { points } = simulation.interface.regions[0].surface();
      return Math.max(
        ...points.map((x, n) => (n % 2 ? 0 : Math.abs(Math.hypot(x - 1, points[n + 1] - 0.05) - 0.3))),
      );
    };
    const [coarse, fine] = [await error(32), await error(64)];
    expect(fine).toBeLessThan(3e-4);
    expect(coarse / fine).toBeGreaterThan(3.3);
  });

  it("takes steps that thin cells do not limit", async () => {
    const mesh = grid({ min: [-1, -1], max: [1, 1], cells: [96, 48], stretch: { x: "0.02 + x^2" } });
    const [implicit, explicit] = await Promise.all(
      ["semi-implicit", "explicit"].map((stepping) =>
        run({
          mesh,
          interface: gEquation({ shape: ball([-0.2, 0], 0.3), stepping }),
          physics: [prescribedMotion({ velocity: [1, 0] })],
          time: { end: 0.4 },
        }),
      ),
    );
    expect(implicit.steps).toBeLessThan(explicit.steps / 5);
    for (const each of [implicit, explicit]) expect(each.diagnostics().centroidX).toBeCloseTo(0.2, 2);
  });

  it.each([
    [prescribedMotion({ velocity: [1, 0] }), 0.3],
    [prescribedMotion({ normalSpeed: -0.2 }), 0.4 - 0.1 * Math.hypot(1, 0.2)],
  ])("lets a slanted front in through a side where the cells are thin", async (motion, volume) => {
    const simulation = await run({
      mesh: grid({ min: [0, 0], max: [1, 1], cells: [40, 24], stretch: { x: "0.05 + x" } }),
      interface: gEquation({ shape: "y - 0.3 - 0.2*x" }),
      physics: [motion],
      time: { end: 0.5 },
    });
    expect(simulation.diagnostics().volume).toBeCloseTo(volume, 2.3);
  });

  it("refuses a reinitialiser that takes the cells to be equal", () => {
    const representation = gEquation({ shape: "x", reinitialiser: subcell() });
    return expect(run({ mesh: grid(disc), interface: representation, time: { end: 1 } })).rejects.toThrow(
      /equal cells/,
    );
  });
});

it("adds both slopes at a cusp with Engquist and Osher's Hamiltonian", async () => {
  for (const [hamiltonian, slope] of [
    ["godunov", 1],
    ["engquist-osher", Math.SQRT2],
  ]) {
    const simulation = await run({
      mesh: grid({ min: [-1], max: [1], cells: [41] }),
      interface: gEquation({ shape: "0.5 - abs(x)", hamiltonian, reinitialise: "never" }),
      physics: [premixedFlame({ speed: 1 })],
      time: { end: 1e-5 },
    });
    expect((0.5 - probe(simulation, "distance", [0])) / 1e-5).toBeCloseTo(slope, 3);
  }
});

it("holds a flame behind a rod at the angle asin(s/U) [long]", async () => {
  const simulation = await run({
    mesh: grid({ min: [-0.5, -1], max: [2, 1], cells: [80, 64] }),
    interface: gEquation({ shape: ball([0, 0], 0.12), anchor: ball([0, 0], 0.08) }),
    physics: [prescribedMotion({ velocity: [3, 0] }), premixedFlame({ speed: 1 })],
    time: { end: 1.2 },
  });
  const [near, far] = [0.5, 1.5].map((x) => probe(simulation, "distance", [x, 0.1 + x / Math.sqrt(8)]));
  expect(Math.abs(near)).toBeLessThan(0.04);
  expect(far).toBeCloseTo(near, 2);
});

describe("closures", () => {
  const closed = (closure, velocity = [0, 0], end = 0) =>
    run({
      mesh: square(20),
      interface: gEquation({ shape: "x" }),
      physics: [prescribedMotion({ velocity }), premixedFlame({ speed: 2, diffusivity: 0.01, closure })],
      time: { end },
    });

  it.each([
    [3, 1 / 15, 0.7094],
    [3, 1e-9, 2],
    [0, 0.1, 0],
  ])("peters, with v′ = %f and a thickness of %f", async (fluctuation, thickness, gain) => {
    const simulation = await closed(peters({ fluctuation, thickness }), [0, 0], 0.02);
    expect(probe(simulation, "burningVelocity", [0, 0])).toBeCloseTo(2 + 3 * gain, 3);
    expect(simulation.diagnostics().maxX).toBeCloseTo(0.02 * (2 + 3 * gain), 4);
  });

  it("takes the fluctuation from shear, and not from expansion across the flame", async () => {
    const simulation = await closed(powerLaw({ coefficient: 3, exponent: 0.5 }), ["7*x", "50*x"]);
    const fluctuation = 0.017 * 50;
    expect(probe(simulation, "burningVelocity", [0, 0])).toBeCloseTo(2 + 6 * Math.sqrt(fluctuation / 2), 10);
    expect(probe(simulation, "flameDiffusivity", [0, 0])).toBeCloseTo(0.01 + 2 * 0.017 * fluctuation, 10);
  });
});

describe("heat release", () => {
  const gases = { inside: { density: 0.3 }, outside: { density: 1.2 } };
  const open = { xmax: "outflow", ymin: "outflow", ymax: "outflow" };

  it.each([gEquation, levelSet])(
    "drives a sphere at the speed times the density ratio",
    async (representation) => {
      const simulation = await run({
        mesh: grid({ min: [0, -1], max: [1, 1], cells: [40, 80], axisymmetric: true }),
        interface: representation({ shape: ball([0, 0], 0.3) }),
        physics: [
          navierStokes({ ...gases, boundaries: open }),
          premixedFlame({ speed: 0.5, heatRelease: true, temperature: 300 }),
        ],
        time: { end: 0.1 },
      });
      const { volume, burningRate, surface } = simulation.diagnostics();
      expect((Math.cbrt((3 * volume) / (4 * Math.PI)) - 0.3) / 0.2).toBeCloseTo(1, 1);
      expect(burningRate / (0.5 * surface)).toBeCloseTo(1, 1.5);
      expect([0, 0.9].map((y) => probe(simulation, "temperature", [0.1, y]).toFixed())).toEqual([
        "1200",
        "300",
      ]);
    },
  );

  it.each([
    [{}, { boundaries: open }, /physics\[0\].heatRelease: expected true/],
    [{ heatRelease: true }, undefined, /gives a divergence source.* Add a physics of type navier-stokes/],
    [{ heatRelease: true }, {}, /physics\[1\].boundaries.*outflow/],
    [{ heatRelease: true }, { boundaries: open, surfaceTension: 1 }, /surfaceTension: expected 0/],
    [{ speed: -1 }, undefined, /speed: expected at least 0/],
    [{ closure: powerLaw() }, undefined, /closure: no physics supplies a velocity/],
  ])("refuses what it cannot serve", (flame, flow, message) => {
    const physics = [
      premixedFlame({ speed: 1, ...flame }),
      ...(flow ? [navierStokes({ ...gases, ...flow })] : []),
    ];
    return expect(
      run({ mesh: square(8), interface: gEquation({ shape: "x" }), physics, time: { end: 1 } }),
    ).rejects.toThrow(message);
  });
});
