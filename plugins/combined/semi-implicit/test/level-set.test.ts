import { Expression } from "@isofront/expression";
import { grid } from "@isofront/grid";
import { component, createSimulation, PHYSICS } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { forestFire, semiImplicitLevelSet } from "@isofront/semi-implicit";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { z } from "zod";

const environment = { backend: "wasm" };
const square = (n) => grid({ min: [-1, -1], max: [1, 1], cells: [n, n] });

async function run(mesh, options, physics, time) {
  const simulation = await createSimulation(
    { mesh, interface: semiImplicitLevelSet(options), physics: [physics], time },
    environment,
  );
  const first = simulation.diagnostics();
  await simulation.run();
  const result = { ...simulation.diagnostics(), first, steps: simulation.steps };
  await simulation.dispose();
  return result;
}

describe("a fire with given values at the boundary", () => {
  const description = {
    mesh: square(20),
    interface: semiImplicitLevelSet({ shape: "hypot(x, y) - 0.5", boundaryValue: "hypot(x, y) - 0.5 - t" }),
    physics: [forestFire({ spreadRate: "1 + x * t", criticalRadius: 0.1 })],
    time: { end: 0.4 },
  };
  for (const { name, run } of physicsConformance({ case: description, environment, steps: 6 })) it(name, run);
});

it("takes area from a square at 2π, in any units and in a twentieth of the explicit steps", async () => {
  const [small, large] = await Promise.all(
    [2 ** -10, 2 ** 10].map(async (unit) => {
      const mesh = grid({ min: [-unit, -unit], max: [unit, unit], cells: [96, 96] });
      const shape = { box: { min: [-0.6 * unit, -0.6 * unit], max: [0.6 * unit, 0.6 * unit] } };
      const { first, volume, steps } = await run(mesh, { shape }, prescribedMotion({ curvature: 1 }), {
        end: 0.1 * unit ** 2,
      });
      expect((first.volume - volume) / unit ** 2 / (0.2 * Math.PI)).toBeCloseTo(1, 2);
      return steps;
    }),
  );
  expect(small).toBe(large);
  expect(small).toBeLessThan(0.1 / (0.28 * (2 / 96) ** 2) / 20);
});

it("gives the same front with either solver", async () => {
  const volumes = [];
  for (const solver of ["multigrid", "gauss-seidel"]) {
    const options = { shape: "hypot(x, 1.5*y) - 0.6", solver, tolerance: 1e-8, maxIterations: 2000 };
    const motion = prescribedMotion({ velocity: ["y", 0.3], normalSpeed: "x", curvature: "0.2 * (x > 0)" });
    volumes.push((await run(square(24), options, motion, { end: 0.2, step: 0.1 })).volume);
  }
  expect(volumes[0]).toBeCloseTo(volumes[1], 6);
});

it("shrinks a sphere on an axisymmetric grid", async () => {
  const mesh = grid({ min: [0, -1], max: [1, 1], cells: [24, 40], axisymmetric: true });
  const { maxY } = await run(mesh, { shape: "hypot(x, y) - 0.8" }, prescribedMotion({ curvature: 1 }), {
    end: 0.1,
  });
  expect(maxY).toBeCloseTo(Math.sqrt(0.24), 2);
});

it("invents no front after one has left in long steps", async () => {
  const motion = prescribedMotion({ velocity: [1, 0.3] });
  expect(
    (await run(square(64), { shape: "hypot(x + 0.5, y) - 0.3" }, motion, { end: 4, cfl: 4 })).volume,
  ).toBe(0);
});

it("lets an inflow bring the inside into an empty domain", async () => {
  const jet = component({
    kind: PHYSICS,
    type: "jet",
    description: "A uniform stream whose middle is inside.",
    options: z.strictObject({}),
    create: () => ({ motion: { velocity: [1, 0], inflows: { xmin: Expression.parse("abs(y) - 0.4") } } }),
  });
  expect((await run(square(40), { shape: 1, reinitialise: 1 }, jet(), { end: 1 })).volume).toBeCloseTo(
    0.8,
    1,
  );
});

it("counts the steps whose iteration was cut short", async () => {
  const options = { shape: "hypot(x, y) - 0.5", maxIterations: 1 };
  expect(
    (await run(square(16), options, prescribedMotion({ curvature: 1 }), { end: 0.03, step: 0.01 }))
      .cappedSteps,
  ).toBe(3);
});

it("lets a fire below the critical radius go out, and refuses a negative rate", async () => {
  const burn = (radius, spreadRate = 1) =>
    run(square(48), { shape: `hypot(x, y) - ${radius}` }, forestFire({ spreadRate, criticalRadius: 0.3 }), {
      end: 0.5,
    });
  expect((await burn(0.2)).volume).toBe(0);
  expect((await burn(0.3)).maxX).toBeCloseTo(0.3, 1);
  await expect(burn(0.3, "x")).rejects.toThrow(/spreadRate: the rate is negative/);
});
