import {
  conservedOf,
  fluxOf,
  leavesVacuum,
  riemannSolvers,
  solveRiemann,
  stiffenedGas,
} from "@isofront/gas-dynamics";
import { expect, it } from "vitest";

const state = (density, velocity, pressure, gamma = 1.4, stiffness = 0) => ({
  density,
  velocity,
  pressure,
  gamma,
  stiffness,
});
const lawsOf = ({ gamma, stiffness }) => stiffenedGas(gamma).laws([gamma, stiffness]);
const flow = ({ density, velocity, pressure }, across = []) => ({
  density,
  velocity: [velocity, ...across],
  pressure,
});
const sound = (s) => Math.sqrt((s.gamma * (s.pressure + s.stiffness)) / s.density);
const listed = ({ mass, momentum, energy }) => [mass, ...momentum, energy];

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
function randomState() {
  const [gamma, stiffness] = random() < 0.5 ? [1.1 + 0.6 * random(), 0] : [2 + 6 * random(), 1e9 * random()];
  return state(
    10 ** (5 * random() - 1.5),
    (random() - 0.5) * 10 ** (4 * random()),
    10 ** (2 + 8 * random()),
    gamma,
    stiffness,
  );
}

it("solves Sod's problem", () => {
  const { pressure, velocity, at } = solveRiemann(state(1, 0, 1), state(0.125, 0, 0.1));
  expect([pressure, velocity, at(0.5).density, at(1.5).density]).toEqual(
    [0.30313, 0.92745, 0.42632, 0.26557].map((value) => expect.closeTo(value, 5)),
  );
});

it("conserves mass, momentum and energy over its waves", () => {
  const [left, right] = [state(1000, 50, 1e9, 7.15, 3.3e8), state(50, -20, 1e5)];
  const { at } = solveRiemann(left, right);
  const [reach, count] = [4000, 40000];
  const totals = [0, 0, 0];
  for (let n = 0; n < count; n++) {
    const here = at(reach * ((2 * n + 1) / count - 1));
    listed(conservedOf(flow(here), lawsOf(here))).forEach(
      (value, k) => (totals[k] += (2 * reach * value) / count),
    );
  }
  const [l, r] = [left, right].map((s) => [conservedOf, fluxOf].map((of) => listed(of(flow(s), lawsOf(s)))));
  totals.forEach((total, k) =>
    expect(total / (reach * (l[0][k] + r[0][k]) + l[1][k] - r[1][k])).toBeCloseTo(1, 3),
  );
});

it("converges for states many decades apart, and is the same in a mirror", () => {
  const gain = (s, p) => {
    const ratio = (p + s.stiffness) / (s.pressure + s.stiffness);
    const z = (s.gamma - 1) / (2 * s.gamma);
    return (
      sound(s) *
      (ratio > 1
        ? (ratio - 1) / s.gamma / Math.sqrt(1 + (1 - z) * (ratio - 1))
        : (ratio ** z - 1) / (z * s.gamma))
    );
  };
  let [solved, worst] = [0, 0];
  for (let n = 0; n < 20000; n++) {
    const [left, right] = [randomState(), randomState()];
    if (leavesVacuum(left, right)) continue;
    const { pressure, velocity, found } = riemannSolvers.exact.contact(left, right);
    // Within round-off of a liquid's least pressure, there is no telling it from a vacuum.
    if (pressure + Math.min(left.stiffness, right.stiffness) < 1e-6 * Math.abs(pressure)) continue;
    const mirrored = solveRiemann(
      { ...right, velocity: -right.velocity },
      { ...left, velocity: -left.velocity },
    );
    const misses = [
      left.velocity - gain(left, pressure),
      right.velocity + gain(right, pressure),
      -mirrored.velocity,
    ];
    worst = Math.max(worst, ...misses.map((u) => Math.abs(u - velocity) / (sound(left) + sound(right))));
    solved += found && riemannSolvers.twoShock.contact(left, right).found;
  }
  expect(solved).toBeGreaterThan(17000);
  expect(worst).toBeLessThan(1e-8);
});

it.each(Object.values(riemannSolvers))(
  "$name gives the flux of a smooth flow at any Mach number",
  ({ flux }) => {
    const gas = lawsOf(state(1, 0, 1));
    for (const velocity of [-3, -0.4, 0, 0.4, 3]) {
      const [left, right] = [
        flow(state(1, velocity, 1), [0.3]),
        flow(state(1.0001, velocity, 1.0001), [0.3]),
      ];
      const expected = listed(fluxOf(left, gas)).map((value) => expect.closeTo(value, 2));
      expect(listed(flux(left, right, gas))).toEqual(expected);
      expect(listed(flux(left, left, gas))).toEqual(
        listed(fluxOf(left, gas)).map((value) => expect.closeTo(value, 12)),
      );
    }
  },
);

it("refuses a vacuum, an impossible state, and a solver that has no contact", () => {
  expect(() => solveRiemann(state(1, -6, 1), state(1, 6, 1))).toThrow("vacuum");
  expect(() => solveRiemann(state(1, -6, 1), state(1, 6, 1), riemannSolvers.twoShock)).toThrow("vacuum");
  expect(() => solveRiemann(state(1, 0, 1), state(1, 0, -1))).toThrow("right: expected");
  expect(() => solveRiemann(state(1, 0, 1), state(1, 0, 1), riemannSolvers.hll)).toThrow(
    "no state at the contact",
  );
});
