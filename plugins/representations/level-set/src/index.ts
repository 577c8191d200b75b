import type { Plugin } from "@isofront/kernel";
import { fastMarching } from "./fast-marching.js";
import { levelSet } from "./level-set.js";
import { constrainedPde, pde } from "./pde-reinitialisation.js";
import { subcell } from "./subcell.js";

export { constrainedPde, fastMarching, levelSet, pde, subcell };
export { REINITIALISER, type Reinitialiser } from "./reinitialisation.js";

// What other level sets are built from.
export {
  distanceOptions,
  MovingDistance,
  type Placing,
  type Transport,
  type Transported,
} from "./moving-distance.js";
export { explicitLimits } from "./step-limits.js";
export { bindRate, levelSetRate, type MotionTerms } from "./transport.js";

export * from "./moved.js";

const plugin: Plugin = [levelSet, pde, constrainedPde, subcell, fastMarching];
export default plugin;
