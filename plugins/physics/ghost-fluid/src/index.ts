import type { Plugin } from "@isofront/kernel";
import { gfm, mgfm, rgfm, sgfm } from "./compressible/index.js";
import { poisson } from "./poisson/index.js";
import { ghostFluid } from "./sharp-gradient.js";

export * from "./compressible/index.js";
export * from "./poisson/index.js";
export { edgeGradients, edgeSlopes, type EdgeGraph, type JumpingPressure } from "./edge-gradient.js";
export * from "./pressure-jump.js";
export { ghostFluid } from "./sharp-gradient.js";

const plugin: Plugin = [ghostFluid, mgfm, rgfm, sgfm, gfm, poisson];
export default plugin;
