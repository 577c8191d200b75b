import { describe, expect, it } from "vitest";
import { AIR, finished, flow, REPRESENTATIONS, sample, values, WATER } from "./support.js";

const unit = { density: 1, viscosity: 1 };

it.each([
  ["x", "xmin", "xmax", 1],
  ["y", "ymax", "ymin", -1],
])(
  "carries a parabola through a channel along %s, at its pressure drop",
  async (name, inlet, outlet, sign) => {
    const along = (a, b) => (name === "x" ? [a, b] : [b, a]);
    const across = name === "x" ? "y" : "x";
    const simulation = await finished({
      cells: along(32, 24),
      mesh: { max: along(2, 1) },
      outside: { density: 1, viscosity: 0.5 },
      boundaries: {
        [inlet]: { type: "inflow", velocity: along(`${4 * sign} * ${across} * (1 - ${across})`, 0) },
        [outlet]: "outflow",
      },
      time: { end: 1.5 },
    });
    const [entry, exit] = sign > 0 ? [0.5, 2] : [1.5, 0];
    expect(sign * sample(simulation, `velocity${name.toUpperCase()}`, along(exit, 0.5))).toBeCloseTo(1, 2);
    expect(sample(simulation, "pressure", along(entry, 0.5)) / (1.5 * 4)).toBeCloseTo(1, 2);
  },
);

it("drives a pipe by the pressures at its ends", async () => {
  const simulation = await finished({
    cells: [16, 8],
    mesh: { axisymmetric: true },
    outside: { density: 1e-3, viscosity: 1 },
    boundaries: { ymin: { type: "outflow", pressure: 4 }, ymax: "outflow" },
    time: { end: 3e-3, maxStep: 2e-5 },
  });
  expect(sample(simulation, "velocityY", [0.5, 0.5])).toBeCloseTo(0.75, 2);
});

it("leaves a fluid at rest beside an outflow, under gravity", async () => {
  const settings = {
    cells: [12, 12],
    outside: WATER,
    gravity: [1, -9.81],
    boundaries: { xmax: "outflow", ymax: "outflow" },
  };
  const simulation = await finished({ ...settings, time: { end: 1, maxStep: 0.05 } });
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-7);
});

it("follows a wall that swings, as in Stokes's second problem", async () => {
  const simulation = await finished({
    cells: [2, 96],
    mesh: { periodic: ["x"], max: [1, 8] },
    outside: unit,
    velocity: ["exp(-y) * cos(y)", 0],
    boundaries: { ymin: { type: "wall", velocity: ["cos(2*t)", 0] } },
    time: { end: 2 },
  });
  expect(sample(simulation, "velocityX", [0.5, 0.5])).toBeCloseTo(Math.exp(-0.5) * Math.cos(3.5), 2.5);
});

it("holds the fluid to an obstacle, and lets none through it", async () => {
  const channel = await finished({
    cells: [4, 40],
    mesh: { periodic: ["x"], min: [0, -0.25] },
    outside: unit,
    obstacle: "y",
    force: [8, 0],
    velocity: [1, 0],
    time: { end: 2 },
  });
  expect([0.5, 0.25, -0.1].map((y) => sample(channel, "velocityX", [0.3, y]))).toEqual(
    [1, 0.75, 0].map((u) => expect.closeTo(u, 3)),
  );

  const past = await finished({
    cells: [48, 24],
    mesh: { max: [2, 1] },
    outside: { density: 1, viscosity: 0.02 },
    obstacle: {
      union: [{ circle: { center: [0.7, 0.5], radius: 0.2 } }, { box: { min: [-1, 0], max: [0.2, 0.25] } }],
    },
    boundaries: { xmin: { type: "inflow", velocity: [1, 0] }, xmax: "outflow" },
    time: { end: 0.5 },
  });
  const u = values(past, "velocityX");
  const flux = (i) => u.reduce((sum, value, n) => (n % 49 === i ? sum + value / 24 : sum), 0);
  expect([0, 30, 48].map(flux)).toEqual([0, 1, 2].map(() => expect.closeTo(0.75, 5)));
  expect(sample(past, "velocityX", [0.7, 0.5])).toBe(0);
});

describe("an inflow", () => {
  const filling = (type, inflow, shape = 1) => ({
    type,
    cells: [40, 20],
    mesh: { max: [0.04, 0.02] },
    shape,
    inside: WATER,
    outside: AIR,
    surfaceTension: 0.072,
    boundaries: { xmin: { type: "inflow", ...inflow }, xmax: "outflow", ymin: "slip", ymax: "slip" },
    time: { end: 0.02 },
  });
  const startFronts = ["level-set", "two-way-level-set", "conservative-level-set"];

  it.each(startFronts)("fills an empty domain under %s", async (type) => {
    const simulation = await flow(filling(type, { velocity: [1, 0], phase: "inside" }));
    expect(simulation.diagnostics().volume).toBe(0);
    await simulation.run();
    expect(simulation.diagnostics().volume / 4e-4).toBeCloseTo(1, 2);
  });

  it.each(startFronts)("makes a jet of a shape that is no distance, under %s", async (type) => {
    const jet = { velocity: ["abs(y - 0.01) < 0.004 ? 1 : 0", 0], shape: "(y - 0.01)^2 - 0.004^2" };
    const { volume, pieces, centroidY } = (await finished(filling(type, jet))).diagnostics();
    expect([pieces, centroidY]).toEqual([1, expect.closeTo(0.01, 5)]);
    expect(Math.abs(volume / 1.6e-4 - 1)).toBeLessThan(type === "level-set" ? 0.08 : 0.05); // it is 8 cells wide
  });

  it.each(Object.keys(REPRESENTATIONS))("goes on bringing what touches it, under %s", async (type) => {
    const { volume } = (
      await finished({ ...filling(type, { velocity: [1, 0] }, "y - 0.0083"), velocity: [1, 0] })
    ).diagnostics();
    expect(volume / (0.04 * 0.0083)).toBeCloseTo(1, 3);
  });

  it("flushes a full domain", async () => {
    const { volume } = (
      await finished(filling("level-set", { velocity: [1, 0], phase: "outside" }, -1))
    ).diagnostics();
    expect(volume / 4e-4).toBeCloseTo(1, 2);
  });

  it.each(["dg-level-set", "front-tracking"])("cannot start a front under %s", async (type) => {
    const drop = "hypot(x - 0.02, y - 0.01) - 0.005";
    await expect(flow(filling(type, { velocity: [1, 0], phase: "inside" }, drop))).rejects.toThrow(
      `${type} cannot start a front at the inflow xmin`,
    );
    expect(
      (await flow(filling(type, { velocity: [1, 0], phase: "outside" }, drop))).diagnostics().pieces,
    ).toBe(1);
  });

  it("does not excuse an empty shape unless it brings the inside", async () => {
    await expect(flow(filling("level-set", { velocity: [1, 0] }))).rejects.toThrow(
      "it has no surface in the domain",
    );
  });
});

it.each([
  ...Object.keys(REPRESENTATIONS).flatMap((type) => [60, 120].map((angle) => [type, angle, false])),
  ["level-set", 60, true],
  ["level-set", 120, true],
])("settles a sessile drop of %s at %i° (axisymmetric: %s)", async (type, angle, axisymmetric) => {
  const simulation = await finished({
    type,
    cells: [22, 18],
    mesh: { max: [2.2e-5, 1.8e-5], axisymmetric },
    shape: { circle: { center: [0, 0], radius: 1e-5 } },
    inside: { density: 1000, viscosity: 5e-3 },
    outside: AIR,
    surfaceTension: 0.072,
    boundaries: { ...(!axisymmetric && { xmin: "slip" }), ymin: { type: "slip", contactAngle: angle } },
    time: { end: 3.5e-5 },
  });
  const { maxY: height, volume } = simulation.diagnostics();
  const capVolume = (degrees) => {
    const t = (degrees * Math.PI) / 180;
    const r = height / (1 - Math.cos(t));
    return axisymmetric
      ? Math.PI * height ** 2 * (r - height / 3)
      : (r * r * (t - Math.sin(t) * Math.cos(t))) / 2;
  };
  expect(volume).toBeLessThan(capVolume(angle - 3));
  expect(volume).toBeGreaterThan(capVolume(angle + 3));
});

it.each([
  [{ boundaries: { xmin: { type: "inflow", velocity: [1, 0] } } }, "Make one of the boundaries an outflow"],
  [{ boundaries: { xmin: { type: "inflow" }, xmax: "outflow" } }, "boundaries.xmin.velocity: missing"],
  [
    { boundaries: { xmin: { type: "inflow", velocity: ["sqrt(y - 0.5)", 0] }, xmax: "outflow" } },
    "the value on xmin is not finite",
  ],
  [{ boundaries: { xmin: { type: "slip", velocity: [0, 1] } } }, "type slip takes no velocity"],
  [{ boundaries: { ymin: { type: "wall", contactAngle: 200 } } }, "contactAngle: expected at most 170"],
  [{ obstacle: "hypot(x - 5, y) - 1" }, "physics[0].obstacle: it covers no cell centre"],
  [
    { momentum: { type: "consistent", scheme: { type: "weno", order: 9 } } },
    "momentum.scheme: expected a scheme that looks at most 3",
  ],
  [{ viscousStress: "sharp" }, "sharp needs exactly two fluids"],
  [{ fluids: { oil: unit } }, 'the interface has no region "oil"'],
])("refuses %j", async (change, message) => {
  await expect(flow({ cells: [8, 8], outside: unit, time: { end: 1 }, ...change })).rejects.toThrow(message);
});
