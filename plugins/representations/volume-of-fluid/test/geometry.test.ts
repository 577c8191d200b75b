import { planeFraction } from "@isofront/geometry";
import { convergenceOrder } from "@isofront/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { facetCentroid, firstMoment, mixedNormal, planeValue } from "../src/plane.js";
import { ball, start } from "./support.js";

const part = fc.oneof(fc.double({ min: -1, max: 1, noNaN: true }), fc.constantFrom(0, 1, -1, 1e-9, 1e-15));
const size = (vector) => vector.reduce((sum, x) => sum + Math.abs(x), 0);
const normals = fc
  .array(part, { minLength: 1, maxLength: 3 })
  .filter((normal) => size(normal) > 1e-3)
  .map((normal) => normal.map((x) => x / size(normal)));
const shares = fc.oneof(
  fc.integer({ min: 1, max: 9999 }).map((n) => n / 1e4),
  fc.constantFrom(1e-12, 1e-6, 1 - 1e-9),
);

describe("a plane", () => {
  it("leaves the fraction that it was placed for", () => {
    const isInverse = (normal, share) =>
      Math.abs(planeFraction(planeValue(share, normal), normal) - share) < 1e-14;
    fc.assert(fc.property(normals, shares, isInverse), { seed: 1, numRuns: 20000 });
  });

  it("has the centroid of its triangle or segment", () => {
    const corner = facetCentroid({ normal: [0.5, 0.3, -0.2], value: 0.4 });
    [-0.5 + 0.2 / 3, -0.5 + 1 / 9, 0.5 - 0.5 / 3].forEach((x, a) => expect(corner[a]).toBeCloseTo(x, 12));
    expect(facetCentroid({ normal: [0, -1], value: -0.2 }).map((x) => +x.toFixed(12))).toEqual([0, -0.2]);
  });

  it("has the moment of the corner or the slab that it cuts off, and of the rest", () => {
    const volume = (0.2 * (1 / 3) * 0.5) / 6;
    const centroid = [-0.5 + 0.2 / 4, -0.5 + 1 / 12, 0.5 - 0.5 / 4];
    const [corner, rest] = [1, -1].map((s) =>
      firstMoment({ normal: [0.5 * s, 0.3 * s, -0.2 * s], value: 0.4 * s }),
    );
    centroid.forEach((x, a) =>
      expect([corner[a], -rest[a]]).toEqual(Array(2).fill(expect.closeTo(volume * x, 12))),
    );
    expect(firstMoment({ normal: [0, 1], value: 0.2 })).toEqual([0, expect.closeTo(-0.3 * 0.35, 12)]);
  });

  it("is found again from its fractions, if it is not steep", () => {
    for (const normal of [
      [0.2, -0.8],
      [-0.7, 0.1, 0.2],
    ]) {
      const at = (offset) =>
        planeFraction(
          offset.reduce((value, k, a) => value + k * normal[a], 0.1),
          normal,
        );
      mixedNormal(at, [...normal.keys()]).forEach((x, a) => expect(x).toBeCloseTo(normal[a], 12));
    }
  });
});

describe("the fractions of a shape", () => {
  it.each([
    ["a disc", [30, 23], {}, ball([0.51, 0.47], 0.3), Math.PI * 0.09, 1e-7],
    [
      "a formula that is no distance",
      [30, 23],
      {},
      "exp(9*((x-0.5)^2 + 4*(y-0.5)^2)) - exp(1)",
      Math.PI / 18,
      1e-5,
    ],
    ["a step", [20, 20], {}, "x < 0.33 ? -1 : 1", 0.33, 1e-2],
    ["a box", [20, 20], {}, { box: { min: [0.12, 0], max: [0.63, 0.41] } }, 0.51 * 0.41, 1e-4],
    [
      "a ball about the axis",
      [24, 24],
      { axisymmetric: true },
      ball([0, 0.5], 0.4),
      (Math.PI * 0.256) / 3,
      1e-4,
    ],
    ["a spherical ball", [20], { spherical: true }, "x - 0.43", (4 * Math.PI * 0.43 ** 3) / 3, 1e-4],
  ])("hold the volume of %s", async (_, cells, mesh, shape, volume, tolerance) => {
    const { region } = await start({ cells, mesh, shape });
    expect(Math.abs(region.measures().volume / volume - 1)).toBeLessThan(tolerance);
  });
});

/** The relative errors of a ball's curvature in the cells that it cuts. */
async function curvatureErrors(cells, center, mesh = {}) {
  const { simulation, region, fractions } = await start({ cells, mesh, shape: ball(center, 0.3) });
  const exact = (mesh.axisymmetric || cells.length === 3 ? 2 : 1) / 0.3;
  const cut = fractions().map((c) => +(c > 0 && c < 1));
  return [...simulation.mesh.read(region.curvature()).filter((_, n) => cut[n])].map((k) =>
    Math.abs(k / exact - 1),
  );
}

describe("curvature", () => {
  it.each([
    ["on oblong cells", [0.51, 0.47], {}],
    ["about an axis", [0, 0.47], { axisymmetric: true }],
  ])("is of second order %s", async (_, center, mesh) => {
    const errors = [];
    for (const n of [32, 64, 128])
      errors.push(Math.max(...(await curvatureErrors([n, 1.25 * n], center, mesh))));
    expect(errors[2]).toBeLessThan(1.5e-3);
    expect(convergenceOrder([32, 64, 128], errors)).toBeGreaterThan(1.8);
  });

  it("is right to 1.5% all over a sphere with a radius of nine cells", async () => {
    expect(Math.max(...(await curvatureErrors([30, 30, 30], [0.51, 0.47, 0.53])))).toBeLessThan(0.015);
  });

  it.each([[[7, 7]], [[12, 12]], [[10, 10, 10]]])("falls back on fits on %j cells", async (cells) => {
    const errors = await curvatureErrors(cells, [0.51, 0.47, 0.53].slice(0, cells.length));
    expect(Math.max(...errors)).toBeLessThan(0.4);
  });

  it("is 0 on a front that lies on faces, and is not moved by flotsam", async () => {
    const { simulation, region, fractions } = await start({ cells: [16, 16], shape: "y - 0.5" });
    const snapshot = simulation.snapshot();
    const [saved] = Object.values(snapshot.components).filter(({ fields }) => fields.fraction);
    saved.fields.fraction.set(fractions().map((c, n) => (n % 7 ? c : Math.abs(c - (n > 208 ? 1e-4 : 1e-9)))));
    simulation.restore(snapshot);
    expect(Math.max(...simulation.mesh.read(region.curvature()).map(Math.abs))).toBeLessThan(1e-6);
    expect(simulation.mesh.sample(region.distance(), [0.4, 0.6])).toBeCloseTo(0.1, 7);
    expect(region.measures()).toMatchObject({ pieces: 1, surface: expect.closeTo(1, 7) });
  });
});
