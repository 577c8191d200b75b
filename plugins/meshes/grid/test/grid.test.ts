import { Expression } from "@isofront/expression";
import { boundaryValue, extrapolate, Grid, grid, GridMotion, mirror } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { Engine, placeOf } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

const engine = new Engine({ backend: "wasm" });
const unit = (cells, rest = {}) =>
  new Grid({ min: cells.map(() => 0), max: cells.map((_, a) => 1 + a), cells, ...rest }, engine);
const filled = (mesh, formula, options = {}) => {
  const field = mesh.field("f", options);
  for (const part of field.components) mesh.assignment(part, Expression.parse(formula))(0);
  mesh.fillGhosts(field);
  return field;
};
const cellCounts = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 3 });
const locations = fc.constantFrom("cells", "faces", "nodes");

/** Compares every value of a field, ghosts and corners included, with a formula. */
function expectEverywhere(field, formula) {
  const [{ mesh, ghosts }, exact] = [field, Expression.parse(formula)];
  for (const part of field.components) {
    const visit = (index) => {
      const axis = index.length;
      if (axis < mesh.dimension)
        for (let i = -ghosts; i < part.box.to[axis] + ghosts; i++) visit([...index, i]);
      else if (
        !(
          Math.abs(
            part.values[placeOf(part, ...index)] -
              exact.at(index.map((i, a) => mesh.coordinate(a, i, part.staggered[a]))),
          ) < 1e-10
        )
      ) {
        expect.fail(`${part.name} differs at ${index}`);
      }
    };
    visit([]);
  }
}

it.each([
  [
    "periodic",
    "sin(2*pi*x + 1) + cos(pi*y + 2) * sin(2*pi*z/3 + 1)",
    { periodic: [true, true, true] },
    mirror,
  ],
  ["mirrored", "cos(pi*x) + cos(pi*y/2) * cos(pi*z/3)", {}, mirror],
])("fills %s ghosts for any size and location", (_, formula, geometry, rule) => {
  const property = fc.property(cellCounts, locations, (cells, location) => {
    const text = formula
      .replace(cells.length < 3 ? /z/g : /^$/, "0")
      .replace(cells.length < 2 ? /y/g : /^$/, "0");
    expectEverywhere(filled(unit(cells, geometry), text, { location, boundary: () => rule }), text);
  });
  fc.assert(property, { seed: 8, numRuns: 40 });
});

it.each(["cells", "faces", "nodes"])(
  "continues a field at %s linearly, or about a boundary value",
  (location) => {
    expectEverywhere(
      filled(unit([4, 5]), "1 + 2*x - y", { location, ghosts: 5, boundary: () => extrapolate }),
      "1 + 2*x - y",
    );
    const odd = "3 + sin(pi*x) * sin(pi*y/2)";
    expectEverywhere(filled(unit([4, 5]), odd, { location, boundary: () => boundaryValue(3) }), odd);
  },
);

it("reads, writes, samples and integrates", () => {
  const mesh = unit([5, 3, 4]);
  const faces = filled(mesh, "x + 2*y + 3*z", { location: "faces", boundary: () => extrapolate });
  const copy = mesh.field("copy", { location: "faces", boundary: () => extrapolate });
  mesh.write(copy, mesh.read(faces));
  expect(mesh.sample(copy.components[1], [0.01, 1.3, 3])).toBeCloseTo(11.61, 12);
  expect(mesh.readAtCells(copy.components[2])[1]).toBeCloseTo(0.3 + 2 / 3 + 9 / 8, 12);
  expect(() => mesh.write(copy, [1])).toThrow(/expected 227 values/);
  expect(mesh.integrate(filled(mesh, "x + y"))).toBeCloseTo(9, 12);
  const cylinder = unit([8, 4], { axisymmetric: true });
  expect(cylinder.integrate(filled(cylinder, "y"))).toBeCloseTo(2 * Math.PI, 12);
  expect(cylinder.boundaries).toEqual(["xmax", "ymin", "ymax"]);
});

it("finds where a field is not finite", () => {
  const mesh = unit([4, 4]);
  expect(mesh.findNonFinite(filled(mesh, "x * y"))).toBeUndefined();
  expect(mesh.findNonFinite(filled(mesh, "sqrt(2.5 - x - y)"))).toEqual([0.875, 1.75]);
});

it("adds motions of every form", () => {
  const mesh = unit([8, 8]);
  const motions = [
    { velocity: [1, Expression.parse("t*x")], normalSpeed: filled(mesh, "y") },
    {
      velocity: filled(mesh, "x + y", { location: "faces", boundary: () => extrapolate }),
      normalSpeed: { variesInTime: true, at: (_, t) => t },
    },
  ];
  for (const at of ["cells", "faces"]) {
    const motion = new GridMotion(mesh, motions, at);
    motion.update(2);
    const values = [...motion.velocity, motion.normalSpeed].map((field) => mesh.sample(field, [0.5, 0.75]));
    expect(values).toEqual([2.25, 2.25, 2.75].map((v) => expect.closeTo(v, 12)));
    expect(motion.curvature).toBeUndefined();
  }
});

it("keeps a solenoidal face velocity solenoidal at cells, to fourth order", () => {
  const divergence = (n) => {
    const mesh = unit([n, n], { periodic: [true, true] });
    const psi = mesh.read(filled(mesh, "sin(2*pi*x) * sin(3*pi*y)", { location: "nodes" }));
    const [hx, hy] = mesh.spacing;
    const u = Array.from({ length: n * (n + 1) }, (_, m) => (psi[m + n + 1] - psi[m]) / hy);
    const v = [...psi].flatMap((value, m) => (m % (n + 1) === n ? [] : [(value - psi[m + 1]) / hx]));
    const velocity = mesh.field("velocity", { location: "faces" });
    mesh.write(velocity, [...u, ...v]);
    const motion = new GridMotion(mesh, [{ velocity }]);
    motion.update(0);
    const slope = (a) => {
      const at = (k) =>
        motion.velocity[a].values[placeOf(motion.velocity[a], n / 4 + (a ? 0 : k), n / 4 + (a ? k : 0))];
      return (8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * mesh.spacing[a]);
    };
    return Math.abs(slope(0) + slope(1));
  };
  expect(Math.log2(divergence(32) / divergence(64))).toBeGreaterThan(3.8);
});

it.each([
  [{ cells: [4] }, "mesh.cells: expected 2 entries"],
  [{ max: [1, 0] }, "mesh.max: expected each entry to be greater"],
  [{ periodic: ["z"] }, "has no axis z"],
  [{ axisymmetric: true, min: [-1, 0] }, "x is the radius"],
  [{ cells: [4, 2.5] }, "mesh.cells[1]: expected a whole number"],
])("refuses %j", async (change, message) => {
  await expect(
    createSimulation({
      mesh: grid({ min: [0, 0], max: [1, 1], cells: [4, 4], ...change }),
      time: { end: 0 },
    }),
  ).rejects.toThrow(message);
});
