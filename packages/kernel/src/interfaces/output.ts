import { kind, type Need, type Token } from "../wiring/token.js";
import type { Field, Mesh } from "./mesh.js";
import type { Diagnostics, Participant, Snapshot } from "./participant.js";
import type { InterfaceRepresentation } from "./representation.js";

/** A simulation, as outputs see it. */
export interface SimulationView {
  readonly time: number;
  readonly steps: number;
  readonly mesh: Mesh;
  readonly interface: InterfaceRepresentation | undefined;
  readonly fieldNames: readonly string[];
  /** A scalar field, up to date. Throws an `InputError` that lists the names if there is no such field. */
  field(name: string): Field;
  diagnostics(): Diagnostics;
  /** What the components provide under a token. */
  get<T>(token: Token<T> | Need<T>): T;
  snapshot(): Snapshot;
}

/** Writes results at the start, at its own times and at the end. */
export interface Output extends Participant {
  /** The time between writes, which the run loop hits exactly. Without it, every step is written. */
  readonly every?: number;
  /** Whether it is called after the other outputs, as one that saves their state must be. */
  readonly writesLast?: boolean;
  /** Checks the options against the assembled simulation. It must not write: other input may yet be refused. */
  prepare?(simulation: SimulationView): void;
  write(simulation: SimulationView): void;
  /** Called whenever a run that wrote something stops: at its end, on abort, on `dispose`, or with the error that ended it. */
  flush?(error?: Error): void;
}

/** The kind of the `output` entries. */
export const OUTPUT = kind<Output>("output", "Writes results");
