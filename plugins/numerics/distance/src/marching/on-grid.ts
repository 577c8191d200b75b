import { Overlap, type Grid, type GridField, type Twin } from "@isofront/grid";
import { Marcher, type March } from "./marcher.js";

/** On a split grid, a march with no limit of its own stops this many cells from the front. */
const SPLIT_REACH = 16;
/** The layers beyond its reach that a march and its first values look at. */
const OUTLOOK = 4;

/** A march on fields of a grid. */
export interface GridMarch extends Omit<March, "speed" | "limit"> {
  readonly phi: GridField;
  readonly result: GridField;
  readonly extended?: readonly GridField[];
}

/** Fast marching on a grid that may be split. Each rank then marches its slab and all that lies within reach of it. */
export class GridMarcher {
  private readonly overlap: Overlap;
  private readonly marcher: Marcher;
  private readonly twins = new Map<GridField, Twin>();
  private readonly limit: number;

  /**
   * @param reach - The distance at which a march stops. A length beyond the domain stands for no limit.
   * @param storage - See `Marcher`.
   */
  constructor(
    grid: Grid,
    reach: number,
    { spacing = grid.spacing, storage }: { spacing?: readonly number[]; storage?: Float64Array } = {},
  ) {
    const isEndless = reach > Math.hypot(...spacing.map((h, axis) => h * grid.cells[axis]));
    this.limit = grid.split && isEndless ? SPLIT_REACH * Math.max(...spacing) : reach;
    this.overlap = new Overlap(grid, Math.ceil(this.limit / spacing.at(-1)!) + OUTLOOK);
    const { cells, periodic } = this.overlap.grid;
    this.marcher = new Marcher({ cells, periodic, spacing }, grid.split ? undefined : storage);
  }

  march({ phi, result, extended = [], ...job }: GridMarch): void {
    const twinOf = (field: GridField): Twin => {
      if (!this.twins.has(field)) this.twins.set(field, this.overlap.twin(field));
      return this.twins.get(field)!;
    };
    for (const field of [phi, ...extended]) twinOf(field).fetch();
    const fields = { phi: twinOf(phi).field, result: twinOf(result).field };
    this.marcher.march({
      ...job,
      ...fields,
      limit: this.limit,
      extended: extended.map((each) => twinOf(each).field),
    });
    for (const field of [result, ...extended]) twinOf(field).giveBack();
  }
}
