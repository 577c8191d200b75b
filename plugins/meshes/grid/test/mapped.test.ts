import { Expression } from "@isofront/expression";
import { grid, GridMotion } from "@isofront/grid";
import { component, createSimulation, MESH, SERVICE } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { afterEach, expect, it } from "vitest";
import { z } from "zod";

const TURN = 2 * Math.PI;
const DISC = { min: [0, 0], max: [1, TURN], cells: [24, 48], polar: true };
const STRETCHED = { min: [0, 0], max: [1, 2], cells: [24, 40], stretch: { x: "1 + 3*x", y: "exp(y)" } };

const made = [];
afterEach(() => Promise.all(made.splice(0).map((simulation) => simulation.dispose())));

async function meshOf(options, rest = {}) {
  made.push(await createSimulation({ mesh: grid(options), time: { end: 0 }, ...rest }));
  return made.at(-1).mesh;
}

function fieldOf(mesh, formula) {
  const field = mesh.field("f");
  mesh.assignment(field, Expression.parse(formula))(0);
  mesh.fillGhosts(field);
  return field;
}

it.each([
  ["a disc", DISC, "x^2", Math.PI / 4, [0.003, -0.01]],
  ["a stretched box", STRETCHED, "x^2 * y", 2 / 3, [0.4, 1.1]],
  [
    "a stretched solid of revolution",
    { ...STRETCHED, axisymmetric: true },
    "y^2",
    (8 * Math.PI) / 3,
    [0.4, 1],
  ],
  [
    "a sector",
    { ...DISC, min: [0.5, 2], max: [1, 4] },
    "x",
    (7 / 24) * (Math.sin(4) - Math.sin(2)),
    [-0.7, -0.2],
  ],
  [
    "a stretched cylinder",
    {
      min: [0, -Math.PI, 0],
      max: [1, Math.PI, 2],
      cells: [12, 24, 8],
      polar: true,
      stretch: { x: "2 - x", z: "1 + z" },
    },
    "x^2 * z",
    Math.PI / 2,
    [-0.5, 0.01, 1],
  ],
])("integrates and samples to second order on %s", async (_, options, formula, exact, point) => {
  for (const times of [1, 4]) {
    const mesh = await meshOf({ ...options, cells: options.cells.map((n) => times * n) });
    const field = fieldOf(mesh, formula);
    expect(Math.abs(mesh.integrate(field) / exact - 1)).toBeLessThan(5e-3 / times ** 2);
    expect(Math.abs(mesh.sample(field, point) - Expression.parse(formula).at(point, 0))).toBeLessThan(
      1e-2 / times ** 2,
    );
    expect([mesh.contains(point), mesh.contains(point.with(0, 1.01))]).toEqual([true, false]);
  }
});

it("makes the widths go as their formula", async () => {
  const mesh = await meshOf(STRETCHED);
  for (const i of [0, 7, 24]) expect(mesh.coordinate(0, i, true)).toBeCloseTo((4 ** (i / 24) - 1) / 3, 6);
});

it("continues a field across the pole, and names the sides by radius and angle", async () => {
  const mesh = await meshOf(DISC);
  expect(mesh.sample(fieldOf(mesh, "1 + x + 2*y"), [0, 0])).toBeCloseTo(1, 12);
  expect(mesh.boundaries).toEqual(["rmax"]);
  const sector = await meshOf({ ...DISC, min: [0.5, 0], max: [1, 2] });
  expect(sector.boundaries).toEqual(["rmin", "rmax", "thetamin", "thetamax"]);
  expect(sector.bounds).toEqual({ min: [Math.cos(2), 0], max: [1, 1] });
});

it.each(["cells", "faces"])(
  "turns a Cartesian velocity to the axes of a polar grid, at %s",
  async (location) => {
    const mesh = await meshOf(DISC);
    const velocity = ["x - 2*y", "y + 2*x"].map((part) => Expression.parse(part));
    const motion = new GridMotion(mesh, [{ velocity }], location);
    motion.update(0);
    expect(motion.velocity.map((part) => mesh.sample(part, [0.3, -0.4]).toFixed(10))).toEqual([
      "0.5000000000",
      "1.0000000000",
    ]);
  },
);

const readsSpacing = component({
  kind: SERVICE,
  type: "careless",
  description: "Takes any mesh, and reads its spacing.",
  options: z.strictObject({}),
  needs: { mesh: MESH },
  create: (_, { mesh }) => ({ h: mesh.spacing }),
});

it.each([
  [{ interface: levelSet({ shape: "x - 0.5" }) }, /interface: level-set .* equal cells only/],
  [{ physics: [navierStokes({ outside: { density: 1 } })] }, /physics\[0\].* equal cells only/],
  [{ services: [readsSpacing()] }, /services\[0\].* equal cells only/],
])("refuses a component that takes the cells to be equal", async (rest, message) => {
  for (const options of [DISC, STRETCHED]) await expect(meshOf(options, rest)).rejects.toThrow(message);
});

it.each([
  [{ ...DISC, max: [1, 360] }, /mesh.max.*2\*pi/],
  [{ ...DISC, max: [1, 3] }, /mesh.max.*full turn/],
  [{ ...DISC, cells: [8, 9] }, /mesh.cells.*even/],
  [{ ...DISC, stretch: { y: "1 + y" } }, /mesh.stretch.*angle/],
  [{ ...STRETCHED, stretch: { x: "x - 0.5" } }, /mesh.stretch.x.*above 0/],
  [{ ...STRETCHED, stretch: { x: "1 + y" } }, /mesh.stretch.x.*of x alone/],
  [{ ...STRETCHED, stretch: { z: "1 + z" } }, /mesh.stretch.*no axis z/],
])("refuses a grid that makes no sense", (options, message) =>
  expect(meshOf(options)).rejects.toThrow(message),
);
