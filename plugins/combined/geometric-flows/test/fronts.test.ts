import {
  parametricFlow,
  volumePreservingAcceleration,
  volumePreservingFlow,
} from "@isofront/geometric-flows";
import { grid } from "@isofront/grid";
import { levelSet } from "@isofront/level-set";
import { semiImplicitLevelSet } from "@isofront/semi-implicit";
import { describe, expect, it } from "vitest";
import { conforms, cube, run } from "./support.js";

const ellipse = "0.5 * (hypot(x / 0.6, y / 0.4) - 1)";
const circle = { circle: { center: [0, 0], radius: 0.5 } };
const parameter = "atan2(y, x)";

describe.each([
  ["volume-preserving-flow", volumePreservingFlow()],
  ["volume-preserving-acceleration", volumePreservingAcceleration({ normalSpeed: "x * y" })],
  ["parametric-flow with the arclength", parametricFlow({ parameter, normalRate: "1 + t * x" })],
  ["parametric-flow with a conjugate function", parametricFlow({ parameter, velocity: ["ys", "-xs"] })],
])("%s", (_, physics) =>
  conforms({ mesh: cube(24), interface: levelSet({ shape: ellipse }), physics: [physics], time: { end: 1 } }),
);

it.each([
  ["level-set", levelSet],
  ["semi-implicit-level-set", semiImplicitLevelSet],
])("rounds an ellipse off to a circle of the same area with %s", async (_, representation) => {
  const found = await run({
    mesh: cube(32),
    interface: representation({ shape: ellipse }),
    physics: [volumePreservingFlow({ curvature: 2 })],
    time: { end: 0.2 },
  });
  expect(found.volume / found.first.volume).toBeCloseTo(1, 1);
  expect(found.maxX / found.maxY).toBeCloseTo(1, 1);
  expect(found.meanCurvature * found.maxX).toBeCloseTo(1, 1);
});

it("keeps the volume of a solid of revolution that meets a wall", async () => {
  const mesh = grid({ min: [0, 0], max: [1, 1], cells: [24, 24], axisymmetric: true });
  const { volume, first, maxX, maxY } = await run({
    mesh,
    interface: levelSet({ shape: ellipse }),
    physics: [volumePreservingFlow()],
    time: { end: 0.2 },
  });
  expect(Math.abs(volume / first.volume - 1)).toBeLessThan(0.02);
  expect(maxX / maxY).toBeCloseTo(1, 1);
});

it("keeps the area of a bubble that rings widely, and invents no front", async () => {
  const found = await run({
    mesh: cube(64),
    interface: levelSet({ shape: ellipse }),
    physics: [volumePreservingAcceleration()],
    time: { end: 1.8 },
  });
  expect(found.pieces).toBe(1);
  expect(found.volume / found.first.volume).toBeCloseTo(1, 2);
});

it.each([{ normalRate: 2 }, { velocity: ["2 * ys - 3 * xs", "-2 * xs - 3 * ys"] }])(
  "grows a circle exponentially, whatever its period and its motion along itself: %j",
  async (motion) => {
    const physics = parametricFlow({ parameter: `2 * ${parameter}`, period: 4 * Math.PI, ...motion });
    const { maxX } = await run({
      mesh: cube(40),
      interface: levelSet({ shape: circle, reinitialise: 1 }),
      physics: [physics],
      time: { end: 0.15 },
    });
    expect(maxX).toBeCloseTo(0.5 * Math.exp(0.15), 2);
  },
);

it.each([{ normalRate: "-1 / hypot(xs, ys)" }, { velocity: ["-ys / hypot(xs, ys)", "xs / hypot(xs, ys)"] }])(
  "lets a curve vanish under a law that has no value without a tangent: %j",
  async (motion) => {
    const physics = [parametricFlow({ parameter, ...motion })];
    expect(
      (await run({ mesh: cube(24), interface: levelSet({ shape: circle }), physics, time: { end: 0.7 } }))
        .volume,
    ).toBe(0);
  },
);

it.each([
  [{ parameter: `${parameter} + 0.2 * sin(3 * ${parameter})`, normalRate: 1 }, /blown up.*ill-posed/],
  [{ parameter }, /either velocity or normalRate/],
  [{ parameter: `-${parameter}`, normalRate: 1 }, /parameter: expected it to rise/],
  [{ parameter, normalRate: "z" }, /uses z/],
])("refuses a bad parametric flow %#", (options, message) =>
  expect(
    run({
      mesh: cube(24),
      interface: levelSet({ shape: circle }),
      physics: [parametricFlow(options)],
      time: { end: 1 },
    }),
  ).rejects.toThrow(message),
);
