/** One number for each of three axes. Axes that a problem lacks have the single index 0. */
export type Triple = readonly [number, number, number];

/** The indices from `from` up to, but not including, `to`. */
export interface Box {
  readonly from: Triple;
  readonly to: Triple;
}

/** Makes a triple from a function of the axis. */
export function triple(entry: (axis: number) => number): Triple {
  return [entry(0), entry(1), entry(2)];
}

/** The box from `from` (zeros by default) to `to`, in as many dimensions as `to` has entries. */
export function box(to: readonly number[], from: readonly number[] = []): Box {
  return { from: triple((axis) => from[axis] ?? 0), to: triple((axis) => to[axis] ?? 1) };
}

/** The same box with another range along one axis. */
export function slab(whole: Box, axis: number, from: number, to: number): Box {
  return {
    from: triple((a) => (a === axis ? from : whole.from[a])),
    to: triple((a) => (a === axis ? to : whole.to[a])),
  };
}

/** The same box, with more cells at its low and its high end along each axis. */
export function grown({ from, to }: Box, low: readonly number[], high = low): Box {
  return { from: triple((a) => from[a] - (low[a] ?? 0)), to: triple((a) => to[a] + (high[a] ?? 0)) };
}

/** The number of indices in a box. */
export function boxSize({ from, to }: Box): number {
  return Math.max(0, to[0] - from[0]) * Math.max(0, to[1] - from[1]) * Math.max(0, to[2] - from[2]);
}

/** The cells of a tile: enough to hide the cost of claiming it, few enough to share out evenly. */
const TILE_CELLS = 4096;
/** The cells of a strip in each plane. Some ten fields of these fit in a cache of 1 MB. */
const STRIP_CELLS = 8192;

/**
 * Adds the tiles of a box to a list: whole rows where it can. The cut depends on the box alone, never on the thread count, so
 * threads cannot change a bit of a sum.
 */
function cut(whole: Box, uncutAxis: number | undefined, tiles: Box[]): void {
  const size = boxSize(whole);
  if (size <= TILE_CELLS) return void tiles.push(whole);
  const length = (axis: number): number => whole.to[axis] - whole.from[axis];
  const canCut = (axis: number): boolean => axis !== uncutAxis && length(axis) > 1;
  // Wide planes go in strips, so that the plane below is still in the cache when a stencil reads it again.
  const strips = canCut(1) && canCut(2) ? Math.floor((length(0) * length(1)) / STRIP_CELLS) : 0;
  const axis = strips > 1 ? 1 : [2, 1, 0].find(canCut);
  if (axis === undefined) return void tiles.push(whole);
  const count = Math.min(length(axis), strips > 1 ? strips : Math.ceil(size / TILE_CELLS));
  const edge = (i: number): number => whole.from[axis] + Math.floor((i * length(axis)) / count);
  for (let i = 0; i < count; i++) {
    const piece = slab(whole, axis, edge(i), edge(i + 1));
    if (strips > 1 || size / count > 16 * TILE_CELLS) cut(piece, uncutAxis, tiles);
    else tiles.push(piece);
  }
}

/** Boxes that do not overlap. Calls that are bound to the list follow it when it changes, as a narrow band does. */
export class BoxList {
  private current: readonly Box[] = [];
  private readonly tilings = new Map<number | undefined, Int32Array>();
  /** The smallest box around them all. */
  hull: Box = box([0]);
  /** The number of indices in them all. */
  size = 0;

  constructor(
    readonly dimension: number,
    boxes: readonly Box[],
  ) {
    this.boxes = boxes;
  }

  get boxes(): readonly Box[] {
    return this.current;
  }

  set boxes(boxes: readonly Box[]) {
    const filled: Box[] = [];
    const [low, high] = [Infinity, -Infinity].map((start) => new Float64Array(3).fill(start));
    let total = 0;
    for (const each of boxes) {
      const size = boxSize(each);
      if (size === 0) continue;
      filled.push(each);
      total += size;
      for (let axis = 0; axis < 3; axis++) {
        if (each.from[axis] < low[axis]) low[axis] = each.from[axis];
        if (each.to[axis] > high[axis]) high[axis] = each.to[axis];
      }
    }
    [this.current, this.size] = [filled, total];
    this.hull = { from: triple((axis) => low[axis]), to: triple((axis) => high[axis]) };
    this.tilings.clear();
  }

  /**
   * Six integers per tile: `from`, then `to`.
   * @internal
   */
  tiles(uncutAxis?: number): Int32Array {
    let tiles = this.tilings.get(uncutAxis);
    if (!tiles) {
      const pieces: Box[] = [];
      for (const each of this.current) cut(each, uncutAxis, pieces);
      tiles = new Int32Array(6 * pieces.length);
      for (let n = 0; n < pieces.length; n++) {
        for (let axis = 0; axis < 3; axis++) {
          tiles[6 * n + axis] = pieces[n].from[axis];
          tiles[6 * n + 3 + axis] = pieces[n].to[axis];
        }
      }
      this.tilings.set(uncutAxis, tiles);
    }
    return tiles;
  }
}
