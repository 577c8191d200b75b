import type { Grid, GridField } from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import { scalar, stencil, sum } from "@isofront/stencil";
import type { FlowBoundaries } from "./boundaries.js";

/** Formulas that balance exactly still differ by this much, once they are sampled on a coarse grid. */
const BALANCE = 0.01;

const sumFlux = stencil(
  "flow.inflow",
  { weight: scalar, velocity: scalar, net: sum, gross: sum },
  ({ weight, velocity, net, gross }) => {
    net.add(weight * velocity);
    gross.add(weight * Math.abs(velocity));
  },
);

/** Prepares to check that, with no outflow, as much of a velocity leaves through the inflows as enters. */
export function prepareInflowCheck(grid: Grid, boundaries: FlowBoundaries, velocity: GridField): () => void {
  if (boundaries.outflows.length > 0) return () => undefined;
  const inflows = boundaries.all.flatMap(({ type, side }) => {
    if (type !== "inflow") return [];
    const args = { weight: grid.weights.face[side.axis], velocity: velocity.components[side.axis] };
    const call = grid.bind(sumFlux, args, grid.facesOn(side));
    return [{ call, inward: (side.high ? -1 : 1) / grid.spacing[side.axis] }];
  });
  return () => {
    let excess = 0;
    let total = 0;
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
