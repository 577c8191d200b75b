import { formula } from "@isofront/expression";
import { POISSON_SOLVER, scalarBoundary, scalarName } from "@isofront/grid";
import { part } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { BUILT_IN_SCHEMES, koren, SCHEME } from "@isofront/schemes";
import { z } from "zod";

const medium = z.strictObject({
  diffusivity: z
    .number()
    .min(0)
    .default(0)
    .describe("Area per time. For heat, the conductivity over the capacity."),
  capacity: z
    .number()
    .positive()
    .default(1)
    .describe(
      "What a volume holds per unit of the scalar: for heat, ρc. It matters between fluids, and for fluxes and sources.",
    ),
  initial: formula.prefault(0).describe("The value at the start."),
  source: formula.optional().describe("What is added per volume and time."),
  expansion: z
    .number()
    .default(0)
    .describe("β: the fluid is lighter by the share β · (value − reference), and so feels buoyancy."),
});

export const options = z.strictObject({
  name: scalarName("temperature"),
  outside: medium.describe("In the outside, or everywhere if no region is given."),
  inside: medium.optional().describe("Within the interface."),
  fluids: z.record(z.string(), medium).default({}).describe("In the interface's further regions, by name."),
  reference: z.number().default(0).describe("The value at which there is no buoyancy."),
  boundaries: z
    .record(z.string(), scalarBoundary)
    .default({})
    .describe(
      "By name: a value, or a diffusive flux into the domain. Insulated by default, which also suits an outflow.",
    ),
  scheme: part(SCHEME, BUILT_IN_SCHEMES).prefault(koren()).describe("How advection is differenced."),
  solver: part(POISSON_SOLVER, [multigrid]).prefault(multigrid()).describe("Solves for the diffusion."),
});

export type Options = z.output<typeof options>;
export type Medium = Options["outside"];
