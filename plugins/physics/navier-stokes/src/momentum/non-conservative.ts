import { component } from "@isofront/kernel";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import { fixed, input, optional, output, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import { MOMENTUM_TRANSPORT, transportOptions, withinReach, type PreparedTransport } from "./transport.js";

/**
 * Du/Dt = ∂u/∂t + (u·∇)u on a staggered grid, from upwind values on the sides of the face's own cell. Second order.
 * With a `mobility`, the carrier is the flux of mass over the density here, so that momentum is kept across a steady flame.
 * Weakness: it carries velocity, not momentum, so a light fluid can drag a much heavier one at high speed.
 */
const addAdvection = stencil(
  "navierStokes.advection",
  {
    upwindValues,
    reconstruct: fixed<Reconstruction>(),
    reach: fixed<number>(),
    h: [scalar],
    mobility: optional([input]),
    trial: [input],
    velocityRate: [input],
    materialAcceleration: [output],
  },
  ({ upwindValues, axes, reconstruct, reach, h, mobility, trial, velocityRate, materialAcceleration }) => {
    for (const a of axes) {
      const across = (b: number, side: number): number => {
        const carrier = (k: number): number =>
          trial[b].shifted(b, side).at(a, k) *
          (mobility === undefined ? 1 : mobility[a].here / mobility[b].shifted(b, side).at(a, k));
        const speed = (carrier(0) + carrier(-1)) / 2;
        return (
          speed * (reconstruct(upwindValues(trial[a].shifted(b, side), b, speed, reach), 0) - trial[a].here)
        );
      };
      materialAcceleration[a].set(
        axes.reduce((total, b) => total + (across(b, 1) - across(b, 0)) / h[b], velocityRate[a].here),
      );
    }
  },
);

/** The guess continues the last step, so its BDF2 derivative in time is that step's rate. */
export function prepareNonConservative(flow: Flow, scheme: Scheme): PreparedTransport {
  const { grid, trial, velocityRate, materialAcceleration } = flow;
  const { reconstruct, reach } = withinReach(scheme);
  const args = {
    reconstruct,
    reach,
    h: grid.spacing,
    trial: trial.components,
    velocityRate: velocityRate.components,
    materialAcceleration: materialAcceleration.components,
  };
  const advect = grid.bind(addAdvection, { ...args, mobility: flow.massShare && flow.mobility.components });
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
