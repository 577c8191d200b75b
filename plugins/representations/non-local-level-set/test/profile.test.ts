import { grid } from "@isofront/grid";
import { generalisedAlpha, rk4 } from "@isofront/integrators";
import { createSimulation } from "@isofront/kernel";
import { navierStokes } from "@isofront/navier-stokes";
import { nonLocalLevelSet, splineLevelSet } from "@isofront/non-local-level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { physicsConformance } from "@isofront/testkit";
import { afterEach, describe, expect, it } from "vitest";

const environment = { backend: "wasm" };
const made = [];
afterEach(() => Promise.all(made.splice(0).map((simulation) => simulation.dispose())));

async function run(representation, motion, time, mesh = {}) {
  const description = {
    mesh: grid({ min: [0, 0], max: [1, 1], cells: [32, 32], ...mesh }),
    interface: representation,
    physics: [prescribedMotion(motion)],
    time,
  };
  made.push(await createSimulation(description, environment));
  await made.at(-1).run();
  return made.at(-1);
}

const circle = (center, radius) => ({ circle: { center, radius } });

it("starts from the profile at rest, and reads the distance back from it", async () => {
  const simulation = await run(
    nonLocalLevelSet({ shape: "x - 1e-9", thickness: 1 }),
    {},
    { end: 0 },
    { min: [-3 / 16], max: [29 / 16], cells: [16] },
  );
  const [profile, distance] = [simulation.field("profile"), simulation.interface.regions[0].distance()].map(
    (field) => simulation.mesh.read(field),
  );
  expect([2, 3, 5, 9].map((i) => profile[i].toFixed(5))).toEqual([
    "0.24589",
    "0.46850",
    "0.78565",
    "0.98112",
  ]);
  for (let i = 0; i < 9; i++) expect(distance[i]).toBeCloseTo((i - 1) / 8, 7);
});

describe.each([nonLocalLevelSet, splineLevelSet])("%#", (make) => {
  it("gives the same run in any units", async () => {
    const volumes = [];
    for (const [metre, second] of [
      [1, 1],
      [1e-6, 1e3],
    ]) {
      const motion = {
        velocity: [`y / ${second}`, 0],
        normalSpeed: (0.3 * metre) / second,
        curvature: (0.01 * metre ** 2) / second,
      };
      const shape = circle([0.4 * metre, 0.5 * metre], 0.2 * metre);
      const end = await run(make({ shape }), motion, { end: 0.1 * second }, { max: [metre, metre] });
      volumes.push(end.diagnostics().volume / metre ** 2);
    }
    expect(volumes[1]).toBeCloseTo(volumes[0], 8);
  });

  it("shrinks a sphere by its curvature on an axisymmetric mesh, under rk4", async () => {
    const shape = circle([0, 0.5], 0.3);
    const end = await run(
      make({ shape }),
      { curvature: 1 },
      { end: 0.006875, integrator: rk4() },
      { axisymmetric: true },
    );
    expect(end.diagnostics().maxX).toBeCloseTo(0.25, 2.5);
  });
});

it("carries a slanted front out through open sides", async () => {
  const shape = "0.8*x + 0.6*y - 0.5";
  const simulation = await run(nonLocalLevelSet({ shape }), { velocity: [0.5, 0.5] }, { end: 0.5 });
  const { points } = simulation.interface.regions[0].surface();
  for (let n = 0; n < points.length; n += 2)
    expect(0.8 * points[n] + 0.6 * points[n + 1]).toBeCloseTo(0.85, 2);
  expect(
    (await run(nonLocalLevelSet({ shape }), { velocity: [0.5, 0.5] }, { end: 3 })).diagnostics().volume,
  ).toBeCloseTo(1, 9);
});

describe.each([
  [nonLocalLevelSet, undefined],
  [splineLevelSet, generalisedAlpha({ absoluteTolerance: 1e-3 })],
])("under a flow, with the mobility under control (%#)", (make, integrator) => {
  const description = {
    mesh: grid({ min: [0, 0], max: [1, 1], cells: [20, 20] }),
    interface: make({ shape: circle([0.5, 0.5], 0.25), mobilityControl: { target: 0.01, min: 0.1, max: 5 } }),
    physics: [
      navierStokes({
        inside: { density: 1, viscosity: 0.1 },
        outside: { density: 5, viscosity: 0.1 },
        gravity: [0, -1],
        surfaceTension: 0.1,
      }),
    ],
    time: { end: 1, integrator },
  };
  for (const { name, run } of physicsConformance({ case: description, environment, steps: 6 })) it(name, run);
});

it.each([
  [nonLocalLevelSet({ shape: "x - 0.5", thickness: 0.01 }), /thickness: expected at least two cells/],
  [
    nonLocalLevelSet({ shape: "x - 0.5", mobility: 9, mobilityControl: { target: 1, min: 1, max: 2 } }),
    /mobility: expected a start/,
  ],
  [splineLevelSet({ shape: "x - 0.5", elements: [4, 4] }), /thickness: expected at least one element/],
  [splineLevelSet({ shape: "x - 0.5", elements: [8] }), /elements: expected 2 entries/],
])("refuses options that do not fit", (representation, message) =>
  expect(run(representation, {}, { end: 1 })).rejects.toThrow(message),
);
