import { DisjointSets } from "@isofront/geometry";
import type { GridField, Side } from "@isofront/grid";
import { gatherAll } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";

/** Marked cells that follow one another along x. */
export interface Run {
  /** The indices of the first. */
  i: number;
  j: number;
  k: number;
  length: number;
  piece: number;
  /** Along each axis, how many periods the run must be moved to lie beside the rest of its piece. */
  periods: readonly number[];
}

/** Two fragments that meet across a periodic end or between ranks. The first lies on the high side, `wraps` periods on. */
const SEAM = { high: 0, low: 1, axis: 2, wraps: 3, size: 4 };

const UNMOVED = [0, 0, 0];

/**
 * The connected pieces of some marked cells, such as those around a front. Cells are joined through their faces, also
 * across periodic ends and between ranks. Every rank numbers the pieces alike.
 */
export class Pieces {
  count = 0;
  /** This rank's marked cells. They hold until the next `find`. */
  runs: Run[] = [];
  /** For each piece, the low and the high end of three axes: above 0 where it has a cell there. */
  private ends = new Float64Array(0);
  /** For each piece, bit a is set if it goes all round the periodic axis a. */
  private woundAxes: readonly number[] = [];

  /** @param marks - At cells, with a layer of ghosts, and 0 where a cell is not marked. `find` may change the other values. */
  constructor(private readonly marks: GridField) {}

  /** Every rank must call it together. */
  find(): void {
    const grid = this.marks.mesh;
    const fragments = this.findFragments();
    if (grid.split || grid.periodic.includes(true)) this.joinAcrossSeams(fragments);
    else this.count = fragments;
    const ends = (this.ends = new Float64Array(6 * this.count));
    const [nx, ny, nz] = grid.cells;
    for (const { i, j, k, length, piece } of this.runs) {
      if (i === 0) ends[6 * piece] = 1;
      if (i + length === nx) ends[6 * piece + 1] = 1;
      if (j === 0) ends[6 * piece + 2] = 1;
      if (j + 1 === ny) ends[6 * piece + 3] = 1;
      if (k === 0) ends[6 * piece + 4] = 1;
      if (k + 1 === nz) ends[6 * piece + 5] = 1;
    }
    this.addOverRanks(ends);
  }

  /** Whether a piece has a cell beside a side. */
  touches(piece: number, { axis, high }: Side): boolean {
    return this.ends[6 * piece + 2 * axis + Number(high)] > 0;
  }

  /** Whether a piece goes all round a periodic axis. */
  windsRound(piece: number, axis: number): boolean {
    return ((this.woundAxes[piece] ?? 0) & (1 << axis)) !== 0;
  }

  /** The sum of a field at cells over each piece. */
  sum(field: GridField): Float64Array {
    const totals = new Float64Array(this.count);
    const { values } = field;
    for (const { i, j, k, length, piece } of this.runs) {
      const first = placeOf(field, i, j, k);
      let total = 0;
      for (let place = first; place < first + length; place++) total += values[place];
      totals[piece] += total;
    }
    this.addOverRanks(totals);
    return totals;
  }

  /** Sets a field at cells, in each piece, to that piece's value. */
  spread(values: ArrayLike<number>, field: GridField): void {
    for (const { i, j, k, length, piece } of this.runs) {
      const first = placeOf(field, i, j, k);
      for (let place = first; place < first + length; place++) field.values[place] = values[piece];
    }
  }

  /** Replaces this rank's parts of some sums by the wholes. */
  addOverRanks(parts: Float64Array): void {
    if (parts.length > 0) this.marks.mesh.split?.communicator.reduce(parts);
  }

  /** Lists the runs, and numbers the fragments that they form within this rank's box. Returns how many there are. */
  private findFragments(): number {
    const { marks } = this;
    const { values } = marks;
    const { from, to } = marks.mesh.share;
    const rowsPerPlane = to[1] - from[1];
    const runs: Run[] = (this.runs = []);
    const rowStarts: number[] = [];
    const touching: number[] = [];
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) {
        const row = rowStarts.push(runs.length) - 1;
        const origin = placeOf(marks, 0, j, k);
        for (let i = from[0], end = to[0]; i < end; i++) {
          if (values[origin + i] === 0) continue;
          const first = i;
          while (i < end && values[origin + i] !== 0) i++;
          runs.push({ i: first, j, k, length: i - first, piece: 0, periods: UNMOVED });
        }
        if (j > from[1]) listTouching(runs, rowStarts, row - 1, touching);
        if (k > from[2]) listTouching(runs, rowStarts, row - rowsPerPlane, touching);
      }
    }
    const sets = new DisjointSets(runs.length);
    sets.join(touching, 2);
    const numbers = new Int32Array(runs.length).fill(-1);
    let count = 0;
    runs.forEach((run, n) => {
      const root = sets.rootOf(n);
      if (numbers[root] < 0) numbers[root] = count++;
      run.piece = numbers[root];
    });
    return count;
  }

  /** Joins the fragments of all ranks into pieces. */
  private joinAcrossSeams(fragments: number): void {
    const { communicator } = this.marks.mesh;
    const counts = new Float64Array(communicator.size);
    counts[communicator.rank] = fragments;
    communicator.reduce(counts);
    const sumOf = (some: Float64Array): number => some.reduce((total, each) => total + each, 0);
    const first = sumOf(counts.subarray(0, communicator.rank));
    const links = Array.from(
      { length: sumOf(counts) },
      (): { other: number; axis: number; periods: number }[] => [],
    );
    for (const seams of gatherAll(communicator, this.listSeams(first, fragments))) {
      for (let n = 0; n < seams.length; n += SEAM.size) {
        const axis = seams[n + SEAM.axis];
        const wraps = seams[n + SEAM.wraps];
        links[seams[n + SEAM.low]].push({ other: seams[n + SEAM.high], axis, periods: wraps });
        links[seams[n + SEAM.high]].push({ other: seams[n + SEAM.low], axis, periods: -wraps });
      }
    }
    const placed: Pick<Run, "piece" | "periods">[] = [];
    const spans: number[] = [];
    for (let seed = 0; seed < links.length; seed++) {
      if (placed[seed]) continue;
      const piece = spans.push(0) - 1;
      placed[seed] = { piece, periods: UNMOVED };
      const waiting = [seed];
      for (const fragment of waiting) {
        const own = placed[fragment].periods;
        for (const { other, axis, periods } of links[fragment]) {
          const beside = own.with(axis, own[axis] + periods);
          if (!placed[other]) waiting.push(other);
          (placed[other] ??= { piece, periods: beside }).periods.forEach((each, a) => {
            if (each !== beside[a]) spans[piece] |= 1 << a;
          });
        }
      }
    }
    for (const run of this.runs) Object.assign(run, placed[first + run.piece]);
    this.count = spans.length;
    this.woundAxes = spans;
  }

  /** Each fragment writes its number into its cells, and so learns from the ghosts below it whom it meets. */
  private listSeams(first: number, fragments: number): Float64Array {
    const { marks } = this;
    const grid = marks.mesh;
    this.spread(
      Array.from({ length: fragments }, (_, n) => first + n + 1),
      marks,
    );
    grid.fillGhosts(marks);
    const seams: number[] = [];
    for (const axis of grid.axes) {
      const edge = grid.share.from[axis];
      if (edge === 0 && !grid.periodic[axis]) continue;
      for (const { i, j, k, length, piece } of this.runs) {
        if ((axis === 0 ? i : axis === 1 ? j : k) !== edge) continue;
        const below = placeOf(marks, i, j, k) - marks.layout.strides[axis];
        for (let n = 0, last = 0; n < (axis === 0 ? 1 : length); n++) {
          const met = marks.values[below + n];
          if (met !== 0 && met !== last) seams.push(first + piece, met - 1, axis, Number(edge === 0));
          last = met;
        }
      }
    }
    return Float64Array.from(seams);
  }
}

/** Adds to a list each pair of a run in the latest row and one in an earlier row that overlap along x. */
function listTouching(
  runs: readonly Run[],
  rowStarts: readonly number[],
  earlier: number,
  pairs: number[],
): void {
  let own = rowStarts[rowStarts.length - 1];
  for (let other = rowStarts[earlier]; own < runs.length && other < rowStarts[earlier + 1];) {
    const ownEnd = runs[own].i + runs[own].length;
    const otherEnd = runs[other].i + runs[other].length;
    if (runs[own].i < otherEnd && runs[other].i < ownEnd) pairs.push(own, other);
    if (ownEnd < otherEnd) own++;
    else other++;
  }
}
