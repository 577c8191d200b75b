import { prepareInflowCheck } from "@isofront/incompressible";
import { fixed, output, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "./flow.js";

/**
 * Before the pressure acts, the velocity on an outflow is that of the face within. Where fluid comes back in, it pays
 * ρu²/2 of the pressure for its speed, which keeps the boundary from feeding energy to the flow.
 */
const continueOutflow = stencil(
  "navierStokes.outflow",
  {
    axis: fixed<number>(),
    outward: fixed<number>(),
    h: scalar,
    tau: scalar,
    aperture: scalar,
    velocity: scalar,
    trial: output,
  },
  ({ axis, outward, h, tau, aperture, velocity, trial }) => {
    const brake = (outward * Math.min(outward * velocity, 0) ** 2) / h;
    trial.set(aperture > 0 ? trial.at(axis, -outward) + tau * brake : 0);
  },
);

/** Prepares to give `trial` its values on the outflows or, if there are none, to check that the inflows balance. */
export function prepareOpenBoundaries(flow: Flow): () => void {
  const { grid, boundaries, tau } = flow;
  const outflows = boundaries.outflows.map(({ side }) => {
    const { axis, high } = side;
    const velocity = flow.velocity.components[axis];
    const trial = flow.trial.components[axis];
    const place = {
      axis,
      outward: high ? 1 : -1,
      h: grid.spacing[axis],
      aperture: flow.passages.aperture[axis],
    };
    return grid.bind(continueOutflow, { ...place, tau, velocity, trial }, grid.facesOn(side));
  });
  if (outflows.length === 0) return prepareInflowCheck(grid, boundaries, flow.trial);
  return () => outflows.forEach((call) => call.run());
}
