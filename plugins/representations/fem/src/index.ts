import type { Plugin } from "@isofront/kernel";
import { femLevelSet } from "./level-set.js";

export { ELEMENT_FUNCTION, femLevelSet, type ElementFunction } from "./level-set.js";

const plugin: Plugin = [femLevelSet];
export default plugin;
