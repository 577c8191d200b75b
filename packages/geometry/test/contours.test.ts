import { ContourTracer, crossing, frontOf, measure, planeFraction } from "@isofront/geometry";
import { box, denseLayout, Engine, placeOf } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

const engine = new Engine();

/** Traces a function on the unit box. */
function trace(cells, f, periodic = []) {
  const block = engine.block(
    denseLayout(
      box(
        cells.map((n) => n + 1),
        cells.map(() => -1),
      ),
    ),
  );
  const { from, to } = block.layout.extent;
  for (let k = from[2]; k < to[2]; k++) {
    for (let j = from[1]; j < to[1]; j++) {
      for (let i = from[0]; i < to[0]; i++)
        block.values[placeOf(block, i, j, k)] = f(...cells.map((n, a) => ([i, j, k][a] + 0.5) / n));
    }
  }
  return new ContourTracer({
    bounds: { min: cells.map(() => 0), max: cells.map(() => 1) },
    cells,
    periodic,
  }).trace(block);
}
const ball =
  (centre, radius) =>
  (...point) =>
    Math.hypot(...centre.map((c, a) => point[a] - c)) - radius;

it.each([
  [2, Math.PI * 0.09, 2 * Math.PI * 0.3],
  [3, (4 / 3) * Math.PI * 0.027, 4 * Math.PI * 0.09],
])("measures a ball in %iD to third order or better", (d, volume, surface) => {
  const centre = [0.47, 0.52, 0.55].slice(0, d);
  const [coarse, fine] = [16, 64].map((n) =>
    measure(trace([n, n + n / 4, n].slice(0, d), ball(centre, 0.3))),
  );
  for (const [name, exact] of [
    ["volume", volume],
    ["surface", surface],
  ]) {
    expect(Math.abs(coarse[name] / exact - 1)).toBeLessThan(2e-3);
    expect(Math.abs(fine[name] / exact - 1)).toBeLessThan(2e-3 / 4 ** 3);
  }
  centre.forEach((c, a) => {
    expect(fine.centroid[a]).toBeCloseTo(c, 6);
    expect([fine.min[a], fine.max[a]]).toEqual([expect.closeTo(c - 0.3, 3), expect.closeTo(c + 0.3, 3)]);
  });
});

it("is exact for a plane that meets the boundary, and counts no wall as surface", () => {
  for (const cells of [
    [7, 9],
    [7, 9, 4],
  ]) {
    const { volume, surface, pieces, max } = measure(trace(cells, (x, y) => y - 0.2 - 0.5 * x));
    expect([volume, surface, pieces, max[1]]).toEqual(
      [0.45, Math.hypot(1, 0.5), 1, 0.7].map((v) => expect.closeTo(v, 12)),
    );
  }
  expect(measure(trace([10], (x) => Math.abs(x - 0.9) - 0.33))).toMatchObject({
    volume: expect.closeTo(0.43, 12),
    surface: 1,
    pieces: 1,
    max: [1],
  });
  expect(measure(trace([4, 4, 4], () => -1))).toMatchObject({
    volume: expect.closeTo(1, 12),
    surface: 0,
    pieces: 1,
  });
  expect(measure(trace([4, 4], () => 1))).toEqual({ volume: 0, surface: 0, pieces: 0 });
});

it("measures solids of revolution", () => {
  const sphere = measure(trace([40, 40], ball([0, 0.45], 0.3)), { metric: "axisymmetric" });
  expect([sphere.volume / (0.036 * Math.PI), sphere.surface / (0.36 * Math.PI), sphere.centroid[1]]).toEqual(
    [1, 1, 0.45].map((v) => expect.closeTo(v, 4)),
  );
  expect(measure(trace([40, 40], ball([0.6, 0.5], 0.2)), { metric: "axisymmetric" }).volume).toBeCloseTo(
    2 * Math.PI ** 2 * 0.6 * 0.04,
    4,
  );
});

it.each([2, 3])("counts pieces, not holes, and joins them across a periodic side in %iD", (d) => {
  const cells = Array(d).fill(24);
  const at = (x, radius) => ball([x, 0.5, 0.5].slice(0, d), radius);
  const shell = (...p) => Math.abs(at(0.5, 0.3)(...p)) - 0.08;
  const ends = (...p) => Math.min(at(0, 0.2)(...p), at(1, 0.2)(...p));
  const pieces = (f, periodic = []) => measure(trace(cells, f, periodic)).pieces;
  expect([
    pieces(shell),
    pieces((...p) => Math.min(shell(...p), at(0.5, 0.1)(...p))),
    pieces(ends),
    pieces(ends, [true]),
  ]).toEqual([1, 2, 2, 1]);
});

it("closes and orients the surface of any data, so that a region and its complement fill the box", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 2, maxLength: 3 }),
    fc.nat(1e6),
    (cells, seed) => {
      const noise = (x, y, z = 0) =>
        Math.sin(seed + 917 * x * x + 523 * y * (x + y) + 311 * z * (z + x + 2 * y));
      const closed = trace(cells, noise);
      const [d, facets, balance] = [cells.length, [...closed.front, ...closed.caps], new Map()];
      const count = (key, by) => balance.set(key, (balance.get(key) ?? 0) + by);
      facets.forEach((point, i) => {
        const next = facets[i - (i % d) + ((i + 1) % d)];
        if (d === 2) count(point, i % 2 ? 1 : -1);
        else count(`${Math.min(point, next)} ${Math.max(point, next)}`, Math.sign(next - point));
      });
      expect([...balance.values()].filter(Boolean)).toEqual([]);
      if (d === 2)
        expect(measure(closed).volume + measure(trace(cells, (...p) => -noise(...p))).volume).toBeCloseTo(
          1,
          10,
        );
      const { points, facets: front } = frontOf(closed);
      expect(new Set(front).size).toBe(points.length / d);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 200 });
});

it("finds a crossing to fourth order, and is not bent by a kink beside it", () => {
  const error = (h) => Math.abs(crossing(...[-1, 0, 1, 2].map((i) => Math.exp((i - 0.3) * h) - 1)) - 0.3) * h;
  expect(Math.log2(error(0.2) / error(0.1))).toBeGreaterThan(3.8);
  expect(crossing(-0.1, -0.3, 0.7, 1.7)).toBeCloseTo(0.3, 14);
});

it("gives the share of a box below a plane", () => {
  const slope = fc.integer({ min: -10, max: 10 });
  const property = fc.property(fc.array(slope, { minLength: 1, maxLength: 3 }), slope, (changes, tenths) => {
    const n = [0, 4000, 200, 40][changes.length];
    const below = (axis, value) => {
      if (axis === changes.length) return +(value < 0);
      let total = 0;
      for (let i = 0; i < n; i++) total += below(axis + 1, value + changes[axis] * ((i + 0.5) / n - 0.5));
      return total / n;
    };
    expect(Math.abs(planeFraction(tenths / 3 + 0.01, changes) - below(0, tenths / 3 + 0.01))).toBeLessThan(
      0.6 / n,
    );
  });
  fc.assert(property, { seed: 7, numRuns: 100 });
});
