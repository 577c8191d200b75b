import { FacetTree, forEachNodeNear, windingNumbers } from "@isofront/geometry";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cube, globe } from "./support.js";

const soup = (facets) => ({
  dimension: facets[0].length,
  points: Float64Array.from(facets.flat(2)),
  facets: Int32Array.from(facets.flat().keys()),
});
const line = (n) => Float64Array.from({ length: n + 1 }, (_, i) => i / n);

it.each([2, 3])("finds the nearest point of any facets in %iD, flat ones included", (dimension) => {
  const several = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const point = several(fc.integer({ min: -4, max: 4 }), dimension);
  const facets = fc.array(several(point, dimension), { minLength: 1, maxLength: 25, size: "max" });
  const shares = [...line(12)].flatMap((v) =>
    dimension === 2 ? [[1 - v, v]] : [...line(12)].map((w) => [1 - v, v * w, v - v * w]),
  );
  const isNearest = (given, at) => {
    const tree = new FacetTree(soup(given));
    const found = tree.distance(...at);
    const gap = (corners, weights) =>
      Math.hypot(...at.map((x, a) => corners.reduce((sum, p, n) => sum + weights[n] * p[a], -x)));
    expect(Math.min(...tree.weights)).toBeGreaterThan(-1e-12);
    expect(gap(given[tree.facet], tree.weights)).toBeCloseTo(found, 10);
    expect(Math.min(...given.flatMap((corners) => shares.map((w) => gap(corners, w))))).toBeGreaterThan(
      found - 1e-10,
    );
  };
  fc.assert(fc.property(facets, point, isNearest), { seed: 1, numRuns: 150 });
});

it("counts one crossing where a ray runs through edges and corners", () => {
  const solid = soup(cube(0.25, 0.75));
  const [tree, lines] = [new FacetTree(solid), [line(8), line(8), line(8)]];
  windingNumbers(solid, lines).forEach((winding, n) => {
    const point = [n % 9, Math.floor(n / 9) % 9, Math.floor(n / 81)].map((i) => i / 8);
    const depth = 0.25 - Math.max(...point.map((x) => Math.abs(x - 0.5)));
    if (depth !== 0) expect([winding, tree.winding(...point)]).toEqual([+(depth > 0), +(depth > 0)]);
  });
});

it("visits the nodes within reach, and asks about few others", () => {
  const tree = new FacetTree(soup(globe([0.3, 0.3, 0.3], 0.05, 12)));
  const lines = [line(200), line(180), line(150)];
  const distance = tree.distance.bind(tree);
  let [queries, visits, within] = [0, 0, 0];
  tree.distance = (...point) => (queries++, distance(...point));
  forEachNodeNear(tree, lines, 0.02, () => visits++);
  const [xs, ys, zs] = lines.map((each) => each.filter((x) => Math.abs(x - 0.3) < 0.08));
  for (const x of xs) for (const y of ys) for (const z of zs) within += distance(x, y, z) < 0.02;
  expect(visits).toBe(within);
  expect(queries).toBeLessThan(2 * visits);
});

it("finds crossings, and an even number between closed curves however they line up", () => {
  const corner = fc.tuple(fc.nat(3), fc.nat(3));
  const isEven = (points) => {
    const facets = Int32Array.of(0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3);
    const tree = new FacetTree({ dimension: 2, points: Float64Array.from(points.flat()), facets });
    return tree.crossings().length % 4 === 0;
  };
  fc.assert(fc.property(fc.array(corner, { minLength: 6, maxLength: 6 }), isEven), { seed: 2, numRuns: 500 });
  const upright = (z) => [
    [0.2, 0.2, z],
    [0.2, 0.2, 1],
    [0.3, 0.3, 1],
  ];
  const flat = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ];
  expect(new FacetTree(soup([flat, upright(-1e-200)])).crossings()).toEqual([0, 1]);
  expect(new FacetTree(soup([flat, upright(1e-200)])).crossings()).toEqual([]);
});
