import { dgLevelSet } from "@isofront/dg";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { representationConformance, unstructuredBox } from "@isofront/testkit";
import { tetrahedra, triangles } from "@isofront/unstructured";
import { describe, expect, it } from "vitest";

describe.each([
  ["degree 2", { degree: 2 }, /./],
  ["adaptive", { adapt: { elements: 700, levels: 1 } }, /carries a circle|bit/],
])("on triangles, %s", (_, options, chosen) => {
  const subject = {
    mesh: (domain) => (domain.cells.length === 2 ? triangles : tetrahedra)(unstructuredBox(domain, 3)),
    representation: (shape) => dgLevelSet({ shape, ...options }),
    refuses: ["3D", "periodic", "axisymmetric", "normalSpeed", "curvature"],
  };
  for (const { name, run } of representationConformance(subject)) if (chosen.test(name)) it(name, run);
});

it.each([
  [grid, { adapt: { elements: 100 } }, /adapt: this is for meshes of triangles only/],
  [triangles, { reinitialise: 5 }, /reinitialise: this is for grids only/],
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
