import type { Plugin } from "@isofront/kernel";
import { layer } from "./layer.js";
import { stokes } from "./stokes.js";
import { tracers } from "./tracers.js";

export type { ViscosityJump } from "./schemes.js";
export type { StokesEffort } from "./solver.js";
export { STOKES_EFFORT } from "./stokes.js";
export { TRACERS } from "./tracers.js";
export { layer, stokes, tracers };

const plugin: Plugin = [stokes, layer, tracers];
export default plugin;
