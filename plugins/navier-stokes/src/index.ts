import type { Plugin } from "@isofront/kernel";
import { navierStokes } from "./navier-stokes.js";

export { navierStokes, SOLVER_EFFORT, type SolverEffort } from "./navier-stokes.js";

const plugin: Plugin = [navierStokes];
export default plugin;
