import { formula } from "@isofront/expression";
import { POISSON_SOLVER, scalarBoundary } from "@isofront/grid";
import { part } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { z } from "zod";

const phase = z.strictObject({
  conductivity: z.number().positive().describe("k: the flux of heat per gradient of temperature."),
  capacity: z.number().positive().default(1).describe("ρc: the heat per volume and degree."),
  initial: formula.optional().describe("The temperature at the start. By default it is that of melting."),
  source: formula.prefault(0).describe("Heat added per volume and time."),
});

export const options = z.strictObject({
  inside: phase.describe("The phase within the interface."),
  outside: phase.describe("The other phase."),
  solid: z.enum(["inside", "outside"]).default("inside").describe("Which of the two is the solid."),
  latentHeat: z.number().positive().describe("ρL: the heat that melts a unit of volume."),
  meltingTemperature: z.number().default(0).describe("The temperature on the front."),
  curvature: formula
    .optional()
    .describe("b ≥ 0, area per time: the front's speed is lowered by b·κ, which blunts its tips."),
  boundaries: z
    .record(z.string(), scalarBoundary)
    .default({})
    .describe("By name: a temperature as value, or a flux of heat into the domain. Insulated by default."),
  solver: part(POISSON_SOLVER, [multigrid]).prefault(multigrid()).describe("Solves for the temperature."),
});

export type Options = z.output<typeof options>;

/** The two phases, in the order of every list of them. */
export const PHASES = ["inside", "outside"] as const;
