import type { Plugin } from "@isofront/kernel";
import { groundwater } from "./groundwater.js";

export { prepareRedistance } from "./redistance.js";
export { groundwater };

const plugin: Plugin = [groundwater];
export default plugin;
