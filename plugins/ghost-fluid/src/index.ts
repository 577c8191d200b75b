import type { Plugin } from "@isofront/kernel";
import { ghostFluid } from "./sharp-gradient.js";

export * from "./pressure-jump.js";
export { ghostFluid, secondOrderJump } from "./sharp-gradient.js";

const plugin: Plugin = [ghostFluid];
export default plugin;
