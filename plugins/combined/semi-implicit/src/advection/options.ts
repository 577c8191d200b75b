import { formula } from "@isofront/expression";
import { scalarName } from "@isofront/grid";
import { part } from "@isofront/kernel";
import { z } from "zod";
import { FACE_RECONSTRUCTION, linearFaces, meanFaces } from "./reconstruction.js";

export const options = z.strictObject({
  name: scalarName("tracer"),
  initial: formula.describe("The value at the start."),
  inflow: formula
    .optional()
    .describe(
      "The value half a cell beyond the boundary, where the flow enters. By default, what was there at the start.",
    ),
  outflow: formula
    .optional()
    .describe(
      "The same where the flow leaves. By default the values within are continued in a straight line.",
    ),
  reconstruction: part(FACE_RECONSTRUCTION, [meanFaces, linearFaces])
    .prefault(linearFaces())
    .describe("How the values at faces are found."),
  tolerance: z
    .number()
    .min(1e-15)
    .default(1e-10)
    .describe("A step's iteration ends once no value changes by more than this share of the greatest."),
});

export type Options = z.output<typeof options>;
