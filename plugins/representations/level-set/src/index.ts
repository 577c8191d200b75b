import type { Plugin } from "@isofront/kernel";
import { levelSet } from "./level-set.js";
import { fastMarching } from "./marching/reinitialiser.js";
import { constrainedPde, pde } from "./pde-reinitialisation.js";
import { subcell } from "./subcell.js";

export { constrainedPde, fastMarching, levelSet, pde, subcell };
export type { Band } from "./band.js";
export { REINITIALISER, type Reinitialiser } from "./reinitialisation.js";

// Fast marching, on arrays and on grids.
export { extendFromFront, signedDistance, travelTime, type MarchOptions } from "./marching/arrays.js";
export { Marcher, type March } from "./marching/marcher.js";
export { GridMarcher, type GridMarch } from "./marching/on-grid.js";
export type { PointLattice, Samples } from "./marching/samples.js";

// What other representations are built from.
export { FrontBoundaries } from "./boundaries.js";
export type { Bending, Hamiltonian } from "./derivatives.js";
export { prepareInitialDistance } from "./initial-distance.js";
export {
  distanceOptions,
  MovingDistance,
  type Placing,
  type Transport,
  type Transported,
} from "./moving-distance.js";
export { furtherRegions, regionShapes, savedByRegion, type NamedShape } from "./named-regions.js";
export { DistanceRegion, type DistanceRegionOptions } from "./region.js";
export { explicitLimits } from "./step-limits.js";
export { bindRate, levelSetRate, type MotionTerms } from "./transport.js";

const plugin: Plugin = [levelSet, pde, constrainedPde, subcell, fastMarching];
export default plugin;
