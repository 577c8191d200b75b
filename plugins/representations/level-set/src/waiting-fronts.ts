/** Beyond an inflow lies a tube of what it brings. Until that reaches the first centres, no change of sign shows its front. */
import type { FrontBoundaries } from "@isofront/distance";
import type { Grid, GridField, Side } from "@isofront/grid";
import { maximum, output, scalar, shifted, stencil, type Source } from "@isofront/stencil";

/** A distance that takes in the tube, at a depth from its boundary. */
function withTube(phi: number, brought: number, depth: number): number {
  return Math.max(Math.min(phi, Math.max(brought, depth)), Math.min(brought, -depth));
}

const tube = { withTube, brought: scalar, depth: scalar, phi: output } as const;

const addTube = stencil("levelSet.addTube", tube, ({ withTube, brought, depth, phi }) =>
  phi.set(withTube(phi.here, brought, depth)),
);

const keepNearTube = stencil(
  "levelSet.keepNearTube",
  { ...tube, before: scalar },
  ({ withTube, brought, depth, phi, before }) => {
    if (withTube(phi.here, brought, depth) !== phi.here) phi.set(before);
  },
);

const findWaiting = stencil(
  "levelSet.waiting",
  { h: scalar, brought: scalar, phi: scalar, waiting: maximum },
  ({ h, brought, phi, waiting }) => waiting.add(Math.abs(brought) > h && brought < 0 !== phi < 0 ? 1 : 0),
);

function depthFrom(grid: Grid, { axis, high }: Side): Source {
  const edge = (high ? grid.bounds.max : grid.bounds.min)[axis];
  return grid.table(axis, (i) => Math.abs(grid.coordinate(axis, i) - edge));
}

/** Prepares to make an initial distance count the fronts that wait at the inflows. */
export function prepareWaitingFronts(phi: GridField, { namedInflows }: FrontBoundaries): () => void {
  const grid = phi.mesh;
  const calls = namedInflows.map(({ side, brought }) =>
    grid.bind(addTube, { brought, depth: depthFrom(grid, side), phi }),
  );
  return () => {
    for (const call of calls) call.run();
    grid.fillGhosts(phi);
  };
}

/**
 * Guards a function that rebuilds φ from its changes of sign, and so would wipe out a waiting front. While one waits, the
 * cells that are nearer to it than to any other keep their values.
 */
export function sparingWaitingFronts(
  phi: GridField,
  { namedInflows }: FrontBoundaries,
  rebuild: () => void,
): () => void {
  if (namedInflows.length === 0) return rebuild;
  const grid = phi.mesh;
  const before = grid.field("before");
  const remember = grid.assignment(before, phi);
  const inflows = namedInflows.map(({ side, brought }) => {
    const within = side.high ? shifted(phi, side.axis, -1) : phi;
    return {
      find: grid.bind(findWaiting, { h: grid.coarsest, brought, phi: within }, grid.facesOn(side)),
      keep: grid.bind(keepNearTube, { brought, depth: depthFrom(grid, side), phi, before }),
    };
  });
  return () => {
    const waiting = inflows.filter(({ find }) => find.run().waiting > 0);
    if (waiting.length === 0) return rebuild();
    remember(0);
    rebuild();
    for (const { keep } of waiting) keep.run();
    grid.fillGhosts(phi);
  };
}
