import type { Plugin } from "@isofront/kernel";
import { levelSet } from "./level-set.js";
import { fastMarching } from "./marching/reinitialiser.js";
import { constrainedPde, pde } from "./pde-reinitialisation.js";
import { subcell } from "./reinitialisation.js";

export type { Band } from "./band.js";
export type { Bending, Hamiltonian } from "./derivatives.js";
export { FrontBoundaries } from "./boundaries.js";
export { prepareInitialDistance } from "./initial-distance.js";
export { levelSet } from "./level-set.js";
export { extendFromFront, signedDistance, travelTime, type MarchOptions } from "./marching/arrays.js";
export { Marcher, type March } from "./marching/marcher.js";
export { GridMarcher, type GridMarch } from "./marching/on-grid.js";
export type { PointLattice, Samples } from "./marching/samples.js";
export { fastMarching };
export { DistanceRegion, type DistanceRegionOptions } from "./region.js";
export {
  distanceOptions,
  MovingDistance,
  type Placing,
  type Transport,
  type Transported,
} from "./moving-distance.js";
export { REINITIALISER, subcell, type Reinitialiser } from "./reinitialisation.js";
export { bindRate, levelSetRate, type MotionTerms } from "./transport.js";
export { constrainedPde, pde };
export { explicitLimits } from "./step-limits.js";
export { centred, eno, tvd, upwind, weno } from "@isofront/schemes";
export { furtherRegions, regionShapes, savedByRegion, type NamedShape } from "./named-regions.js";

const plugin: Plugin = [levelSet, pde, constrainedPde, subcell, fastMarching];
export default plugin;
