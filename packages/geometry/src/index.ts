export { frontOf, type ClosedSurface } from "./closed-surface.js";
export { DisjointSets } from "./disjoint-sets.js";
export { ContourTracer } from "./contour.js";
export { crossing, limitedCubic } from "./crossing.js";
export { FacetTree } from "./facet-tree.js";
export type {
  NpyFile,
  PlacedFile,
  PngFile,
  PolygonInput,
  RasterFile,
  StlInput,
  SurfaceFile,
} from "./file-options.js";
export { readBytes } from "./formats/bytes.js";
export { Growing } from "./growing.js";
export { forEachNodeNear, windingNumbers, type NodeLines } from "./lattice-distance.js";
export type { CellLattice } from "./lattice.js";
export { measure } from "./measures.js";
export { planeFraction } from "./plane-fraction.js";
export type { Facets } from "./predicates.js";
export { shape, type BallInput, type Shape, type ShapeInput } from "./shapes.js";
