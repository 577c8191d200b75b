import { compileAtPoints, compileExpression, Expression, readNumber } from "@isofront/expression";
import { InputError } from "@isofront/kernel";
import { box, BoxList, denseLayout, Engine, placeOf } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

it.each([
  ["-x^2", -9],
  ["x^2+1", 10],
  ["x – 1 − y", 0],
  ["2^x^2", 512],
  ["2^-1", 0.5],
  ["-x**2", -9],
  ["1 - x - y", -4],
  ["12 / x / y", 2],
  ["2*R + 1e-3", 0.501],
  ["x > y ? t : z", 5],
  ["x < y ? 1 : y < z ? 2 : 3", 3],
  ["(x >= 3) + (y != 2) + !0", 2],
  ["x > 1 && y > 5 || z == 1", 1],
  ["max(x, y, 4) + hypot(3, 4)", 9],
  ["mod(-x, y) + clamp(t, 0, 1)", 2],
  ["cos(pi) + ln(1) + .5", -0.5],
])("%s is %f", (text, value) => {
  expect(Expression.parse(text, { R: 0.25 }).at([3, 2, 1], 5)).toBeCloseTo(value, 14);
});

it.each([
  ["2x", /unexpected "x" at character 2.*Write \* for a product/],
  ["0,5", /Decimals take a point/],
  ["(x", /expected "\)"/],
  ["", /a value is missing/],
  ["sine(x)", /Did you mean "sin"/],
  ["Rad", /unknown name "Rad".*Accepted: x, y, z, t, pi, R/],
  ["atan2(x)", /takes 2/],
  ["0 < x < 1", /do not chain/],
  ["constructor", /unknown name/],
  ["toString(1)", /unknown function/],
  ["x.y", /unexpected "."/],
  ["random()", /unknown function/],
  ["(".repeat(5000), /levels of nesting/],
])("refuses mistake %#", (text, message) => {
  expect(() => Expression.parse(text, { R: 1 })).toThrow(message);
});

it("reads only constant, finite numbers", () => {
  expect(readNumber("2*R", { R: 4 })).toBe(8);
  expect(() => readNumber("2*x")).toThrow(/must not depend/);
  expect(() => readNumber("1/0")).toThrow(/Infinity/);
  expect(() => readNumber("t", { t: 1 })).toThrow(/hides a built-in name/);
});

it("answers any text with a value or an InputError", () => {
  const pieces = fc.constantFrom(..."x t 1 . e pi sin max ( ) , + - * ^ ? : < = & ! ' \\ é".split(" "), " ");
  const property = fc.property(fc.array(pieces, { maxLength: 9 }), (parts) => {
    try {
      return typeof Expression.parse(parts.join("")).at([1], 2) === "number";
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});

it("gives the same values compiled as evaluated", () => {
  const { text } = fc.letrec((tie) => ({
    text: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("x", "y", "z", "t", "0.7", "2"),
      fc
        .tuple(
          fc.constantFrom(
            "(A + B)",
            "(A * B)",
            "(A - B)^2",
            "sin(A - B)",
            "min(A, B)",
            "(x + 0.01 < y ? A : B)",
            "A / (2 + cos(B))",
            "atan2(A, 1 + abs(B))",
          ),
          tie("text"),
          tie("text"),
        )
        .map(([form, a, b]) => form.replace("A", a).replace("B", b)),
    ),
  }));
  const engine = new Engine({ backend: "wasm" });
  const cells = box([5, 4, 3]);
  const [target, boxes] = [engine.block(denseLayout(cells)), new BoxList(3, [cells])];
  const coordinate = (axis, index) => 0.3 * index - 0.1 * axis;
  const property = fc.property(text, (formula) => {
    const expression = Expression.parse(formula);
    const fill = compileExpression(expression, { engine, target, boxes, coordinate });
    for (const time of [0, 1.5]) {
      fill(time);
      for (const index of [
        [0, 0, 0],
        [4, 1, 2],
        [3, 3, 1],
      ]) {
        const exact = expression.at(
          index.map((i, axis) => coordinate(axis, i)),
          time,
        );
        expect(Math.abs(target.values[placeOf(target, ...index)] - exact)).toBeLessThan(
          1e-11 * (1 + Math.abs(exact)),
        );
      }
    }
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
});

it("gives the same values at scattered points when compiled, over several batches", () => {
  const expression = Expression.parse("x > y ? sin(x * t) : z^2 - y");
  const points = Float64Array.from({ length: 3 * 1300 }, (_, i) => Math.sin(i * i));
  const values = new Float64Array(1300);
  const engine = new Engine({ backend: "wasm" });
  compileAtPoints(expression, engine)(points, 0.7, values);
  values.forEach((value, n) =>
    expect(value).toBeCloseTo(expression.at([...points.subarray(3 * n, 3 * n + 3)], 0.7), 13),
  );
});

it("takes a chain of any length, with its signs", () => {
  expect(Expression.parse("x - y + ".repeat(2000) + "1").at([3, 1])).toBe(4001);
  expect(Expression.parse("x / y * ".repeat(200) + "3").at([4, 2])).toBe(3 * 2 ** 200);
});
