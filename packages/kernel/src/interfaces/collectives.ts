/** What every rank does together, on any communicator. */
import type { Communicator } from "./communicator.js";

function lengthsOf(communicator: Communicator, own: Float64Array): Float64Array {
  const lengths = new Float64Array(communicator.size);
  lengths[communicator.rank] = own.length;
  communicator.reduce(lengths);
  return lengths;
}

/** The values of each rank, on all of them. */
export function gatherAll(communicator: Communicator, own: Float64Array): Float64Array[] {
  const all = Array.from(lengthsOf(communicator, own), (length, rank) =>
    rank === communicator.rank ? own : new Float64Array(length),
  );
  const others = all.flatMap((values, rank) => (values === own ? [] : [{ rank, tag: 0, values }]));
  communicator.exchange(
    own.length > 0 ? others.map((message) => ({ ...message, values: own })) : [],
    others.filter(({ values }) => values.length > 0),
  );
  return all;
}

/** On rank 0, the values of one rank after another, so that it never holds them all. The others get none. */
export function* gatherInTurn(communicator: Communicator, own: Float64Array): Generator<Float64Array> {
  const lengths = lengthsOf(communicator, own);
  if (communicator.rank > 0) return communicator.exchange([{ rank: 0, tag: 0, values: own }], []);
  yield own;
  for (let rank = 1; rank < communicator.size; rank++) {
    const values = new Float64Array(lengths[rank]);
    communicator.exchange([], [{ rank, tag: 0, values }]);
    yield values;
  }
}

/** Whether something holds on any rank. */
export function onAnyRank(communicator: Communicator | undefined, holds: boolean): boolean {
  const count = Float64Array.of(Number(holds));
  communicator?.reduce(count);
  return count[0] > 0;
}
