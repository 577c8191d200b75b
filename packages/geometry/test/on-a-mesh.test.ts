import { describe, expect, it } from "vitest";
import { binaryStl, globe, started } from "./support.js";

const circle = (x, y, radius) => ({ circle: { center: [x, y], radius } });
const box = (min, max) => ({ box: { min, max } });

describe("on periodic sides", () => {
  const wrapped = (shape, cells = [64, 64], files = {}) =>
    started(shape, cells, files, { periodic: ["x", "y", "z"].slice(0, cells.length) });
  const forms = {
    circle: (x, y) => circle(x, y, 0.2),
    formula: (x, y) => `(x - ${x})^2 + (y - ${y})^2 - 0.04`,
    box: (x, y) => box([x - 0.2, y - 0.1], [x + 0.2, y + 0.3]),
    polygon: (x, y) => ({
      polygon: [
        [x - 0.2, y - 0.1],
        [x + 0.3, y],
        [x, y + 0.3],
      ],
    }),
    "ring with its hole off the seam": (x, y) => ({
      difference: [circle(x, y, 0.3), circle(x + 0.16, y + 0.16, 0.06)],
    }),
  };

  it.each(Object.keys(forms))("a %s is the same in the corner as in the middle", async (name) => {
    const [middle, corner] = [await wrapped(forms[name](0.45, 0.53)), await wrapped(forms[name](0.95, 0.03))];
    expect(corner.pieces).toBe(1);
    expect(corner.volume).toBeCloseTo(middle.volume, 4);
    expect(corner.centroidX).toBeCloseTo(middle.centroidX + 0.5, 3);
    expect(corner.centroidY).toBeCloseTo(middle.centroidY - 0.5, 3);
    expect(corner.maxX).toBeCloseTo(middle.maxX + 0.5, 2);
  });

  it("so are an interval and a solid", async () => {
    expect(await wrapped({ circle: { center: [0.05], radius: 0.2 } }, [50])).toMatchObject({
      volume: expect.closeTo(0.4, 9),
      centroidX: expect.closeTo(0.05, 9),
      pieces: 1,
    });
    const ball = await wrapped({ stl: "a" }, [20, 20, 20], {
      a: binaryStl(globe([0.95, 0.5, 0.1], 0.3, 30)),
    });
    expect(ball).toMatchObject({
      volume: expect.closeTo(0.113, 2),
      centroidX: expect.closeTo(0.95, 2),
      centroidZ: expect.closeTo(0.1, 2),
      pieces: 1,
    });
  });

  it.each([
    ["a formula", "abs(y - 0.3) - 0.1"],
    ["a box", box([0, 0.2], [1, 0.4])],
    ["a box that is drawn large", box([-5, 0.2], [1.5, 0.4])],
    [
      "a polygon",
      {
        polygon: [
          [0, 0.2],
          [1, 0.2],
          [1, 0.4],
          [0, 0.4],
        ],
      },
    ],
  ])("a layer from %s has no ends", async (_, shape) => {
    expect(await wrapped(shape)).toMatchObject({
      volume: expect.closeTo(0.2, 6),
      surface: expect.closeTo(2, 6),
      centroidX: expect.closeTo(0.5, 6),
    });
  });
});

describe("features under three cells", () => {
  const body = circle(0.3, 0.5, 0.2);
  const warningsOf = async (shape) => (await started(shape, [64, 64])).warnings;

  it.each([
    ["a fin", { union: [body, "max(abs(y - 0.5) - 0.015, abs(x - 0.6) - 0.3)"] }, "a part"],
    ["a film between the centres", "min(hypot(x - 0.3, y - 0.5) - 0.2, abs(x - 0.75) - 0.002)", "a part"],
    ["a small drop", "min(hypot(x - 0.3, y - 0.5) - 0.2, hypot(x - 0.8, y - 0.5) - 0.015)", "a part"],
    ["a drop between the centres", { union: [body, circle(0.75, 0.5, 0.003)] }, "a part"],
    ["a slit", { difference: [body, box([0.29, 0.1], [0.31, 0.6])] }, "a gap"],
  ])("are named in %s", async (_, shape, what) => {
    expect(await warningsOf(shape)).toEqual([
      expect.stringMatching(`^interface.shape: ${what} .* under three cells across, at \\(0`),
    ]);
  });

  it.each([
    [
      "a triangle",
      {
        polygon: [
          [0.1, 0.1],
          [0.9, 0.2],
          [0.2, 0.5],
        ],
      },
    ],
    ["a slot of four cells", { difference: [body, box([0.27, 0.1], [0.335, 0.6])] }],
    ["circles that touch", { union: [body, circle(0.7, 0.5, 0.2)] }],
    ["a small circle within a large one", { union: [body, circle(0.3, 0.5, 0.003)] }],
  ])("are not found in %s", async (_, shape) => {
    expect(await warningsOf(shape)).toEqual([]);
  });
});
