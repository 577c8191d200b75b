/**
 * A shape in its body's own frame. Space is cut into blocks, and each is looked at once, when a move first brings it into
 * the domain. So a shape may be unbounded, and work follows its surface.
 */
import type { Grid } from "@isofront/grid";
import { formatPoint, InputError, type Path, type Point } from "@isofront/kernel";
import { XYZ } from "./rotation.js";

/** Distances are cut off at this many cells. */
export const REACH = 6;
/** The edge of a block, in cells. Two blocks span `REACH` and the radius of a tile. */
const BLOCK = 5;
const NEWTON_STEPS = 4;
/** Blocks are numbered up to this far from the origin, which is more cells than a run has steps. */
const FARTHEST = 2 ** 16;

interface Block {
  /** 1 outside, −1 inside, and 0 if the surface may cross it. */
  readonly side: number;
  /** The same for all within two blocks. */
  sideAround?: number;
  /** On a lattice of half the spacing. NaN until asked for. */
  distances?: Float64Array;
}

/** The signed distance from a shape, within `REACH` of its surface. Points have three entries. */
export class SampledShape {
  private readonly blocks = new Map<number, Block>();
  private readonly edge: number;
  private readonly origin: readonly number[];
  /** The intervals of a block's lattice along each axis. */
  private readonly counts: readonly number[];
  private lastKey = NaN;
  private lastBlock?: Block;
  private readonly shares = new Float64Array(3);

  /** @param isDistance - Whether the function's gradient has length 1. */
  constructor(
    private readonly grid: Grid,
    private readonly formula: { at(point: Point): number },
    private readonly isDistance: boolean,
    private readonly path: Path,
  ) {
    this.edge = BLOCK * grid.coarsest;
    this.origin = XYZ.map((a) => grid.bounds.min[a] ?? 0);
    this.counts = XYZ.map((a) =>
      a < grid.dimension ? 2 * Math.ceil(this.edge / grid.spacing[a] - 1e-9) : 0,
    );
  }

  /** The shape's own function, which repeats along periodic axes. */
  value(point: Point): number {
    const { axes, periodic, bounds } = this.grid;
    const within = axes.map((a) => {
      const period = bounds.max[a] - bounds.min[a];
      return periodic[a] ? point[a] - period * Math.floor((point[a] - bounds.min[a]) / period) : point[a];
    });
    const value = this.formula.at(within);
    if (!Number.isNaN(value)) return value;
    // A formula need not hold beyond the domain.
    const nearest = within.map((x, a) => Math.min(Math.max(x, bounds.min[a]), bounds.max[a]));
    const instead = this.formula.at(nearest);
    if (Number.isNaN(instead))
      throw new InputError(`it is not defined at ${formatPoint(nearest)}`, this.path);
    return instead;
  }

  /** On a ridge, where a centred difference vanishes, it is that of the steeper side. */
  gradient(point: Point, value = this.value(point)): number[] {
    const step = 1e-6 * this.grid.coarsest;
    return XYZ.map((a) => {
      if (a >= this.grid.dimension) return 0;
      const [below, above] = [-1, 1].map(
        (k) => (k * (this.value(point.with(a, point[a] + k * step)) - value)) / step,
      );
      return below * above > 0 ? (below + above) / 2 : Math.abs(above) > Math.abs(below) ? above : below;
    });
  }

  /** For a function that is no distance, the length of the way that Newton's method takes to the surface. */
  distance(point: Point): number {
    const limit = REACH * this.grid.coarsest;
    const start = this.value(point);
    const cut = (size: number): number => Math.sign(start) * (size < limit ? size : limit);
    if (this.isDistance) return cut(Math.abs(start));
    let [foot, value, first] = [point, start, NaN];
    for (let turn = 0; turn < NEWTON_STEPS && value !== 0; turn++) {
      const gradient = this.gradient(foot, value);
      const slope = Math.hypot(...gradient);
      const way = value / slope;
      if (turn === 0) first = Math.abs(way);
      if (!(Math.abs(way) < 2 * limit)) return cut(first);
      foot = foot.map((x, a) => x - (way * gradient[a]) / slope);
      if (Math.abs(way) < 1e-4 * this.grid.coarsest) break;
      value = this.value(foot);
    }
    return cut(Math.hypot(...foot.map((x, a) => x - point[a])));
  }

  /** 1 if all within two blocks of a point lies outside, −1 if inside, and otherwise 0. */
  sideAround(point: ArrayLike<number>): number {
    const i = this.blockAlong(0, point);
    const j = this.blockAlong(1, point);
    const k = this.blockAlong(2, point);
    const block = this.blockAt(i, j, k);
    if (block.sideAround !== undefined) return block.sideAround;
    const deep = this.grid.dimension === 3 ? 2 : 0;
    for (let z = k - deep; z <= k + deep; z++)
      for (let y = j - 2; y <= j + 2; y++)
        for (let x = i - 2; x <= i + 2; x++)
          if (this.blockAt(x, y, z).side !== block.side) return (block.sideAround = 0);
    return (block.sideAround = block.side);
  }

  /** `distance`, interpolated from a lattice whose values are each found once. */
  interpolated(point: ArrayLike<number>): number {
    const { origin, edge, counts, shares } = this;
    const i = this.blockAlong(0, point);
    const j = this.blockAlong(1, point);
    const k = this.blockAlong(2, point);
    const block = this.blockAt(i, j, k);
    const distances = (block.distances ??= new Float64Array(this.latticeSize(1)).fill(NaN));
    let first = 0;
    for (let a = 2; a >= 0; a--) {
      const along = ((point[a] - origin[a]) / edge - (a === 0 ? i : a === 1 ? j : k)) * counts[a];
      const index = Math.max(Math.min(along | 0, counts[a] - 1), 0);
      shares[a] = along - index;
      first = first * (counts[a] + 1) + index;
    }
    const row = counts[0] + 1;
    const layer = row * (counts[1] + 1);
    let total = 0;
    for (let corner = 0; corner < 1 << this.grid.dimension; corner++) {
      const place = first + (corner & 1) + ((corner >> 1) & 1) * row + (corner >> 2) * layer;
      if (Number.isNaN(distances[place]))
        distances[place] = this.distance(this.latticePoint([i, j, k], place, 1));
      total +=
        distances[place] *
        (corner & 1 ? shares[0] : 1 - shares[0]) *
        (corner & 2 ? shares[1] : 1 - shares[1]) *
        (corner & 4 ? shares[2] : 1 - shares[2]);
    }
    return total;
  }

  private blockAlong(axis: number, point: ArrayLike<number>): number {
    return Math.floor((point[axis] - this.origin[axis]) / this.edge);
  }

  private latticeSize(stride: number): number {
    return this.counts.reduce((size, count) => size * (count / stride + 1), 1);
  }

  /** The point with a number, on a block's lattice or on every second of its points. */
  private latticePoint(block: readonly number[], place: number, stride: number): Point {
    return this.counts.map((count, a) => {
      const index = place % (count / stride + 1);
      place = (place - index) / (count / stride + 1);
      return this.origin[a] + this.edge * (block[a] + (count > 0 ? (stride * index) / count : 0));
    });
  }

  private blockAt(i: number, j: number, k: number): Block {
    const key = (k * 2 * FARTHEST + j) * 2 * FARTHEST + i;
    if (key === this.lastKey) return this.lastBlock!;
    let block = this.blocks.get(key);
    if (!block) this.blocks.set(key, (block = { side: this.sideOf([i, j, k]) }));
    this.lastKey = key;
    return (this.lastBlock = block);
  }

  private sideOf(block: readonly number[]): number {
    if (this.isDistance) {
      const centre = this.value(block.map((index, a) => this.origin[a] + this.edge * (index + 0.5)));
      if (Math.abs(centre) > (this.edge * Math.sqrt(this.grid.dimension)) / 2) return Math.sign(centre);
    }
    let [least, most] = [Infinity, -Infinity];
    for (let place = 0, size = this.latticeSize(2); place < size; place++) {
      const value = this.value(this.latticePoint(block, place, 2));
      [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
    // A part may be thin enough to pass between the points.
    const margin = Number.isFinite(most - least) ? (most - least) / 4 : 0;
    return least > margin ? 1 : most < -margin ? -1 : 0;
  }
}
