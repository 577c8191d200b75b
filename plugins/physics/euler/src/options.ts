import { formula } from "@isofront/expression";
import { EQUATION_OF_STATE, GAS_SCHEME } from "@isofront/gas-dynamics";
import { conservative, COUPLING, frontFlux, mgfm } from "@isofront/ghost-fluid";
import { part } from "@isofront/kernel";
import { z } from "zod";
import { musclHancock } from "./schemes/upwind.js";

const fluid = z.strictObject({
  gamma: z.number().gt(1).optional().describe("The ratio of specific heats. Give this or equationOfState."),
  stiffness: z.number().min(0).optional().describe("A pressure: p = (γ − 1)ρe − γ·stiffness. 0 by default."),
  heatCapacity: z
    .number()
    .positive()
    .optional()
    .describe("Per mass, at constant volume. With it the material has a temperature."),
  equationOfState: part(EQUATION_OF_STATE)
    .optional()
    .describe("In place of gamma, stiffness and heatCapacity."),
  cavitationPressure: z
    .number()
    .optional()
    .describe("The least pressure, at which a liquid tears and opens voids. By default it holds tension."),
  density: formula.describe("At the start."),
  velocity: z.array(formula).optional().describe("At the start, one formula per axis. At rest by default."),
  pressure: formula.describe("At the start."),
  viscosity: z.number().min(0).default(0).describe("The dynamic viscosity. There is no bulk viscosity."),
  prandtl: z.number().positive().default(0.7).describe("Sets the conduction of heat in a viscous fluid."),
});

const boundaryType = z.enum(["wall", "slip", "outflow", "inflow", "non-reflecting"]);
const boundary = z
  .union([
    boundaryType,
    z.strictObject({
      type: boundaryType,
      velocity: z.array(formula).optional(),
      density: formula.optional(),
      pressure: formula.optional(),
    }),
  ])
  .meta({
    accepts:
      "wall, slip, outflow, non-reflecting, { type: wall, velocity }, { type: non-reflecting, pressure } or { type: inflow, velocity, density, pressure }",
  });

export const options = z.strictObject({
  inside: fluid.optional().describe("The material within the interface. Needed if there is one."),
  outside: fluid.describe("The material that no region holds. With no interface it fills the domain."),
  fluids: z
    .record(z.string(), fluid)
    .default({})
    .describe("The materials of the interface's further regions, by name."),
  gravity: z.array(z.number()).optional().describe("An acceleration, one entry per axis."),
  surfaceTension: z.number().min(0).default(0).describe("Force per length."),
  boundaries: z
    .record(z.string(), boundary)
    .default({})
    .describe("By name, such as xmin. The default is a wall at rest."),
  scheme: part(GAS_SCHEME, [musclHancock]).prefault(musclHancock()).describe("Advances each material."),
  positivity: z
    .boolean()
    .default(false)
    .describe(
      "Limits each flux that would leave a cell without mass or pressure, so that a vacuum may form. The Courant number is then at most 0.5 by default.",
    ),
  coupling: part(COUPLING, [frontFlux, conservative, mgfm])
    .prefault(frontFlux())
    .describe("How the materials meet at the front."),
});

export type Options = z.output<typeof options>;
export type Fluid = z.output<typeof fluid>;
