import { token } from "../wiring/token.js";

/** Something that looks wrong, and does not stop the run. */
export interface Warning {
  /** Names the matter, such as `volume drift of inside`. Only the first warning with an id is given. */
  readonly id: string;
  /** What was seen, as a clause. */
  readonly what: string;
  /** What to try, as a sentence. */
  readonly cure: string;
}

/** A warning that was given. */
export interface RaisedWarning {
  readonly id: string;
  /** What was seen, when, and what to try. */
  readonly message: string;
}

/** The warnings of a simulation. */
export interface Warnings {
  /** On a split mesh, raise it on every rank: only the first one speaks. */
  raise(warning: Warning): void;
  /** Those so far, in order, including those from before a restart. */
  readonly raised: readonly RaisedWarning[];
}

/** Lets a component warn the user, at set-up or in any stage. */
export const WARNINGS = token<Warnings>("warnings");
