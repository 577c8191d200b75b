import { Grid, grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { Engine } from "@isofront/stencil";
import {
  oneWayErrors,
  prepareTwoWayLeapfrog,
  secondDerivativeWeights,
  sowmacWeights,
  stepErrors,
  twoWayErrors,
  twoWayLevelSet,
} from "@isofront/two-way-level-set";
import { expect, it } from "vitest";

const circle = (x, y, radius) => ({ circle: { center: [x, y], radius } });

function carried(cells, shape, velocity, time, { mesh, options } = {}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: twoWayLevelSet({ shape, ...options }),
    physics: [prescribedMotion({ velocity })],
    time,
  };
  return createSimulation(description, { backend: "wasm" });
}

async function measured(...settings) {
  const simulation = await carried(...settings);
  await simulation.run();
  return simulation.diagnostics();
}

it("is of second order in a rotation, whose sweeps do not commute, at a changing rate", async () => {
  const error = async (n) => {
    const velocity = ["2 * t * (0.5 - y)", "2 * t * (x - 0.5)"];
    const time = { end: 1, step: 0.5 / n };
    const simulation = await carried([n, n], circle(0.7, 0.5, 0.15), velocity, time);
    await simulation.run();
    const errors = simulation.mesh.read(simulation.field("distance")).map((found, cell) => {
      const [x, y] = [cell % n, Math.floor(cell / n)].map((i) => (i + 0.5) / n - 0.5);
      const exact = Math.hypot(x - 0.2 * Math.cos(1), y - 0.2 * Math.sin(1)) - 0.15;
      return Math.abs(exact) < 0.03 ? Math.abs(found - exact) : 0;
    });
    return Math.max(...errors);
  };
  expect(Math.log2((await error(32)) / (await error(64)))).toBeGreaterThan(1.8);
});

it("conserves the sum on a periodic grid, and treats both directions alike", async () => {
  const results = [];
  for (const u of [1, -1]) {
    const settings = { mesh: { periodic: ["x", "y"] }, options: { reinitialise: "never" } };
    const simulation = await carried([30, 22], circle(0.5, 0.5, 0.3), [u, -0.6 * u], { end: 0.7 }, settings);
    const phi = simulation.field("distance");
    const before = simulation.mesh.integrate(phi);
    await simulation.run();
    expect(simulation.mesh.integrate(phi)).toBeCloseTo(before, 13);
    results.push([...simulation.mesh.read(phi)]);
  }
  expect(results[0]).toEqual(results[1].toReversed().map((value) => expect.closeTo(value, 12)));
});

it("lets fronts out through open boundaries, and invents none at an inflow", async () => {
  expect(await measured([48, 48], circle(0.3, 0.5, 0.15), [1, 0.2], { end: 5 })).toMatchObject({ volume: 0 });
  expect(
    await measured([48, 48], circle(0.5, 0.72, 0.17), ["0.5 - y", "x - 0.5"], { end: 12 * Math.PI }),
  ).toMatchObject({
    pieces: 1,
    centroidY: expect.closeTo(0.72, 2),
  });
  expect((await measured([48, 48], "y - 0.2 - 0.4*x", [0.5, 0.5], { end: 1 })).volume).toBeCloseTo(0.7, 1.7);
});

it("refuses a step above its limit", async () => {
  await expect(carried([40], "abs(x - 0.5) - 0.1", [1], { end: 1, step: 0.03 })).rejects.toThrow(
    "front speed limit",
  );
});

it("generates the weights of the second derivative", () => {
  const known = [1 / 90, -3 / 20, 3 / 2, -49 / 18, 3 / 2, -3 / 20, 1 / 90];
  expect(secondDerivativeWeights(6)).toEqual(known.map((weight) => expect.closeTo(weight, 14)));
  expect(() => secondDerivativeWeights(3)).toThrow("the order must be");
});

it("leaps exactly one cell at a Courant number of 1, and refuses one that is unstable", () => {
  const line = new Grid(
    { min: [0], max: [1], cells: [5], periodic: [true] },
    new Engine({ backend: "wasm" }),
  );
  const [now, earlier] = [line.field("now"), line.field("earlier")];
  line.write(now, [0, 3, 1, 0, 0]);
  line.write(earlier, [3, 1, 0, 0, 0]);
  const step = prepareTwoWayLeapfrog(now, earlier, 2);
  for (let n = 0; n < 3; n++) step(1);
  expect([...line.read(now)]).toEqual([1, 0, 0, 0, 3]);
  expect(() => prepareTwoWayLeapfrog(now, earlier, 4)(0.9)).toThrow("stable up to a Courant number of 0.866");
});

it.each([0.3, 1.1, 2.5])("analyses known stencils at kh = %d", (kh) => {
  const near = (phase, amplitude) => ({
    phaseError: expect.closeTo(phase - 1, 12),
    amplitude: expect.closeTo(amplitude, 12),
  });
  expect(oneWayErrors([-0.5, 0, 0.5], kh)).toEqual(near(Math.sin(kh) / kh, 1));
  expect(oneWayErrors([1 / 6, -1, 1 / 2, 1 / 3, 0], kh)).toEqual(
    near(
      (8 * Math.sin(kh) - Math.sin(2 * kh)) / (6 * kh),
      Math.exp((4 * Math.cos(kh) - 3 - Math.cos(2 * kh)) / 6),
    ),
  );
  expect(twoWayErrors([1, -2, 1], kh)).toEqual(near(Math.sqrt(2 - 2 * Math.cos(kh)) / kh, 1));
  // The square of the upwind derivative has that derivative's errors.
  const upwind = oneWayErrors([-1, 1, 0], kh);
  expect(twoWayErrors([1, -2, 1, 0, 0], kh)).toEqual(near(upwind.phaseError + 1, upwind.amplitude));
  for (const courant of [-1, -0.4, 0.1, 0.9])
    expect(stepErrors(sowmacWeights(courant), courant, kh).amplitude).toBeLessThan(1 + 1e-12);
  expect(stepErrors(sowmacWeights(1.1), 1.1, kh).amplitude).toBeGreaterThan(1);
});
