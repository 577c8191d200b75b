export * from "./balance.js";
export { leavesVacuum, type Contact, type ContactSolver } from "./contact.js";
export {
  EQUATION_OF_STATE,
  ideal,
  nobleAbel,
  stiffened,
  stiffenedGas,
  type EquationOfState,
  type Gas,
  type Stiffened,
} from "./equation-of-state.js";
export type { FaceFlux } from "./fluxes.js";
export * from "./parameters.js";
export * from "./riemann-solver.js";
export * from "./scheme.js";
export * from "./states.js";
export { exactCurve, isentropicDensity, shockDensity, type WaveCurve, type WaveDensity } from "./waves.js";
