import { component } from "@isofront/kernel";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import { fixed, helper, input, optional, output, scalar, stencil, type Seen } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import { MOMENTUM_TRANSPORT, transportOptions, withinReach, type PreparedTransport } from "./transport.js";

/** In a signature: what `advection` needs. */
export const advecting = {
  reconstruct: fixed<Reconstruction>(),
  reach: fixed<number>(),
  h: [scalar],
  mobility: optional([input]),
  trial: [input],
} as const;

/**
 * Du/Dt = ∂u/∂t + (u·∇)u for one component on a staggered grid, from upwind values on the sides of the face's own cell.
 * Second order. With a `mobility`, the carrier is the flux of mass over the density here, so that momentum is kept
 * across a steady flame.
 * Weakness: it carries velocity, not momentum, so a light fluid can drag a much heavier one at high speed.
 */
export const materialRate = helper(
  { upwindValues },
  ({ upwindValues }) =>
    ({ reconstruct, reach, h, mobility, trial }: Seen<typeof advecting>, a: number, rate: number): number => {
      const across = (b: number, side: number): number => {
        const carrier = (k: number): number =>
          trial[b].shifted(b, side).at(a, k) *
          (mobility === undefined ? 1 : mobility[a].here / mobility[b].shifted(b, side).at(a, k));
        const speed = (carrier(0) + carrier(-1)) / 2;
        return (
          speed * (reconstruct(upwindValues(trial[a].shifted(b, side), b, speed, reach), 0) - trial[a].here)
        );
      };
      return h.reduce((total, width, b) => total + (across(b, 1) - across(b, 0)) / width, rate);
    },
);

const addAdvection = stencil(
  "navierStokes.advection",
  { materialRate, advecting, velocityRate: [input], materialAcceleration: [output] },
  ({ materialRate, axes, advecting, velocityRate, materialAcceleration }) => {
    for (const a of axes) materialAcceleration[a].set(materialRate(advecting, a, velocityRate[a].here));
  },
);

/** The guess continues the last step, so its BDF2 derivative in time is that step's rate. */
export function prepareNonConservative(flow: Flow, scheme: Scheme): PreparedTransport {
  const { grid, trial, velocityRate, materialAcceleration } = flow;
  const { reconstruct, reach } = withinReach(scheme);
  const advect = grid.bind(addAdvection, {
    advecting: {
      reconstruct,
      reach,
      h: grid.spacing,
      mobility: flow.massShare && flow.mobility.components,
      trial: trial.components,
    },
    velocityRate: velocityRate.components,
    materialAcceleration: materialAcceleration.components,
  });
  return {
    scheme,
    predict() {
      flow.extrapolate(flow.dt.value);
      advect.run();
    },
  };
}

/** The `non-conservative` momentum transport. */
export const nonConservative = component({
  kind: MOMENTUM_TRANSPORT,
  type: "non-conservative",
  distributes: true,
  description: "Carries the velocity, whatever the density. For one fluid, or fluids of similar density.",
  options: transportOptions,
  create: ({ scheme }) => ({ prepare: (flow) => prepareNonConservative(flow, scheme) }),
});
