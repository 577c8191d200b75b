import { Grid, type GridField, type Layers } from "@isofront/grid";
import { BoxList, slab } from "@isofront/stencil";

/** Below this many cells, it is quicker for each rank to run a whole level than to exchange its ghosts. */
const WORTH_SPLITTING = 8192;

/** The next grid of a cycle. */
export interface CoarserGrid {
  readonly grid: Grid;
  /** The values that this rank can find from its fine ones. */
  boxesFor(field: GridField): BoxList;
  /** Prepares to hand those to all ranks, where the fine grid is split and this one is not. */
  prepareSharing(fields: readonly GridField[]): (() => void) | undefined;
}

/**
 * The grid with `factors` times fewer cells. It is split as the fine one is, for as long as it is large and its slabs
 * can be halved again.
 */
export function coarserGrid(fine: Grid, factors: readonly number[]): CoarserGrid {
  const { slabs, periodic, engine, bounds } = fine;
  const cells = fine.cells.map((count, axis) => Math.ceil(count / factors[axis]));
  const { min } = bounds;
  const max = cells.map((count, axis) => min[axis] + count * factors[axis] * fine.spacing[axis]);
  const cuts = slabs?.cuts.map((cut) => Math.ceil(cut / factors[slabs.axis]));
  const staysSplit =
    cuts?.slice(0, -1).every((cut) => cut % 2 === 0) &&
    cells.reduce((count, n) => count * n) >= WORTH_SPLITTING;
  const grid = new Grid(
    { min, max, cells, periodic, cuts },
    engine,
    staysSplit ? fine.communicator : undefined,
  );
  if (!slabs || !cuts || staysSplit)
    return { grid, boxesFor: ({ staggered }) => grid.boxesFor(staggered), prepareSharing: () => undefined };

  const { axis, communicator } = slabs;
  const [from, to] = cuts.slice(communicator.rank);
  return {
    grid,
    boxesFor: ({ box, staggered }) =>
      new BoxList(grid.dimension, [slab(box, axis, from, to + Number(staggered[axis]))]),
    prepareSharing: (fields) =>
      slabs.recut(cuts).prepare(
        fields.map((field) => {
          const whole: Layers = [0, field.box.to[axis]];
          return { source: field, target: field, wantedBy: () => [whole] };
        }),
      ),
  };
}
