import type { Communicator, Message, Reduction } from "@isofront/kernel";
import type { Binding } from "./binding.js";

/** Up to this many values, each rank reduces those of all by itself, so that all get the same bits, NaN included. */
const FEW = 64;

const JOIN: Record<Reduction, (a: number, b: number) => number> = {
  sum: (a, b) => a + b,
  minimum: Math.min,
  maximum: Math.max,
};

/** The ranks of an MPI job. */
export class MpiCommunicator implements Communicator {
  readonly rank: number;
  private readonly few: Float64Array;
  private readonly fewAddress: number;
  /** A ghost fill sends the same lists at every step. */
  private readonly tables = new WeakMap<
    readonly Message[],
    { receives: readonly Message[]; table: Float64Array }
  >();

  constructor(
    private readonly mpi: Binding,
    readonly size: number,
  ) {
    this.rank = mpi.ownRank();
    this.few = new Float64Array(FEW * (size + 1));
    this.fewAddress = mpi.addressOf(this.few);
  }

  reduce(values: Float64Array, reductions?: readonly Reduction[]): void {
    const { mpi, few, fewAddress, size } = this;
    if (values.length > FEW && !reductions) return void mpi.sumUp(mpi.addressOf(values), values.length);
    for (let first = 0; first < values.length; first += FEW) {
      const count = Math.min(FEW, values.length - first);
      for (let n = 0; n < count; n++) few[n] = values[first + n];
      mpi.gather(fewAddress, count, fewAddress + 8 * FEW);
      for (let n = 0; n < count; n++) {
        const join = JOIN[reductions?.[first + n] ?? "sum"];
        let joined = few[FEW + n];
        for (let rank = 1; rank < size; rank++) joined = join(joined, few[FEW + rank * count + n]);
        values[first + n] = joined;
      }
    }
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { mpi, tables } = this;
    const count = sends.length + receives.length;
    if (count === 0) return;
    if (tables.get(sends)?.receives !== receives) {
      const rows = [...receives, ...sends].flatMap(({ values, rank, tag }) => [
        mpi.addressOf(values),
        values.length,
        rank,
        tag,
      ]);
      tables.set(sends, { receives, table: Float64Array.from(rows) });
    }
    mpi.exchange(mpi.addressOf(tables.get(sends)!.table), receives.length, count);
  }
}
