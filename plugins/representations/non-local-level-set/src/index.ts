import type { Plugin } from "@isofront/kernel";
import { nonLocalLevelSet } from "./differences.js";
import { splineLevelSet } from "./splines.js";

export { nonLocalLevelSet, splineLevelSet };

const plugin: Plugin = [nonLocalLevelSet, splineLevelSet];
export default plugin;
