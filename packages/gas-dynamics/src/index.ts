import type { Plugin } from "@isofront/kernel";
import { ideal, stiffened } from "./equation-of-state.js";
import { exact, hll, hllc, linearised, natural, twoShock } from "./riemann-solver.js";

export { leavesVacuum, type Contact, type ContactSolver } from "./contact.js";
export * from "./equation-of-state.js";
export type { FaceFlux } from "./fluxes.js";
export * from "./riemann-solver.js";
export * from "./scheme.js";
export * from "./states.js";
export { isentropicDensity, type WaveDensity } from "./waves.js";

const plugin: Plugin = [ideal, stiffened, exact, twoShock, linearised, natural, hll, hllc];
export default plugin;
