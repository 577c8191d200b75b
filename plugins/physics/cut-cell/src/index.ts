import type { Plugin } from "@isofront/kernel";
import { cutCell } from "./cut-cell.js";

export { distanceWeight } from "./corridor/least-squares.js";
export { cutCell };
export * from "./cut-cells.js";
export type { Layer, LayeredWave } from "./theory/layers.js";
export { orrSommerfeld, type ChannelLayer, type ChannelWave, type Mode } from "./theory/orr-sommerfeld.js";
export { rayleighTaylorGrowth } from "./theory/rayleigh-taylor.js";

const plugin: Plugin = [cutCell];
export default plugin;
