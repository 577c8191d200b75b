/** Sets of cells, as lists of boxes. */
import type { Domain } from "@isofront/grid/internal";
import { boxSize, slab, triple, type Box } from "@isofront/stencil";

/** The least box that covers this one, where each axis has `factors` times as many cells. */
export function rescaled({ from, to }: Box, factors: readonly number[]): Box {
  return {
    from: triple((a) => Math.floor(from[a] * (factors[a] ?? 1))),
    to: triple((a) => Math.ceil(to[a] * (factors[a] ?? 1))),
  };
}

/** What lies within a domain of some boxes and their periodic images. The parts may overlap. */
export function folded(boxes: readonly Box[], { cells, periodic }: Domain): Box[] {
  const foldAlong = (whole: Box, axis: number): Box[] => {
    const [count, from, to] = [cells[axis], whole.from[axis], whole.to[axis]];
    if (from >= 0 && to <= count) return [whole];
    if (periodic[axis] && to - from >= count) return [slab(whole, axis, 0, count)];
    const first = periodic[axis] ? -count * Math.floor(from / count) : 0;
    return (periodic[axis] ? [first, first - count] : [0])
      .map((shift) => slab(whole, axis, Math.max(from + shift, 0), Math.min(to + shift, count)))
      .filter((part) => boxSize(part) > 0);
  };
  return cells.reduce((parts, _, axis) => parts.flatMap((part) => foldAlong(part, axis)), [...boxes]);
}

interface Open {
  readonly from: [number, number, number];
  readonly to: [number, number, number];
}

/** The runs along x of the cells in some box of `kept` and in none of `removed`. */
function runs(kept: Box[], removed: Box[]): Open[] {
  const byStart = (one: Box, other: Box): number => one.from[0] - other.from[0];
  kept.sort(byStart);
  removed.sort(byStart);
  const found: Open[] = [];
  const add = (from: number, to: number): void => {
    const last = found.at(-1);
    if (last?.to[0] === from) last.to[0] = to;
    else found.push({ from: [from, 0, 0], to: [to, 1, 1] });
  };
  let [reached, next] = [-Infinity, 0];
  for (const { from, to } of kept) {
    reached = Math.max(reached, from[0]);
    while (reached < to[0]) {
      const stop = Math.min(to[0], removed[next]?.from[0] ?? Infinity);
      if (stop > reached) add(reached, (reached = stop));
      if (stop < to[0]) reached = Math.max(reached, removed[next++].to[0]);
    }
  }
  return found;
}

/** Sweeps a plane along an axis, and lengthens each box for as long as its section stays the same. */
function sweep(kept: Box[], removed: Box[], axis: number): Open[] {
  if (axis === 0) return runs(kept, removed);
  const ends = new Set<number>();
  for (const boxes of [kept, removed]) for (const { from, to } of boxes) ends.add(from[axis]).add(to[axis]);
  const planes = Int32Array.from(ends).sort();
  const found: Open[] = [];
  let open: Open[] = [];
  for (let n = 0; n + 1 < planes.length; n++) {
    const low = planes[n];
    const isCut = ({ from, to }: Box): boolean => from[axis] <= low && low < to[axis];
    const here = kept.filter(isCut);
    open = (here.length === 0 ? [] : sweep(here, removed.filter(isCut), axis - 1)).map((section) => {
      const { from, to } = section;
      let same = open.find(
        (each) =>
          each.from[0] === from[0] &&
          each.to[0] === to[0] &&
          (axis === 1 || (each.from[1] === from[1] && each.to[1] === to[1])),
      );
      if (!same) {
        found.push((same = section));
        from[axis] = low;
      }
      same.to[axis] = planes[n + 1];
      return same;
    });
  }
  return found;
}

/** The cells that are in some box of `kept` and in none of `removed`, as boxes that are long along x and do not overlap. */
export function disjoint(kept: readonly Box[], removed: readonly Box[] = []): Box[] {
  return sweep([...kept], [...removed], 2);
}
