import { exact, hll, hllc, ideal, linearised, natural, stiffened, twoShock } from "@isofront/gas-dynamics";
import type { Plugin } from "@isofront/kernel";
import { euler } from "./euler.js";
import { enoLf } from "./schemes/eno-lf.js";
import { laxWendroff } from "./schemes/lax-wendroff.js";
import { musclHancock, piecewiseLinear } from "./schemes/upwind.js";

export { enoLf, euler, laxWendroff, musclHancock, piecewiseLinear };

const plugin: Plugin = [
  ...[euler, musclHancock, piecewiseLinear, laxWendroff, enoLf],
  ...[ideal, stiffened, exact, twoShock, linearised, natural, hll, hllc],
];
export default plugin;
