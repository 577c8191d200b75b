import { formula } from "@isofront/expression";
import { gridOptions } from "@isofront/grid";
import { z } from "zod";

const refine = z.strictObject({
  front: z
    .number()
    .min(4)
    .default(6)
    .describe("How many of the finest cells from a front are refined to the finest level."),
  where: formula
    .optional()
    .describe("Refines where this formula is above 0, as `y < 0.2` is where it holds."),
  change: z
    .record(z.string(), z.number().positive())
    .default({})
    .describe("For each field, the difference between neighbouring cells above which they are refined."),
});

export const options = gridOptions.extend({
  levels: z
    .int()
    .min(2)
    .max(12)
    .default(2)
    .describe("The number of levels, with the coarsest, which `cells` gives."),
  ratio: z
    .literal([2, 4])
    .default(2)
    .describe("How many times finer, and more often stepped, each level is than the one before."),
  refine: refine.prefault({}).describe("Which cells are tagged for refinement."),
  regridEvery: z
    .int()
    .min(1)
    .default(2)
    .describe("After how many steps of a level the finer ones are laid anew. More steps take wider patches."),
  efficiency: z
    .number()
    .min(0)
    .max(1)
    .default(0.8)
    .describe("The least share of a patch that is tagged. A higher one gives more patches and fewer cells."),
});

export type Options = z.output<typeof options>;
