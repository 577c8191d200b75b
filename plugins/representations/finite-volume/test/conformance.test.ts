import { characteristicLevelSet, coVolumeLevelSet, inflowLevelSet } from "@isofront/finite-volume";
import { representationConformance, unstructuredBox } from "@isofront/testkit";
import { tetrahedra, triangles, voronoi } from "@isofront/unstructured";
import { describe, it } from "vitest";

const simplices = (domain) => (domain.cells.length === 2 ? triangles : tetrahedra)(unstructuredBox(domain));
const polyhedra = (domain) => voronoi(unstructuredBox(domain, domain.cells.length === 3 ? 1.6 : 1.2));

describe.each([
  ["characteristic-level-set", characteristicLevelSet, simplices, ["3D"]],
  ["co-volume-level-set", coVolumeLevelSet, simplices, ["3D", "velocity", "faceVelocity", "normalSpeed"]],
  ["inflow-level-set [long]", inflowLevelSet, polyhedra, ["curvature"]],
])("%s", (_, method, mesh, refuses) => {
  const subject = {
    mesh,
    representation: (shape) => method({ shape }),
    refuses: ["periodic", "axisymmetric", ...refuses],
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});
