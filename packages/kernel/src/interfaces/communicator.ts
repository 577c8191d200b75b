import { component } from "../wiring/component.js";
import { token, type Token } from "../wiring/token.js";
import { SERVICE } from "./participant.js";

/** How values from different places are combined into one. */
export type Reduction = "sum" | "minimum" | "maximum";

/** Values on their way to or from a rank. A send meets the receive that has the same tag. */
export interface Message {
  readonly rank: number;
  readonly tag: number;
  readonly values: Float64Array;
}

/** Connects the processes that share a mesh. All of them must make the same calls, in the same order. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Replaces each value by its reduction over all ranks. Without `reductions`, all are sums. */
  reduce(values: Float64Array, reductions?: readonly Reduction[]): void;
  /** Returns when every receive is filled. */
  exchange(sends: readonly Message[], receives: readonly Message[]): void;
}

/** Gives the communicator: a serial one, unless the environment has another. */
export const COMMUNICATOR: Token<Communicator> = token("communicator", { fallback: () => serial() });

/** The communicator of a run in one process. */
export const serialCommunicator: Communicator = {
  rank: 0,
  size: 1,
  reduce: () => undefined,
  exchange(sends, receives) {
    for (const { tag, values } of receives) {
      const sent = sends.find((message) => message.tag === tag);
      if (!sent) throw new Error(`Nothing was sent with tag ${tag}.`);
      values.set(sent.values);
    }
  },
};

const serial = component({
  kind: SERVICE,
  type: "serial",
  description: "Runs in one process.",
  provides: { communicator: COMMUNICATOR },
  create: () => ({ communicator: serialCommunicator }),
});
