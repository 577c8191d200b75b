import type { Grid, GridField } from "@isofront/grid";
import { Tiling } from "@isofront/grid/internal";
import { BoxList, placeOf, triple, type Box } from "@isofront/stencil";

/** Rows of eight fill the widest vectors. */
const VECTOR = 8;

/** Some cells as boxes, and for each axis the faces that they need. */
export interface Cover {
  readonly cells: BoxList;
  readonly faces: readonly BoxList[];
}

/** All of a grid. */
export function wholeCover(grid: Grid): Cover {
  return {
    cells: grid.allCells,
    faces: grid.axes.map((axis) => grid.boxesFor(grid.axes.map((a) => a === axis))),
  };
}

/** Covers the surroundings of each material, and of the fronts, with tiles. The lists depend on the owners alone. */
export class Tiles {
  /** One for each material. It leaves out the high faces of its outermost cells, where no cell is advanced. */
  readonly covers: readonly Cover[];
  readonly band: Cover;
  /** The grid's own lists, which change on a refined mesh, and its cells when they were last covered. */
  private readonly whole: Cover;
  private covered?: readonly Box[];
  /** The last tile along an axis takes what is left over, so that none is narrower than the margin. */
  private readonly tiling: Tiling;
  /** For each tile, a bit for each material that is in it or in a tile that touches it; then one for several. */
  private present: Int32Array;
  private spare: Int32Array;
  private readonly listed: Int32Array;
  /** Room for the result of `tilesWith`. */
  private readonly chosen: Int32Array;

  /** @param owner - In each cell, 2 to the power of its material's number. */
  constructor(
    private readonly owner: GridField,
    private readonly materials: number,
    private readonly margin: number,
  ) {
    const { dimension, allCells, axes } = owner.mesh;
    this.whole = wholeCover(owner.mesh);
    const size = triple((axis) => (axis === 0 ? VECTOR * Math.ceil(margin / VECTOR) : margin));
    this.tiling = new Tiling(owner.mesh, size, "long");
    const { total } = this.tiling;
    [this.present, this.spare, this.listed] = [0, 1, 2].map(() => new Int32Array(total));
    this.chosen = new Int32Array(total);
    const list = (): BoxList => new BoxList(dimension, allCells.boxes);
    const cover = (): Cover => ({ cells: list(), faces: axes.map(list) });
    this.covers = Array.from({ length: materials }, cover);
    this.band = cover();
  }

  update(): void {
    this.findOwners();
    for (const axis of this.owner.mesh.axes) this.spread(axis);
    this.takeInEdges();
    const { present, listed, spare, whole } = this;
    const several = 1 << this.materials;
    let changed = this.covered === whole.cells.boxes ? 0 : -1;
    let count = 0;
    for (let tile = 0; tile < present.length; tile++) {
      if (present[tile] !== 0) spare[count++] = tile;
      if (present[tile] & (present[tile] - 1)) present[tile] |= several;
      changed |= present[tile] ^ listed[tile];
    }
    // On a fine level of a refined mesh, these are few of the tiles.
    const occupied = spare.subarray(0, count);
    listed.set(present);
    this.covered = whole.cells.boxes;
    [...this.covers, this.band].forEach(({ cells, faces }, material) => {
      const bit = 1 << material;
      if (!(changed & bit)) return;
      const tiles = this.tilesWith(bit, occupied);
      cells.boxes = this.boxesOf(tiles, whole.cells);
      faces.forEach((list, axis) => (list.boxes = this.boxesOf(tiles, whole.faces[axis])));
    });
  }

  private findOwners(): void {
    const { owner, present, tiling } = this;
    const { values } = owner;
    present.fill(0);
    for (const { from, to } of this.whole.cells.boxes) {
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          const first = placeOf(owner, 0, j, k);
          const row = tiling.numberOf(0, tiling.tileOf(1, j), tiling.tileOf(2, k));
          for (let i = from[0], x = tiling.tileOf(0, i); i < to[0]; x++) {
            let bits = 0;
            for (const end = tiling.endOf(0, x, to[0]); i < end; i++) bits |= values[first + i];
            present[row + x] |= bits;
          }
        }
      }
    }
  }

  /** Any material may lie just beyond the slab of a rank. */
  private takeInEdges(): void {
    const { slabs, periodic } = this.owner.mesh;
    if (!slabs) return;
    const { present, margin, tiling } = this;
    const { axis, own } = slabs;
    const perLayer = present.length / tiling.counts[axis];
    [own[0], Math.max(own[1] - margin, 0)].forEach((first, side) => {
      if (slabs.reaches(side === 1) && !periodic[axis]) return;
      const [low, high] = [first, first + margin - 1].map((index) => tiling.tileOf(axis, index));
      present.fill(2 ** this.materials - 1, low * perLayer, (high + 1) * perLayer);
    });
  }

  /** Gives each tile the materials of its two neighbours along an axis. */
  private spread(axis: number): void {
    const { present, spare } = this;
    const { counts } = this.tiling;
    const count = counts[axis];
    const stride = counts.slice(0, axis).reduce((product, n) => product * n, 1);
    const round = this.owner.mesh.periodic[axis] ? (count - 1) * stride : 0;
    for (let tile = 0; tile < present.length;) {
      for (let index = 0; index < count; index++) {
        const low = index > 0 ? -stride : round;
        const high = index < count - 1 ? stride : -round;
        for (const end = tile + stride; tile < end; tile++)
          spare[tile] = present[tile + low] | present[tile] | present[tile + high];
      }
    }
    [this.present, this.spare] = [spare, present];
  }

  /** The numbers of those of some tiles that have a bit. The view holds until the next call. */
  private tilesWith(bit: number, tiles: Int32Array): Int32Array {
    const { present, chosen } = this;
    let count = 0;
    for (let n = 0; n < tiles.length; n++) if (present[tiles[n]] & bit) chosen[count++] = tiles[n];
    return chosen.subarray(0, count);
  }

  /** The part of a list that lies in some tiles. */
  private boxesOf(tiles: Int32Array, list: BoxList): Box[] {
    const boxes: Box[] = [];
    for (const each of list.boxes) appendJoined(this.tiling.runs(tiles, each), boxes);
    return boxes;
  }
}

/** Adds runs to a list, and joins equal ones in successive rows, so that the bulk of a material is one box. */
function appendJoined(runs: readonly Box[], boxes: Box[]): void {
  let below: Box | undefined;
  for (const run of runs) {
    const { from, to } = run;
    if (
      below?.from[0] === from[0] &&
      below.to[0] === to[0] &&
      below.to[1] === from[1] &&
      below.from[2] === from[2]
    )
      boxes[boxes.length - 1] = below = { from: below.from, to };
    else boxes.push((below = run));
  }
}
