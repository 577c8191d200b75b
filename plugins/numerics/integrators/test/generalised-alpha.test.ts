import { Grid } from "@isofront/grid";
import { generalisedAlphaMethod } from "@isofront/integrators";
import { Engine } from "@isofront/stencil";
import { expect, it } from "vitest";

const mesh = new Grid({ min: [0], max: [1], cells: [1] }, new Engine({ backend: "wasm" }));

/** Steps u′ = −k(t) u from u = 1, and lists the values. */
function decay(options, k, steps) {
  const [u, rate] = [mesh.field("u"), mesh.field("rate")];
  const value = () => mesh.read(u)[0];
  mesh.write(u, [1]);
  const stepper = generalisedAlphaMethod(options).stepper({
    state: [u],
    rates: [rate],
    evaluate: (time) => mesh.write(rate, [-k(time) * value()]),
    solve: (time, weight) => mesh.write(u, [value() / (1 + weight * k(time))]),
  });
  let time = 0;
  return steps.map((dt) => (stepper.advance({ time, dt }), (time += dt), value()));
}

it.each([0, 0.5, 1])("is of second order with ρ∞ = %f", (spectralRadius) => {
  const error = (n) =>
    decay({ spectralRadius }, Math.cos, Array(n).fill(1 / n)).at(-1) - Math.exp(-Math.sin(1));
  expect(Math.log2(error(100) / error(200))).toBeGreaterThan(1.9);
});

it.each([0.3, 0.5, 0.9])("leaves %f of a stiff mode at each step", (spectralRadius) => {
  const values = decay({ spectralRadius }, () => 1e12, Array(200).fill(1));
  expect(-values[199] / values[198]).toBeCloseTo(spectralRadius, 1.8);
});

it("cuts a step that differs from backward Euler's by more than the tolerance", () => {
  const error = (tolerance) =>
    Math.abs(decay({ spectralRadius: 0.5, absoluteTolerance: tolerance }, () => 3, [1])[0] - Math.exp(-3));
  expect(error(undefined)).toBeGreaterThan(0.1);
  expect(error(1e-2)).toBeLessThan(1e-2);
  expect(error(1e-4)).toBeLessThan(1e-4);
});
