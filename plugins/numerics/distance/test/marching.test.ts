import { extendFromFront, signedDistance, travelTime } from "@isofront/distance";
import { convergenceOrder } from "@isofront/testkit";
import fc from "fast-check";
import { expect, it } from "vitest";

/** Values at points that span [-1, 1] along each axis. */
function sampled(cells, f) {
  const strides = [1, cells[0], cells[0] * cells[1]];
  const count = cells.reduce((a, b) => a * b);
  return Float64Array.from({ length: count }, (_, m) =>
    f(...cells.map((n, a) => (2 * (Math.floor(m / strides[a]) % n)) / (n - 1) - 1)),
  );
}
const on = (cells, rest = {}) => ({ cells, spacing: cells.map((n) => 2 / (n - 1)), ...rest });
const errors = (found, exact) => found.map((value, i) => Math.abs(value - exact[i]));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const most = (values) => values.reduce((a, b) => Math.max(a, b));
const ball = (...p) => Math.hypot(...p) - 0.5;

it.each([
  [2, [50, 100, 200]],
  [3, [40, 80]],
])("finds a distance at second order in %iD, and at fourth beside the front", (d, sizes) => {
  const results = sizes.map((n) => {
    const cells = [n, n + n / 2, n].slice(0, d);
    const exact = sampled(cells, ball);
    const error = errors(
      signedDistance(
        sampled(cells, (...p) => ball(...p) * Math.exp(p[0])),
        on(cells),
      ),
      exact,
    );
    return { all: mean(error), near: mean(error.filter((_, i) => Math.abs(exact[i]) < 1 / n)) };
  });
  expect(
    convergenceOrder(
      sizes,
      results.map(({ all }) => all),
    ),
  ).toBeGreaterThan(1.8);
  expect(
    convergenceOrder(
      sizes,
      results.map(({ near }) => near),
    ),
  ).toBeGreaterThan(3.6);
});

it("finds a travel time at second order", () => {
  const sizes = [50, 100, 200];
  const error = (n) => {
    const time = travelTime(
      sampled([n, n], ball),
      sampled([n, n], (x, y) => 1 + x * x + y * y),
      on([n, n]),
    );
    return mean(
      errors(
        time,
        sampled([n, n], (x, y) => Math.abs(Math.atan(Math.hypot(x, y)) - Math.atan(0.5))),
      ),
    );
  };
  expect(convergenceOrder(sizes, sizes.map(error))).toBeGreaterThan(1.75);
});

it("gives finite times, no less than about the distance, through random speeds", () => {
  let state = 7;
  const speeds = sampled(
    [128, 128],
    () => 0.01 + 0.99 * ((state = (state * 48271) % 2147483647) / 2147483647),
  );
  for (const source of [0, -1]) {
    const times = travelTime(
      speeds.map((_, i) => (i === 64 * 129 ? source : 1)),
      speeds,
      { cells: [128, 128] },
    );
    expect(
      times.filter(
        (time, i) => !(time < 1e4 && time >= 0.98 * Math.hypot((i % 128) - 64, (i >> 7) - 64) - 0.75),
      ),
    ).toHaveLength(0);
  }
});

it("is exact in 1D on both sides", () => {
  const phi = Array.from({ length: 10 }, (_, i) => i - 4.501);
  expect(most(errors(travelTime(phi, 1, { cells: [10] }), phi.map(Math.abs)))).toBeLessThan(1e-14);
});

it("extends a constant from a square whose sides lie on the points", () => {
  const cells = [21, 21];
  const phi = sampled(
    cells,
    (x, y) => Math.max(Math.abs(Math.round(10 * x)), Math.abs(Math.round(10 * y))) - 5,
  );
  const { values, distance } = extendFromFront(
    phi,
    phi.map(() => 3),
    { cells },
  );
  expect(most(values.map((value) => Math.abs(value - 3)))).toBeLessThan(1e-13);
  expect([distance[10], distance[5 * 21 + 10]]).toEqual([expect.closeTo(5, 6), 0]);
});

it("extends values along the normals", () => {
  const error = (n) => {
    const { values } = extendFromFront(
      sampled([n, n], ball),
      sampled([n, n], (x, y) => (Math.abs(ball(x, y)) < 0.25 ? x + y * y : 1e6)),
      on([n, n]),
    );
    return mean(
      errors(
        values,
        sampled([n, n], (x, y) => 0.5 * Math.cos(Math.atan2(y, x)) + 0.25 * Math.sin(Math.atan2(y, x)) ** 2),
      ),
    );
  };
  expect(error(120)).toBeLessThan(0.005);
  expect(convergenceOrder([60, 120], [error(60), error(120)])).toBeGreaterThan(0.8);
});

it("goes round obstacles, across periodic sides, and stops at a limit", () => {
  const line = [1, -1, 1, 3, 5, 7, 5, 3];
  expect([...travelTime(line, [1, 1, 1, 1, 0, 1, 1, 1], { cells: [8] }).slice(3, 6)]).toEqual([
    expect.closeTo(1.5, 12),
    Infinity,
    Infinity,
  ]);
  expect(signedDistance(line, { cells: [8], periodic: [true] })[6]).toBeCloseTo(2.5, 12);
  expect(signedDistance(line, { cells: [8], limit: 3 })[6]).toBe(3);
});

it("keeps every sign, stays finite, and does not depend on where a periodic box starts", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 3 }),
    fc.nat(1e6),
    fc.boolean(),
    (rest, seed, wraps) => {
      const cells = [5, ...rest.slice(1)];
      const phi = Float64Array.from({ length: cells.reduce((a, b) => a * b) }, (_, i) =>
        i < 2 ? i - 0.4 : 0.7 + Math.sin(seed + i * i),
      );
      const options = { cells, spacing: [1, 0.7, 2].slice(0, cells.length), periodic: [true, wraps, wraps] };
      const turned = (values) => values.map((_, i) => values[i - (i % 5) + ((i + 2) % 5)]);
      const distance = signedDistance(phi, options);
      expect(distance.every((d, i) => Math.abs(d) < 20 && d < 0 === phi[i] < 0)).toBe(true);
      expect(most(errors(signedDistance(turned(phi), options), turned(distance)))).toBeLessThan(1e-9);
    },
  );
  fc.assert(property, { seed: 10, numRuns: 200 });
});

it.each([
  [() => signedDistance([1, 1], { cells: [2] }), "phi: there is no front"],
  [() => signedDistance([1, -1], { cells: [3] }), "phi: expected 3 values, one per point; got 2"],
  [() => signedDistance([1, NaN], { cells: [2] }), "phi[1]: expected a finite number"],
  [() => signedDistance([1, -1], { cells: [2], spacing: 0 }), "spacing: expected a number above 0"],
  [
    () => travelTime([1, -1], [1, -2], { cells: [2] }),
    "speed[1]: expected a finite number, at least 0; got -2",
  ],
])("refuses mistake %#", (call, message) => expect(call).toThrow(message));
