import { formula } from "@isofront/expression";
import { POISSON_SOLVER } from "@isofront/grid";
import { part } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { z } from "zod";

const boundary = z
  .union([
    z.literal("wall"),
    z.strictObject({ level: formula }),
    z.strictObject({ pressure: formula }),
    z.strictObject({ flux: formula }),
  ])
  .meta({ accepts: "wall, { level }, { pressure } or { flux }" });

export const options = z.strictObject({
  conductivity: formula.describe(
    "K in q = −K (∇p − ρg). With the default density and gravity it is the hydraulic conductivity, and p the pressure head.",
  ),
  porosity: formula.describe("The share of the volume that fills or drains as the table moves."),
  density: z.number().positive().default(1).describe("ρ, of the water."),
  gravity: z.array(z.number()).optional().describe("g. By default it is 1, down the last axis."),
  recharge: formula
    .prefault(0)
    .describe(
      "The water that reaches the table from above, per horizontal area and time. Negative for evaporation.",
    ),
  source: formula
    .prefault(0)
    .describe("The water added below the table, per volume and time. Negative for a well."),
  boundaries: z
    .record(z.string(), boundary)
    .default({})
    .describe(
      "By name: the level of open water, above which water seeps out; a pressure; or a flux into the domain. A wall by default.",
    ),
  coupling: z
    .enum(["at-table", "wet-cells"])
    .default("at-table")
    .describe(
      "Where the table's speed is taken. wet-cells is the first-order scheme of Frolkovič and Zacharovská, with a distance of its own.",
    ),
  solver: part(POISSON_SOLVER, [multigrid]).prefault(multigrid()).describe("Solves for the pressure."),
});

export type Options = z.output<typeof options>;
