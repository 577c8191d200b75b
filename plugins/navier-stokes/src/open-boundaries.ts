import { RunError } from "@isofront/kernel";
import { fixed, input, output, scalar, stencil, sum } from "@isofront/stencil";
import type { Flow } from "./flow.js";

/** Formulas that balance exactly still differ by this much, once they are sampled on a coarse grid. */
const BALANCE = 0.01;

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
    reach: scalar,
    velocity: scalar,
    trial: output,
  },
  ({ axis, outward, h, tau, reach, velocity, trial }) => {
    const brake = (outward * Math.min(outward * velocity, 0) ** 2) / h;
    trial.set(reach > 0 ? trial.at(axis, -outward) + tau * brake : 0);
  },
);

const sumFlux = stencil(
  "navierStokes.inflow",
  { weight: scalar, velocity: scalar, net: sum, gross: sum },
  ({ weight, velocity, net, gross }) => {
    net.add(weight * velocity);
    gross.add(weight * Math.abs(velocity));
  },
);

/** Prepares to give `trial` its values on the outflows or, if there are none, to check that the inflows balance. */
export function prepareOpenBoundaries(flow: Flow): () => void {
  const { grid, boundaries, tau } = flow;
  const outflows = boundaries.outflows.map(({ side }) => {
    const { axis, high } = side;
    const [velocity, trial] = [flow.velocity, flow.trial].map((field) => field.components[axis]);
    const place = { axis, outward: high ? 1 : -1, h: grid.spacing[axis], reach: flow.passages.reach[axis] };
    return grid.bind(continueOutflow, { ...place, tau, velocity, trial }, grid.facesOn(side));
  });
  if (outflows.length > 0) return () => outflows.forEach((call) => call.run());

  const inflows = boundaries.all.flatMap(({ type, side }) => {
    if (type !== "inflow") return [];
    const args = { weight: grid.weights.face[side.axis], velocity: flow.trial.components[side.axis] };
    const call = grid.bind(sumFlux, args, grid.facesOn(side));
    return [{ call, inward: (side.high ? -1 : 1) / grid.spacing[side.axis] }];
  });
  return () => {
    let [excess, total] = [0, 0];
    for (const { call, inward } of inflows) {
      const { net, gross } = call.run();
      excess += inward * net;
      total += Math.abs(inward) * gross;
    }
    if (!(Math.abs(excess) > BALANCE * total)) return;
    throw new RunError({
      field: "velocity",
      what: `${Math.round(Math.abs((100 * excess) / total))}% of the flow through the boundaries is not balanced, and the fluid is incompressible`,
      cure: "Make one of the boundaries an outflow.",
    });
  };
}
