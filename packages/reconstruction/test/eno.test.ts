import { enoInterpolate, enoReconstruction, minmod, monotonisedCentral } from "@isofront/reconstruction";
import { expect, it } from "vitest";

it.each([1, 2, 3, 5])("interpolates a polynomial of degree %i exactly, right up to a jump", (degree) => {
  const smooth = (x) => (0.1 * x - 0.4) ** degree;
  const values = Array.from({ length: 24 }, (_, x) => smooth(x) + (x > 11 ? 50 : 0));
  expect(enoInterpolate(values, 10.3, degree)).toBeCloseTo(smooth(10.3), 12);
  expect(enoInterpolate(values, 12.6, degree)).toBeCloseTo(smooth(12.6) + 50, 11);
});

it("refuses a place too near the end", () => {
  expect(enoInterpolate([0, 1, 4, 9, 16], 3, 2)).toBe(9);
  expect(() => enoInterpolate([0, 1, 4, 9, 16], 3.5, 2)).toThrow("a place from 1 to 3");
});

it("reconstructs from the smooth side of a jump", () => {
  expect(enoReconstruction(3, 1)([1, 2, 3, 40, 40, 40])).toBeCloseTo(3.5, 12);
});

it("limits slopes", () => {
  expect([minmod(1, 2), monotonisedCentral(1, 2), monotonisedCentral(-1, -9)]).toEqual([1, 1.5, -2]);
  expect(monotonisedCentral(1, -2)).toBe(0);
});
