import fc from "fast-check";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { BoxTree } from "../src/box-tree.js";
import { FastWinding } from "../src/solid/winding.js";
import { asciiStl, binaryStl, cube, cuboid, globe, largestError, started } from "./support.js";

const CELLS = [20, 20, 20];
const solid = (triangles, options = {}) =>
  started({ stl: { file: "a.stl", ...options } }, CELLS, { "a.stl": binaryStl(triangles) });
const flipped = (triangles) => triangles.map((corners) => corners.toReversed());
const toBox =
  (min, max) =>
  (...point) => {
    const gaps = point.map((x, a) => Math.max(min[a] - x, x - max[a]));
    return Math.hypot(...gaps.map((gap) => Math.max(gap, 0))) + Math.min(Math.max(...gaps), 0);
  };
const toCube = toBox([0.25, 0.25, 0.25], [0.75, 0.75, 0.75]);
const whole = cube(0.25, 0.75);
const halved = ([a, b, c]) => {
  const middle = a.map((x, axis) => (x + b[axis]) / 2);
  return [
    [a, middle, c],
    [middle, b, c],
  ];
};
const square = (low, high, z) => cuboid([low, low, 0], [high, high, z]).slice(10);

it("two boxes that overlap and share corners are one piece, with their union's volume", async () => {
  const boxes = [
    ...cuboid([0.2, 0.2, 0.25], [0.8, 0.4, 0.75]),
    ...cuboid([0.2, 0.2, 0.25], [0.4, 0.8, 0.75]),
  ];
  const found = await started({ stl: "a.stl" }, [40, 40, 40], { "a.stl": asciiStl(boxes) });
  expect([found.pieces, found.warnings]).toEqual([1, []]);
  expect(Math.abs(found.volume / 0.1 - 1)).toBeLessThan(0.02);
});

describe("the distance to a cube comes from", () => {
  const left = cuboid([0.25, 0.25, 0.25], [0.475, 0.75, 0.75]);
  const right = cuboid([0.475, 0.25, 0.25], [0.75, 0.75, 0.75]);
  const octants = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => {
    const min = [0, 1, 2].map((a) => 0.25 + ((bits >> a) & 1) / 4);
    return cuboid(
      min,
      min.map((x) => x + 0.25),
    );
  });

  it.each([
    ["one that is inside out", flipped(whole)],
    ["one that is there twice", [...whole, ...whole]],
    ["one with two sides", [...whole, ...flipped(whole)]],
    ["two copies with other triangles", [...whole, ...whole.map((t) => t.map(([x, y, z]) => [1 - x, y, z]))]],
    [
      "halves that overlap, one inside out",
      [...left, ...flipped(cuboid([0.4, 0.25, 0.25], [0.75, 0.75, 0.75]))],
    ],
    [
      "halves that touch on cell centres, with other triangles",
      [...left, ...right.map((t) => t.map(([x, y, z]) => [x, 1 - y, z]))],
    ],
    ["eight blocks", octants],
    ["eight blocks, twice", [...octants, ...octants]],
    [
      "one with a buried block that touches its wall",
      [...whole, ...cuboid([0.25, 0.4, 0.4], [0.5, 0.6, 0.6])],
    ],
  ])("%s", async (_, triangles) => {
    const { values, warnings } = await solid(triangles);
    expect(largestError(values, CELLS, toCube)).toBeLessThan(0.1 / 20);
    expect(warnings).toEqual([]);
  });

  const cracked = whole
    .flatMap((t, n) => t.map((p) => p.map((x, a) => x + 2e-4 * Math.sin(7 * n + a))))
    .reduce((all, _, n, points) => (n % 3 ? all : [...all, points.slice(n, n + 3)]), []);
  it.each([
    ["a missing triangle", whole.slice(1), 0.7],
    ["a missing triangle, inside out", flipped(whole.slice(1)), 0.7],
    ["a T-junction", [...halved(whole[0]), ...whole.slice(1)], 0.1],
    [
      "cracks at every edge, and some triangles turned over",
      cracked.map((t, n) => (n % 5 ? t : t.toReversed())),
      0.1,
    ],
  ])("one with %s, and a warning", async (_, triangles, cells) => {
    const { values, warnings, volume } = await solid(triangles);
    const nearOnly = values.map((value) => Math.max(-0.08, Math.min(value, 0.08)));
    expect(
      largestError(nearOnly, CELLS, (...p) => Math.max(-0.08, Math.min(toCube(...p), 0.08))),
    ).toBeLessThan(cells / 20);
    expect(volume / (await solid(whole)).volume).toBeCloseTo(1, 2);
    expect(warnings).toEqual([
      expect.stringMatching(/^interface.shape.stl: .*a.stl is not closed: \d+ edges/),
    ]);
  });
});

it("any boxes, repeated and turned at random, have the signs of their union", async () => {
  const span = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 5, max: 9 }));
  const box = fc.record({
    spans: fc.tuple(span, span, span),
    isTurned: fc.boolean(),
    copies: fc.integer({ min: 1, max: 2 }),
  });
  const property = fc.asyncProperty(fc.array(box, { minLength: 2, maxLength: 4 }), async (boxes) => {
    const corners = boxes.map(({ spans }) => [0, 1].map((end) => spans.map((ends) => ends[end] / 10)));
    const triangles = boxes.flatMap(({ isTurned, copies }, n) =>
      Array(copies)
        .fill(isTurned ? flipped(cuboid(...corners[n])) : cuboid(...corners[n]))
        .flat(),
    );
    const { values } = await started({ stl: { file: "a", cavities: false } }, [10, 10, 10], {
      a: binaryStl(triangles),
    });
    const sign = (...point) => Math.sign(Math.min(...corners.map(([min, max]) => toBox(min, max)(...point))));
    expect(largestError(values.map(Math.sign), [10, 10, 10], sign)).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it("spheres that overlap have no front where one is buried in the other", async () => {
  const { values } = await solid([
    ...globe([0.4, 0.475, 0.475], 0.25, 24),
    ...globe([0.55, 0.475, 0.475], 0.25, 20),
  ]);
  expect(values[9 * (1 + 20 + 400)]).toBeCloseTo(-Math.sqrt(0.25 ** 2 - 0.075 ** 2), 2);
});

it("a shell within another is a cavity, with a warning unless it faces inward or the case says so", async () => {
  const [outer, island] = [cube(0.05, 0.95), cube(0.4, 0.6)];
  const centre = ({ values, warnings }) => [values[10 * 421] < 0, warnings.length];
  expect(centre(await solid([...outer, ...flipped(whole)]))).toEqual([false, 0]);
  expect(centre(await solid([...outer, ...whole]))).toEqual([false, 1]);
  expect(centre(await solid([...outer, ...whole], { cavities: true }))).toEqual([false, 0]);
  expect(centre(await solid([...outer, ...whole], { cavities: false }))).toEqual([true, 0]);
  expect(centre(await solid([...island, ...outer, ...flipped(whole)]))).toEqual([true, 0]);
});

describe("a sheet", () => {
  it("is refused with the two cures, or left out with a warning beside a solid", async () => {
    await expect(solid(square(0.2, 0.8, 0.4))).rejects.toThrow(/is a sheet.*thickness.*inside/);
    const { warnings, values } = await solid([...whole, ...square(0.1, 0.9, 0.9)]);
    expect(warnings).toEqual([expect.stringMatching(/30% of the surface .* left out/)]);
    expect(largestError(values, CELLS, toCube)).toBeLessThan(0.01);
  });

  it("takes a thickness", async () => {
    expect((await solid(square(-1, 2, 0.4), { thickness: 0.22 })).volume).toBeCloseTo(0.22, 6);
  });

  it.each([
    [0.1, 0.42],
    [0.9, 0.58],
  ])("takes a point on its solid side, at z = %d", async (z, volume) => {
    for (const sheet of [square(0, 1, 0.42), flipped(square(-1, 2, 0.42))])
      expect(await solid(sheet, { inside: [0.5, 0.5, z] })).toMatchObject({
        volume: expect.closeTo(volume, 6),
        warnings: [],
      });
  });
});

it("the fast winding number of a bowl is its solid angle", () => {
  const bowl = globe([0, 0, 0], 1, 40).filter((corners) => corners.every(([, , z]) => z > -1e-9));
  const points = Float64Array.from(bowl.flat(2));
  const tree = new BoxTree({
    dimension: 3,
    points,
    facets: Int32Array.from({ length: 3 * bowl.length }, (_, n) => n),
  });
  const winding = new FastWinding(tree, new Int8Array(bowl.length).fill(1));
  for (const z of [-3, -0.5, 0, 0.5, 0.95, 1.05, 4])
    expect(Math.abs(winding.at(0, 0, z) - ((1 + z / Math.hypot(z, 1)) / 2 - Number(z > 1)))).toBeLessThan(
      0.025,
    );
});

describe("other formats of a surface", () => {
  const plan = [
    [0.8, 0.4],
    [0.4, 0.4],
    [0.4, 0.8],
    [0.2, 0.8],
    [0.2, 0.2],
    [0.8, 0.2],
  ].map(([x, y]) => `${x} ${y}`);
  const obj = [
    "# An L, whose ends are concave faces",
    "mtllib none.mtl",
    ...[0.25, 0.75].flatMap((z) => plan.map((corner) => `v ${corner} ${z}`)),
    "vn 0 0 1",
    "f 6/1/1 5/1/1 4/1/1 \\\n 3/1/1 2/1/1 1/1/1",
    "f -6 -5 -4 -3 -2 -1",
    ...plan.map((_, n) => `f ${n + 1}//1 ${((n + 1) % 6) + 1}//1 ${((n + 1) % 6) + 7}//1 ${n + 7}//1`),
  ].join("\r\n");
  const read = (content, key = "obj") => started({ [key]: `a.${key}` }, CELLS, { [`a.${key}`]: content });

  it("are OBJ, and either one gzipped", async () => {
    const boxes = [
      ...cuboid([0.2, 0.2, 0.25], [0.8, 0.4, 0.75]),
      ...cuboid([0.2, 0.2, 0.25], [0.4, 0.8, 0.75]),
    ];
    const { volume } = await read(gzipSync(binaryStl(boxes)), "stl");
    expect(volume).toBeCloseTo(0.1, 2);
    for (const content of [obj, gzipSync(obj), Buffer.from(`\ufeff${obj}`, "utf16le")])
      expect(await read(content)).toMatchObject({ volume: expect.closeTo(volume, 6), warnings: [] });
  });

  it("name what is wrong with them", async () => {
    await expect(read(obj.replace("-6", "60"))).rejects.toThrow(/a.obj:18: .*not among the file's 12/);
    await expect(read(obj.replace("0.25", "?"))).rejects.toThrow(/a.obj:3: expected three numbers/);
    await expect(read(gzipSync(obj).subarray(0, -4))).rejects.toThrow(/cut short/);
  });
});
