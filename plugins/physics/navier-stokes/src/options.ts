import { formula } from "@isofront/expression";
import { POISSON_SOLVER } from "@isofront/grid";
import { wettingFlowOptions, ghostFluid, PRESSURE_JUMP } from "@isofront/incompressible";
import { part, shorthand } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { obstacle } from "@isofront/solids/internal";
import { z } from "zod";
import { automaticJump, balancedForce } from "./balanced-force.js";
import { continuumForce } from "./continuum-force.js";
import { automatic } from "./momentum/automatic.js";
import { consistent } from "./momentum/consistent.js";
import { extended } from "./momentum/extended.js";
import { nonConservative } from "./momentum/non-conservative.js";
import { MOMENTUM_TRANSPORT } from "./momentum/transport.js";
import { artificial } from "./viscosity/artificial.js";
import { explicit } from "./viscosity/explicit.js";
import { implicit } from "./viscosity/implicit.js";
import { ADDED_VISCOSITY, VISCOUS_STEP, VISCOUS_STRESS } from "./viscosity/kinds.js";
import { maximisation } from "./viscosity/maximisation.js";
import { laminate, smoothed } from "./viscosity/mixed.js";
import { sharp } from "./viscosity/sharp.js";

export const options = wettingFlowOptions.extend({
  velocity: z
    .array(formula)
    .optional()
    .describe("The velocity at the start, which is made free of divergence. At rest by default."),
  obstacle: shorthand(obstacle)
    .optional()
    .describe("The shape of a solid at rest. It is short for one body in the case's `solids`."),
  tolerance: z
    .number()
    .min(1e-12)
    .max(1e-2)
    .default(1e-6)
    .describe(
      "The largest |∇·u| h that a step leaves, over the largest speed. The viscous solve reduces its residual by the cube root of it.",
    ),
  pressureJump: part(PRESSURE_JUMP, [automaticJump, ghostFluid, balancedForce, continuumForce])
    .prefault(automaticJump())
    .describe("How the front enters the projection."),
  cancelNetTension: z
    .boolean()
    .default(true)
    .describe(
      "Leaves surface tension no net force on a closed front, as it has none in nature. The published methods do not.",
    ),
  momentum: part(MOMENTUM_TRANSPORT, [automatic, consistent, extended, nonConservative])
    .prefault(automatic())
    .describe("How momentum is carried."),
  viscousStress: part(VISCOUS_STRESS, [laminate, smoothed, sharp])
    .prefault(laminate())
    .describe("How the viscous term crosses the front."),
  viscousStep: part(VISCOUS_STEP, [implicit, maximisation, explicit])
    .prefault(implicit())
    .describe("How the viscous term is stepped in time."),
  addedViscosity: part(ADDED_VISCOSITY, [artificial])
    .optional()
    .describe("A viscosity that depends on the flow, beside that of the fluids."),
  solver: part(POISSON_SOLVER, [multigrid]).prefault(multigrid()).describe("Solves for the pressure."),
});

export type Options = z.output<typeof options>;
