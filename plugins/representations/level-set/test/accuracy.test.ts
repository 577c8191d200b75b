import { rk4 } from "@isofront/integrators";
import { expect, it } from "vitest";
import { circle, errorNearFront, finished, measured, moving } from "./support.js";

const order = async (error, n) => Math.log2((await error(n)) / (await error(2 * n)));

it("advects at fifth order", async () => {
  const error = async (n) => {
    const exact = (x, y) => Math.sin(2 * Math.PI * x) / 6 + Math.cos(2 * Math.PI * y) / 7;
    const settings = {
      mesh: { periodic: ["x", "y"] },
      motion: { velocity: [1, -1] },
      options: { reinitialise: "never" },
    };
    const simulation = await moving({
      cells: [n, n],
      shape: exact,
      ...settings,
      time: { end: 1, integrator: rk4(), cfl: 0.3 },
    });
    const phi = simulation.field("distance");
    simulation.mesh.assignment(phi, { at: ([x, y]) => exact(x, y) })(0);
    await simulation.run();
    return errorNearFront(phi, exact, 1);
  };
  expect(await order(error, 24)).toBeGreaterThan(4.7);
});

it.each([
  ["normal motion", { normalSpeed: -1 }, 0.1, 0.2, 3.5],
  ["curvature motion", { curvature: 0.5 }, 0.03, Math.sqrt(0.06), 1.8],
])("%s converges", async (_, motion, end, radius, least) => {
  const error = async (n) => {
    const { volume } = await measured({
      cells: [n, n],
      shape: circle(0.51, 0.48, 0.3),
      motion,
      time: { end },
      options: { reinitialise: "never" },
    });
    return Math.abs(Math.sqrt(volume / Math.PI) - radius);
  };
  expect(await order(error, 48)).toBeGreaterThan(least);
});

it("shrinks an axisymmetric sphere as a sphere", async () => {
  const { volume } = await measured({
    shape: circle(0, 0.5, 0.4),
    mesh: { axisymmetric: true },
    motion: { curvature: 1 },
    time: { end: 0.02 },
  });
  expect(Math.cbrt((3 * volume) / (4 * Math.PI))).toBeCloseTo(Math.sqrt(0.08), 3);
});

it.each([
  [2, false],
  [3, false],
  [2, true],
])("gives a sphere's curvature all but exactly in %iD (axisymmetric: %s)", async (d, axisymmetric) => {
  const center = [axisymmetric ? 0 : 0.52, 0.47, 0.5].slice(0, d);
  const error = async (n) => {
    const simulation = await moving({
      cells: Array(d).fill(n),
      shape: { sphere: { center, radius: 0.3 } },
      mesh: { axisymmetric },
    });
    const distance = (...point) => Math.hypot(...point.map((x, a) => x - center[a])) - 0.3;
    return errorNearFront(
      simulation.interface.regions[0].curvature(),
      distance,
      0.8 / n,
      () => (d - 1 + +axisymmetric) / 0.3,
    );
  };
  expect(await error(48)).toBeLessThan(d === 3 ? 0.03 : 0.002);
});

it.each([2, 3])("gives the curvature of a wavy sheet at second order in %iD", async (d) => {
  // The height z = 0.5 + a sin(kx) sin(ky), whose curvature is taken where each column meets it.
  const [a, k] = [0.05, 2 * Math.PI];
  const error = async (n) => {
    const shape = d === 2 ? `y - 0.5 - ${a} * sin(2*pi*x)` : `z - 0.5 - ${a} * sin(2*pi*x) * sin(2*pi*y)`;
    const simulation = await moving({
      cells: Array(d).fill(n),
      shape,
      mesh: { periodic: ["x", "y"].slice(0, d - 1) },
    });
    const factors = (point) =>
      [0, 1].map((m) => (m < d - 1 ? [Math.sin(k * point[m]), Math.cos(k * point[m])] : [1, 0]));
    const exact = (...point) => {
      const [[sx, cx], [sy, cy]] = factors(point);
      const [p, q, bend, twist] = [
        a * k * cx * sy,
        a * k * sx * cy,
        -a * k * k * sx * sy,
        a * k * k * cx * cy,
      ];
      return (
        -((1 + q * q) * bend + (d - 2) * (1 + p * p) * bend - 2 * p * q * twist) / (1 + p * p + q * q) ** 1.5
      );
    };
    const above = (...point) => point[d - 1] - 0.5 - a * factors(point)[0][0] * factors(point)[1][0];
    return errorNearFront(simulation.interface.regions[0].curvature(), above, 0.8 / n, exact);
  };
  expect(await order(error, 24)).toBeGreaterThan(1.8);
});

it("makes a distance of any formula, at any scale, and leaves the front in place", async () => {
  const distance = (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.25;
  for (const scale of [1e-9, 1, 1e9]) {
    const error = async (n) => {
      const shape = `${scale} * (hypot(x - 0.5, y - 0.5) - 0.25) * (0.1 + 16 * (x - 0.75)^2 + 16 * (y - 0.75)^2)`;
      return errorNearFront((await moving({ cells: [n, n], shape })).field("distance"), distance, 3 / n);
    };
    for (const n of [64, 128]) expect(await error(n)).toBeLessThan(0.01 / n);
  }
});

it("does not move the front in 300 reinitialisations", async () => {
  const simulation = await moving({
    cells: [32, 40],
    shape: circle(0.5, 0.5, 0.25),
    options: { reinitialise: 1 },
    time: { end: 300, step: 1 },
  });
  const before = simulation.diagnostics().volume;
  await simulation.run();
  expect(Math.abs(simulation.diagnostics().volume / before - 1)).toBeLessThan(1e-3);
});

it("keeps a distance in a straining flow only if it reinitialises", async () => {
  const slope = async (reinitialise) => {
    const simulation = await finished({
      shape: "y - 0.8",
      motion: { velocity: ["x - 0.5", "0.5 - y"] },
      time: { end: 1 },
      options: { reinitialise },
    });
    expect(simulation.diagnostics().volume).toBeCloseTo(0.5 + 0.3 / Math.E, 4);
    const at = (y) => simulation.mesh.sample(simulation.field("distance"), [0.5, y]);
    return (at(0.62) - at(0.6)) / 0.02;
  };
  expect(await slope("never")).toBeCloseTo(Math.E, 3);
  expect(await slope("auto")).toBeCloseTo(1, 0.6);
});

it("keeps the symmetries of its data", async () => {
  const shape = { union: [circle(0.3, 0.3, 0.17), circle(0.7, 0.7, 0.17)] };
  const { centroidX, centroidY, minX, minY, maxX } = await measured({
    shape,
    motion: { normalSpeed: 1, curvature: 0.01 },
    time: { end: 0.13 },
  });
  expect([centroidX, centroidY, minY, maxX]).toEqual(
    [0.5, 0.5, minX, 1 - minX].map((v) => expect.closeTo(v, 11)),
  );
});

it("carries a slanted plane through open boundaries to a third of a cell", async () => {
  const { volume, surface } = await measured({
    shape: "y - 0.2 - 0.4*x",
    motion: { velocity: [0.5, 0.5] },
    time: { end: 1 },
  });
  expect([volume, surface]).toEqual([expect.closeTo(0.7, 1.85), expect.closeTo(Math.hypot(1, 0.4), 1.6)]);
});

it("invents no front at an inflow, however long it runs", async () => {
  const rotation = { velocity: ["0.5 - y", "x - 0.5"] };
  expect(
    await measured({ shape: circle(0.5, 0.72, 0.17), motion: rotation, time: { end: 12 * Math.PI } }),
  ).toMatchObject({ pieces: 1, centroidY: expect.closeTo(0.72, 2) });
  expect(
    await measured({ shape: circle(0.3, 0.5, 0.15), motion: { velocity: [1, 0.2] }, time: { end: 5 } }),
  ).toMatchObject({ volume: 0 });
});
