/** The classical schemes in flux form, which the others are compared with. */
import { component } from "@isofront/kernel";
import { faceWeights, minmod, spectralRadius, superbee, vanLeer, weighted } from "@isofront/reconstruction";
import { helper } from "@isofront/stencil";
import { z } from "zod";
import { SCHEME } from "./scheme.js";

/** The `upwind` scheme: a face takes the value of the cell behind it. */
export const upwind = component({
  kind: SCHEME,
  type: "upwind",
  description: "First-order upwind fluxes, in one step. Monotone, and very diffusive.",
  options: z.strictObject({}),
  create: () => ({
    form: "flux" as const,
    reach: 1,
    reconstruct: (means: readonly number[]) => means[0],
    stiffness: 2,
    singleStep: true,
    servesNormalSpeed: true,
  }),
});

/** The `centred` scheme. */
export const centred = component({
  kind: SCHEME,
  type: "centred",
  description: "Centred fluxes. They damp nothing, so kinks shed ripples.",
  options: z.strictObject({ order: z.literal([2, 4, 6, 8]).default(4).describe("The order of accuracy.") }),
  create({ order }) {
    const weights = faceWeights(1 - order / 2, order);
    return {
      form: "flux" as const,
      reach: order / 2,
      reconstruct: helper(
        { weighted, weights },
        ({ weighted, weights }) =>
          (means: readonly number[]) =>
            weighted(weights, means, 0),
      ),
      stiffness: spectralRadius(weights),
      servesNormalSpeed: false,
    };
  },
});

const LIMITERS = { minmod, superbee, "van-leer": vanLeer };

/**
 * The `tvd` scheme: the face value φ + (1 − |u|dt/h) · slope/2 of Lax and Wendroff, with a limited slope (Sweby, 1984).
 * Weakness: it has no cross terms, so in more than one dimension it is of first order in time.
 */
export const tvd = component({
  kind: SCHEME,
  type: "tvd",
  description: "Lax-Wendroff fluxes with a limiter, in one step. Second order, and first at extrema.",
  options: z.strictObject({
    limiter: z
      .enum(["minmod", "superbee", "van-leer"])
      .default("van-leer")
      .describe("How slopes are limited."),
  }),
  create: ({ limiter }) => ({
    form: "flux" as const,
    reach: 2,
    reconstruct: helper(
      { limit: LIMITERS[limiter] },
      ({ limit }) =>
        ([behind, own, ahead]: readonly number[], courant: number) =>
          own + ((1 - courant) / 2) * limit(own - behind, ahead - own),
    ),
    stiffness: 2,
    singleStep: true,
    servesNormalSpeed: false,
  }),
});
