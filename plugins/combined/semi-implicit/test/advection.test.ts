import { grid } from "@isofront/grid";
import { component, createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { FACE_RECONSTRUCTION, meanFaces, semiImplicitAdvection } from "@isofront/semi-implicit";
import { convergenceOrder, physicsConformance } from "@isofront/testkit";
import { voronoi } from "@isofront/unstructured";
import { describe, expect, it } from "vitest";
import { z } from "zod";

const environment = { backend: "wasm" };
const cube = (n, dimension) => ({
  min: Array(dimension).fill(0),
  max: Array(dimension).fill(1),
  cells: Array(dimension).fill(n),
});
const carrying = (mesh, velocity, options, time) => ({
  mesh,
  physics: [prescribedMotion({ velocity }), semiImplicitAdvection(options)],
  time,
});

async function run(description) {
  const simulation = await createSimulation(description, environment);
  const { mesh } = simulation;
  const before = simulation.diagnostics();
  await simulation.run();
  const result = {
    mesh,
    before,
    after: simulation.diagnostics(),
    values: mesh.read(simulation.field("tracer")),
  };
  await simulation.dispose();
  return result;
}

describe.each([
  ["a line", grid({ ...cube(20, 1), periodic: ["x"] }), ["1 + t"]],
  ["a grid", grid(cube(12, 2)), ["y - t", "x"]],
  ["Voronoi cells", voronoi(cube(6, 2)), ["y - t", "x"]],
])("on %s", (_, mesh, velocity) => {
  const subject = {
    case: carrying(mesh, velocity, { initial: "sin(6*x)" }, { end: 1 }),
    environment,
    steps: 6,
  };
  for (const { name, run } of physicsConformance(subject)) it(name, run);
});

it.each([2, 3])(
  "carries a plane exactly through Voronoi cells in %iD, which the mean does not",
  async (dimension) => {
    const plane = (x, y, z, t) => x - 2 * y + z - (dimension === 2 ? 2 : 2.3) * t;
    const errorWith = async (reconstruction) => {
      const options = { initial: plane, inflow: plane, reconstruction, tolerance: 1e-13 };
      const { mesh, values } = await run(
        carrying(voronoi(cube(4, dimension)), [1, -0.5, 0.3].slice(0, dimension), options, {
          end: 1e-6,
          step: 1e-6,
        }),
      );
      return (
        Math.max(
          ...values.map((u, cell) =>
            Math.abs(u - plane(...[...mesh.placeOf("cells", cell), 0].slice(0, 3), 1e-6)),
          ),
        ) / 1e-6
      );
    };
    expect(await errorWith(undefined)).toBeLessThan(1e-4);
    expect(await errorWith(meanFaces())).toBeGreaterThan(1e-2);
  },
);

it.each([1, 2, 3])(
  "keeps the total in a periodic box in %iD, at a Courant number of 15",
  async (dimension) => {
    const mesh = grid({ ...cube(9, dimension), periodic: ["x", "y", "z"].slice(0, dimension) });
    const options = { initial: "x < 0.4", tolerance: 1e-14 };
    const { before, after } = await run(
      carrying(mesh, [-1, "sin(2*pi*x)", 0.5].slice(0, dimension), options, { end: 5, cfl: 15 }),
    );
    expect(after["tracer.total"]).toBeCloseTo(before["tracer.total"], 11);
    expect(after["tracer.max"]).toBeLessThan(2);
  },
);

it.each([
  ["a grid", {}],
  ["an axisymmetric grid", { axisymmetric: true }],
])("is of second order on %s, in an unsteady flow that leaves freely", async (_, metric) => {
  const exact = (x, y, z, t) => Math.cos(3 * x * Math.exp(-t * t)) * Math.sin(2 * (y - t));
  const errors = [];
  for (const n of [16, 32]) {
    const mesh = grid({ ...cube(n, 2), ...metric });
    const { values } = await run(
      carrying(mesh, ["2*t*x", 1], { initial: exact, inflow: exact }, { end: 0.5, step: 2 / n }),
    );
    errors.push(
      Math.hypot(
        ...values.map((u, c) => u - exact(((c % n) + 0.5) / n, (Math.floor(c / n) + 0.5) / n, 0, 0.5)),
      ) / n,
    );
  }
  expect(convergenceOrder([16, 32], errors)).toBeGreaterThan(1.8);
});

it("takes a reconstruction of the user's own", async () => {
  const upwind = component({
    kind: FACE_RECONSTRUCTION,
    type: "from-the-left",
    description: "Takes the value below each face.",
    options: z.strictObject({}),
    create: () => ({
      prepare:
        ({ sides }) =>
        (values, atCells, atFaces) => {
          atCells.set(values.subarray(0, atCells.length));
          atFaces.forEach((_, face) => (atFaces[face] = values[sides[2 * face]]));
        },
    }),
  });
  const options = { initial: "x < 0.1", reconstruction: upwind() };
  const { values } = await run(
    carrying(grid({ ...cube(10, 1), periodic: ["x"] }), [1], options, { end: 0.1, step: 0.1 }),
  );
  // Backward Euler with upwind differences: 2u − (u to the left) = the old u.
  expect(values[1] / values[0]).toBeCloseTo(0.5, 8);
});

it("refuses a field that nothing carries, and names where one is not finite", async () => {
  const mesh = grid(cube(4, 1));
  await expect(
    run({ mesh, physics: [semiImplicitAdvection({ initial: 0 })], time: { end: 1 } }),
  ).rejects.toThrow(/nothing carries it/);
  await expect(run(carrying(mesh, [1], { initial: 0, inflow: "sqrt(0.5 - t)" }, { end: 1 }))).rejects.toThrow(
    /tracer: the value is not finite at/,
  );
});
