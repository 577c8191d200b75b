export * from "./cavitation.js";
export * from "./half-step.js";
export { hllcFlux } from "./fluxes.js";
export { waveState } from "./waves.js";
export * from "./flux-fields.js";
export { withTemperature } from "./equation-of-state.js";
