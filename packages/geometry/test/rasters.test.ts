import { encode } from "fast-png";
import { describe, expect, it } from "vitest";
import { centresOf, largestError, npy, started } from "./support.js";

const toDisc = (x, y) => Math.hypot(x - 0.4, y - 0.65) - 0.25;
const DISC = {
  volume: expect.closeTo(Math.PI / 16, 2),
  centroidX: expect.closeTo(0.4, 2),
  centroidY: expect.closeTo(0.65, 2),
  warnings: [],
};

describe("a PNG mask", () => {
  const inside = centresOf([96, 96]).map(([x, y]) => toDisc(x, 1 - y) < 0);
  const picture = (on, off, options = {}, Type = Uint8Array) =>
    encode({
      width: 96,
      height: 96,
      channels: on.length,
      data: Type.from(inside.flatMap((is) => (is ? on : off))),
      ...options,
    });
  const bits = Uint8Array.from({ length: 96 * 12 }, (_, n) =>
    inside.slice(8 * n, 8 * n + 8).reduce((byte, is) => 2 * byte + !is, 0),
  );
  const shown = (content, options = {}, cells = [32, 32], mesh = {}) =>
    started({ png: { file: "a", ...options } }, cells, { a: content }, mesh);

  it.each([
    ["grey", picture([0], [255])],
    ["0 and 1", picture([0], [1])],
    ["colour", picture([200, 0, 0], [255, 255, 240])],
    ["16 bits", picture([300], [60000], { depth: 16 }, Uint16Array)],
    ["one bit", encode({ width: 96, height: 96, channels: 1, depth: 1, data: bits })],
    [
      "a palette",
      picture([1], [0], {
        palette: [
          [255, 255, 255],
          [0, 0, 90],
        ],
      }),
    ],
    ["black on nothing", picture([0, 0, 0, 255], [0, 0, 0, 0])],
  ])("in %s gives the distance to what is dark, the right way up", async (_, content) => {
    const found = await shown(content);
    expect(found).toMatchObject(DISC);
    expect(largestError(found.values, [32, 32], toDisc)).toBeLessThan(1 / 96);
  });

  it("can be light inside and placed, and warns if it is stretched", async () => {
    expect(
      await shown(picture([255], [0]), { inside: "light", min: [0, 0], max: [1, 1] }, [64, 32], {
        max: [2, 1],
      }),
    ).toMatchObject(DISC);
    expect((await shown(picture([0], [255]), {}, [64, 32], { max: [2, 1] })).warnings[0]).toMatch(
      /stretched by 2.00/,
    );
  });

  it("is refused if it is blank, cut short or too large", async () => {
    await expect(shown(picture([9], [9]))).rejects.toThrow(/shows no shape/);
    await expect(shown(picture([0], [9]).subarray(0, 100))).rejects.toThrow(/cut short/);
    await expect(shown(picture([0], [9]).with(17, 255))).rejects.toThrow(/at most 16777216/);
  });
});

describe("a NumPy array", () => {
  const levels = centresOf([48, 24]).map(([x, y]) => toDisc(2 * x, y));
  const shown = (content, options = {}, cells = [48, 24]) =>
    started({ npy: { file: "a", ...options } }, cells, { a: content }, { max: [2, 1] });
  const turned = levels.map((_, n) => levels[Math.floor(n / 24) + 48 * (n % 24)]);

  it.each([
    ["levels", npy(Float64Array.from(levels), [24, 48]), {}],
    [
      "big-endian floats",
      npy(new Uint8Array(Buffer.from(Float32Array.from(levels).buffer).swap32()), [24, 48], { descr: ">f4" }),
      {},
    ],
    [
      "booleans",
      npy(
        Uint8Array.from(levels, (v) => v < 0),
        [24, 48],
        { descr: "|b1" },
      ),
      {},
    ],
    ["Fortran's order", npy(Float64Array.from(turned), [24, 48], { fortran: true }), {}],
    ["x first", npy(Float64Array.from(turned), [48, 24]), { axes: "xy" }],
    [
      "a scan",
      npy(
        Int16Array.from(levels, (v) => 3000 - 1000 * v),
        [24, 48],
        { descr: "<i2" },
      ),
      { threshold: 3000 },
    ],
  ])("of %s gives the shape, on its own cells and on others", async (_, content, options) => {
    for (const cells of [
      [48, 24],
      [70, 35],
    ])
      expect(await shown(content, options, cells)).toMatchObject({
        ...DISC,
        volume: expect.closeTo(Math.PI / 16, 1.8),
      });
  });

  it("serves 1D and 3D", async () => {
    const ball = Float64Array.from(
      centresOf([24, 24, 24]),
      ([x, y, z]) => Math.hypot(x - 0.4, y - 0.5, z - 0.6) - 0.3,
    );
    expect(await started({ npy: "a" }, [20, 20, 20], { a: npy(ball, [24, 24, 24]) })).toMatchObject({
      volume: expect.closeTo(0.113, 2),
      centroidZ: expect.closeTo(0.6, 3),
    });
    expect(await started({ npy: "a" }, [40], { a: npy(Float64Array.of(1, 1, 0, 0, 0), [5]) })).toMatchObject({
      volume: expect.closeTo(0.4, 9),
    });
  });

  it("is refused where it could mean two things", async () => {
    await expect(shown(npy(Float64Array.from(turned), [48, 24]))).rejects.toThrow(
      /other way round. Give axes: xy/,
    );
    await expect(
      shown(
        npy(
          Float64Array.from(levels, (v) => v + 5),
          [24, 48],
        ),
      ),
    ).rejects.toThrow(/Give a threshold/);
    await expect(shown(npy(Float64Array.of(1), [24, 48]))).rejects.toThrow(/cut short/);
    await expect(shown(npy(Float64Array.of(1), [2, 2], { descr: "|O" }))).rejects.toThrow(/got the type O/);
    await expect(shown(npy(Float64Array.of(1), [5000, 5000]))).rejects.toThrow(/at most 16777216/);
  });
});
