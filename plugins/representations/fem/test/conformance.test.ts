import { femLevelSet } from "@isofront/fem";
import { representationConformance, unstructuredBox } from "@isofront/testkit";
import { tetrahedra, triangles } from "@isofront/unstructured";
import { describe, it } from "vitest";

describe.each([
  ["linear", { degree: 1, stabilisation: "edge" }],
  ["quadratic [long]", { degree: 2, stabilisation: "edge" }],
  ["linear, with supg [long]", { degree: 1, stabilisation: "supg" }],
])("%s", (_, options) => {
  const subject = {
    mesh: (domain) =>
      (domain.cells.length === 2 ? triangles : tetrahedra)(unstructuredBox(domain, 1 + options.degree)),
    representation: (shape) => femLevelSet({ shape, ...options }),
    refuses: ["3D", "periodic", "axisymmetric", "normalSpeed", "curvature"],
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});
