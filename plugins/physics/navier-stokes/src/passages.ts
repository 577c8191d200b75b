import { prepareCellMask, type Grid, type GridField } from "@isofront/grid";
import type { FlowBoundaries, FlowOptions } from "@isofront/incompressible";
import { valueAt, type Formula, type Point } from "@isofront/kernel";
import { input, output, scalar, stencil, type Source } from "@isofront/stencil";

const closeFaces = stencil(
  "navierStokes.closeFaces",
  { solid: input, free: [scalar], faces: [output] },
  ({ axes, solid, free, faces }) => {
    for (const a of axes) faces[a].set(solid.here + solid.at(a, -1) > 0 ? 0 : free[a]);
  },
);

/** The same boundaries, with no inflow where an obstacle covers one. */
export function blockedBy(
  grid: Grid,
  obstacle: Formula,
  given: FlowOptions["boundaries"],
): FlowOptions["boundaries"] {
  const blocked = { ...given };
  for (const { name, axis, high } of grid.sides) {
    const entry = given[name];
    if (typeof entry !== "object" || entry.type !== "inflow" || !entry.velocity) continue;
    const cell = grid.coordinate(axis, high ? grid.cells[axis] - 1 : 0);
    const isSolid = (point: Point): boolean => obstacle.at(point.with(axis, cell), 0) < 0;
    const velocity = entry.velocity.map((part) => ({
      variesInTime: typeof part !== "number" && part.variesInTime,
      at: (point: Point, time: number) => (isSolid(point) ? 0 : valueAt(part, point, time)),
    }));
    blocked[name] = { ...entry, velocity };
  }
  return blocked;
}

/**
 * Which faces the fluid can cross. An obstacle is the cells whose centres it covers.
 * Weakness: its surface is a staircase, so the flow beside it is of first order.
 */
export class Passages {
  /** For the faces normal to each axis: 1 between two cells of fluid, else 0. */
  readonly open: readonly Source[];
  /** The same, but 2 at an outflow, where the pressure is given half a cell away. */
  readonly reach: readonly Source[];
  /** 1 in the cells of an obstacle, if there is one. */
  readonly solid: GridField | undefined;
  /** Finds the obstacle's cells. */
  readonly start: () => void = () => {};

  constructor(grid: Grid, { outflows }: FlowBoundaries, obstacle: Formula | undefined) {
    this.open = grid.innerFaces;
    this.reach = grid.faceReach(outflows.map(({ side }) => side));
    if (!obstacle) return;
    const solid = (this.solid = grid.field("solid", { ghosts: 2 }));
    const mark = prepareCellMask(solid, obstacle, 1, ["obstacle"]);
    const closed = [this.open, this.reach].map((free) => {
      const field = grid.field("passage", { location: "faces", ghosts: 1 });
      return { field, call: grid.bind(closeFaces, { solid, free, faces: field.components }, grid.allNodes) };
    });
    [this.open, this.reach] = closed.map(({ field }) => field.components);
    this.start = () => {
      mark(0);
      grid.fillGhosts(solid);
      for (const { field, call } of closed) {
        call.run();
        grid.fillGhosts(field);
      }
    };
  }
}
