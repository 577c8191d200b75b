import { Grid } from "@isofront/grid";
import { adaptive, pairs, thetaMethod } from "@isofront/integrators";
import { Engine } from "@isofront/stencil";
import { describe, expect, it } from "vitest";

const mesh = new Grid({ min: [0], max: [1], cells: [1] }, new Engine({ backend: "wasm" }));
const UNCONTROLLED = { absolute: 1e300, relative: 0 };

/** Binds a method to u′ = rate(t, u), and counts the evaluations. */
function bound(method, rate, start) {
  const [u, change] = [mesh.field("u"), mesh.field("change")];
  const run = { evaluations: 0, value: () => mesh.read(u)[0] };
  mesh.write(u, [start]);
  const stepper = method.stepper({
    state: [u],
    rates: [change],
    evaluate: (time) => (run.evaluations++, mesh.write(change, [rate(time, run.value())])),
    solve(time, weight) {
      let x = run.value();
      for (let n = 0; n < 60; n++) x = run.value() + weight * rate(time, x);
      mesh.write(u, [x]);
    },
  });
  return Object.assign(run, { stepper });
}

/** In u′ = −u² cos t, whose solution is 1/(1 + sin t). */
function errorOf(method, steps) {
  const { stepper, value } = bound(method, (t, u) => -u * u * Math.cos(t), 1);
  for (let n = 0; n < steps; n++) stepper.advance({ time: n / steps, dt: 1 / steps });
  return Math.abs(value() - 1 / (1 + Math.sin(1)));
}

it.each([
  ["merson", adaptive(pairs.merson, UNCONTROLLED)],
  ["cashKarp", adaptive(pairs.cashKarp, UNCONTROLLED)],
  ...[0, 0.3, 0.5, 1].map((theta) => [`θ = ${theta}`, thetaMethod(theta)]),
])("%s has the order and the stability that it states", (_, method) => {
  expect(Math.abs(Math.log2(errorOf(method, 40) / errorOf(method, 80)) - method.order)).toBeLessThan(0.2);
  const growth = (dt) => {
    const { stepper, value } = bound(method, (_, u) => -u, 1);
    stepper.advance({ time: 0, dt });
    return Math.abs(value());
  };
  const { real } = method.stability;
  if (real < 4) expect([growth(0.999 * real) < 1, growth(1.001 * real) > 1]).toEqual([true, true]);
});

describe.each(Object.entries(pairs))("%s under error control", (_, pair) => {
  it("covers a stiff step in shorter ones, alike in any units", () => {
    const [small, large] = [2 ** -30, 2 ** 30].map((unit) => {
      const rate = (t, u) => -500 * (u - unit * Math.cos(t)) - unit * Math.sin(t);
      const run = bound(adaptive(pair, { absolute: 0, relative: 1e-7 }), rate, unit);
      run.stepper.advance({ time: 0, dt: 1 });
      expect(Math.abs(run.value() / unit - Math.cos(1))).toBeLessThan(1e-6);
      expect(run.stepper.stepLimit().step).toBeLessThan(0.02);
      return run.evaluations;
    });
    expect(small).toBe(large);
  });

  it("estimates an error of fifth order", () => {
    const [long, short] = [1e-9, 1e-9 / 32].map((relative) => {
      const { stepper } = bound(adaptive(pair, { absolute: 0, relative }), (_, u) => -u, 1);
      for (let n = 0; n < 5; n++) stepper.advance({ time: 0, dt: Math.min(stepper.stepLimit().step, 0.05) });
      return stepper.stepLimit().step;
    });
    expect(long / short).toBeCloseTo(2, 1);
  });

  it("names the field where no step will do", () => {
    const { stepper } = bound(adaptive(pair, { absolute: 1e-6, relative: 0 }), () => NaN, 1);
    expect(() => stepper.advance({ time: 0, dt: 1 })).toThrow(/^u: no step is short enough/);
  });
});

it("refuses an implicit θ for a system that cannot solve", () => {
  expect(() => thetaMethod(0.5).stepper({ state: [], rates: [], evaluate() {} })).toThrow(
    /theta is implicit/,
  );
});
