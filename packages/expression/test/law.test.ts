import { checkFormula, Law } from "@isofront/expression";
import { Grid } from "@isofront/grid";
import { Engine, fixed, output, scalar, stencil } from "@isofront/stencil";
import { expect, it } from "vitest";

const law = new Law("k * u^2 - v + x * t", ["u", "v"], { k: 3 });

it("gives the same value as a function and within a stencil", () => {
  const grid = new Grid({ min: [0], max: [1], cells: [1] }, new Engine({ backend: "wasm" }));
  const target = grid.field("target");
  const apply = stencil("apply", { at: fixed(), u: scalar, target: output }, ({ at, u, target }) =>
    target.set(at([0.5], 4, [u, 1])),
  );
  grid.bind(apply, { at: law.at, u: 2, target }).run();
  expect([law.at([0.5], 4, [2, 1]), grid.read(target)[0]]).toEqual([13, 13]);
  expect([law.axes, law.variesInTime]).toEqual([[0], true]);
});

it("refuses unknown names, hidden variables and missing axes", () => {
  expect(() => new Law("w", ["u"])).toThrow(/Accepted: x, y, z, t, u, pi/);
  expect(() => new Law("u", ["u"], { u: 1 })).toThrow(/hides a built-in name/);
  expect(() => checkFormula({ dimension: 1 }, new Law("u * y", ["u"]), [])).toThrow(/uses y/);
});
