import type { Plugin } from "@isofront/kernel";
import { twoWayLevelSet } from "./two-way-level-set.js";

export { oneWayErrors, stepErrors, twoWayErrors, type WaveErrors } from "./fourier.js";
export { prepareTwoWayLeapfrog, secondDerivativeWeights } from "./leapfrog.js";
export { sowmacWeights, type TwoLevelScheme } from "./sowmac.js";
export { twoWayLevelSet };

const plugin: Plugin = [twoWayLevelSet];
export default plugin;
