import type { AnyDeclaration } from "../wiring/component.js";
import { token, type Token } from "../wiring/token.js";
import type { Path } from "../errors.js";
import type { Field } from "./mesh.js";
import type { Diagnostics, Participant, Step, StepLimit } from "./participant.js";
import type { InterfaceRepresentation } from "./representation.js";

/** The components on one mesh, wired to one another. */
export interface Solver {
  readonly interface: InterfaceRepresentation | undefined;
  /** In the order of creation, each with its place in the case. */
  readonly members: readonly { readonly type: string; readonly path: Path; readonly instance: Participant }[];
  /** The scalar fields that outputs may ask for. */
  readonly fields: ReadonlyMap<string, () => Field>;
  /** The limits of the interface alone, which may be asked for at any time. */
  frontLimits(time: number): readonly StepLimit[];
  /** The limits of all other components, in their present state. */
  stepLimits(time: number): readonly StepLimit[];
  /** Passes through the stages of a step. Throws a `RunError` if the state is then not finite. */
  advance(step: Step): void;
  /** The columns that the components add to the measures of the regions. */
  diagnostics(): Diagnostics;
}

/**
 * What a mesh of several levels provides. The `interface`, `physics` and `services` of the case are then created,
 * started, saved and restored once for each level. The mesh steps them, as a participant of the simulation.
 */
export interface Nesting {
  /** For each level, coarsest first, what its components receive for some tokens, `MESH` among them. */
  readonly levels: readonly ReadonlyMap<Token<unknown>, unknown>[];
  /** Throws an `InputError` for a component that cannot run on a level. */
  admit(declaration: AnyDeclaration): void;
  /** Receives the solver of each level before it starts, and returns the interface that the simulation shows. */
  join(solvers: readonly Solver[]): InterfaceRepresentation | undefined;
}

/** Provided by a mesh of several levels. */
export const NESTING = token<Nesting>("nesting");
