import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { scalarBoundary, scalarName } from "@isofront/grid";
import { z } from "zod";

const side = z.strictObject({
  coefficient: formula.prefault(1).describe("k in −∇·(k∇u) = f."),
  source: formula.prefault(0).describe("f."),
  weight: z
    .number()
    .positive()
    .default(1)
    .describe("α, for correction-function: the jumps are then those of αu."),
});

export const options = z.strictObject({
  name: scalarName("potential"),
  shape: shape.optional().describe("The inside. By default it is that of the `interface`."),
  inside: side.optional().describe("With frontValue, a side that is left out is not solved for."),
  outside: side.optional().describe("As inside."),
  frontValue: formula.optional().describe("u on the front, in place of the jumps."),
  jump: formula.optional().describe("u outside less u inside."),
  fluxJump: z
    .union([formula, z.array(formula)])
    .meta({ accepts: "a formula, or a list of one per axis" })
    .optional()
    .describe("k ∂u/∂n outside less that inside. Of a vector, the part along the normal."),
  transfer: z
    .number()
    .default(0)
    .describe("c, for correction-function: fluxJump then gives the jump of the flux plus c times the jump."),
  boundaries: z
    .record(z.string(), scalarBoundary)
    .default({})
    .describe("By name: a value, or a flux into the domain. Insulated by default."),
  method: z
    .enum(["ghost-fluid", "correction-function"])
    .default("ghost-fluid")
    .describe(
      "ghost-fluid serves every problem. correction-function is of fourth order, for jumps in a plane with values on all sides.",
    ),
});

export type Options = z.output<typeof options>;
