import { expect, it } from "vitest";
import { circle, finished, measured, moving } from "./support.js";

const small = circle(0.3, 0.5, 0.15);

it.each(["1", "-1", circle(5, 5, 1), circle(0.5, 0.5, 1e-3), { box: { min: [0, 0], max: [1, 1] } }])(
  "says that %j has no surface in the domain",
  async (shape) => {
    await expect(moving({ shape })).rejects.toThrow(/^interface.shape: it has no surface in the domain/);
  },
);

it.each([{ normalSpeed: -1 }, { curvature: 0.1 }])("lets a circle vanish under %j", async (motion) => {
  const simulation = await moving({
    cells: [49, 49],
    shape: circle(0.5, 0.5, 0.2),
    motion,
    time: { end: 0.3 },
  });
  let last;
  await simulation.run({ onProgress: ({ time }) => simulation.diagnostics().volume > 0 && (last = time) });
  expect(Math.abs(last - 0.2)).toBeLessThan(0.02);
  expect(simulation.diagnostics()).toMatchObject({
    volume: 0,
    surface: 0,
    pieces: 0,
    centroidX: undefined,
    maxY: undefined,
  });
});

it("combines shapes", async () => {
  const area = async (shape) => (await measured({ cells: [64, 64], shape })).volume;
  expect(await area({ difference: [circle(0.5, 0.5, 0.4), circle(0.5, 0.5, 0.2)] })).toBeCloseTo(
    0.12 * Math.PI,
    5,
  );
  expect(await area({ intersection: [circle(0.5, 0.5, 0.4), "x - 0.5"] })).toBeCloseTo(0.08 * Math.PI, 3);
  expect(await area({ box: { min: [0, 0], max: [0.3, 0.6] } })).toBeCloseTo(0.18, 3);
  expect(await area("x < 0.5 ? -1 : 1")).toBeCloseTo(0.5, 6);
});

it("moves alike by a formula, a function, an array and a sum of motions", async () => {
  const motions = [
    { velocity: ["1 + 0*x", 0] },
    { velocity: [() => 1, 0] },
    { velocity: [new Float64Array(48 * 48).fill(1), 0] },
    [{ velocity: [3, 1] }, { velocity: [-2, -1] }],
  ];
  const results = await Promise.all(
    motions.map((motion) => measured({ shape: small, motion, time: { end: 0.25, step: 0.005 } })),
  );
  expect(results[0].centroidX).toBeCloseTo(0.55, 4);
  for (const result of results) expect(result).toEqual(results[0]);
});

it.each([32, 50])("works in metres and seconds on %i cells", async (n) => {
  const settings = {
    cells: [n, n],
    mesh: { max: [0.1, 0.1] },
    shape: circle(0.02, 0.05, 0.012),
    motion: { velocity: [0.03, 0] },
    time: { end: 2 },
  };
  expect((await measured(settings)).centroidX).toBeCloseTo(0.08, 3.6);
});

it("ends with nothing moved at zero velocity", async () => {
  expect(await measured({ shape: small, motion: { velocity: [0, 0] }, time: { end: 1 } })).toEqual({
    ...(await measured({ shape: small })),
    time: 1,
  });
});

it.each([
  ["0.2 * pi * sin(pi*t)", 1, 0.7],
  ["0.3 * pi * cos(pi*t)", 1, 0.3],
  ["t^7 * 8 * 0.4", 1, 0.7],
  ["40 * sin(50*pi*t)^2 * (t < 0.02)", 1, 0.7],
])("takes no giant step where %s passes through zero", async (u, end, x) => {
  expect(
    (await measured({ shape: small, motion: { velocity: [u, 0] }, time: { end } })).centroidX,
  ).toBeCloseTo(x, 2.2);
});

it("works in 1D", async () => {
  expect(
    await measured({
      cells: [40],
      shape: "abs(x - 0.3) - 0.1",
      motion: { velocity: [1], normalSpeed: 0.5 },
      time: { end: 0.2 },
    }),
  ).toMatchObject({
    minX: expect.closeTo(0.3, 3),
    maxX: expect.closeTo(0.7, 3),
  });
});

it.each([
  [{ shape: "z - 1" }, "interface.shape: the formula uses z, but the mesh is 2D"],
  [{ shape: "sqrt(x - 0.2) - 0.5" }, "interface.shape: it is not finite at (0.01042, 0.01042)"],
  [
    { shape: { union: [small, { circle: { center: [0, 0, 0], radius: 1 } }] } },
    "interface.shape.union[1].circle.center: expected 2 entries",
  ],
  [{ shape: { union: [small, "x +"] } }, "interface.shape.union[1]: a value is missing"],
  [{ shape: { circel: {} } }, 'Did you mean "circle"?'],
  [{ shape: small, motion: { velocity: [1] } }, "physics[0].velocity: expected 2 entries"],
  [{ shape: small, motion: { curvature: -1 } }, "physics[0].curvature: expected at least 0"],
  [
    { shape: small, motion: { curvature: "x - 0.5" }, time: { end: 1 } },
    "curvature: the coefficient is negative",
  ],
  [
    { shape: small, motion: { velocity: ["sqrt(x - 0.5)", 0] }, time: { end: 1 } },
    /velocityX: the value is not finite at \(0.01042/,
  ],
  [
    { shape: small, motion: { velocity: [1, 0] }, time: { end: 1, step: 0.2 } },
    "time.step: a step of 0.2 is above the front speed limit",
  ],
  [{ shape: small, motion: { velocity: [1, 0] }, time: { end: 1, cfl: 5 } }, "time.cfl: a step of"],
])("refuses mistake %#", async (settings, message) => {
  await expect(moving(settings)).rejects.toThrow(message);
});

it("stops with field, place and time when the motion ceases to be finite", async () => {
  const settings = { shape: small, motion: { normalSpeed: "0.1 * sqrt(1.5 - t - x)" }, time: { end: 1 } };
  await expect(finished({ ...settings, options: { band: "none" } })).rejects.toThrow(
    /normalSpeed: the value is not finite at \(0.9896, 0.01042\), t = 0.5\d*\./,
  );
  await expect(finished(settings)).rejects.toThrow(
    /normalSpeed: the value is not finite at \(0.[6-8].*t = 0.[6-9]\d*\./,
  );
});
