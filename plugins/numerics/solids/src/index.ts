import type { Plugin } from "@isofront/kernel";
import { solids } from "./components.js";

export { solids };

const plugin: Plugin = [solids];
export default plugin;
