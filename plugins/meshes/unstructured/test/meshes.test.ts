import { measure } from "@isofront/geometry";
import {
  ownCells,
  RefinementTree,
  subdivide,
  tetrahedra,
  traceZero,
  triangleRule,
  triangles,
  valuesAt,
  voronoi,
  voronoiDual,
} from "@isofront/unstructured";
import { describe, expect, it } from "vitest";
import { boundaryAreas, expectClosed, meshOf, total } from "./support.js";

const FLAT = { min: [0, -1], max: [2, 0.5], cells: [7, 5] };
const SOLID = { min: [0, -1, 0], max: [2, 0.5, 1], cells: [4, 3, 3] };
const linear = { variesInTime: false, at: ([x, y, z = 0]) => x + 0.5 * y + 0.25 * z - 0.9 };

describe.each([
  ["triangles", triangles({ ...FLAT, jitter: 0.2 })],
  ["tetrahedra", tetrahedra({ ...SOLID, jitter: 0.15 })],
  ["polygons", voronoi(FLAT)],
  ["even polygons", voronoi({ ...FLAT, jitter: 0 })],
  ["polyhedra", voronoi({ ...SOLID, jitter: 0.2, seed: 5 })],
  ["even polyhedra", voronoi({ ...SOLID, jitter: 0 })],
])("%s", (_, choice) => {
  it("fill their box, close, and have Euler's number", async () => {
    const mesh = await meshOf(choice);
    expect(total(mesh.volumes)).toBeCloseTo(3, 11);
    expect(boundaryAreas(mesh)).toEqual({
      xmin: 1.5,
      xmax: 1.5,
      ymin: 2,
      ymax: 2,
      ...(mesh.dimension === 3 && { zmin: 3, zmax: 3 }),
    });
    expectClosed(mesh);
    const higher = mesh.dimension === 2 ? mesh.cellCount : mesh.faceCount - mesh.cellCount;
    expect(mesh.nodeCount - mesh.edges().length / 2 + higher).toBe(1);
  });

  it("integrate, sample and trace a linear function exactly", async () => {
    const mesh = await meshOf(choice);
    const field = mesh.field("linear");
    mesh.write(field, valuesAt(mesh, "cells", linear, 0));
    const middle = [1, -0.25, 0.5].slice(0, mesh.dimension);
    expect(mesh.integrate(field)).toBeCloseTo(3 * linear.at(middle), 11);
    for (let n = 0; n < 50; n++) {
      const point = mesh.bounds.min.map(
        (low, a) => low + (mesh.bounds.max[a] - low) * ((n * Math.sqrt(2 + 3 * a + a * a)) % 1),
      );
      expect(mesh.sample(field, point)).toBeCloseTo(linear.at(point), 10);
    }
    let shares = 0;
    const closed = traceZero(
      mesh,
      valuesAt(mesh, "nodes", linear, 0),
      field.values,
      (cell, share) => (shares += share * mesh.volumes[cell]),
    );
    const volume = 1.5 * (1 - linear.at(middle));
    expect(measure(closed)).toMatchObject({ volume: expect.closeTo(volume, 10), pieces: 1 });
    expect(shares).toBeCloseTo(volume, 10);
  });
});

it("clips Voronoi cells to a cylinder", async () => {
  const mesh = await meshOf(voronoi({ min: [-1, -1, 0], max: [1, 1, 1], cells: [6, 6, 3], cylinder: true }));
  expect(total(mesh.volumes) / Math.PI).toBeCloseTo(1, 2);
  expect(mesh.boundaries.toSorted()).toEqual(["wall", "zmax", "zmin"]);
  expectClosed(mesh);
});

it("joins a user's cells, and splits a warped face", async () => {
  const points = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [n & 1, (n >> 1) & 1, n === 7 ? 1.4 : n >> 2]);
  const faces = [
    [0, 1, 3, 2],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 3, 7, 6],
    [0, 2, 6, 4],
    [1, 3, 7, 5],
  ];
  const solid = await meshOf(ownCells({ points, cells: [faces] }));
  expect([solid.faceCount, solid.volumes[0]]).toEqual([9, expect.closeTo(1.1, 12)]);
  const plane = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [2, 0],
  ];
  const flat = await meshOf(
    ownCells({
      points: plane,
      cells: [
        [3, 2, 1, 0],
        [1, 4, 2],
      ],
    }),
  );
  expect([flat.faceCount, ...flat.volumes]).toEqual([6, 1, 0.5]);
  await expect(meshOf(ownCells({ points, cells: [faces.slice(1)] }))).rejects.toThrow(
    /element 0 is not closed/,
  );
  await expect(meshOf(ownCells({ points: plane, cells: [[0, 1, 5]] }))).rejects.toThrow(
    /element 0 uses point 5/,
  );
});

it("integrates monomials over a triangle up to the degree of the rule", () => {
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  for (let degree = 1; degree < 8; degree++) {
    for (let i = 0; i <= degree; i++) {
      const mean = total(triangleRule(degree).map(({ r, s, weight }) => weight * r ** i * s ** (degree - i)));
      expect(mean).toBeCloseTo((2 * factorial(i) * factorial(degree - i)) / factorial(degree + 2), 13);
    }
  }
});

it("subdivides triangles into equal parts that meet at their nodes", async () => {
  const coarse = await meshOf(triangles({ ...FLAT, jitter: 0.2 }));
  const { mesh } = subdivide(coarse, 4);
  expect(mesh.nodeCount).toBe(29 * 21);
  mesh.volumes.forEach((volume, cell) => expect(16 * volume).toBeCloseTo(coarse.volumes[cell >> 4], 12));
});

it("gives split squares a dual of squares, and names an obtuse triangle", async () => {
  const { volumes } = voronoiDual(await meshOf(triangles({ min: [0, 0], max: [2, 2], cells: [2, 2] })), "it");
  expect([...volumes]).toEqual([0.25, 0.5, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.25]);
  const obtuse = await meshOf(
    ownCells({
      points: [
        [0, 0],
        [2, 0],
        [1, 3],
        [1, -(3 ** -0.5)],
      ],
      cells: [
        [0, 1, 2],
        [0, 1, 3],
      ],
    }),
  );
  expect(() => voronoiDual(obtuse, "it")).toThrow(/element 1, at \(1, -0.1925\), has one of 120°/);
});

it("keeps a refinement tree within one level across each side, through splits and merges", async () => {
  const mesh = await meshOf(triangles({ min: [0, 0], max: [1, 1], cells: [2, 2] }));
  const tree = new RefinementTree(mesh);
  for (let turn = 1; turn < 150; turn++) {
    const leaf = tree.leaves()[Math.floor(((turn * Math.SQRT2) % 1) * tree.leafCount)];
    if (turn % 3 === 0) for (const each of tree.closureOf(leaf)) tree.split(each);
    else if (tree.parentOf(leaf) >= 0 && tree.canMerge(tree.parentOf(leaf))) tree.merge(tree.parentOf(leaf));
  }
  const end = (side, step) =>
    [0, 1].map((a) => tree.corners[2 * (side - (side % 3) + ((side + step) % 3)) + a]);
  expect(Math.max(...tree.save())).toBeGreaterThan(2);
  for (const side of [...tree.leaves()].flatMap((leaf) => [3 * leaf, 3 * leaf + 1, 3 * leaf + 2])) {
    const other = tree.opposite(side);
    if (other < 0) continue;
    const gap = tree.levelOf(Math.floor(side / 3)) - tree.levelOf(Math.floor(other / 3));
    const shared = [0, 1].filter((step) => String(end(side, step)) === String(end(other, 1 - step)));
    expect([gap, shared.length]).toEqual(gap === 0 ? [0, 2] : [1, 1]);
  }
  const copy = new RefinementTree(mesh);
  copy.restore(tree.save());
  expect(copy.save()).toEqual(tree.save());
});
