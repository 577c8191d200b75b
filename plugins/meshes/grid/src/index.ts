import type { Plugin } from "@isofront/kernel";
import { grid } from "./component.js";

export { prepareBoundaryFluxes } from "./boundary-fluxes.js";
export { prepareCellMask } from "./cell-mask.js";
export { ANY_GRID, geometryOf, grid, GRID, gridOptions } from "./component.js";
export { faceGradient } from "./face-gradient.js";
export type { GridField, GridFieldOptions, Workspace } from "./field.js";
export {
  boundaryValue,
  extrapolate,
  ghostValue,
  mirror,
  type BoundaryRules,
  type GhostContext,
  type GhostRule,
  type Side,
} from "./ghosts.js";
export * from "./grid.js";
export * from "./mapped.js";
export * from "./level.js";
export * from "./marks.js";
export * from "./motion.js";
export { Overlap, type Twin } from "./overlap.js";
export * from "./poisson.js";
export type { Layers, Request, Slabs } from "./slabs.js";
export { ScalarBoundaries, scalarBoundary } from "./scalar-boundaries.js";
export { scalarName } from "./scalar-name.js";
export {
  SOLIDS,
  type BodyResponse,
  type FreeBodies,
  type OpenSpace,
  type SolidBody,
  type SolidMechanics,
  type Solids,
} from "./solids.js";
export { valuesOnSide, type SideValues } from "./side-values.js";
export { VOLUME_FLUXES, type VolumeFluxes, type VolumeTransport } from "./volume-fluxes.js";

const plugin: Plugin = [grid];
export default plugin;
