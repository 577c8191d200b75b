/** How a grid is shared among ranks: in slabs along its last axis, whose layers are contiguous in memory. */
import { InputError, type Communicator, type Message } from "@isofront/kernel";
import { placeOf, type Block } from "@isofront/stencil";

/** Indices along the last axis, from the first up to but not including the second. */
export type Layers = readonly [from: number, to: number];

/** Slabs begin at multiples of this, as the tiles of a narrow band do. */
const GRAIN = 4;
/** A slab may be this much thicker than the mean, if multigrid can then halve it more often. */
const IMBALANCE = 1.07;

/** Where the slab of each rank begins, and where the last one ends. */
export function evenCuts(layers: number, ranks: number): number[] {
  if (layers < GRAIN * ranks) {
    const most = Math.max(1, Math.floor(layers / GRAIN));
    throw new InputError(
      `${ranks} ranks need at least ${GRAIN * ranks} cells along the last axis; got ${layers}. Use at most ${most}, or put the longest axis last`,
      ["cells"],
    );
  }
  const cutsAt = (grain: number): number[] =>
    Array.from({ length: ranks + 1 }, (_, rank) =>
      rank === ranks ? layers : grain * Math.round((rank * Math.floor(layers / grain)) / ranks),
    );
  const isEven = (cuts: number[]): boolean =>
    cuts.slice(1).every((to, rank) => to > cuts[rank] && to - cuts[rank] <= (IMBALANCE * layers) / ranks);
  return [16, 8, 4, 2].map((factor) => cutsAt(factor * GRAIN)).find(isEven) ?? cutsAt(GRAIN);
}

/** Layers of a block that each rank wants, from wherever they are held. */
export interface Request {
  readonly source: Block;
  /** It has the same rows as the source, and the wanted layer l at index l − `shift`. */
  readonly target: Block;
  readonly shift?: number;
  wantedBy(rank: number): readonly Layers[];
}

/** The slabs of a grid. */
export class Slabs {
  readonly own: Layers;

  constructor(
    readonly communicator: Communicator,
    readonly cuts: readonly number[],
    readonly axis: number,
    private readonly periodic: boolean,
  ) {
    this.own = this.of(communicator.rank);
  }

  of(rank: number): Layers {
    return [this.cuts[rank], this.cuts[rank + 1]];
  }

  /** The same ranks with other slabs, of an axis that has no images. */
  recut(cuts: readonly number[]): Slabs {
    return new Slabs(this.communicator, cuts, this.axis, false);
  }

  get thinnest(): number {
    return Math.min(...this.cuts.slice(1).map((to, rank) => to - this.cuts[rank]));
  }

  /** Whether this rank's slab reaches the low or the high end of the axis. */
  reaches(high: boolean): boolean {
    return this.communicator.rank === (high ? this.communicator.size - 1 : 0);
  }

  /**
   * Prepares to bring layers to the ranks that want them. Those beyond a periodic end are images, and those beyond a
   * boundary are the ghosts of the rank there. Every rank must call what it returns.
   */
  prepare(requests: readonly Request[]): () => void {
    const { communicator } = this;
    const [sends, receives]: Message[][] = [[], []];
    const copies: Float64Array[][] = [];
    const tagFor = (messages: Message[], rank: number): number =>
      messages.filter((each) => each.rank === rank).length;
    for (const { source, target, shift = 0, wantedBy } of requests) {
      for (let taker = 0; taker < communicator.size; taker++) {
        for (const { holder, from, to, image } of wantedBy(taker).flatMap((layers) =>
          this.holdersOf(layers),
        )) {
          const given = (): Float64Array => this.layersOf(source, from - image, to - image);
          const taken = (): Float64Array => this.layersOf(target, from - shift, to - shift);
          if (taker !== communicator.rank) {
            if (holder === communicator.rank)
              sends.push({ rank: taker, tag: tagFor(sends, taker), values: given() });
          } else if (holder !== taker)
            receives.push({ rank: holder, tag: tagFor(receives, holder), values: taken() });
          else if (source !== target || image !== 0) copies.push([given(), taken()]);
        }
      }
    }
    return () => {
      for (const [from, to] of copies) to.set(from);
      communicator.exchange(sends, receives);
    };
  }

  private holdersOf([first, end]: Layers): { holder: number; from: number; to: number; image: number }[] {
    const { cuts, periodic } = this;
    const [count, last] = [cuts.at(-1)!, cuts.length - 2];
    return (periodic ? [-count, 0, count] : [0]).flatMap((image) =>
      cuts.slice(0, -1).flatMap((cut, holder) => {
        const from = Math.max(first, !periodic && holder === 0 ? -Infinity : cut + image);
        const to = Math.min(end, !periodic && holder === last ? Infinity : cuts[holder + 1] + image);
        return to > from ? [{ holder, from, to, image }] : [];
      }),
    );
  }

  private layersOf(block: Block, from: number, to: number): Float64Array {
    const { extent } = block.layout;
    const [first, last] = [
      extent.from.with(this.axis, from),
      extent.to.with(this.axis, to).map((end) => end - 1),
    ];
    return block.values.subarray(
      placeOf(block, first[0], first[1], first[2]),
      placeOf(block, last[0], last[1], last[2]) + 1,
    );
  }
}
