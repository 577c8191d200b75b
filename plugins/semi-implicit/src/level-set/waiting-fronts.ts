import type { GridField } from "@isofront/grid";
import type { Motion } from "@isofront/kernel";
import { FrontBoundaries } from "@isofront/level-set";
import { maximum, scalar, shifted, stencil } from "@isofront/stencil";

const findWaiting = stencil(
  "semiImplicit.waiting",
  { h: scalar, brought: scalar, phi: scalar, waiting: maximum },
  ({ h, brought, phi, waiting }) => waiting.add(Math.abs(brought) > h && brought < 0 !== phi < 0 ? 1 : 0),
);

/**
 * Prepares to tell whether what an inflow brings has yet to reach the first centres. Fast marching does not see such a
 * front, and would wipe it out.
 */
export function prepareWaiting(phi: GridField, motions: readonly Motion[]): () => boolean {
  const grid = phi.mesh;
  const { inflows } = new FrontBoundaries(grid, motions);
  const h = Math.max(...grid.spacing);
  const calls = grid.sides.flatMap((side) => {
    const brought = inflows.get(side.name)?.source;
    const within = side.high ? shifted(phi, side.axis, -1) : phi;
    return brought === undefined
      ? []
      : [grid.bind(findWaiting, { h, brought, phi: within }, grid.facesOn(side))];
  });
  return () => calls.some((call) => call.run().waiting > 0);
}
