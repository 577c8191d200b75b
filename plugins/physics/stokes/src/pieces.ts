import type { GridField } from "@isofront/grid";
import { placeOf } from "@isofront/stencil";

/** The bit of one end of an axis, in a set of ends. */
export function endBit(axis: number, high: boolean): number {
  return 1 << (2 * axis + +high);
}

/** The sets of cells, joined by faces, in which a field lies on one side of a level. */
export class Pieces {
  count = 0;
  /** The places of the cells in the field, piece after piece. Piece n has those from `starts[n]` up to `starts[n + 1]`. */
  readonly places: Int32Array;
  readonly starts: Int32Array;
  /** For each axis, the index of each of those cells. It counts on across a periodic side. */
  readonly indices: readonly Int32Array[];
  private readonly seen: Uint8Array;

  /**
   * @param sign - The pieces are where sign · (field − level) is negative.
   * @param excludedEnds - Pieces that reach one of these ends of the axes, by `endBit`, are left out.
   */
  constructor(
    private readonly field: GridField,
    private readonly level: number,
    private readonly sign: number,
    private readonly excludedEnds: number,
  ) {
    const { cellCount, axes } = field.mesh;
    [this.places, this.starts] = [new Int32Array(cellCount), new Int32Array(cellCount + 1)];
    this.indices = axes.map(() => new Int32Array(cellCount));
    this.seen = new Uint8Array(field.values.length);
  }

  find(): void {
    const [nx, ny, nz = 1] = this.field.mesh.cells;
    this.seen.fill(0);
    this.count = 0;
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        const row = placeOf(this.field, 0, j, k);
        for (let i = 0; i < nx; i++) if (this.takes(row + i)) this.flood(row + i, [i, j, k]);
      }
    }
  }

  private takes(place: number): boolean {
    if (this.seen[place] || !(this.sign * (this.field.values[place] - this.level) < 0)) return false;
    this.seen[place] = 1;
    return true;
  }

  private flood(seed: number, index: readonly number[]): void {
    const { places, indices } = this;
    const { cells, periodic, dimension } = this.field.mesh;
    const { strides } = this.field.layout;
    const from = this.starts[this.count];
    let to = from + 1;
    let reached = 0;
    places[from] = seed;
    for (let a = 0; a < dimension; a++) indices[a][from] = index[a];
    for (let n = from; n < to; n++) {
      for (let axis = 0; axis < dimension; axis++) {
        for (let step = -1; step <= 1; step += 2) {
          const atEnd = (indices[axis][n] + +(step > 0)) % cells[axis] === 0;
          if (atEnd && !periodic[axis]) {
            reached |= endBit(axis, step > 0);
            continue;
          }
          const next = places[n] + step * strides[axis] * (atEnd ? 1 - cells[axis] : 1);
          if (!this.takes(next)) continue;
          for (let a = 0; a < dimension; a++) indices[a][to] = indices[a][n] + (a === axis ? step : 0);
          places[to++] = next;
        }
      }
    }
    if (!(reached & this.excludedEnds)) this.starts[++this.count] = to;
  }
}
