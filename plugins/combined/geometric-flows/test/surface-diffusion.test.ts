import {
  formulaEnergy,
  quadraticEnergy,
  surfaceDiffusionGraph,
  surfaceDiffusionLevelSet,
} from "@isofront/geometric-flows";
import { grid } from "@isofront/grid";
import { rk4 } from "@isofront/integrators";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { describe, expect, it } from "vitest";
import { conforms, cube, run } from "./support.js";

const sheared = quadraticEnergy({
  matrix: [
    [5, 3],
    [3, 5],
  ],
});
const square = { box: { min: [-0.4, -0.4], max: [0.4, 0.4] } };

describe("a graph", () =>
  conforms({
    mesh: cube(8),
    physics: [surfaceDiffusionGraph({ height: "x * y", boundaries: { xmin: { value: "t - y" } } })],
    time: { end: 1 },
  }));
describe("a level set", () =>
  conforms({ mesh: cube(12), interface: surfaceDiffusionLevelSet({ shape: square }), time: { end: 1 } }));

it("keeps the area with fluxes at corners, and reports the drift of those at faces [long]", async () => {
  const [corners, faces] = await Promise.all(
    ["corners", "faces"].map((fluxes) =>
      run({
        mesh: cube(20),
        interface: surfaceDiffusionLevelSet({ shape: square, surfaceEnergy: sheared, fluxes }),
        time: { end: 0.02 },
      }),
    ),
  );
  expect(Math.abs(corners.volumeDrift)).toBeLessThan(0.02);
  expect(faces.volumeDrift).toBeGreaterThan(0.1);
  expect(faces.volumeDrift).toBe(faces.volume / faces.first.volume - 1);
  // The ellipse xᵀG⁻¹x = c has the area 4πc, and reaches √(5c) along x.
  expect(corners.maxX / Math.sqrt((5 * corners.volume) / (4 * Math.PI))).toBeCloseTo(1, 1);
});

it("rounds off a cube and keeps its volume", async () => {
  const shape = { box: { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] } };
  const { volume, volumeDrift, maxZ } = await run({
    mesh: cube(20, 3),
    interface: surfaceDiffusionLevelSet({ shape }),
    time: { end: 0.002 },
  });
  expect(Math.abs(volumeDrift)).toBeLessThan(0.01);
  expect(maxZ).toBeCloseTo(Math.cbrt((3 * volume) / (4 * Math.PI)), 1);
});

it("lets a long wave on a wire grow at k²(1 − k²), in any units", async () => {
  const k = Math.SQRT1_2;
  for (const unit of [1e-6, 1]) {
    const { first, maxX, minX } = await run({
      mesh: grid({
        min: [0.4 * unit, 0],
        max: [1.6 * unit, (Math.PI / k) * unit],
        cells: [8, 16],
        axisymmetric: true,
      }),
      interface: surfaceDiffusionLevelSet({
        shape: `${unit} * (1 + 0.02 * cos(${k / unit} * y)) - x`,
        mobility: unit ** 4,
      }),
      time: { end: 0.5 },
    });
    expect(maxX).toBeCloseTo(1.6 * unit, 9);
    expect(Math.log((unit - minX) / (unit - first.minX)) / 0.5).toBeCloseTo(0.25, 1);
  }
});

it("damps a ripple on a film that lies along the boundary at k⁴, and stops a front that reaches one", async () => {
  const film = (shape, end, walls) =>
    run({
      mesh: grid({ min: [0, 0], max: [Math.PI, 1.2], cells: [20, 8] }),
      interface: surfaceDiffusionLevelSet({ shape, walls }),
      time: { end },
    });
  const { maxY, first } = await film("y - 0.6 - 0.05 * cos(x)", 0.5);
  expect(Math.log((first.maxY - 0.6) / (maxY - 0.6)) / 0.5).toBeCloseTo(1, 1);
  const slab = { box: { min: [0.3, 0.3], max: [2.8, 1] } };
  await expect(film(slab, 0.1)).rejects.toThrow(/reached the boundary ymax.*interface.walls/);
  expect((await film(slab, 0.02, ["ymin", "ymax"])).maxY).toBeCloseTo(1.2, 9);
});

it("gives the same graph from a formula for the energy as from its matrix, and keeps the volume", async () => {
  const written = formulaEnergy({ gamma: "sqrt(1 + 4*nx^2 + 6*nx*ny + 4*ny^2)" });
  const [first, second] = await Promise.all(
    [sheared, written].map((surfaceEnergy) =>
      run(
        {
          mesh: cube(10, 2, { periodic: ["x"] }),
          physics: [surfaceDiffusionGraph({ height: "1 + sin(pi*x + y)", surfaceEnergy })],
          time: { end: 0.002 },
        },
        ["height"],
      ),
    ),
  );
  expect(Math.max(...first.after[0].map((u, cell) => Math.abs(u - second.after[0][cell])))).toBeLessThan(
    1e-5,
  );
  expect(first["height.max"]).toBeLessThan(0.99 * first.first["height.max"]);
  expect(first["height.total"]).toBeCloseTo(first.first["height.total"], 12);
});

it.each([
  [
    {
      surfaceEnergy: quadraticEnergy({
        matrix: [
          [1, 2],
          [2, 1],
        ],
      }),
    },
    {},
    /positive definite/,
  ],
  [{ surfaceEnergy: quadraticEnergy({ matrix: [[1]] }) }, {}, /2 rows of 2/],
  [{ surfaceEnergy: formulaEnergy({ gamma: "1 + nx^4 + ny^4" }) }, {}, /not convex at the normal/],
  [{}, { physics: [prescribedMotion({ normalSpeed: 1 })] }, /surface diffusion alone/],
  [{}, { time: { end: 1, integrator: rk4() } }, /needs error control/],
])("refuses bad input %#", (options, others, message) =>
  expect(
    run({
      mesh: cube(8),
      interface: surfaceDiffusionLevelSet({ shape: square, ...options }),
      time: { end: 1 },
      ...others,
    }),
  ).rejects.toThrow(message),
);
