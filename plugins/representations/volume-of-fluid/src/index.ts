import type { Plugin } from "@isofront/kernel";
import { volumeOfFluid } from "./volume-of-fluid.js";

export { volumeOfFluid };

const plugin: Plugin = [volumeOfFluid];
export default plugin;
