import type { Plugin } from "@isofront/kernel";
import { levelSet } from "./level-set.js";
import { subcell } from "./reinitialisation.js";

export { distanceBoundaries } from "./boundaries.js";
export { weno5 } from "./derivatives.js";
export { prepareInitialDistance } from "./initial-distance.js";
export { levelSet } from "./level-set.js";
export { DistanceRegion } from "./region.js";
export { REINITIALISER, subcell, type Reinitialiser } from "./reinitialisation.js";
export { levelSetRate } from "./transport.js";

const plugin: Plugin = [levelSet, subcell];
export default plugin;
