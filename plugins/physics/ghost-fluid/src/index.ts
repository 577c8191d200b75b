import { ghostFluid } from "@isofront/incompressible";
import type { Plugin } from "@isofront/kernel";
import { poisson } from "@isofront/poisson";
import { conservative, frontFlux, gfm, mgfm, rgfm, sgfm } from "./couplings.js";

export * from "./couplings.js";
export * from "./moved.js";

/** The couplings, and two components of other packages that programs may expect here. */
const plugin: Plugin = [ghostFluid, frontFlux, conservative, mgfm, rgfm, sgfm, gfm, poisson];
export default plugin;
