export { frontOf, type ClosedSurface } from "./closed-surface.js";
export { ContourTracer } from "./contour.js";
export { crossing, limitedCubic } from "./crossing.js";
export type { CellLattice } from "./lattice.js";
export { measure } from "./measures.js";
export { planeFraction } from "./plane-fraction.js";
export { shape, type BallInput, type Shape, type ShapeInput } from "./shapes.js";
