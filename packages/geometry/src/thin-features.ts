/** Finds parts of a shape, and gaps in it, that a grid cannot resolve. */
import type { Raster } from "./raster.js";

/** A thin part counts once it reaches this many cells from anything thick. So corners and blunt wedges do not. */
const LONGEST_TAPER = 12;
/** A thin part that hangs on nothing is the broken tip of a wedge if something thick lies within this many cells. */
const TIP_REACH = 6;

/** Something that is under three cells across. */
export interface ThinFeature {
  /** In cells, from the centre of the first. */
  readonly index: number[];
  readonly isInside: boolean;
}

/** The cells of a raster and their neighbours. */
class Cells {
  readonly strides: number[];

  constructor(
    readonly counts: readonly number[],
    private readonly periodic: readonly boolean[],
  ) {
    this.strides = counts.map((_, axis) => counts.slice(0, axis).reduce((all, count) => all * count, 1));
  }

  indexOf(cell: number): number[] {
    return this.counts.map((count, axis) => Math.floor(cell / this.strides[axis]) % count);
  }

  /** Some cells on along an axis, or as far as a boundary lets it go. */
  step(cell: number, axis: number, by: number): number {
    const count = this.counts[axis];
    const from = Math.floor(cell / this.strides[axis]) % count;
    const to = this.periodic[axis]
      ? (from + by + LONGEST_TAPER * count) % count
      : Math.max(0, Math.min(from + by, count - 1));
    return cell + (to - from) * this.strides[axis];
  }

  /** The cube round a cell. */
  around(cell: number, reach: number): number[] {
    let cells = [cell];
    for (let axis = 0; axis < this.counts.length; axis++) {
      const wider: number[] = [];
      for (const each of cells)
        for (let by = -reach; by <= reach; by++) wider.push(this.step(each, axis, by));
      cells = wider;
    }
    return cells;
  }
}

/**
 * A cell is thick if its neighbours along every axis are on its side of the surface. A feature is a run of other cells
 * that leads far from any thick one, or a sign that changes twice between two centres.
 * @param valueAt - The shape's function between the centres.
 */
export function findThinFeature(
  { counts, values }: Raster,
  periodic: readonly boolean[],
  valueAt: (index: number[]) => number,
): ThinFeature | undefined {
  const cells = new Cells(counts, periodic);
  /** Steps from a thick cell on the same side: 0 for one that is thick, and −1 while it is not known. */
  const steps = new Int8Array(values.length);
  const thin: number[] = [];
  const slivers: { cell: number; axis: number; share: number }[] = [];
  counts.forEach((count, axis) => {
    const stride = cells.strides[axis];
    for (let layer = 0; layer < values.length; layer += stride * count) {
      for (let i = 0; i < count - Number(!periodic[axis]); i++) {
        const ahead = i + 1 < count ? stride : stride * (1 - count);
        for (let cell = layer + i * stride, end = cell + stride; cell < end; cell++) {
          const here = values[cell];
          const next = values[cell + ahead];
          if (here < 0 !== next < 0) {
            if (steps[cell] === 0) thin.push(cell);
            if (steps[cell + ahead] === 0) thin.push(cell + ahead);
            steps[cell] = steps[cell + ahead] = -1;
          } else if (i > 0 && i < count - 2) {
            // Where the lines through the values on either side meet beyond zero, the function may get there too.
            const falling = Math.abs(values[cell - stride]) - Math.abs(here);
            const rising = Math.abs(values[cell + 2 * stride]) - Math.abs(next);
            if (!(falling > 0 && rising > 0 && Math.abs(here) / falling + Math.abs(next) / rising < 1))
              continue;
            slivers.push({
              cell,
              axis,
              share: (Math.abs(here) - Math.abs(next) + rising) / (falling + rising),
            });
          }
        }
      }
    }
  });

  const isThick = (cell: number, isInside: boolean): boolean =>
    steps[cell] === 0 && values[cell] < 0 === isInside;
  const hasThickWithin = (cell: number, isInside: boolean, reach: number): boolean =>
    cells.around(cell, reach).some((other) => isThick(other, isInside));
  let unreached = thin.filter(
    (cell) =>
      !counts.some((_, axis) => [-1, 1].some((by) => isThick(cells.step(cell, axis, by), values[cell] < 0))),
  );
  for (const cell of thin) steps[cell] = 1;
  for (const cell of unreached) steps[cell] = -1;
  for (let step = 1; step <= LONGEST_TAPER + 1; step++) {
    const reached = unreached.filter((cell) =>
      cells.around(cell, 1).some((other) => steps[other] >= 0 && values[other] < 0 === values[cell] < 0),
    );
    if (reached.length === 0) break;
    if (step > LONGEST_TAPER) return { index: cells.indexOf(reached[0]), isInside: values[reached[0]] < 0 };
    for (const cell of reached) steps[cell] = step + 1;
    unreached = unreached.filter((cell) => steps[cell] < 0);
  }
  const alone = unreached.find((cell) => !hasThickWithin(cell, values[cell] < 0, TIP_REACH));
  if (alone !== undefined) return { index: cells.indexOf(alone), isInside: values[alone] < 0 };
  for (const { cell, axis, share } of slivers) {
    const index = cells.indexOf(cell);
    index[axis] += share;
    const isInside = valueAt(index) < 0;
    if (isInside !== values[cell] < 0 && !hasThickWithin(cell, isInside, LONGEST_TAPER))
      return { index, isInside };
  }
  return undefined;
}
