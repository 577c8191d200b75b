import { wettingFlowOptions } from "@isofront/incompressible";
import { z } from "zod";

export const options = wettingFlowOptions.omit({ fluids: true }).extend({
  surfaceTension: z.number().min(0).default(0).describe("Force per length."),
  viscosityJump: z
    .enum(["auto", "sharp", "stepped", "harmonic", "arithmetic"])
    .default("auto")
    .describe(
      "sharp is the most accurate for weak inclusions, and stepped also serves stiff ones; auto chooses between them. The others smear the viscosity.",
    ),
  width: z
    .number()
    .min(0.5)
    .max(3)
    .default(1.5)
    .describe("For harmonic and arithmetic: how many cells to each side of the front the smearing reaches."),
  tolerance: z
    .number()
    .min(1e-12)
    .max(1e-2)
    .default(1e-5)
    .describe(
      "The residual that a solve leaves, as a rate of strain, over the rms speed per size of the domain.",
    ),
  solver: z
    .enum(["gmres", "bicgstab"])
    .default("gmres")
    .describe("The Krylov method. bicgstab takes about a third of the memory."),
  restart: z.int().min(5).max(500).default(30).describe("How many vectors gmres keeps before it restarts."),
});

export type Options = z.output<typeof options>;
