import type { Plugin } from "@isofront/kernel";
import { poisson } from "./physics.js";

export { AugmentedLevelSet, type CellArcs, type FrontPoint } from "./augmented-level-set.js";
export type { CellProblem } from "./cell-system.js";
export { Coefficients, type Range } from "./coefficients.js";
export { isCut, shareToFront, viewOfFront, type FrontView } from "./cut-edges.js";
export { FrontSpeed, rippleRates } from "./front-speed.js";
export {
  faceCoefficient,
  prepareFrontValue,
  type FrontValueProblem,
  type SideEquation,
} from "./front-value.js";
export { poisson };
export type { InterfaceProblem, PoissonData, PoissonSide } from "./problem.js";
export { solveInterfaceProblem } from "./solve.js";

const plugin: Plugin = [poisson];
export default plugin;
