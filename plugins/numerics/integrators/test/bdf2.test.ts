import { grid } from "@isofront/grid";
import { backwardDifferences } from "@isofront/integrators";
import { createSimulation } from "@isofront/kernel";
import { expect, it } from "vitest";

const { mesh } = await createSimulation(
  { mesh: grid({ min: [0], max: [1], cells: [1] }), time: { end: 0 } },
  { backend: "wasm" },
);

/** The error at t = 1 in u′ = −rate · (u − cos t) − sin t, with steps that are short and long in turn. */
function errorOf(pairs, rate) {
  const u = mesh.field("u");
  const solve = (time, weight) =>
    mesh.write(u, [
      (mesh.read(u)[0] + weight * (rate * Math.cos(time) - Math.sin(time))) / (1 + weight * rate),
    ]);
  const stepper = backwardDifferences.stepper({ state: [u], rates: [], evaluate() {}, solve });
  mesh.write(u, [1]);
  for (let n = 0; n < pairs; n++) {
    stepper.advance({ time: n / pairs, dt: 0.4 / pairs });
    stepper.advance({ time: (n + 0.4) / pairs, dt: 0.6 / pairs });
  }
  return Math.abs(mesh.read(u)[0] - Math.cos(1));
}

it("is of second order with uneven steps, and stable where the system is stiff", () => {
  expect(Math.log2(errorOf(80, 3) / errorOf(160, 3))).toBeCloseTo(2, 1);
  expect(errorOf(3, 1e6)).toBeLessThan(1e-7);
});

it("refuses a system that cannot solve", () => {
  expect(() => backwardDifferences.stepper({ state: [], rates: [], evaluate() {} })).toThrow(
    /bdf2 is implicit/,
  );
});
