import { vortexMethod } from "@isofront/geometric-flows";
import { grid } from "@isofront/grid";
import { levelSet } from "@isofront/level-set";
import { convergenceOrder } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { conforms, cube, run } from "./support.js";

const centre = (cell, n, axis) => -1 + (2 * ((Math.floor(cell / n ** axis) % n) + 0.5)) / n;

describe("a sheet that carries an interface", () =>
  conforms({
    mesh: cube(16, 2, { periodic: ["x"] }),
    interface: levelSet({ shape: "hypot(x, y) - 0.5" }),
    physics: [vortexMethod({ shape: "y + 0.2 * sin(pi*x)", sheet: { width: 0.4 } })],
    time: { end: 3 },
  }));

it("finds the velocity between walls to better than second order", async () => {
  const errors = [];
  for (const n of [8, 16]) {
    const physics = [vortexMethod({ shape: "cos(pi*y/2) * sin(pi*x)", profile: "5/4 * pi^2 * phi" })];
    const { after } = await run({ mesh: cube(n, 2, { periodic: ["x"] }), physics, time: { end: 0 } }, [
      "velocityY",
    ]);
    const exact = (cell) =>
      -Math.PI * Math.cos(Math.PI * centre(cell, n, 0)) * Math.cos((Math.PI * centre(cell, n, 1)) / 2);
    errors.push(Math.max(...after[0].map((v, cell) => Math.abs(v - exact(cell)))));
  }
  expect(convergenceOrder([8, 16], errors)).toBeGreaterThan(2.8);
});

it("holds a Beltrami flow steady, in which stretching balances advection", async () => {
  const direction = ["sin(pi*z) + cos(pi*y)", "sin(pi*x) + cos(pi*z)", "sin(pi*y) + cos(pi*x)"];
  const physics = [vortexMethod({ shape: 0, profile: 1, direction })];
  const { before, after } = await run(
    { mesh: cube(16, 3, { periodic: ["x", "y", "z"] }), physics, time: { end: 0.5 } },
    ["vorticityX", "velocityX"],
  );
  expect(Math.max(...after[0].map((value, cell) => Math.abs(value - before[0][cell])))).toBeLessThan(0.05);
  expect(
    Math.max(...before[1].map((value, cell) => Math.abs(Math.PI * value - before[0][cell]))),
  ).toBeLessThan(0.005);
});

it("rolls a sheet up alike wherever it lies in a periodic box, and in any units", async () => {
  const [plain, moved] = await Promise.all(
    [
      [1, 0],
      [1e3, 1],
    ].map(([unit, shift]) =>
      run({
        mesh: grid({ min: [-unit, -unit], max: [unit, unit], cells: [24, 24], periodic: ["x", "y"] }),
        physics: [
          vortexMethod({
            shape: `y - ${shift * unit} + ${0.1 * unit} * sin(pi * x / ${unit})`,
            sheet: { width: 0.3 * unit },
          }),
        ],
        time: { end: 2 * unit },
      }),
    ),
  );
  expect(plain.maxSpeed).toBeGreaterThan(1.05 * plain.first.maxSpeed);
  expect(moved.maxSpeed).toBeCloseTo(plain.maxSpeed, 3);
  expect(moved["vorticity.total"] / 1e3).toBeCloseTo(2, 1);
});

it.each([
  [2, { shape: "y" }, /one of sheet, patch and profile/],
  [3, { shape: "y", sheet: { width: 1 } }, /direction: expected a vector in 3D/],
  [2, { shape: "hypot(x - 9, y) - 1", patch: { vorticity: 1 } }, /no vorticity in the domain/],
  [2, { shape: "y", profile: "sqrt(phi)" }, /vorticity: the value is not finite at/],
])("refuses bad input %#", (dimension, options, message) =>
  expect(
    run({ mesh: cube(6, dimension), physics: [vortexMethod(options)], time: { end: 1 } }),
  ).rejects.toThrow(message),
);
