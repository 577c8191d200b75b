import { component } from "@isofront/kernel";
import { enoReconstruction, faceWeights, spectralRadius } from "@isofront/reconstruction";
import { z } from "zod";
import { form, SCHEME } from "./scheme.js";

/** The `eno` scheme. */
export const eno = component({
  kind: SCHEME,
  type: "eno",
  description: "Essentially non-oscillatory differences, from the smoothest of several stencils.",
  options: z.strictObject({
    order: z.int().min(2).max(9).default(3).describe("The order where the field is smooth."),
    bias: z
      .number()
      .min(1)
      .default(2)
      .describe("How much smoother a stencil must be to replace the centred one. 1 is the original scheme."),
    form,
  }),
  create: ({ order, bias, form }) => ({
    form,
    reach: order,
    reconstruct: enoReconstruction(order, bias),
    // The stencils beside the centred one are stiffer than it is.
    stiffness: spectralRadius(faceWeights(-Math.floor(order / 2), order)),
    servesNormalSpeed: true,
  }),
});
