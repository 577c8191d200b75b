import type { GridField } from "@isofront/grid";
import { gatherAll } from "@isofront/kernel";
import {
  box,
  BoxList,
  output,
  placeOf,
  scalar,
  stencil,
  triple,
  type Box,
  type Call,
  type Triple,
} from "@isofront/stencil";

/** The cells around a front. Its lists change between steps, and calls that are bound to them follow. */
export interface Band {
  readonly cells: BoxList;
  /** The same boxes, with the faces on the high sides of the domain. */
  readonly nodes: BoxList;
  /** Outside the band the distance is plus or minus this. */
  readonly cap: number;
}

/** The band is made of tiles of this many cells. Rows of eight fill the widest vectors. */
const TILE: Triple = [8, 4, 4];
/** How many cells the band reaches beyond those that are a cell or more below the cap. It covers the move of a step. */
const MARGIN = 2;

const clamp = stencil("band.clamp", { cap: scalar, phi: output }, ({ cap, phi }) =>
  phi.set(phi.here > cap ? cap : phi.here < -cap ? -cap : phi.here),
);

/**
 * A narrow band in the manner of Peng, Merriman, Osher, Zhao and Kang (1999): the distance is capped, and is advanced
 * only where it is not flat. The band is a function of the distance alone, so it has no state to hand over.
 */
export class NarrowBand implements Band {
  readonly cells: BoxList;
  readonly nodes: BoxList;
  readonly cap: number;
  private readonly near: number;
  private readonly size: Triple;
  private readonly tileCounts: Triple;
  /** For each axis, the tile of each index from −MARGIN on: of its image if the axis is periodic, else the nearest. */
  private readonly tileOf: readonly Int32Array[];
  /** The first tile of this rank, and that of the next. */
  private readonly own: readonly number[];
  private readonly marks: Uint8Array;
  /** The numbers of the band's tiles, rising, and room for the next ones. */
  private tiles: Int32Array;
  private spare: Int32Array;
  /** The first cell of the tile at hand. */
  private readonly corner = new Int32Array(3);
  private count = 0;
  private marked = 0;
  private readonly clampAll: Call;

  /** @param width - The cap, in cells. */
  constructor(
    private readonly phi: GridField,
    width: number,
  ) {
    const grid = phi.mesh;
    const h = Math.max(...grid.spacing);
    [this.cap, this.near] = [width * h, (width - 1) * h];
    [this.cells, this.nodes] = [grid.allCells, grid.allNodes].map(
      ({ boxes }) => new BoxList(grid.dimension, boxes),
    );
    this.size = box(grid.cells).to;
    this.tileCounts = triple((a) => Math.ceil(this.size[a] / TILE[a]));
    this.tileOf = this.size.map((n, a) =>
      Int32Array.from({ length: n + 2 * MARGIN }, (_, place) => {
        const index = place - MARGIN;
        const image = grid.periodic[a] ? (index + MARGIN * n) % n : Math.max(0, Math.min(index, n - 1));
        return Math.floor(image / TILE[a]);
      }),
    );
    this.marks = new Uint8Array(this.tileCounts.reduce((count, n) => count * n));
    [this.tiles, this.spare] = [new Int32Array(this.marks.length), new Int32Array(this.marks.length)];
    const { share, dimension } = grid;
    const [perLayer, depth] = [this.marks.length / this.tileCounts[dimension - 1], TILE[dimension - 1]];
    this.own = [share.from, share.to].map((corner) => perLayer * Math.ceil(corner[dimension - 1] / depth));
    this.clampAll = grid.bind(clamp, { cap: this.cap, phi });
  }

  /** Finds the band by a look at every cell, and changes no value. */
  find(): void {
    for (let tile = this.own[0]; tile < this.own[1]; tile++) this.markAround(tile);
    this.shareMarks();
    this.takeMarked();
  }

  /** Finds the band and caps the distance, at the cost of the whole grid. */
  impose(): void {
    this.clampAll.run();
    this.find();
    for (let tile = this.own[0], n = 0; tile < this.own[1]; tile++) {
      if (n < this.count && this.tiles[n] === tile) n++;
      else this.flatten(tile);
    }
    this.phi.mesh.fillGhosts(this.phi);
  }

  /** Moves the band after a step, at the cost of the band. */
  follow(): void {
    const { tiles, count, marks } = this;
    for (let n = 0; n < count; n++) this.markAround(tiles[n]);
    this.shareMarks();
    let dropped = 0;
    for (let n = 0; n < count; n++) {
      if (marks[tiles[n]]) continue;
      this.flatten(tiles[n]);
      dropped++;
    }
    if (dropped > 0 || this.phi.mesh.split) this.phi.mesh.fillGhosts(this.phi, this.cells);
    this.takeMarked(dropped === 0 && this.marked === count);
  }

  /** Hands the marks on other ranks' tiles over to them. */
  private shareMarks(): void {
    const { split } = this.phi.mesh;
    if (!split) return;
    const { marks, spare, own } = this;
    const isOwn = (tile: number): boolean => tile >= own[0] && tile < own[1];
    const marked = spare.slice(0, this.marked);
    for (const tile of marked) marks[tile] = 0;
    this.marked = 0;
    const strays = gatherAll(split.communicator, Float64Array.from(marked.filter((tile) => !isOwn(tile))));
    for (const tiles of [marked, ...strays]) {
      for (const tile of tiles) {
        if (!isOwn(tile) || marks[tile]) continue;
        marks[tile] = 1;
        spare[this.marked++] = tile;
      }
    }
  }

  /** The cells of a run of tiles along x. */
  private boxOf(tile: number, length = 1): Box {
    const { tileCounts: counts, size } = this;
    const row = Math.floor(tile / counts[0]);
    const i = (tile - row * counts[0]) * TILE[0];
    const j = (row % counts[1]) * TILE[1];
    const k = Math.floor(row / counts[1]) * TILE[2];
    return {
      from: [i, j, k],
      to: [
        Math.min(i + length * TILE[0], size[0]),
        Math.min(j + TILE[1], size[1]),
        Math.min(k + TILE[2], size[2]),
      ],
    };
  }

  /** Marks the tiles within the margin of the box around a tile's cells that are near the front, or not finite. */
  private markAround(tile: number): void {
    const { phi, near } = this;
    const { values } = phi;
    const { tileCounts: counts, size, corner: from } = this;
    const row = (tile / counts[0]) | 0;
    from[0] = (tile - row * counts[0]) * TILE[0];
    from[1] = (row % counts[1]) * TILE[1];
    from[2] = ((row / counts[1]) | 0) * TILE[2];
    const last = Math.min(TILE[0], size[0] - from[0]) - 1;
    const endJ = Math.min(from[1] + TILE[1], size[1]);
    const endK = Math.min(from[2] + TILE[2], size[2]);
    // Bit n of each says that some such cell lies n cells into the tile along that axis.
    let columns = 0;
    let rows = 0;
    let planes = 0;
    for (let k = from[2]; k < endK; k++) {
      for (
        let j = from[1], place = placeOf(phi, from[0], j, k);
        j < endJ;
        j++, place += phi.layout.strides[1]
      ) {
        let low = 0;
        while (low <= last && Math.abs(values[place + low]) >= near) low++;
        if (low > last) continue;
        let high = last;
        while (Math.abs(values[place + high]) >= near) high--;
        columns |= (1 << low) | (1 << high);
        rows |= 1 << (j - from[1]);
        planes |= 1 << (k - from[2]);
      }
    }
    if (columns !== 0) this.markBox(from, columns, rows, planes);
  }

  private markBox(corner: Int32Array, columns: number, rows: number, planes: number): void {
    const { tileOf, tileCounts, marks, spare } = this;
    const lastI = corner[0] + highestBit(columns) + 2 * MARGIN;
    const lastJ = corner[1] + highestBit(rows) + 2 * MARGIN;
    const lastK = corner[2] + highestBit(planes) + 2 * MARGIN;
    for (let k = corner[2] + lowestBit(planes); k <= lastK; k = nextTile(tileOf[2], k)) {
      for (let j = corner[1] + lowestBit(rows); j <= lastJ; j = nextTile(tileOf[1], j)) {
        const row = (tileOf[2][k] * tileCounts[1] + tileOf[1][j]) * tileCounts[0];
        for (let i = corner[0] + lowestBit(columns); i <= lastI; i = nextTile(tileOf[0], i)) {
          const tile = row + tileOf[0][i];
          if (marks[tile]) continue;
          marks[tile] = 1;
          spare[this.marked++] = tile;
        }
      }
    }
  }

  private flatten(tile: number): void {
    const { phi, cap } = this;
    const { values } = phi;
    const { from, to } = this.boxOf(tile);
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) {
        const end = placeOf(phi, to[0], j, k);
        for (let place = placeOf(phi, from[0], j, k); place < end; place++)
          values[place] = values[place] < 0 ? -cap : cap;
      }
    }
  }

  /** Makes the marked tiles the band, with each run of them along x as one box. */
  private takeMarked(unchanged = false): void {
    const { spare: tiles, marked: count, tileCounts } = this;
    for (let n = 0; n < count; n++) this.marks[tiles[n]] = 0;
    this.marked = 0;
    if (unchanged) return;
    tiles.subarray(0, count).sort();
    [this.tiles, this.spare, this.count] = [tiles, this.tiles, count];
    const boxes: Box[] = [];
    for (let first = 0, n = 1; n <= count; n++) {
      if (n < count && tiles[n] === tiles[n - 1] + 1 && tiles[n] % tileCounts[0] !== 0) continue;
      boxes.push(this.boxOf(tiles[first], n - first));
      first = n;
    }
    const { share, allNodes, dimension } = this.phi.mesh;
    const [ends, nodes] = [share.to, allNodes.hull.to];
    this.cells.boxes = boxes;
    this.nodes.boxes = boxes.map((each) => {
      const { from, to } = each;
      if (to[0] < ends[0] && (dimension < 2 || to[1] < ends[1]) && (dimension < 3 || to[2] < ends[2]))
        return each;
      return { from, to: triple((a) => (to[a] === ends[a] ? nodes[a] : to[a])) };
    });
  }
}

function highestBit(bits: number): number {
  return 31 - Math.clz32(bits);
}

function lowestBit(bits: number): number {
  return highestBit(bits & -bits);
}

/** The next place in a table of tiles that holds another tile, or the table's end. */
function nextTile(tileOf: Int32Array, place: number): number {
  let next = place + 1;
  while (next < tileOf.length && tileOf[next] === tileOf[place]) next++;
  return next;
}
