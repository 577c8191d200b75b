/** Cells grouped in tiles, so that a set of cells can be kept as a few marks and be handed to stencils as long boxes. */
import { triple, type Box, type Triple } from "@isofront/stencil";

/** The cells that a grid has, and how its ends are joined. */
export interface Domain {
  readonly cells: readonly number[];
  readonly periodic: readonly boolean[];
}

/** A domain cut into equal tiles, which are numbered along x first. */
export class Tiling {
  /** The tiles along each axis. */
  readonly counts: Triple;
  readonly total: number;
  /** The cells of the domain along each axis. */
  readonly cells: Triple;
  readonly periodic: readonly boolean[];

  /**
   * @param size - The cells of a tile along each axis.
   * @param leftOver - Whether the cells left over at the end of an axis make a short tile, or lengthen the last one.
   */
  constructor(
    domain: Domain,
    readonly size: Triple,
    leftOver: "short" | "long" = "short",
  ) {
    const round = leftOver === "short" ? Math.ceil : Math.floor;
    this.cells = triple((a) => domain.cells[a] ?? 1);
    this.periodic = this.cells.map((_, a) => domain.periodic[a] ?? false);
    this.counts = triple((a) => Math.max(1, round(this.cells[a] / size[a])));
    this.total = this.counts[0] * this.counts[1] * this.counts[2];
  }

  /** Along an axis, the tile of an index. The faces on the high side of the domain go with the last. */
  tileOf(axis: number, index: number): number {
    return Math.min((index / this.size[axis]) | 0, this.counts[axis] - 1);
  }

  /** Along an axis, the index at which a tile ends, or `limit` if that comes first. The last tile ends at `limit`. */
  endOf(axis: number, tile: number, limit: number): number {
    return tile === this.counts[axis] - 1 ? limit : Math.min((tile + 1) * this.size[axis], limit);
  }

  /** The number of the tile that is the x-th, y-th and z-th along the axes. */
  numberOf(x: number, y: number, z: number): number {
    return x + this.counts[0] * (y + this.counts[1] * z);
  }

  /** The cells of a box of tiles. */
  cellsOf({ from, to }: Box): Box {
    return {
      from: triple((a) => from[a] * this.size[a]),
      to: triple((a) => this.endOf(a, to[a] - 1, this.cells[a])),
    };
  }

  /**
   * The indices of a box that lie in some tiles, as one box for each run of those tiles along x.
   * @param tiles - Their numbers, rising.
   */
  runs(tiles: Int32Array, { from, to }: Box = { from: [0, 0, 0], to: this.cells }): Box[] {
    const found: Box[] = [];
    const width = this.size[0];
    const firstX = this.tileOf(0, from[0]);
    const lastX = this.tileOf(0, to[0] - 1);
    let n = 0;
    for (let k = from[2], z = this.tileOf(2, k); k < to[2]; z++) {
      const endK = this.endOf(2, z, to[2]);
      for (let j = from[1], y = this.tileOf(1, j); j < to[1]; y++) {
        const endJ = this.endOf(1, y, to[1]);
        const row = this.numberOf(0, y, z);
        const last = row + lastX;
        for (n = firstFrom(tiles, row + firstX, n); n < tiles.length && tiles[n] <= last; n++) {
          const i = Math.max((tiles[n] - row) * width, from[0]);
          while (n + 1 < tiles.length && tiles[n] < last && tiles[n + 1] === tiles[n] + 1) n++;
          found.push({ from: [i, j, k], to: [this.endOf(0, tiles[n] - row, to[0]), endJ, endK] });
        }
        j = endJ;
      }
      k = endK;
    }
    return found;
  }
}

/** The first place, from `low` on, at which a rising list holds `least` or more. */
function firstFrom(rising: Int32Array, least: number, low: number): number {
  if (low === rising.length || rising[low] >= least) return low;
  for (let high = rising.length; low < high;) {
    const middle = (low + high) >> 1;
    if (rising[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Some tiles of a tiling. Marking, listing and clearing cost as much as the marked tiles, not as the domain. */
export class TileSet {
  /** For each tile, 1 if it is marked. Change it only through the methods. */
  readonly marks: Uint8Array;
  private readonly numbers: Int32Array;
  private count = 0;
  /** For each axis, room for the tiles that a range of cells touches. Round a periodic axis, one may come twice. */
  private readonly touched: readonly Int32Array[];

  constructor(readonly tiling: Tiling) {
    this.marks = new Uint8Array(tiling.total);
    this.numbers = new Int32Array(tiling.total);
    this.touched = tiling.counts.map((count) => new Int32Array(count + 1));
  }

  /** The numbers of the marked tiles, in no particular order. The view holds until the set changes. */
  get tiles(): Int32Array {
    return this.numbers.subarray(0, this.count);
  }

  add(tile: number): void {
    if (this.marks[tile]) return;
    this.marks[tile] = 1;
    this.numbers[this.count++] = tile;
  }

  clear(): void {
    for (let n = 0; n < this.count; n++) this.marks[this.numbers[n]] = 0;
    this.count = 0;
  }

  /** Marks the tiles that hold a cell of a box, or of one of its periodic images. The box may reach beyond the domain. */
  mark({ from, to }: Box): void {
    const { tiling, touched } = this;
    const { cells } = tiling;
    const isWithin =
      Math.min(from[0], from[1], from[2]) >= 0 && to[0] <= cells[0] && to[1] <= cells[1] && to[2] <= cells[2];
    if (isWithin) return this.markWithin(from, to);
    const alongX = this.findTouched(0, from[0], to[0]);
    const alongY = this.findTouched(1, from[1], to[1]);
    const alongZ = this.findTouched(2, from[2], to[2]);
    for (let z = 0; z < alongZ; z++) {
      for (let y = 0; y < alongY; y++) {
        const row = tiling.numberOf(0, touched[1][y], touched[2][z]);
        for (let x = 0; x < alongX; x++) this.add(row + touched[0][x]);
      }
    }
  }

  /** Whether the tile of a cell is marked. */
  has([i, j = 0, k = 0]: readonly number[]): boolean {
    const { tiling } = this;
    return this.marks[tiling.numberOf(tiling.tileOf(0, i), tiling.tileOf(1, j), tiling.tileOf(2, k))] === 1;
  }

  /** The cells of each run of marked tiles along x. It leaves `tiles` rising. */
  runs(within?: Box): Box[] {
    return this.tiling.runs(this.tiles.sort(), within);
  }

  /** The common case of `mark`, which needs no lists. */
  private markWithin(from: Triple, to: Triple): void {
    if (to[0] <= from[0] || to[1] <= from[1] || to[2] <= from[2]) return;
    const { tiling } = this;
    const firstX = tiling.tileOf(0, from[0]);
    const lastX = tiling.tileOf(0, to[0] - 1);
    const lastY = tiling.tileOf(1, to[1] - 1);
    const lastZ = tiling.tileOf(2, to[2] - 1);
    for (let z = tiling.tileOf(2, from[2]); z <= lastZ; z++) {
      for (let y = tiling.tileOf(1, from[1]); y <= lastY; y++) {
        const row = tiling.numberOf(0, y, z);
        for (let x = firstX; x <= lastX; x++) this.add(row + x);
      }
    }
  }

  /** Lists in `touched` the tiles of a range of cells along an axis, and returns how many there are. */
  private findTouched(axis: number, from: number, to: number): number {
    const { tiling } = this;
    const cells = tiling.cells[axis];
    const wraps = (from < 0 || to > cells) && tiling.periodic[axis];
    let index = wraps ? ((from % cells) + cells) % cells : Math.max(from, 0);
    let left = wraps ? Math.min(to - from, cells) : Math.min(to, cells) - index;
    let count = 0;
    for (let tile = tiling.tileOf(axis, index); left > 0;) {
      this.touched[axis][count++] = tile;
      const end = tiling.endOf(axis, tile, cells);
      left -= end - index;
      index = end === cells ? 0 : end;
      tile = end === cells ? 0 : tile + 1;
    }
    return count;
  }
}
