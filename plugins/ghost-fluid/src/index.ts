import type { Plugin } from "@isofront/kernel";
import { ghostFluid } from "./pressure-jump.js";

export * from "./pressure-jump.js";

const plugin: Plugin = [ghostFluid];
export default plugin;
