import type { Grid, GridField } from "@isofront/grid";
import { BoxList, placeOf, triple, type Box, type Triple } from "@isofront/stencil";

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
  /** One for each material. It leaves out the high faces of its rim, where no cell is advanced. */
  readonly covers: readonly Cover[];
  readonly band: BoxList;
  /** The grid's own lists, which change on a refined mesh, and its cells when they were last covered. */
  private readonly whole: Cover;
  private covered?: readonly Box[];
  /** The cells of a tile along each axis. The last takes what is left over, so that none is narrower than the margin. */
  private readonly sizes: Triple;
  private readonly counts: Triple;
  /** For each tile, a bit for each material that is in it or in a tile that touches it; then one for several. */
  private present: Int32Array;
  private spare: Int32Array;
  private readonly listed: Int32Array;

  /** @param owner - In each cell, 2 to the power of its material's number. */
  constructor(
    private readonly owner: GridField,
    private readonly materials: number,
    private readonly margin: number,
  ) {
    const { dimension, allCells, axes, cells } = owner.mesh;
    this.whole = wholeCover(owner.mesh);
    this.sizes = triple((axis) => (axis === 0 ? VECTOR * Math.ceil(margin / VECTOR) : margin));
    this.counts = triple((axis) => Math.max(1, Math.floor((cells[axis] ?? 1) / this.sizes[axis])));
    const total = this.counts.reduce((count, n) => count * n);
    [this.present, this.spare, this.listed] = [0, 1, 2].map(() => new Int32Array(total));
    const list = (): BoxList => new BoxList(dimension, allCells.boxes);
    this.covers = Array.from({ length: materials }, () => ({ cells: list(), faces: axes.map(list) }));
    this.band = list();
  }

  update(): void {
    this.findOwners();
    for (const axis of this.owner.mesh.axes) this.spread(axis);
    this.takeInEdges();
    const { present, listed, whole } = this;
    const several = 1 << this.materials;
    let changed = this.covered === whole.cells.boxes ? 0 : -1;
    for (let tile = 0; tile < present.length; tile++) {
      if (present[tile] & (present[tile] - 1)) present[tile] |= several;
      changed |= present[tile] ^ listed[tile];
    }
    listed.set(present);
    this.covered = whole.cells.boxes;
    if (changed & several) this.band.boxes = this.boxesWith(several, whole.cells);
    this.covers.forEach(({ cells, faces }, material) => {
      const bit = 1 << material;
      if (!(changed & bit)) return;
      cells.boxes = this.boxesWith(bit, whole.cells);
      faces.forEach((list, axis) => (list.boxes = this.boxesWith(bit, whole.faces[axis])));
    });
  }

  /** The tile of an index. The faces on the high side of the grid go with the last. */
  private tileOf(axis: number, index: number): number {
    return Math.min(Math.floor(index / this.sizes[axis]), this.counts[axis] - 1);
  }

  /** Where a tile ends within a box. */
  private endOf(axis: number, tile: number, { to }: Box): number {
    return tile === this.counts[axis] - 1 ? to[axis] : Math.min((tile + 1) * this.sizes[axis], to[axis]);
  }

  private findOwners(): void {
    const { owner, present, counts } = this;
    const { values } = owner;
    present.fill(0);
    for (const each of this.whole.cells.boxes) {
      const { from, to } = each;
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          const first = placeOf(owner, 0, j, k);
          const row = counts[0] * (this.tileOf(1, j) + counts[1] * this.tileOf(2, k));
          for (let i = from[0], x = this.tileOf(0, i); i < to[0]; x++) {
            let bits = 0;
            for (const end = this.endOf(0, x, each); i < end; i++) bits |= values[first + i];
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
    const { present, margin } = this;
    const { axis, own } = slabs;
    const perLayer = present.length / this.counts[axis];
    [own[0], Math.max(own[1] - margin, 0)].forEach((first, side) => {
      if (slabs.reaches(side === 1) && !periodic[axis]) return;
      const [low, high] = [first, first + margin - 1].map((index) => this.tileOf(axis, index));
      present.fill(2 ** this.materials - 1, low * perLayer, (high + 1) * perLayer);
    });
  }

  private spread(axis: number): void {
    const { present, spare, counts } = this;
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

  /** The runs along x of the tiles that have a bit, within each box of a list. Equal runs in successive rows are joined. */
  private boxesWith(bit: number, list: BoxList): Box[] {
    const { present, counts, sizes } = this;
    const boxes: { from: Triple; to: [number, number, number] }[] = [];
    for (const each of list.boxes) {
      const { from, to } = each;
      const first = this.tileOf(0, from[0]);
      const last = this.tileOf(0, to[0] - 1);
      for (let k = from[2], z = this.tileOf(2, k); k < to[2]; k = this.endOf(2, z++, each)) {
        for (let j = from[1], y = this.tileOf(1, j); j < to[1]; j = this.endOf(1, y++, each)) {
          const row = counts[0] * (y + counts[1] * z);
          for (let x = first; x <= last; x++) {
            if (!(present[row + x] & bit)) continue;
            const low = Math.max(x * sizes[0], from[0]);
            while (x < last && present[row + x + 1] & bit) x++;
            const high = this.endOf(0, x, each);
            const top = this.endOf(1, y, each);
            const below = boxes.at(-1);
            if (
              below?.from[0] === low &&
              below.to[0] === high &&
              below.to[1] === j &&
              below.from[2] === k &&
              j > from[1]
            )
              below.to[1] = top;
            else boxes.push({ from: [low, j, k], to: [high, top, this.endOf(2, z, each)] });
          }
        }
      }
    }
    return boxes;
  }
}
