import { SOLVER_EFFORT } from "@isofront/navier-stokes";
import { ENGINE } from "@isofront/stencil";
import { expect, it } from "vitest";
import { BUBBLE, finished, flow, rmsDifference, sample, values } from "./support.js";

const [WATER, AIR] = [
  { density: 1000, viscosity: 1e-3 },
  { density: 1, viscosity: 1.8e-5 },
];

it("keeps still water still, under its hydrostatic pressure", async () => {
  const simulation = await flow({
    cells: [32, 32],
    shape: "y - 0.503",
    inside: WATER,
    outside: AIR,
    gravity: [0, -9.81],
    time: { end: 100 },
  });
  for (let step = 0; step < 100; step++) simulation.step();
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-8);
  const difference = sample(simulation, "pressure", [0.5, 0.1]) - sample(simulation, "pressure", [0.5, 0.9]);
  expect(difference).toBeCloseTo(9.81 * (403 + 0.397), 4);
});

it.each([
  ["planar", [48, 48], {}, [0.5, 0.5], 1],
  ["axisymmetric", [24, 48], { axisymmetric: true, max: [0.5, 1] }, [0, 0.5], 2],
  ["3D", [24, 24, 24], {}, [0.5, 0.5, 0.5], 2],
])("holds a %s drop at its Laplace pressure", async (_, cells, mesh, center, curvatures) => {
  const fluids = {
    inside: { density: 1, viscosity: 0.02 },
    outside: { density: 1e-3, viscosity: 2e-4 },
    surfaceTension: 1,
  };
  const simulation = await finished({
    cells,
    mesh,
    shape: { sphere: { center, radius: 0.3 } },
    ...fluids,
    time: { end: 0.5 },
  });
  const jump =
    sample(simulation, "pressure", center) -
    sample(
      simulation,
      "pressure",
      center.map(() => 0.05),
    );
  expect(Math.abs(jump / (curvatures / 0.3) - 1)).toBeLessThan(0.01);
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(5e-3);
});

it.each([
  ["planar", false, "2 * (y/R)^2 - 1", 6 / 1.001],
  ["axisymmetric", true, "1.5 * (y/R)^2 - 0.5", 24 / 3.002],
])("swings a %s drop at Rayleigh's frequency", async (_, axisymmetric, mode, squared) => {
  const shape = `R - 1 - 0.02 * (${mode})`.replaceAll("R", "hypot(x, y)");
  const fluids = {
    inside: { density: 1, viscosity: 2e-3 },
    outside: { density: 1e-3, viscosity: 2e-6 },
    surfaceTension: 1,
  };
  const boundaries = { ymin: "slip", ...(axisymmetric ? {} : { xmin: "slip" }) };
  const simulation = await flow({
    cells: [40, 40],
    mesh: { max: [2, 2], axisymmetric },
    shape,
    ...fluids,
    boundaries,
    time: { end: 3.5 },
  });
  const crossings = [];
  let [lastTime, last] = [0, 1];
  await simulation.run({
    onProgress({ time }) {
      const now = simulation.diagnostics().maxY - simulation.diagnostics().maxX;
      if (now * last < 0) crossings.push(lastTime + ((time - lastTime) * last) / (last - now));
      [lastTime, last] = [time, now];
    },
  });
  expect(Math.abs(((crossings[2] - crossings[0]) * Math.sqrt(squared)) / (2 * Math.PI) - 1)).toBeLessThan(
    0.015,
  );
});

it("couples front and flow at second order in time", async () => {
  const wave = {
    cells: [16, 32],
    shape: "y - 0.51 - 0.004 * cos(pi*x)",
    inside: { density: 1, viscosity: 0.01 },
    outside: { density: 1, viscosity: 0.01 },
    surfaceTension: 1,
    tolerance: 1e-12,
  };
  const [a, b, c] = await Promise.all(
    [50, 100, 200].map(async (n) =>
      values(await finished({ ...wave, time: { end: 0.3, step: 0.3 / n } }), "distance"),
    ),
  );
  expect(Math.log2(rmsDifference(a, b) / rmsDifference(b, c))).toBeGreaterThan(1.8);
});

it("gives the same bubble in 3D as in 2D, along any axis", async () => {
  const time = { end: 0.3, step: 0.01 };
  const flat = (await finished({ ...BUBBLE, cells: [24, 24], time })).diagnostics();
  const across = {
    cells: [2, 24, 24],
    mesh: { periodic: ["x"] },
    shape: "hypot(z - 0.5, y - 0.4) - 0.25",
    gravity: [0, -0.98, 0],
  };
  const upright = {
    cells: [24, 2, 24],
    mesh: { periodic: ["y"] },
    shape: "hypot(x - 0.5, z - 0.4) - 0.25",
    gravity: [0, 0, -0.98],
  };
  for (const [settings, up] of [
    [across, "Y"],
    [upright, "Z"],
  ]) {
    const solid = (await finished({ ...BUBBLE, ...settings, time })).diagnostics();
    expect([solid[`centroid${up}`], solid[`meanVelocity${up}`]]).toEqual([
      expect.closeTo(flat.centroidY, 4),
      expect.closeTo(flat.meanVelocityY, 4),
    ]);
  }
  expect([flat.centroidX, flat.meanVelocityX]).toEqual([expect.closeTo(0.5, 7), expect.closeTo(0, 7)]);
});

it("gives the same answer in any units", async () => {
  const rise = async (metre, second, kilogram) => {
    const fluid = ({ density, viscosity }) => ({
      density: (density * kilogram) / metre ** 3,
      viscosity: (viscosity * kilogram) / metre / second,
    });
    const simulation = await finished({
      cells: [24, 24],
      mesh: { max: [metre, metre] },
      shape: { circle: { center: [0.5 * metre, 0.4 * metre], radius: 0.25 * metre } },
      inside: fluid(BUBBLE.inside),
      outside: fluid(BUBBLE.outside),
      surfaceTension: (24.5 * kilogram) / second ** 2,
      gravity: [0, (-0.98 * metre) / second ** 2],
      time: { end: second },
    });
    return simulation.diagnostics().centroidY / metre;
  };
  expect(await rise(1e-6, 1e-5, 1e-18)).toBeCloseTo(await rise(1, 1, 1), 8);
});

it.each([[[64, 64]], [[128, 128]], [[256, 256]], [[512, 512]], [[100, 37]]])(
  "needs under 15 pressure iterations at a density ratio of 1000 on %j [long]",
  async (cells) => {
    for (const [inside, outside] of [
      [1, 1000],
      [1000, 1],
    ]) {
      const fluids = {
        inside: { density: inside, viscosity: inside / 100 },
        outside: { density: outside, viscosity: outside / 100 },
      };
      const simulation = await flow({
        ...BUBBLE,
        ...fluids,
        cells,
        time: { end: 1 },
        environment: { backend: "auto" },
      });
      const counts = [simulation.get(SOLVER_EFFORT).pressureIterations];
      while (simulation.steps < 40)
        counts.push((simulation.step(), simulation.get(SOLVER_EFFORT).pressureIterations));
      expect(Math.max(...counts)).toBeLessThan(15);
      expect(Math.min(...counts)).toBeGreaterThan(0);
    }
  },
);

it.each(["wasm", "auto"])("gives the same bits on 1 and 2 threads with the %s back end", async (backend) => {
  const [one, two] = await Promise.all(
    [1, 2].map(async (threads) => {
      const simulation = await flow({
        ...BUBBLE,
        cells: [230, 290],
        time: { end: 0.01 },
        environment: { backend, threads },
      });
      await simulation.get(ENGINE).ready();
      await simulation.run();
      expect(simulation.get(ENGINE).sharedTiles > 0).toBe(threads > 1);
      const bits = JSON.stringify([simulation.snapshot(), simulation.diagnostics()]);
      await simulation.dispose();
      return bits;
    }),
  );
  expect(one === two).toBe(true);
});
