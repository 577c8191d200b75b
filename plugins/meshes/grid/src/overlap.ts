import type { GridField } from "./field.js";
import { Grid } from "./grid.js";
import type { Layers } from "./slabs.js";

/** A field's copy on an `Overlap`. */
export interface Twin {
  readonly field: GridField;
  /** Takes in the values of all ranks, ghosts included. The original's ghosts must be filled. */
  fetch(): void;
  /** Sets the original in this rank's own cells. */
  giveBack(): void;
}

/**
 * This rank's slab with further layers of its neighbours', as a grid of its own. A method that cannot be split, but
 * whose reach is limited, runs on it as it would in one process. On a grid that is not split, it is that grid.
 */
export class Overlap {
  readonly grid: Grid;

  constructor(
    private readonly whole: Grid,
    private readonly depth: number,
  ) {
    const { slabs, bounds, cells, periodic } = (this.grid = whole);
    if (!slabs) return;
    const { axis } = slabs;
    const [from, to] = this.windowOf(slabs.communicator.rank);
    this.grid = new Grid(
      {
        min: bounds.min.with(axis, whole.coordinate(axis, from, true)),
        max: bounds.max.with(axis, whole.coordinate(axis, to, true)),
        cells: cells.with(axis, to - from),
        periodic: periodic.with(axis, periodic[axis] && to - from === cells[axis]),
        axisymmetric: whole.metric === "axisymmetric",
      },
      whole.engine,
    );
  }

  /** For a scalar field at cells. */
  twin(original: GridField): Twin {
    const { slabs } = this.whole;
    if (!slabs) return { field: original, fetch() {}, giveBack() {} };
    const { ghosts } = original;
    const field = this.grid.field(original.name, { ghosts });
    const [shift] = this.windowOf(slabs.communicator.rank);
    const wantedBy = (rank: number): Layers[] => {
      const [from, to] = this.windowOf(rank);
      return [[from - ghosts, to + ghosts]];
    };
    const inWholeIndices = { ...field, origin: field.origin - shift * field.layout.strides[slabs.axis] };
    return {
      field,
      fetch: slabs.prepare([{ source: original, target: field, shift, wantedBy }]),
      giveBack: slabs.prepare([
        { source: inWholeIndices, target: original, wantedBy: (rank) => [slabs.of(rank)] },
      ]),
    };
  }

  private windowOf(rank: number): Layers {
    const { slabs, cells, periodic } = this.whole;
    const [[from, to], count] = [slabs!.of(rank), cells[slabs!.axis]];
    const [low, high] = [from - this.depth, to + this.depth];
    if (!periodic[slabs!.axis]) return [Math.max(low, 0), Math.min(high, count)];
    return high - low < count ? [low, high] : [0, count];
  }
}
