import type { Plugin } from "@isofront/kernel";
import { amr } from "./amr.js";

export { amr };

const plugin: Plugin = [amr];
export default plugin;
