/** Inflows among solids. */
import { ghostValue, type Grid, type GridField, type Solids } from "@isofront/grid";
import type { FlowBoundaries, WettingFlowOptions } from "@isofront/incompressible";
import { InputError, valueAt, type Point } from "@isofront/kernel";
import { fixed, input, output, scalar, stencil, sum, type Source } from "@isofront/stencil";

/** The same boundaries, with no inflow where a solid covers one. */
export function blockedBy(
  grid: Grid,
  solids: Solids,
  given: WettingFlowOptions["boundaries"],
): WettingFlowOptions["boundaries"] {
  const blocked = { ...given };
  for (const { name, axis, high } of grid.sides) {
    const entry = given[name];
    if (typeof entry !== "object" || entry.type !== "inflow" || !entry.velocity) continue;
    // A solid may end on the boundary itself.
    const within = grid.coordinate(axis, high ? grid.cells[axis] - 1e-3 : 1e-3, true);
    const velocity = entry.velocity.map((part) => ({
      variesInTime: typeof part !== "number" && part.variesInTime,
      at: (point: Point, time: number) =>
        solids.covers(point.with(axis, within)) ? 0 : valueAt(part, point, time),
    }));
    blocked[name] = { ...entry, velocity };
  }
  return blocked;
}

/** One more layer of the cells from which the fluid can get to an outflow. The ghosts hold 1 beyond those. */
const flood = stencil(
  "solids.flood",
  { aperture: [input], reached: input, next: output, count: sum },
  ({ aperture, reached, next, count }) => {
    const beside = aperture.flatMap((faces, a) =>
      [0, 1].map((k) => (faces.at(a, k) > 0 ? reached.at(a, 2 * k - 1) : 0)),
    );
    next.set(Math.max(reached.here, ...beside));
    count.add(next.here);
  },
);

const countFaces = stencil(
  "solids.inflowFaces",
  {
    axis: fixed<number>(),
    steps: fixed<number>(),
    share: scalar,
    velocity: scalar,
    reached: input,
    open: sum,
    sealed: sum,
    flowing: sum,
  },
  ({ axis, steps, share, velocity, reached, open, sealed, flowing }) => {
    const isSealed = share > 0 && reached.at(axis, steps) === 0;
    open.add(share);
    sealed.add(isSealed ? share : 0);
    flowing.add(isSealed ? Math.abs(velocity) : 0);
  },
);

/** Prepares to refuse solids that cover an inflow, or that leave it no way to an outflow. `velocity` must have its ghosts. */
export function prepareSealCheck(
  solids: Solids,
  boundaries: FlowBoundaries,
  aperture: readonly Source[],
  velocity: GridField,
): () => void {
  const grid = velocity.mesh;
  const inflows = boundaries.all.filter(({ type }) => type === "inflow");
  if (inflows.length === 0) return () => undefined;
  const work = grid.workspace();
  const fields = [0, 1].map(() => work.field("reached", { ghosts: 1, boundary: () => ghostValue(1) }));
  const floods = fields.map((reached, n) => grid.bind(flood, { aperture, reached, next: fields[1 - n] }));
  const counts = inflows.map(({ side }) => {
    const { axis, high } = side;
    const args = {
      axis,
      steps: high ? -1 : 0,
      share: solids.openFaces.components[axis],
      velocity: velocity.components[axis],
      reached: fields[0],
    };
    return grid.bind(countFaces, args, grid.facesOn(side));
  });
  // Without an outflow, the inflows must balance each other.
  const clear = grid.assignment(fields[0], Number(boundaries.outflows.length === 0));
  return () => {
    grid.claimWorkspace();
    clear(0);
    for (let [before, count] = [-1, 0]; count > before;) {
      before = count;
      floods.forEach((call, n) => {
        grid.fillGhosts(fields[n]);
        count = call.run().count;
      });
    }
    inflows.forEach(({ side }, n) => {
      const { open, sealed, flowing } = counts[n].run();
      if (sealed < open && flowing === 0) return;
      const names = solids.bodies.map(({ name }) => `"${name}"`).join(" or ");
      const what = open > 0 ? "seals it off from every outflow" : "covers all of it";
      throw new InputError(`the solid ${names} ${what}. Open a way, at least a cell wide`, [
        "boundaries",
        side.name,
      ]);
    });
  };
}
