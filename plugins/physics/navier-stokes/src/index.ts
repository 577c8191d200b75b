import type { Plugin } from "@isofront/kernel";
import { automaticJump, balancedForce } from "./balanced-force.js";
import { continuumForce } from "./continuum-force.js";
import { film } from "./film.js";
import { automatic } from "./momentum/automatic.js";
import { consistent } from "./momentum/consistent.js";
import { extended } from "./momentum/extended.js";
import { nonConservative } from "./momentum/non-conservative.js";
import { navierStokes } from "./navier-stokes.js";
import { artificial } from "./viscosity/artificial.js";
import { explicit } from "./viscosity/explicit.js";
import { implicit } from "./viscosity/implicit.js";
import { maximisation } from "./viscosity/maximisation.js";
import { laminate, smoothed } from "./viscosity/mixed.js";
import { sharp } from "./viscosity/sharp.js";

export type { Flow } from "./flow.js";
export { MOMENTUM_TRANSPORT, type MomentumTransport, type PreparedTransport } from "./momentum/transport.js";
export { navierStokes, SOLVER_EFFORT, type SolverEffort } from "./navier-stokes.js";
export type { Passages } from "./passages.js";
export * from "./viscosity/kinds.js";
export { viscosities } from "./viscosity/operator.js";
export {
  artificial,
  automatic,
  automaticJump,
  balancedForce,
  consistent,
  continuumForce,
  explicit,
  extended,
  film,
  implicit,
  laminate,
  maximisation,
  nonConservative,
  sharp,
  smoothed,
};

const plugin: Plugin = [
  navierStokes,
  automaticJump,
  balancedForce,
  continuumForce,
  automatic,
  consistent,
  extended,
  nonConservative,
  laminate,
  smoothed,
  sharp,
  implicit,
  maximisation,
  explicit,
  artificial,
  film,
];
export default plugin;
