import type { Plugin } from "@isofront/kernel";
import { gmsh, ownCells, tetrahedra, triangles, voronoi } from "./components.js";

export { UNSTRUCTURED } from "./components.js";
export type { Connectivity } from "./connectivity.js";
export { inflowEvaluator, valuesAt, type Evaluate } from "./formulas.js";
export { readGmsh } from "./gmsh/read.js";
export { CellGradients, extrapolateToNodes } from "./gradients.js";
export { groupsHolding } from "./lists.js";
export { UnstructuredMesh } from "./mesh.js";
export { acceptMotions, SampledMotion, type Places } from "./motion.js";
export { cellFunction, TracedRegion, type NodalFunction } from "./region.js";
export { traceZero } from "./tracing.js";
export { RefinementTree } from "./tree.js";
export {
  subdivide,
  triangleRule,
  trianglesOf,
  voronoiDual,
  type Subdivision,
  type TrianglePoint,
  type VoronoiDual,
} from "./triangles.js";
export { gmsh, ownCells, tetrahedra, triangles, voronoi };

const plugin: Plugin = [gmsh, triangles, tetrahedra, voronoi, ownCells];
export default plugin;
