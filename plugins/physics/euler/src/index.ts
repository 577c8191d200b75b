import {
  exact,
  hll,
  hllc,
  ideal,
  linearised,
  natural,
  nobleAbel,
  stiffened,
  twoShock,
} from "@isofront/gas-dynamics";
import type { Plugin } from "@isofront/kernel";
import { euler } from "./euler.js";
import { enoLf } from "./schemes/eno-lf.js";
import { laxWendroff } from "./schemes/lax-wendroff.js";
import { musclHancock, piecewiseLinear } from "./schemes/upwind.js";
import { weno5 } from "./schemes/weno5.js";

export { enoLf, euler, laxWendroff, musclHancock, piecewiseLinear, weno5 };

const plugin: Plugin = [
  ...[euler, musclHancock, piecewiseLinear, laxWendroff, enoLf, weno5],
  ...[ideal, stiffened, nobleAbel, exact, twoShock, linearised, natural, hll, hllc],
];
export default plugin;
