import { prepareCellMask, type Grid, type GridField, type Side } from "@isofront/grid";
import type { FlowBoundaries, WettingFlowOptions } from "@isofront/incompressible";
import { valueAt, type Formula, type Point } from "@isofront/kernel";
import { Constant, input, output, scalar, stencil, type Source } from "@isofront/stencil";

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
  given: WettingFlowOptions["boundaries"],
): WettingFlowOptions["boundaries"] {
  const blocked = { ...given };
  for (const { name, axis, high } of grid.sides) {
    const entry = given[name];
    if (typeof entry !== "object" || entry.type !== "inflow" || !entry.velocity) continue;
    const centreAlong = (x: number, a: number): number => {
      const index =
        a === axis ? (high ? Infinity : 0) : Math.floor((x - grid.bounds.min[a]) / grid.spacing[a]);
      return grid.coordinate(a, Math.max(0, Math.min(index, grid.cells[a] - 1)));
    };
    // A face is closed if its cell is solid, and otherwise still brings nothing where the obstacle covers it.
    const isSolid = (point: Point): boolean =>
      obstacle.at(point.map(centreAlong), 0) < 0 ||
      obstacle.at(point.with(axis, centreAlong(0, axis)), 0) < 0;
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
  /** 1 where the pressure moves the fluid: on the open faces, and on the outflows. Else 0. */
  readonly aperture: readonly Source[];
  /** A cell's length over the distance between the two pressures of a face: 2 on a boundary, else 1. */
  readonly gradientScale: readonly Source[];
  /** 1 in the cells of an obstacle, if there is one. */
  readonly solid: GridField | undefined;
  private readonly outflows: readonly Side[];
  private readonly starts: (() => void)[] = [];
  private product?: readonly Source[];

  constructor(
    private readonly grid: Grid,
    { outflows }: FlowBoundaries,
    obstacle: Formula | undefined,
  ) {
    this.outflows = outflows.map(({ side }) => side);
    if (obstacle) {
      const solid = (this.solid = grid.field("solid", { ghosts: 2 }));
      const mark = prepareCellMask(solid, obstacle, 1, ["obstacle"]);
      this.starts.push(() => {
        mark(0);
        grid.fillGhosts(solid);
      });
    }
    const onOutflows = (value: number, elsewhere: (axis: number, i: number) => number): Source[] =>
      grid.axes.map((a) =>
        grid.table(a, (i) =>
          this.outflows.some(({ axis, high }) => axis === a && i === (high ? grid.cells[a] : 0))
            ? value
            : elsewhere(a, i),
        ),
      );
    this.open = this.closedBySolid(grid.innerFaces);
    this.aperture = this.closedBySolid(
      onOutflows(1, (a, i) => Number(grid.periodic[a] || (i > 0 && i < grid.cells[a]))),
    );
    this.gradientScale = outflows.length > 0 ? onOutflows(2, () => 1) : grid.axes.map(() => new Constant(1));
  }

  /** @deprecated It is `aperture` times `gradientScale`. */
  get reach(): readonly Source[] {
    return (this.product ??= this.closedBySolid(this.grid.faceReach(this.outflows)));
  }

  /** Finds the obstacle's cells. */
  readonly start = (): void => this.starts.forEach((start) => start());

  /** The same values, but 0 on the faces of the obstacle. */
  private closedBySolid(free: readonly Source[]): readonly Source[] {
    const { grid, solid } = this;
    if (!solid) return free;
    const field = grid.field("passage", { location: "faces", ghosts: 1 });
    const close = grid.bind(closeFaces, { solid, free, faces: field.components }, grid.allNodes);
    this.starts.push(() => {
      close.run();
      grid.fillGhosts(field);
    });
    return field.components;
  }
}
