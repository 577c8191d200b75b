import { kind } from "../wiring/token.js";
import type { Field, Subset } from "./mesh.js";
import type { State, Step, StepLimit } from "./participant.js";

/** The equations du/dt = f(t, u). */
export interface System {
  /** u. An integrator advances it in place, and passes each stage through it. */
  readonly state: readonly Field[];
  /** f: one field for each field of the state. */
  readonly rates: readonly Field[];
  /** Where the state changes. The whole mesh by default. */
  readonly subset?: Subset;
  /** Sets the rates from the state. Filling the state's ghosts first is its duty. */
  evaluate(time: number): void;
  /** For implicit integrators: replaces the state b by the solution u of u − weight · f(time, u) = b. */
  solve?(time: number, weight: number): void;
}

/** An integrator, bound to one system. */
export interface Stepper {
  /** Covers the whole step. An integrator that rejects an attempt goes on in shorter ones. */
  advance(step: Step): void;
  /** The step that error control suggests. */
  stepLimit?(): StepLimit;
  /** For methods that keep history: forgets it, as is right after a jump in the equations. */
  restart?(): void;
  /** History. The owner of the system hands it over with its own. */
  readonly state?: State;
}

/** A method for systems of ordinary differential equations. */
export interface TimeIntegrator {
  readonly order: number;
  /** The largest stable |λ|·dt for eigenvalues λ on the imaginary axis and on the negative real axis. */
  readonly stability: { readonly imaginary: number; readonly real: number };
  /** Allocates what the method needs. Call it at set-up. */
  stepper(system: System): Stepper;
}

/** The kind of `time.integrator`. */
export const INTEGRATOR = kind<TimeIntegrator>("integrator", "Advances a system of equations in time");
