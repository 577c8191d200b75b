import type { Plugin } from "@isofront/kernel";
import { levelSet } from "./level-set.js";
import { fastMarching } from "./marching/reinitialiser.js";
import { subcell } from "./reinitialisation.js";

export { distanceBoundaries } from "./boundaries.js";
export { weno5 } from "./derivatives.js";
export { prepareInitialDistance } from "./initial-distance.js";
export { levelSet } from "./level-set.js";
export { extendFromFront, signedDistance, travelTime, type MarchOptions } from "./marching/arrays.js";
export { Marcher, type March } from "./marching/marcher.js";
export type { PointLattice, Samples } from "./marching/samples.js";
export { fastMarching };
export { DistanceRegion, type DistanceRegionOptions } from "./region.js";
export { REINITIALISER, subcell, type Reinitialiser } from "./reinitialisation.js";
export { levelSetRate } from "./transport.js";

const plugin: Plugin = [levelSet, subcell, fastMarching];
export default plugin;
