import type { Plugin } from "@isofront/kernel";
import { phaseChange } from "./phase-change.js";

export { phaseChange };

const plugin: Plugin = [phaseChange];
export default plugin;
