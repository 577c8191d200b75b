import { Grid } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import { Engine } from "@isofront/stencil";
import { describe, expect, it } from "vitest";

const mesh = new Grid({ min: [0], max: [1], cells: [1] }, new Engine({ backend: "wasm" }));

function integrate(method, rate, start, steps, dt) {
  const [state, rates] = [0, 1].map(() => start.map(() => mesh.field("u")));
  const read = () => state.map((field) => mesh.read(field)[0]);
  start.forEach((value, i) => mesh.write(state[i], [value]));
  const stepper = method.stepper({
    state,
    rates,
    evaluate: (t) => rate(read(), t).forEach((value, i) => mesh.write(rates[i], [value])),
  });
  for (let n = 0; n < steps; n++) stepper.advance({ time: n * dt, dt });
  return read();
}

describe.each(Object.entries(methods))("%s", (_, method) => {
  it("converges at its order on a non-linear equation that depends on time", () => {
    const error = (n) =>
      Math.abs(
        integrate(method, ([u], t) => [u * u * Math.cos(t)], [0.5], n, 1 / n)[0] - 1 / (2 - Math.sin(1)),
      );
    expect(Math.log2(error(80) / error(160))).toBeCloseTo(method.order, 0.8);
  });

  it("is stable up to the limits that it states, and no further", () => {
    const { real, imaginary } = method.stability;
    const decay = (dt) => Math.abs(integrate(method, ([u]) => [-u], [1], 1, dt)[0]);
    const turn = (dt) => Math.hypot(...integrate(method, ([u, v]) => [v, -u], [1, 0], 1, dt));
    expect([
      decay(real * 0.999) <= 1,
      decay(real * 1.001) > 1,
      turn(imaginary * 0.999) <= 1,
      turn(imaginary + 0.01) > 1,
    ]).toEqual([true, true, true, true]);
  });
});
