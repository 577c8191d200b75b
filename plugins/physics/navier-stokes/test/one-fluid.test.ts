import { expect, it } from "vitest";
import { finished, flow, rmsDifference, sample, values } from "./support.js";

const fluid = (viscosity) => ({ density: 1, viscosity });

/** Taylor and Green's decaying vortices, carried along by a uniform stream. */
const vortices = (n, time) => ({
  cells: [n, n],
  mesh: { periodic: ["x", "y"] },
  outside: fluid(0.01),
  velocity: ["1 + sin(2*pi*x) * cos(2*pi*y)", "0.5 - cos(2*pi*x) * sin(2*pi*y)"],
  tolerance: 1e-9,
  time,
});

it("converges at second order to an exact solution", async () => {
  const error = async (n) => {
    const simulation = await finished(vortices(n, { end: 0.25 }));
    const exact = values(simulation, "velocityX").map((_, m) => {
      const [x, y] = [(m % (n + 1)) / n - 0.25, (Math.floor(m / (n + 1)) + 0.5) / n - 0.125];
      return 1 + Math.sin(2 * Math.PI * x) * Math.cos(2 * Math.PI * y) * Math.exp(-0.02 * Math.PI ** 2);
    });
    return rmsDifference(values(simulation, "velocityX"), exact);
  };
  expect(Math.log2((await error(32)) / (await error(64)))).toBeGreaterThan(1.85);
});

it("converges at second order in time", async () => {
  const [a, b, c] = await Promise.all(
    [40, 80, 160].map(async (n) =>
      values(await finished(vortices(24, { end: 0.2, step: 0.2 / n })), "velocityX"),
    ),
  );
  expect(Math.log2(rmsDifference(a, b) / rmsDifference(b, c))).toBeGreaterThan(1.85);
});

it("starts with the right pressure, and with the divergence taken out", async () => {
  const simulation = await flow({
    ...vortices(64, { end: 1 }),
    velocity: ["sin(2*pi*x) * cos(2*pi*y) + sin(2*pi*x)", "-cos(2*pi*x) * sin(2*pi*y)"],
  });
  expect(sample(simulation, "velocityX", [0.25, 0.25])).toBeCloseTo(0, 6);
  expect(sample(simulation, "pressure", [0.5, 0.5])).toBeCloseTo(0.5, 1.5);
});

it("conserves momentum in a periodic box", async () => {
  const simulation = await finished(vortices(20, { end: 1 }));
  const u = simulation.mesh.readAtCells(simulation.field("velocityX"));
  expect(u.reduce((sum, value) => sum + value) / u.length).toBeCloseTo(1, 5);
});

it("drives a channel to a parabola, and a pipe too", async () => {
  const channel = await finished({
    cells: [4, 32],
    mesh: { periodic: ["x"] },
    outside: fluid(1),
    force: [8, 0],
    time: { end: 2 },
  });
  expect([0.5, 0.25].map((y) => sample(channel, "velocityX", [0.3, y]))).toEqual([
    expect.closeTo(1, 3),
    expect.closeTo(0.75, 3),
  ]);
  const pipe = await finished({
    cells: [32, 4],
    mesh: { periodic: ["y"], axisymmetric: true },
    outside: fluid(1),
    force: [0, 4],
    time: { end: 3 },
  });
  expect([0, 0.5].map((r) => sample(pipe, "velocityY", [r, 0.3]))).toEqual([
    expect.closeTo(1, 3),
    expect.closeTo(0.75, 3),
  ]);
});

it("takes no giant step under a force that starts at zero", async () => {
  const settings = {
    cells: [4, 4],
    mesh: { periodic: ["x", "y"] },
    outside: fluid(0),
    force: ["1e-3 * sin(pi*t)", 0],
    time: { end: 1 },
  };
  expect((await finished(settings)).diagnostics().rmsSpeed / (2e-3 / Math.PI)).toBeCloseTo(1, 2.5);
});

it("follows a wall that moves, in 3D", async () => {
  const boundaries = { zmax: { type: "wall", velocity: [1, 2, 0] } };
  const simulation = await finished({
    cells: [3, 2, 16],
    mesh: { periodic: ["x", "y"] },
    outside: fluid(1),
    boundaries,
    time: { end: 2 },
  });
  expect(["X", "Y", "Z"].map((axis) => sample(simulation, `velocity${axis}`, [0.5, 0.5, 0.25]))).toEqual(
    [0.25, 0.5, 0].map((v) => expect.closeTo(v, 4)),
  );
});

it("damps an axisymmetric Stokes mode at its exact rate", async () => {
  const bessel = (n, x) =>
    Array.from({ length: 64 }, (_, i) =>
      Math.cos((n * Math.PI * (i + 0.5)) / 64 - x * Math.sin((Math.PI * (i + 0.5)) / 64)),
    ).reduce((a, b) => a + b) / 64;
  const root = 3.8317059702;
  const velocity = [
    (r, y) => -1e-6 * Math.PI * bessel(1, root * r) * Math.cos(Math.PI * y),
    (r, y) => 1e-6 * root * bessel(0, root * r) * Math.sin(Math.PI * y),
  ];
  const boundaries = { xmax: "slip", ymin: "slip", ymax: "slip" };
  const simulation = await flow({
    cells: [32, 32],
    mesh: { axisymmetric: true },
    outside: fluid(1),
    velocity,
    boundaries,
    time: { end: 0.04 },
  });
  const before = simulation.diagnostics().rmsSpeed;
  await simulation.run();
  expect(
    Math.log(before / simulation.diagnostics().rmsSpeed) / 0.04 / (root ** 2 + Math.PI ** 2),
  ).toBeCloseTo(1, 2.2);
});

it.each([
  [{ outside: fluid(-1) }, "physics[0].outside.viscosity: expected at least 0; got -1"],
  [{ gravity: [1] }, "physics[0].gravity: expected 2 entries"],
  [{ boundaries: { left: "slip" } }, 'no boundary "left". Accepted: xmin, xmax, ymin, ymax'],
  [{ boundaries: { xmin: "slippy" } }, "physics[0].boundaries.xmin: expected wall, slip, outflow or"],
  [{ boundaries: { xmin: { type: "wall", velocity: [1, 0] } } }, "a wall moves only along itself"],
  [{ inside: fluid(1) }, "physics[0].inside: there is no interface"],
  [{ shape: "y - 0.5" }, "physics[0].inside: missing"],
  [{ velocity: ["sqrt(0.5 - x)", 0] }, /in the initial state, velocity: the value is not finite/],
])("refuses %j", async (change, message) => {
  await expect(flow({ cells: [8, 8], outside: fluid(1), time: { end: 1 }, ...change })).rejects.toThrow(
    message,
  );
});
