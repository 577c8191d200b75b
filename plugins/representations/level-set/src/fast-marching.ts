import { prepareFastMarching } from "@isofront/distance/internal";
import { component } from "@isofront/kernel";
import { z } from "zod";
import { REINITIALISER } from "./reinitialisation.js";

/** The `fast-marching` reinitialiser. */
export const fastMarching = component({
  kind: REINITIALISER,
  type: "fast-marching",
  distributes: true,
  description: "Rebuilds the distance by second-order fast marching, from fourth-order values at the front.",
  options: z.strictObject({
    band: z
      .number()
      .min(4)
      .optional()
      .describe(
        "Where the interface has no narrow band: how many cells from the front the distance reaches. The whole domain by default.",
      ),
  }),
  create: ({ band: cells = Infinity }) => ({
    // A band is where the distance is below its cap, so the march must reach that and need go no further.
    prepare: (phi, band, spacing) =>
      prepareFastMarching(phi, band?.cap ?? cells * Math.max(...phi.mesh.spacing), spacing),
  }),
});
