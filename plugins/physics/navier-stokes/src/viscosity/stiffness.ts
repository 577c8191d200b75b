import { maximum, scalar, stencil, type Bound } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import type { PreparedStress } from "./kinds.js";
import { viscosities, viscousDiagonal } from "./operator.js";

/** In a signature: which faces are free, and what makes up their mass. */
export const faces = { open: [scalar], weights: [scalar], mobility: [scalar] };

/** What is bound to `faces`. */
export function facesOf({ grid, passages, mobility }: Flow): Bound<typeof faces> {
  return { open: passages.open, weights: grid.weights.face, mobility: mobility.components };
}

const findRate = stencil(
  "navierStokes.viscousRate",
  { viscousDiagonal, viscosities, faces, rate: maximum },
  ({ viscousDiagonal, axes, viscosities, faces: { open, weights, mobility }, rate }) => {
    for (const a of axes)
      rate.add(open[a] > 0 ? (viscousDiagonal(viscosities, a) * mobility[a]) / weights[a] : 0);
  },
);

/** Prepares to find the greatest rate at which viscosity slows one face, if its neighbours rest. */
export function prepareStiffness(flow: Flow, { viscosities }: PreparedStress): () => number {
  const call = flow.grid.bind(findRate, { viscosities, faces: facesOf(flow) });
  return () => call.run().rate;
}
