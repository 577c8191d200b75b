import { CutCells } from "@isofront/cut-cell";
import { Grid } from "@isofront/grid";
import { Engine } from "@isofront/stencil";
import { describe, expect, it } from "vitest";

const engine = new Engine({ backend: "wasm" });

function cut(shape, { cells = [24, 20], periodic = [false, false] } = {}) {
  const grid = new Grid({ min: [0, 0], max: [1, 1], cells, periodic }, engine);
  const distance = grid.field("distance");
  grid.assignment(distance, { variesInTime: false, at: ([x, y]) => shape(x, y) })(0);
  grid.fillGhosts(distance);
  return new CutCells(distance);
}

function seeded(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

const total = (cells) => cells.reduce((sum, { area }) => sum + area, 0);
const circle = (x, y) => Math.hypot(x - 0.47, y - 0.52) - 0.3;

describe("CutCells", () => {
  it("covers its cells exactly, whatever the front, and across periodic sides", () => {
    const random = seeded(5);
    for (let trial = 0; trial < 12; trial++) {
      const waves = Array.from({ length: 4 }, () => [
        Math.ceil(8 * random()),
        Math.floor(9 * random()) - 4,
        7 * random(),
      ]);
      const shape = (x, y) =>
        waves.reduce((sum, [m, n, phase]) => sum + Math.sin(2 * Math.PI * (m * x + n * y) + phase), 0);
      const { cells, covered, markers } = cut(shape, { periodic: [trial % 2 > 0, trial % 3 > 0] });
      expect(markers.length).toBeGreaterThan(50);
      expect(total(cells)).toBeCloseTo(covered / 480, 13);
      expect(cells.every(({ area, centroid }) => area >= 0 && centroid.every(Number.isFinite))).toBe(true);
    }
  });

  it("leaves no small cell where the front runs along a grid line or through corners", () => {
    for (const shape of [(x, y) => y - 0.5, (x, y) => y - 0.5 + 1e-9 * Math.sin(9 * x), (x, y) => x - y]) {
      const { cells } = cut(shape, { cells: [16, 16] });
      expect(Math.min(...cells.map(({ area }) => area)) * 256).toBeGreaterThanOrEqual(0.4);
    }
  });

  it("finds the curvature to fourth order", () => {
    const [coarse, fine] = [24, 48].map((n) =>
      Math.max(
        ...cut(circle, { cells: [n, n] }).markers.map(({ curvature }) => Math.abs(0.3 * curvature - 1)),
      ),
    );
    expect(coarse / fine).toBeGreaterThan(12);
  });

  it("fits a quadratic exactly, from one fluid alone", () => {
    const found = cut(circle);
    const quadratic = ([x, y]) => 1 + 2 * x - y + 3 * x * x - 4 * x * y + 5 * y * y;
    const values = found.cells.map(({ centroid, isInside }) => (isInside ? quadratic(centroid) : 1e6));
    for (const { place } of found.markers) {
      const { value, gradient } = found.interpolate(values, place, { side: "inside" });
      expect(value).toBeCloseTo(quadratic(place), 10);
      expect(gradient[1]).toBeCloseTo(-1 - 4 * place[0] + 10 * place[1], 9);
    }
    expect(() => found.interpolate(values, [2, 2])).toThrow("no such cells");
    expect(() => found.interpolate([1], [0.5, 0.2])).toThrow("one per cell");
    expect(() => found.interpolate(values, found.markers[0].place, { count: 0 })).toThrow("at least 1");
  });

  it.each(["sim3", "sim2"])("holds both jumps for any data, with %s", (method) => {
    const [found, random] = [cut(circle), seeded(3)];
    const flow = found.cells.map(() => ({ pressure: random(), velocity: [random(), random()] }));
    const options = { viscosity: { inside: 0.03, outside: 2 }, surfaceTension: 0.7, method };
    found.reconstruct(flow, options).forEach(({ inside, outside }, n) => {
      expect(outside.shearStress).toBeCloseTo(inside.shearStress, 11);
      const jump = outside.normalStress - outside.pressure - (inside.normalStress - inside.pressure);
      expect(jump).toBeCloseTo(0.7 * found.markers[n].curvature, 11);
    });
  });
});
