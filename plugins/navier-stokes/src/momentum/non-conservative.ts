import { component } from "@isofront/kernel";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import { fixed, input, output, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import { MOMENTUM_TRANSPORT, transportOptions, withinReach, type PreparedTransport } from "./transport.js";

/**
 * Adds (u·∇)u on a staggered grid, from upwind values on the sides of the face's own cell. Second order.
 * Weakness: it carries velocity, not momentum, so a light fluid can drag a much heavier one at high speed.
 */
const addAdvection = stencil(
  "navierStokes.advection",
  {
    upwindValues,
    reconstruct: fixed<Reconstruction>(),
    reach: fixed<number>(),
    h: [scalar],
    trial: [input],
    slope: [output],
  },
  ({ upwindValues, axes, reconstruct, reach, h, trial, slope }) => {
    for (const a of axes) {
      const across = (b: number, side: number): number => {
        const carriers = trial[b].shifted(b, side);
        const speed = (carriers.here + carriers.at(a, -1)) / 2;
        return (
          speed * (reconstruct(upwindValues(trial[a].shifted(b, side), b, speed, reach), 0) - trial[a].here)
        );
      };
      slope[a].set(axes.reduce((total, b) => total + (across(b, 1) - across(b, 0)) / h[b], slope[a].here));
    }
  },
);

/** The guess continues the last step, so its BDF2 derivative in time is that step's slope. */
export function prepareNonConservative(flow: Flow, scheme: Scheme): PreparedTransport {
  const { grid, trial, slope } = flow;
  const { reconstruct, reach } = withinReach(scheme);
  const args = { reconstruct, reach, h: grid.spacing, trial: trial.components, slope: slope.components };
  const advect = grid.bind(addAdvection, args);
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
  description: "Carries the velocity, whatever the density. For one fluid, or fluids of similar density.",
  options: transportOptions,
  create: ({ scheme }) => ({ prepare: (flow) => prepareNonConservative(flow, scheme) }),
});
