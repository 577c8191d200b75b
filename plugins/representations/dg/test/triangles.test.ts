import { dgLevelSet } from "@isofront/dg";
import { grid } from "@isofront/grid";
import { sspRk3 } from "@isofront/integrators";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { representationConformance, unstructuredBox } from "@isofront/testkit";
import { tetrahedra, triangles } from "@isofront/unstructured";
import { describe, expect, it } from "vitest";

describe.each([
  ["degree 2", { degree: 2 }],
  ["adaptive [long]", { adapt: { elements: 1100, levels: 1 } }],
])("on triangles, %s", (_, options) => {
  const subject = {
    mesh: (domain) => (domain.cells.length === 2 ? triangles : tetrahedra)(unstructuredBox(domain, 3)),
    representation: (shape) => dgLevelSet({ shape, ...options }),
    refuses: ["3D", "periodic", "axisymmetric", "normalSpeed", "curvature"],
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});

it.each([
  [grid, { adapt: { elements: 100 } }, /adapt: this is for meshes of triangles only/],
  [triangles, { reinitialise: 5 }, /reinitialise: this is for grids only/],
  [triangles, { degreeAt: "5 * x" }, /degreeAt: expected a value from 0 to degree; it is 3 at/],
  [triangles, { degree: 4 }, /degree: on triangles, expected at most 3/],
  [triangles, { adapt: { elements: 10 } }, /adapt.elements: expected at least the 32/],
])("refuses an option that the mesh cannot serve (%#)", async (mesh, options, message) => {
  const description = {
    mesh: mesh({ min: [0, 0], max: [1, 1], cells: [4, 4] }),
    interface: dgLevelSet({ shape: "x - 0.4", ...options }),
    time: { end: 0 },
  };
  await expect(createSimulation(description)).rejects.toThrow(message);
});

it("gives each element the degree that a formula asks for", async () => {
  const areaAfterMove = async (options) => {
    const simulation = await createSimulation({
      mesh: triangles({ min: [0, 0], max: [1, 1], cells: [8, 8] }),
      interface: dgLevelSet({ shape: "(x - 0.4)^2 + (y - 0.5)^2 - 0.04", subdivisions: 4, ...options }),
      physics: [prescribedMotion({ velocity: [1, 0] })],
      time: { end: 0.1, step: 0.005, integrator: sspRk3() },
    });
    await simulation.run();
    return simulation.diagnostics().volume;
  };
  const [linear, quadratic] = [await areaAfterMove({ degree: 1 }), await areaAfterMove({ degree: 2 })];
  const gap = Math.abs(linear - quadratic);
  expect(Math.abs((await areaAfterMove({ degree: 2, degreeAt: 1 })) - linear)).toBeLessThan(1e-9 * gap);
  // The flow runs along the rows of elements, so each half is as it would be alone.
  const mixed = await areaAfterMove({ degree: 2, degreeAt: "y < 0.5 ? 1 : 2" });
  expect(Math.min(Math.abs(mixed - linear), Math.abs(mixed - quadratic))).toBeGreaterThan(0.1 * gap);
  expect(Math.abs(mixed - (linear + quadratic) / 2)).toBeLessThan(0.4 * gap);
});
