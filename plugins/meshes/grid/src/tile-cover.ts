import { gatherAll } from "@isofront/kernel";
import { BoxList, placeOf, triple, type Box, type Triple } from "@isofront/stencil";
import { cached } from "./cached.js";
import type { GridField } from "./field.js";
import { TileSet, Tiling } from "./tiling.js";

/** Rows of eight fill the widest vectors. The slabs of ranks begin at multiples of four, so each tile has one owner. */
const TILE: Triple = [8, 4, 4];

/** Which cells a cover must hold. */
export interface Nearness {
  /** A cell is near where this field is smaller in size than `below`, or is NaN. Its ghosts are not read. */
  readonly measure: GridField;
  readonly below: number;
  /** The cover also holds all cells within this many of a near one along each axis, across periodic ends and ranks. */
  readonly margin: number;
}

/**
 * Tiles that cover the cells near a front, as lists of boxes. Calls that are bound to the lists follow them. The measure
 * may be a distance, or a field that a stencil of the caller sets to 0 in near cells and to 1 in others.
 *
 * The lists hold the whole of the rank's share until `find` is called. After that they are a function of the measure
 * alone, so there is no state to hand over. Every rank must call `find` and `follow` together. The cover does not keep to
 * the patches of a refined mesh.
 */
export class TileCover {
  readonly cells: BoxList;
  private readonly staggeredLists = new Map<string, { staggered: readonly boolean[]; list: BoxList }>();
  private readonly tiling: Tiling;
  /** The numbers of this rank's tiles: from the first, up to but not including the second. */
  private readonly own: readonly number[];
  /** The margin along each axis, or 0 along one that the grid lacks. */
  private readonly margins: Triple;
  private covered: TileSet;
  /** The tiles of the next cover, while it is being found. */
  private wanted: TileSet;
  /** The box to mark, kept so that a search allocates nothing for each tile. */
  private readonly around: Record<keyof Box, [number, number, number]> = { from: [0, 0, 0], to: [0, 0, 0] };

  constructor(private readonly nearness: Nearness) {
    const grid = nearness.measure.mesh;
    const tiling = (this.tiling = new Tiling(grid, TILE));
    const last = grid.dimension - 1;
    const perLayer = tiling.total / tiling.counts[last];
    this.own = [grid.share.from, grid.share.to].map((end) => perLayer * Math.ceil(end[last] / TILE[last]));
    this.margins = triple((axis) => (axis < grid.dimension ? nearness.margin : 0));
    this.covered = new TileSet(tiling);
    this.wanted = new TileSet(tiling);
    this.cells = new BoxList(grid.dimension, grid.allCells.boxes);
  }

  /**
   * The same tiles for values that are staggered along the given axes: the face or node on the low side of each covered
   * cell, and those on the high side of the rank's share.
   */
  boxesFor(staggered: readonly boolean[]): BoxList {
    const { axes, dimension } = this.nearness.measure.mesh;
    const along = axes.map((axis) => !!staggered[axis]);
    return cached(this.staggeredLists, along.join(), () => ({
      staggered: along,
      list: new BoxList(dimension, this.withHighSides(along)),
    })).list;
  }

  /**
   * Finds the cover by a look at every cell.
   * @param leave - Is given all the cells outside it.
   */
  find(leave?: (cells: readonly Box[]) => void): void {
    this.covered.clear();
    for (let tile = this.own[0]; tile < this.own[1]; tile++) this.covered.add(tile);
    this.moveOn(leave);
    this.list();
  }

  /**
   * Moves a cover that has been found, by a look at its own cells only, so the front must not have outrun the margin.
   * @param leave - Is given the cells that leave the cover, which may be none, while the lists still hold them.
   */
  follow(leave?: (cells: readonly Box[]) => void): void {
    if (this.moveOn(leave)) this.list();
  }

  /** Like `follow`, but by a look at every cell, so it also finds fronts that are new. */
  refind(leave?: (cells: readonly Box[]) => void): void {
    for (let tile = this.own[0]; tile < this.own[1]; tile++)
      if (!this.covered.marks[tile]) this.markAround(tile);
    if (this.moveOn(leave) || this.covered.tiles.length === 0) this.list();
  }

  /** Replaces the covered tiles by those around their near cells, and returns whether any changed. */
  private moveOn(leave?: (cells: readonly Box[]) => void): boolean {
    const { covered, wanted, tiling } = this;
    const before = covered.tiles;
    for (let n = 0; n < before.length; n++) this.markAround(before[n]);
    this.handMarksToOwners();
    let kept = 0;
    for (let n = 0; n < before.length; n++) kept += wanted.marks[before[n]];
    const anyLeave = kept < before.length;
    leave?.(anyLeave ? tiling.runs(before.filter((tile) => !wanted.marks[tile])) : []);
    const changed = anyLeave || wanted.tiles.length > kept;
    if (changed) [this.covered, this.wanted] = [wanted, covered];
    this.wanted.clear();
    return changed;
  }

  /** Marks the tiles within the margin of the box around a tile's near cells. */
  private markAround(tile: number): void {
    const { measure, below } = this.nearness;
    const { values } = measure;
    const { counts, cells } = this.tiling;
    const row = (tile / counts[0]) | 0;
    const firstI = (tile - row * counts[0]) * TILE[0];
    const firstJ = (row % counts[1]) * TILE[1];
    const firstK = ((row / counts[1]) | 0) * TILE[2];
    const last = Math.min(TILE[0], cells[0] - firstI) - 1;
    const endJ = Math.min(firstJ + TILE[1], cells[1]);
    const endK = Math.min(firstK + TILE[2], cells[2]);
    const stride = measure.layout.strides[1];
    // Bit n of each says that some near cell lies n cells into the tile along that axis.
    let columns = 0;
    let rows = 0;
    let planes = 0;
    for (let k = firstK; k < endK; k++) {
      for (let j = firstJ, place = placeOf(measure, firstI, j, k); j < endJ; j++, place += stride) {
        let low = 0;
        while (low <= last && Math.abs(values[place + low]) >= below) low++;
        if (low > last) continue;
        let high = last;
        while (Math.abs(values[place + high]) >= below) high--;
        columns |= (1 << low) | (1 << high);
        rows |= 1 << (j - firstJ);
        planes |= 1 << (k - firstK);
      }
    }
    if (columns === 0) return;
    const { margins } = this;
    const { from, to } = this.around;
    from[0] = firstI + lowestBit(columns) - margins[0];
    from[1] = firstJ + lowestBit(rows) - margins[1];
    from[2] = firstK + lowestBit(planes) - margins[2];
    to[0] = firstI + highestBit(columns) + margins[0] + 1;
    to[1] = firstJ + highestBit(rows) + margins[1] + 1;
    to[2] = firstK + highestBit(planes) + margins[2] + 1;
    this.wanted.mark(this.around);
  }

  /** A margin may reach into the slab of another rank. Afterwards each rank has all marks on its own tiles, and no others. */
  private handMarksToOwners(): void {
    const { split } = this.nearness.measure.mesh;
    if (!split) return;
    const { wanted, own } = this;
    const isOwn = (tile: number): boolean => tile >= own[0] && tile < own[1];
    const marked = wanted.tiles.slice();
    const foreign = gatherAll(split.communicator, Float64Array.from(marked.filter((tile) => !isOwn(tile))));
    wanted.clear();
    for (const tiles of [marked, ...foreign]) for (const tile of tiles) if (isOwn(tile)) wanted.add(tile);
  }

  private list(): void {
    this.cells.boxes = this.covered.runs(this.nearness.measure.mesh.share);
    for (const { staggered, list } of this.staggeredLists.values())
      list.boxes = this.withHighSides(staggered);
  }

  private withHighSides(staggered: readonly boolean[]): Box[] {
    const ends = this.nearness.measure.mesh.share.to;
    const grows = ({ to }: Box, axis: number): boolean => staggered[axis] && to[axis] === ends[axis];
    return this.cells.boxes.map((each) =>
      grows(each, 0) || grows(each, 1) || grows(each, 2)
        ? { from: each.from, to: triple((a) => each.to[a] + (grows(each, a) ? 1 : 0)) }
        : each,
    );
  }
}

function highestBit(bits: number): number {
  return 31 - Math.clz32(bits);
}

function lowestBit(bits: number): number {
  return highestBit(bits & -bits);
}
