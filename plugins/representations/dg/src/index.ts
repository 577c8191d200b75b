import type { Plugin } from "@isofront/kernel";
import { dgLevelSet } from "./dg-level-set.js";
import { hamiltonJacobi } from "./hamilton-jacobi.js";
import { rebuild } from "./rebuild.js";

export { dgLevelSet } from "./dg-level-set.js";
export { hamiltonJacobi, reinitialiseLine, type LineProblem } from "./hamilton-jacobi.js";
export { CELL_POLYNOMIALS, type CellPolynomials, type TriangleElement } from "./polynomials.js";
export { rebuild } from "./rebuild.js";
export type { PolynomialReinitialiser } from "./reinitialiser.js";

const plugin: Plugin = [dgLevelSet, rebuild, hamiltonJacobi];
export default plugin;
