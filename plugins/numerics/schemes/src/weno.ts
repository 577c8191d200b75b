import { component } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { z } from "zod";
import { form, SCHEME, type Reconstruction, type Scheme } from "./scheme.js";
import {
  candidateWeights,
  faceWeights,
  linearWeights,
  roughnessWeights,
  spectralRadius,
  weighted,
  weno5,
} from "@isofront/reconstruction";

/**
 * WENO (Jiang and Shu, 1996): the mean of the candidates with weights γ/(ε + roughness)², and ε = 10⁻⁶ · the largest
 * square in the stencil, so that it has no scale. Weakness: it loses order at extrema, the third-order one most.
 */
function wenoReconstruction(count: number): Reconstruction {
  const tables = {
    candidates: candidateWeights(count),
    shares: linearWeights(count),
    rows: roughnessWeights(count),
  };
  return helper(
    { weighted, ...tables },
    ({ weighted, candidates, shares, rows }) =>
      (means: readonly number[]) => {
        const epsilon = 1e-6 * Math.max(...means.slice(0, -1).map((mean) => mean ** 2)) + 1e-99;
        const weights = shares.map(
          (share, run) =>
            share / rows[run].reduce((sum, row) => sum + weighted(row, means, run) ** 2, epsilon) ** 2,
        );
        const values = candidates.map((candidate, run) => weighted(candidate, means, run));
        return weighted(weights, values, 0) / weights.reduce((sum, weight) => sum + weight);
      },
  );
}

/** The default of a level set has a shorter formula. Its stiffness is from the known limit of 1.43 with SSP-RK3. */
const HJ_WENO5: Partial<Scheme> = {
  reconstructSlopes: helper(
    { weno5 },
    ({ weno5 }) =>
      (v: readonly number[]) =>
        weno5(v[0], v[1], v[2], v[3], v[4]),
  ),
  stiffness: 1.21,
};

/** The `weno` scheme. */
export const weno = component({
  kind: SCHEME,
  type: "weno",
  description:
    "Weighted essentially non-oscillatory differences: of high order where smooth, and calm at kinks.",
  options: z.strictObject({
    order: z.literal([3, 5, 7, 9]).default(5).describe("The order where the field is smooth."),
    form,
  }),
  create({ order, form }) {
    const reach = (order + 1) / 2;
    const stiffness = spectralRadius(faceWeights(1 - reach, order));
    const general = {
      form,
      reach,
      reconstruct: wenoReconstruction(reach),
      stiffness,
      servesNormalSpeed: true,
    };
    return order === 5 && form === "hamilton-jacobi" ? { ...general, ...HJ_WENO5 } : general;
  },
});
