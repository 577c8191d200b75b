import { kind, token } from "../wiring/token.js";
import type { Field, Placing, Subset } from "./mesh.js";
import type { Motion } from "./representation.js";

/** The step being taken, from `time` to `time + dt`. */
export interface Step {
  readonly time: number;
  readonly dt: number;
}

/** One reason to keep steps short. */
export interface StepLimit {
  /** Shown to users when the limit binds, such as `capillary`. */
  readonly name: string;
  /** The step to take, safety margin included. */
  readonly step: number;
  /** The step beyond which the scheme is unstable. A limit for accuracy alone leaves it out. */
  readonly stable?: number;
}

/** Named figures. `undefined` marks one that has no meaning now, such as the centroid of nothing. */
export type Diagnostics = Record<string, number | undefined>;

/** State that is not a field. */
export type SavedValues = Record<string, number | string | Float64Array>;

/** The state of one component. */
export interface ComponentSnapshot {
  /** Each as `Mesh.read` gives it. */
  readonly fields: Record<string, Float64Array>;
  /** On a split mesh, where this rank's share of each field belongs. */
  readonly placings?: Record<string, Placing>;
  readonly values: SavedValues;
}

/** All that a simulation of the same case needs to go on, bit for bit. It shares no memory with its source. */
export interface Snapshot {
  readonly time: number;
  readonly steps: number;
  /** By place in the case and type, such as `physics[0] navier-stokes`. */
  readonly components: Record<string, ComponentSnapshot>;
}

/** Everything that a component carries from one step to the next. */
export interface State {
  /** Saved, restored and watched for non-finite values by the kernel. Their names must differ. */
  readonly fields?: readonly Field[];
  /** Where steps change those fields, and so where they are watched. The whole mesh by default. */
  readonly subset?: Subset;
  save?(): SavedValues;
  /** Called after the fields were restored: take back what `save` gave, and drop anything derived. */
  restore?(saved: SavedValues): void;
  /**
   * Called before either: brings what an earlier release saved to the present form, so that its checkpoints still open.
   * If the component had no state then, it receives no fields and no values.
   */
  upgrade?(saved: ComponentSnapshot): ComponentSnapshot;
}

/**
 * The stages that any component may join. Within a stage, a component runs after those that it needs.
 * A step is `stepLimits`, `beforeMove`, the move of the interface, `afterMove`, `afterStep`.
 */
export interface Participant {
  /** Sets the initial state, once every component exists. Allocate at creation and compute here. */
  start?(time: number): void;
  stepLimits?(time: number): readonly StepLimit[];
  /** The interface is still where it was at the start of the step. */
  beforeMove?(step: Step): void;
  /** The interface is where it will be at the end of the step. */
  afterMove?(step: Step): void;
  /** Every physics has advanced. */
  afterStep?(step: Step): void;
  /** The run has stopped, at its end or before, and the outputs have finished their files. It may yet go on. */
  afterStop?(): void;
  diagnostics?(): Diagnostics;
  /**
   * Columns that follow the `diagnostics` of all components, and give way to those of the same name. A later version of
   * a component adds its columns here, so that none of a user's tables shifts.
   */
  appendedDiagnostics?(): Diagnostics;
  /** Scalar fields that outputs may ask for by name. Each function brings its field up to date. */
  readonly fields?: Readonly<Record<string, () => Field>>;
  readonly state?: State;
  /** Called in the reverse order of creation. */
  dispose?(): void | Promise<void>;
}

/** Equations that advance their own fields in the stages of a step, and may move the interface. */
export interface Physics extends Participant {
  /** The motions of all physics add. */
  readonly motion?: Motion;
  /** What the interface gets in place of `motion`, which still carries everything else, such as scalars. */
  readonly frontMotion?: Motion;
}

/** The kind of the `physics` entries. */
export const PHYSICS = kind<Physics>("physics", "Equations that advance fields and move the interface");

/** The kind of the `services` entries: components that exist to provide tokens or to join stages. */
export const SERVICE = kind<object>("service", "Provides something to other components");

/** The kind of the `solids` entry. Every physics and the interface must need a token of its component, or are refused. */
export const SOLID_BODIES = kind<Participant>("solids", "Bodies within the domain, by name");

/** The `time` entry of a case. */
export interface TimeSettings {
  readonly start: number;
  readonly end: number;
  /** The Courant number that the user asked for. Without it, each scheme takes its own. */
  readonly cfl?: number;
  readonly maxStep?: number;
  readonly step?: number;
}

/** Gives the time settings. */
export const TIME = token<TimeSettings>("time settings");

/** The longest step under a force or a source that varies in time. One that is zero now may act later. */
export function forcedStep({ start, end }: Pick<TimeSettings, "start" | "end">): number {
  return (end - start) / 100 || Infinity;
}
