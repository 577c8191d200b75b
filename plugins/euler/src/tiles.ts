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
  /** Along each axis. The last tile takes what is left over, so that none is narrower than the margin. */
  private readonly edges: readonly (readonly number[])[];
  private readonly counts: Triple;
  /** For each tile, a bit for each material that is in it or in a tile that touches it. */
  private present: Int32Array;
  private spare: Int32Array;
  private readonly listed: Int32Array;

  /** @param owner - In each cell, 2 to the power of its material's number. */
  constructor(
    private readonly owner: GridField,
    materials: number,
    margin: number,
  ) {
    const { dimension, allCells, axes } = owner.mesh;
    this.edges = allCells.hull.to.map((cells, axis) => {
      const size = axis === 0 ? VECTOR * Math.ceil(margin / VECTOR) : margin;
      return [...Array.from({ length: Math.max(1, Math.floor(cells / size)) }, (_, n) => n * size), cells];
    });
    this.counts = triple((axis) => this.edges[axis].length - 1);
    const total = this.counts.reduce((count, n) => count * n);
    [this.present, this.spare, this.listed] = [0, 1, 2].map(() => new Int32Array(total));
    const list = (): BoxList => new BoxList(dimension, allCells.boxes);
    this.covers = Array.from({ length: materials }, () => ({ cells: list(), faces: axes.map(list) }));
    this.band = list();
  }

  update(): void {
    this.findOwners();
    for (const axis of this.owner.mesh.axes) this.spread(axis);
    const { present, listed } = this;
    let changed = 0;
    for (let tile = 0; tile < present.length; tile++) changed |= present[tile] ^ listed[tile];
    if (changed === 0) return;
    listed.set(present);
    const end = this.owner.mesh.cells;
    this.band.boxes = this.boxesWhere((bits) => (bits & (bits - 1)) !== 0);
    this.covers.forEach(({ cells, faces }, material) => {
      if (!((changed >> material) & 1) && cells.size < this.owner.mesh.cellCount) return;
      cells.boxes = this.boxesWhere((bits) => ((bits >> material) & 1) === 1);
      faces.forEach((list, axis) => {
        const widened = ({ from, to }: Box): Box => ({
          from,
          to: triple((a) => to[a] + +(a === axis && to[a] === end[a])),
        });
        list.boxes = cells.boxes.map(widened);
      });
    });
  }

  private findOwners(): void {
    const { owner, present, counts } = this;
    const { values } = owner;
    const [xs, ys, zs] = this.edges;
    present.fill(0);
    for (let row = 0; row < counts[1] * counts[2]; row++) {
      const [y, z] = [row % counts[1], Math.floor(row / counts[1])];
      for (let k = zs[z]; k < zs[z + 1]; k++) {
        for (let j = ys[y]; j < ys[y + 1]; j++) {
          const first = placeOf(owner, 0, j, k);
          for (let x = 0; x < counts[0]; x++) {
            let bits = 0;
            for (let i = first + xs[x], end = first + xs[x + 1]; i < end; i++) bits |= values[i];
            present[row * counts[0] + x] |= bits;
          }
        }
      }
    }
  }

  private spread(axis: number): void {
    const { present, spare, counts } = this;
    const count = counts[axis];
    const stride = counts.slice(0, axis).reduce((product, n) => product * n, 1);
    const round = this.owner.mesh.periodic[axis] ? (count - 1) * stride : 0;
    for (let tile = 0; tile < present.length; tile++) {
      const index = Math.floor(tile / stride) % count;
      const low = index > 0 ? tile - stride : tile + round;
      const high = index < count - 1 ? tile + stride : tile - round;
      spare[tile] = present[low] | present[tile] | present[high];
    }
    [this.present, this.spare] = [spare, present];
  }

  /** A box for each run of tiles along x. */
  private boxesWhere(wanted: (bits: number) => boolean): Box[] {
    const { present, counts } = this;
    const [xs, ys, zs] = this.edges;
    const boxes: Box[] = [];
    for (let row = 0; row < counts[1] * counts[2]; row++) {
      const [y, z] = [row % counts[1], Math.floor(row / counts[1])];
      for (let x = 0; x < counts[0]; x++) {
        const first = x;
        while (x < counts[0] && wanted(present[row * counts[0] + x])) x++;
        if (x > first) boxes.push({ from: [xs[first], ys[y], zs[z]], to: [xs[x], ys[y + 1], zs[z + 1]] });
      }
    }
    return boxes;
  }
}
