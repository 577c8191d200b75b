import { FRONT_POINTS } from "@isofront/front-tracking";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  ball,
  chunks,
  crossingsOf,
  edgeLengths,
  edgesOf,
  finished,
  measured,
  sphereVolume,
  surfaceOf,
  tracked,
} from "./support.js";

/** A simulation whose front is two whole balls of radius 0.2, with centres 0.3 apart. */
async function overlapping(cells, settings = {}) {
  const centre = (x) => cells.map((_, axis) => (axis ? 0.5 : x));
  const simulation = await tracked({ cells, shape: ball(centre(0.35), 0.2), ...settings });
  const { dimension, points, facets } = surfaceOf(simulation);
  simulation.get(FRONT_POINTS).replace({
    dimension,
    points: Float64Array.from([...points, ...points.map((x, i) => (i % dimension ? x : x + 0.3))]),
    facets: Int32Array.from([...facets, ...facets.map((point) => point + points.length / dimension)]),
  });
  return simulation;
}

describe("untangling", () => {
  it("makes one evenly spaced curve of two circles", async () => {
    const simulation = await overlapping([100, 100]);
    const { volume, surface, pieces } = simulation.interface.regions[0].measures();
    expect(pieces).toBe(1);
    expect(Math.abs(volume / 0.233195 - 1)).toBeLessThan(0.005);
    expect(Math.abs(surface / 1.935087 - 1)).toBeLessThan(0.005);
    expect(crossingsOf(simulation)).toEqual([]);
    expect(edgeLengths(surfaceOf(simulation)).filter((length) => length < 0.005 || length > 0.01)).toEqual(
      [],
    );
  });

  it("pinches their union off into two curves", async () => {
    const simulation = await overlapping([100, 100], { motion: { normalSpeed: -1 }, end: 0.15 });
    while (simulation.time < 0.125) simulation.step();
    expect(simulation.diagnostics().pieces).toBe(1);
    await simulation.run();
    expect(simulation.diagnostics().pieces).toBe(2);
    expect(crossingsOf(simulation)).toEqual([]);
  });

  it("makes one closed surface of two spheres [long]", async () => {
    const simulation = await overlapping([50, 50, 50]);
    const { points, facets } = surfaceOf(simulation);
    expect(points.length / 3 - facets.length / 6).toBe(2); // Euler's formula
    expect(Math.abs(simulation.interface.regions[0].measures().volume / 0.0641409 - 1)).toBeLessThan(0.02);
    expect(crossingsOf(simulation)).toEqual([]);
  });

  it("refuses a new front that has a hole", async () => {
    const simulation = await tracked({ cells: [16, 16], shape: ball([0.5, 0.5], 0.3) });
    const whole = surfaceOf(simulation);
    expect(() => simulation.get(FRONT_POINTS).replace({ ...whole, facets: whole.facets.slice(2) })).toThrow(
      /hole/,
    );
    expect(surfaceOf(simulation)).toEqual(whole);
  });

  it("merges growing spheres [long]", async () => {
    const shape = { union: [0.33, 0.67].map((x) => ball([x, 0.5, 0.5], 0.13)) };
    const { volume, pieces } = await measured({
      cells: [24, 24, 24],
      shape,
      motion: { normalSpeed: 1 },
      end: 0.15,
    });
    const caps = (2 * Math.PI * 0.11 ** 2 * (3 * 0.28 - 0.11)) / 3;
    expect(pieces).toBe(1);
    expect(volume / (2 * sphereVolume(0.28) - caps)).toBeCloseTo(1, 2);
  });

  it("pinches a dumbbell off in 3D as about an axis [long]", async () => {
    const dumbbell = (r, z) =>
      `min(hypot(${r}, abs(${z}) - 0.55) - 0.35, max(${r} - 0.14, abs(${z}) - 0.55))`;
    const common = { motion: { curvature: 1 }, end: 0.02 };
    const [solid, turned] = [
      await measured({
        ...common,
        cells: [32, 16, 16],
        shape: dumbbell("hypot(y, z)", "x"),
        mesh: { min: [-1, -0.5, -0.5], max: [1, 0.5, 0.5] },
      }),
      await measured({
        ...common,
        cells: [20, 80],
        shape: dumbbell("x", "y"),
        mesh: { min: [0, -1], max: [0.5, 1], axisymmetric: true },
      }),
    ];
    expect([solid.pieces, turned.pieces]).toEqual([2, 2]);
    expect(Math.abs(solid.volume / turned.volume - 1)).toBeLessThan(0.01);
  });

  it.each([1, 2, 3])(
    "lets a shell vanish whose sides pass each other all at once, in %iD",
    async (dimension) => {
      const each = (value) => Array(dimension).fill(value);
      const shape = { difference: [0.4, 0.25].map((radius) => ball(each(0.5), radius)) };
      expect(
        await measured({ cells: each(16), shape, motion: { normalSpeed: -1 }, end: 0.12 }),
      ).toMatchObject({ volume: 0, pieces: 0 });
    },
  );
});

describe.each([1, 2, 3])("boundaries in %iD", (dimension) => {
  const each = (value) => Array(dimension).fill(value);
  const cells = each(dimension === 3 ? 14 : 32);
  const whole = [0.6, Math.PI * 0.09, sphereVolume(0.3)][dimension - 1];
  const periodic = ["x", "y", "z"].slice(0, dimension);

  it("let a ball leave through a corner", async () => {
    const settings = { cells, shape: ball(each(0.65), 0.3), motion: { velocity: each(1) } };
    const part = await measured({ ...settings, end: 0.35 });
    expect((part.volume * 2 ** dimension) / whole).toBeCloseTo(1, 2);
    expect([part.minX, part.maxX, part.pieces]).toEqual([expect.closeTo(0.7, 2), 1, 1]);
    expect((await measured({ ...settings, end: 0.7 })).volume).toBe(0);
  });

  it("let a front fill the box", async () => {
    const found = await measured({
      cells: each(10),
      shape: ball(each(0.45), 0.3),
      motion: { normalSpeed: 1 },
      end: 0.8,
    });
    expect(found).toMatchObject({ volume: expect.closeTo(1, 12), surface: 0, pieces: 1 });
  });

  it("keep a ball whole across periodic sides", async () => {
    const simulation = await finished({
      cells,
      shape: ball(each(0.5), 0.3),
      mesh: { periodic },
      motion: { velocity: each(-1) },
      end: 0.55,
    });
    expect(simulation.diagnostics().volume / whole).toBeCloseTo(1, 2);
    expect(simulation.diagnostics().pieces).toBe(1);
    expect(simulation.mesh.sample(simulation.field("distance"), each(0.1))).toBeCloseTo(
      0.15 * Math.sqrt(dimension) - 0.3,
      1.7,
    );
  });

  if (dimension === 1) return;

  it("continue a plane where the flow comes in", async () => {
    const shape = dimension === 2 ? "y - 0.3 - 0.2*x" : "y - 0.35 - 0.2*x + 0.1*z";
    const velocity = [1, 0, 0.5].slice(0, dimension);
    expect((await measured({ cells, shape, motion: { velocity }, end: 1 })).volume).toBeCloseTo(
      dimension === 2 ? 0.2 : 0.25,
      6,
    );
  });

  it("mirror a front at planes of symmetry", async () => {
    const options = { symmetry: periodic.map((axis) => `${axis}min`) };
    const end = 0.12 / (dimension - 1);
    const { volume } = await measured({
      cells,
      shape: ball(each(0), 0.7),
      options,
      motion: { curvature: 1 },
      end,
    });
    expect((volume * 2 ** dimension) / (dimension === 2 ? Math.PI / 4 : sphereVolume(0.5))).toBeCloseTo(1, 2);
  });

  it("let a ball merge with its periodic images [long]", async () => {
    const shape = ball([0.35, 0.5, 0.6].slice(0, dimension), 0.3);
    const { volume } = await measured({
      cells,
      shape,
      mesh: { periodic },
      motion: { normalSpeed: 1 },
      end: 0.3,
    });
    expect(Math.abs(volume / (dimension === 2 ? 0.950911 : 0.797965) - 1)).toBeLessThan(0.015);
  });

  it("never tear a front, whatever the bodies and the motion [long]", async () => {
    // Round numbers put points on cell centres, on sides and on each other.
    const tenths = (min, max) => fc.integer({ min, max }).map((n) => n / 10);
    const several = (item) => fc.array(item, { minLength: dimension, maxLength: dimension });
    const body = fc
      .tuple(several(tenths(0, 10)), tenths(2, 3), fc.boolean())
      .map(([center, size, isRound]) =>
        isRound
          ? ball(center, size)
          : { box: { min: center.map((x) => x - size), max: center.map((x) => x + size) } },
      );
    const scene = fc.record({
      union: fc.array(body, { minLength: 1, maxLength: 3 }),
      kinds: several(fc.constantFrom("open", "wall", "periodic")),
      drift: several(tenths(-10, 10)),
      normalSpeed: fc.constantFrom(-0.4, 0, 0.6),
    });
    const holds = async ({ union, kinds, drift, normalSpeed }) => {
      const axes = (kind) => periodic.filter((_, a) => kinds[a] === kind);
      const velocity = drift.map((u, a) => (x, y, z) => {
        const at = [x, y, z];
        return (
          (u + Math.sin(2 * Math.PI * at[(a + 1) % dimension])) *
          (kinds[a] === "wall" ? Math.sin(Math.PI * at[a]) : 1)
        );
      });
      const simulation = await tracked({
        cells: each(dimension === 2 ? 25 : 10),
        shape: { union },
        mesh: { periodic: axes("periodic") },
        options: { symmetry: axes("wall").flatMap((axis) => [`${axis}min`, `${axis}max`]) },
        motion: { velocity, normalSpeed },
        end: 0.3,
      });
      while (!simulation.finished) {
        const before = simulation.diagnostics().volume;
        simulation.step();
        expect(Math.abs(simulation.diagnostics().volume - before)).toBeLessThan(0.15);
      }
      const surface = surfaceOf(simulation);
      const points = chunks(surface.points, dimension);
      const edges = edgesOf(surface);
      const names = new Set(edges.map((edge) => (dimension === 2 ? edge[0] : edge.join())));
      expect(names.size).toBe(edges.length);
      const loose = edges.filter(([p, q]) => !names.has(dimension === 2 ? q : `${q},${p}`));
      expect(loose.filter(([, q]) => !points[q].some((x) => x === 0 || x === 1))).toEqual([]);
      const onGrid = simulation.mesh.integrate(simulation.interface.regions[0].fraction());
      expect(Math.abs(simulation.diagnostics().volume - onGrid)).toBeLessThan(0.05);
      await simulation.dispose();
    };
    await fc.assert(fc.asyncProperty(scene, holds), {
      seed: 7,
      numRuns: dimension === 2 ? 30 : 10,
      endOnFailure: true,
    });
  });
});
