import { component } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { z } from "zod";
import { form, SCHEME, type Reconstruction } from "./scheme.js";
import { candidateWeights, faceWeights, spectralRadius, weighted } from "./tables.js";

/**
 * ENO (Harten, Engquist, Osher and Chakravarthy, 1987): from the upwind cell, the stencil grows one cell at a time to
 * the side with the smaller divided difference. With a `bias` it leaves the stable, nearly centred stencil only for a
 * difference that many times smaller (Shu, 1990).
 * Weakness: without one it also picks unstable stencils in smooth data, which costs the high orders their accuracy.
 */
function enoReconstruction(order: number, bias: number): Reconstruction {
  const uses = { weighted, order, bias, candidates: candidateWeights(order) };
  return helper(uses, ({ weighted, order, bias, candidates }) => (means: readonly number[]) => {
    let start = order - 1;
    const atStart = (list: readonly number[], lowest: number): number =>
      list.reduce((found, entry, n) => (start === lowest + n ? entry : found));
    let differences = means;
    for (let size = 1; size < order; size++) {
      const lower = differences;
      differences = lower.slice(1).map((next, n) => next - lower[n]);
      const lowest = order - size;
      const upwind = Math.abs(atStart(differences.slice(lowest - 1, order - 1), lowest));
      const downwind = Math.abs(atStart(differences.slice(lowest, order), lowest));
      const centred = order - 1 - Math.floor(size / 2);
      if (start > centred ? upwind <= bias * downwind : bias * upwind < downwind) start -= 1;
    }
    return atStart(
      candidates.map((candidate, run) => weighted(candidate, means, run)),
      0,
    );
  });
}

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
