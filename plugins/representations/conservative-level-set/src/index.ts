import type { Plugin } from "@isofront/kernel";
import { conservativeLevelSet } from "./conservative-level-set.js";

export { conservativeLevelSet, PHASE_PROFILE, type PhaseProfile } from "./conservative-level-set.js";

const plugin: Plugin = [conservativeLevelSet];
export default plugin;
