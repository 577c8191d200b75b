import type { Plugin } from "@isofront/kernel";
import { peters, powerLaw } from "./closures.js";
import { gEquation } from "./g-equation.js";
import { premixedFlame } from "./premixed-flame.js";

export { FLAME_CLOSURE, type FilteredFlame, type FlameClosure } from "./closures.js";
export { gEquation, peters, powerLaw, premixedFlame };

const plugin: Plugin = [gEquation, premixedFlame, peters, powerLaw];
export default plugin;
