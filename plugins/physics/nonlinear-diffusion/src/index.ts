import type { Plugin } from "@isofront/kernel";
import { nonlinearDiffusion, porousMedium } from "./components.js";
import { optionPrice } from "./option-price.js";

export { nonlinearDiffusion, optionPrice, porousMedium };

const plugin: Plugin = [nonlinearDiffusion, porousMedium, optionPrice];
export default plugin;
