import { component } from "@isofront/kernel";
import { faceWeights, spectralRadius } from "@isofront/reconstruction";
import { z } from "zod";
import { SCHEME } from "./scheme.js";

/** The value half-way from `own` to `ahead`: third-order upwind, limited as by Koren (1993). First order at extrema. */
function limitedMidpoint([behind, own, ahead]: readonly number[]): number {
  const [last, next] = [own - behind, ahead - own];
  const smooth = (last + 2 * next) / 6;
  return own + Math.max(0, Math.min(last, next, smooth)) + Math.min(0, Math.max(last, next, smooth));
}

/** The `koren` scheme. */
export const koren = component({
  kind: SCHEME,
  type: "koren",
  description: "Third-order upwind fluxes with a limiter. Cheap, and free of ripples.",
  options: z.strictObject({}),
  create: () => ({
    form: "flux" as const,
    reach: 2,
    reconstruct: limitedMidpoint,
    stiffness: spectralRadius(faceWeights(-1, 3)),
    servesNormalSpeed: false,
  }),
});
