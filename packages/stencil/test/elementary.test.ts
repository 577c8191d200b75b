import { box, BoxList, denseLayout, Engine, fixed, output, scalar, stencil } from "@isofront/stencil";
import { describe, expect, it } from "vitest";
import { BACKENDS, randomNumbers } from "./support.js";

const apply = stencil("apply", { name: fixed(), args: [scalar], result: output }, ({ name, args, result }) =>
  result.set(Math[name](...args)),
);

const next = randomNumbers(7);
const SPECIAL = [0, 1, -1, 0.5, -0.5, 2, -3, 1e-310, 1e-20, 709, -740, 800, -800, Infinity, -Infinity, NaN];
const spread = Array.from({ length: 2000 }, () => (next() < 0.5 ? -1 : 1) * 10 ** (8 * next() - 5));
const UNARY =
  "exp expm1 log log1p log2 log10 sin cos tan atan asin acos sinh cosh tanh cbrt sign ceil trunc round floor sqrt".split(
    " ",
  );

describe.each(BACKENDS)("elementary functions on %s", (backend) => {
  const engine = new Engine({ backend });
  function prepare(name, columns, tolerance) {
    const count = columns[0].length;
    const [result, ...args] = [[], ...columns].map((values) => {
      const block = engine.block(denseLayout(box([count])));
      block.values.set(values);
      return block;
    });
    const call = engine.bind(apply, { name, args, result }, new BoxList(1, [box([count])]));
    return () => {
      call.run();
      const wrong = columns[0].flatMap((_, i) => {
        const given = columns.map((column) => column[i]);
        const [exact, value] = [Math[name](...given), result.values[i]];
        const close =
          Math.abs(value - exact) <= tolerance * Math.abs(exact) + 1e-320 && Number.isFinite(exact);
        return close || value === exact || Object.is(value, exact)
          ? []
          : [`${name}(${given}) = ${value}, not ${exact}`];
      });
      expect(wrong).toEqual([]);
    };
  }

  for (const name of UNARY)
    it(name, prepare(name, [[...SPECIAL, ...spread]], name === "cbrt" ? 1e-13 : 2e-15));
  const others = spread.map((_, i) => (i % 2 ? Math.round(20 * next() - 10) : 20 * next() - 10));
  for (const name of ["atan2", "hypot", "pow"]) {
    it(
      name,
      prepare(
        name,
        [
          [0, 0, 0, 2, ...spread],
          [0, 2, -1, 0, ...others],
        ],
        name === "pow" ? 5e-14 : 2e-15,
      ),
    );
  }
});
