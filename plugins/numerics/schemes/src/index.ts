import type { Plugin } from "@isofront/kernel";
import { centred, tvd, upwind } from "./baselines.js";
import { eno } from "./eno.js";
import { koren } from "./koren.js";
import { weno } from "./weno.js";

export { SCHEME, upwindValues, type Reconstruction, type Scheme } from "./scheme.js";
export { centred, eno, koren, tvd, upwind, weno };

/** The schemes of this package, for `part(SCHEME, BUILT_IN_SCHEMES)`. */
export const BUILT_IN_SCHEMES: Plugin = [weno, eno, koren, tvd, centred, upwind];
export default BUILT_IN_SCHEMES;
