import { grid, Grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { poisson, solveInterfaceProblem } from "@isofront/poisson";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { Engine } from "@isofront/stencil";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const { sin, cos, exp, hypot, log2, PI } = Math;
const engine = new Engine({ backend: "wasm" });
const box = (cells, more = {}) => ({ min: cells.map(() => -1), max: cells.map(() => 1), cells, ...more });
const onSides = (mesh, value) => Object.fromEntries(mesh.boundaries.map((name) => [name, { value }]));

function greatestError(field, exact) {
  const { mesh, staggered } = field;
  const counts = mesh.cells.map((n, a) => n + +staggered[a]);
  return mesh.read(field).reduce((most, u, n) => {
    const point = counts.map((count, a) => {
      const index = n % count;
      n = Math.floor(n / count);
      return mesh.coordinate(a, index, staggered[a]);
    });
    return Math.max(most, Math.abs(u - exact(point[0], point[1] ?? 0, point[2] ?? 0)));
  }, 0);
}

/** Solves with the exact values on every side, unless the problem has boundaries of its own. */
function errorOf(geometry, problem, exact) {
  const mesh = new Grid(geometry, engine);
  return greatestError(solveInterfaceProblem(mesh, { boundaries: onSides(mesh, exact), ...problem }), exact);
}

describe("the ghost fluid method for jumps", () => {
  it.each([0.13, 0.1, 0.2])(
    "is exact for straight lines with a front at %s, a given flux and a contrast of 1000",
    (at) => {
      const exact = (x) => (x < at ? 2 * (x - at) : 3 - 0.5 * (x - at));
      const problem = {
        shape: (x) => x - at,
        outside: { coefficient: 1000 },
        jump: 3,
        fluxJump: -502,
        boundaries: { xmin: { flux: -2 }, xmax: { value: exact(1) } },
      };
      expect(errorOf(box([10]), problem, exact)).toBeLessThan(1e-5);
    },
  );

  it.each([
    ["2D", (n) => box([n, n]), 2, 32],
    ["3D", (n) => box([n, n, n]), 3, 12],
    ["axisymmetric", (n) => box([n, 2 * n], { min: [0, -1], axisymmetric: true }), 3, 16],
  ])("converges for a ball with jumps in everything, %s", (_, geometry, d, n) => {
    const r2 = (x, y, z) => x * x + y * y + z * z;
    const exact = (x, y, z) => (r2(x, y, z) < 0.3 ? r2(x, y, z) : exp(y));
    const problem = {
      shape: (x, y, z) => r2(x, y, z) - 0.3,
      inside: { coefficient: 2, source: -4 * d },
      outside: { coefficient: (x, y) => 2 + y, source: (x, y) => -(3 + y) * exp(y) },
      jump: (x, y, z) => exp(y) - r2(x, y, z),
      fluxJump: [(x) => -4 * x, (x, y) => (2 + y) * exp(y) - 4 * y, (x, y, z) => -4 * z].slice(
        0,
        geometry(n).cells.length,
      ),
    };
    const [coarse, fine] = [n, 4 * n].map((cells) => errorOf(geometry(cells), problem, exact));
    expect(fine).toBeLessThan(0.02);
    expect(log2(coarse / fine) / 2).toBeGreaterThan(0.7);
  });

  it("gives a jump across a periodic side, where no value is fixed", () => {
    const mesh = new Grid(box([20, 24], { periodic: [true, true] }), engine);
    const u = solveInterfaceProblem(mesh, { shape: (x, y) => sin(PI * x) + 0.3 * cos(PI * y), jump: 2 });
    expect(mesh.sample(u, [0.5, 0]) - mesh.sample(u, [-0.5, 0])).toBeCloseTo(2, 8);
  });
});

describe("a value on the front", () => {
  it.each([
    [[24, 40], "inside"],
    [[24, 24], "outside"],
    [[12, 12, 12], "both"],
  ])("is of second order on %j, solved for %s", (cells, solved) => {
    const u = (x, y, z) => exp(x) * cos(2 * y) + z;
    const side = { source: (x, y) => 3 * exp(x) * cos(2 * y) };
    const sides = solved === "both" ? { inside: side, outside: side } : { [solved]: side };
    const problem = { shape: (x, y, z) => hypot(x - 0.1, 1.3 * y, z) - 0.7, frontValue: u, ...sides };
    const [coarse, fine] = [1, 4].map((times) => errorOf(box(cells.map((n) => times * n)), problem, u));
    expect(log2(coarse / fine) / 2).toBeGreaterThan(1.75);
  });

  it("holds where the front passes through centres", () => {
    const problem = { shape: (x) => x - 0.25, frontValue: 1 };
    expect(errorOf(box([4, 4]), problem, (x) => 1 + Math.abs(x - 0.25))).toBeLessThan(1e-5);
  });
});

describe("the correction function method", () => {
  const withJump = (shape) => [
    {
      method: "correction-function",
      shape,
      inside: { coefficient: 3, source: (x, y) => 15 * sin(x + 2 * y) },
      outside: { coefficient: 3 },
      jump: (x, y) => exp(x) * cos(y) - sin(x + 2 * y),
      fluxJump: [
        (x, y) => 3 * (exp(x) * cos(y) - cos(x + 2 * y)),
        (x, y) => -3 * (exp(x) * sin(y) + 2 * cos(x + 2 * y)),
      ],
    },
    (x, y) => (shape(x, y) < 0 ? sin(x + 2 * y) : exp(x) * cos(y)),
  ];

  it("keeps within an envelope of fourth order for random ellipses, some cut by the sides", () => {
    let seed = 7;
    const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
    for (let trial = 0; trial < 20; trial++) {
      const [cx, cy, a, b] = [random() - 0.5, random() - 0.5, 0.3 + 0.6 * random(), 0.3 + 0.6 * random()];
      const cells = [0, 1].map(() => 20 + Math.floor(30 * random()));
      const error = errorOf(box(cells), ...withJump((x, y) => hypot((x - cx) / a, (y - cy) / b) - 1));
      expect(error).toBeLessThan(2 * (2 / Math.min(...cells)) ** 4);
    }
  });

  it.each([
    ["along a grid line", (x) => x - 0.25],
    ["through nodes on a diagonal", (x, y) => x + y],
    ["that touches nodes", (x, y) => hypot(x, y) - 0.5],
    ["that just holds nodes", (x, y) => hypot(x, y) - 0.5 - 1e-13],
    ["that is nowhere", () => 1],
  ])("takes a front %s", (_, shape) => {
    expect(errorOf(box([32, 32]), ...withJump(shape))).toBeLessThan(4 / 16 ** 4);
  });

  it("takes its front from the interface of a case", async () => {
    const [{ shape, ...problem }, exact] = withJump((x, y) => hypot(x, y) - 0.53);
    const value = { value: exact };
    const simulation = await createSimulation({
      mesh: grid(box([32, 32])),
      interface: levelSet({ shape }),
      physics: [poisson({ ...problem, boundaries: { xmin: value, xmax: value, ymin: value, ymax: value } })],
      time: { end: 0 },
    });
    expect(greatestError(simulation.field("potential"), exact)).toBeLessThan(2 / 16 ** 4);
    await simulation.dispose();
  });
});

const zero = { value: 0 };
const grounded = { xmin: zero, xmax: zero, ymin: zero, ymax: zero };
const fourthOrder = { method: "correction-function", boundaries: grounded };

it.each([
  [{ frontValue: 0, jump: 1 }, /not both/],
  [{ inside: { coefficient: "x" } }, /inside.coefficient: expected a value above 0/],
  [{ inside: { weight: 2 } }, /needs the method correction-function/],
  [{ fluxJump: [1] }, /expected 2 entries/],
  [{ shape: undefined }, /expected a shape/],
  [{ jump: "sqrt(x)", boundaries: grounded }, /not finite/],
  [{ ...fourthOrder, jump: "sqrt(x)" }, /not finite/],
  [{ ...fourthOrder, boundaries: {} }, /a value on every side/],
  [{ ...fourthOrder, inside: { coefficient: 2 } }, /same coefficient/],
])("refuses %j", async (options, message) => {
  const physics = [poisson({ shape: "hypot(x, y) - 0.5", ...options })];
  await expect(createSimulation({ mesh: grid(box([12, 12])), physics, time: { end: 0 } })).rejects.toThrow(
    message,
  );
});

describe.each([{ jump: "1 + t" }, { frontValue: "x + t" }, { ...fourthOrder, fluxJump: 1 }])(
  "conformance with %j",
  (options) => {
    const subject = {
      mesh: grid(box([16, 16])),
      interface: levelSet({ shape: "hypot(x, y) - 0.5" }),
      physics: [prescribedMotion({ velocity: [0.2, 0.1] }), poisson({ boundaries: grounded, ...options })],
      time: { end: 1, maxStep: 0.1 },
    };
    for (const { name, run } of physicsConformance({ case: subject, steps: 4 })) it(name, run);
  },
);

describe("a shape that is no distance", () => {
  it.each([1e-9, 1e-6, 1e6])("gives the same solutions in a box of size %s", (size) => {
    const centres = (L) => {
      const mesh = new Grid({ min: [-L, -L], max: [L, L], cells: [32, 32] }, engine);
      const shape = (x, y) => x * x + y * y - 0.3 * L * L;
      return [
        { inside: { source: 4 / L ** 2 }, frontValue: 0 },
        { fluxJump: 1 / L, boundaries: { xmin: { value: 0 } } },
      ].map((problem) => mesh.sample(solveInterfaceProblem(mesh, { shape, ...problem }), [0, 0]));
    };
    const [usual, scaled] = [centres(1), centres(size)];
    expect(usual[0]).toBeCloseTo(0.3 - 2 / 32 ** 2, 8);
    usual.forEach((value, n) => expect(scaled[n]).toBeCloseTo(value, 8));
  });
});
