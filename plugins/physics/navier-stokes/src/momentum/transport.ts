import { InputError, kind, part, type Field, type Physics } from "@isofront/kernel";
import { BUILT_IN_SCHEMES, koren, SCHEME, type Scheme } from "@isofront/schemes";
import { z } from "zod";
import type { Flow } from "../flow.js";

/** A transport of momentum, bound to a flow. */
export interface PreparedTransport {
  /**
   * Sets `trial`, with its ghosts, to a guess at the end of the step, and `materialAcceleration` to the Du/Dt
   * that BDF2 gives for that guess.
   */
  predict(): void;
  /** `velocity` is that of the end of the step. */
  afterProjection?(): void;
  /**
   * Finds its `state` from the flow's velocity and rate alone, given the length of a step. It is called at the start,
   * and for a checkpoint that was made with another transport.
   */
  start?(span: number): void;
  /** Its `state` has been restored. */
  resume?(): void;
  /**
   * Present if the front moves by another velocity than the flow's. Sets `trial`, with its ghosts, to that velocity some
   * time after the start of the step.
   */
  extrapolateForFront?(ahead: number): void;
  /** The same for the velocity that carries all else, if the flow's own `extrapolate` would not be free of divergence. */
  extrapolate?(ahead: number): void;
  /** Which density the faces should have in the projection, if the method depends on it. */
  readonly faceDensity?: "line" | "volume";
  /** Whether it is known not to feed the waves and drops of a liquid under a gas with energy. */
  readonly addsNoEnergy?: boolean;
  /** Whether `predict` reads the flux of `flow.volumes`. It then runs before `mobility` is found. */
  readonly readsVolumeFlux?: boolean;
  readonly scheme: Scheme;
  /** What it carries from step to step. */
  readonly state?: readonly Field[];
  /** What it offers to outputs. */
  readonly fields?: Physics["fields"];
}

/** A way to carry momentum with the flow. */
export interface MomentumTransport {
  /** Allocates what the method needs. */
  prepare(flow: Flow): PreparedTransport;
}

/** The kind of the `momentum` option. */
export const MOMENTUM_TRANSPORT = kind<MomentumTransport>(
  "momentum-transport",
  "How a flow carries its momentum",
);

/** The velocity has this many layers of ghosts. */
const GREATEST_REACH = 3;

/** The same scheme, unless it looks farther than the velocity has ghosts. */
export function withinReach(scheme: Scheme): Scheme {
  if (scheme.reach <= GREATEST_REACH) return scheme;
  throw new InputError(`expected a scheme that looks at most ${GREATEST_REACH} cells to each side`, [
    "momentum",
    "scheme",
  ]);
}

export const transportOptions = z.strictObject({
  scheme: part(SCHEME, BUILT_IN_SCHEMES)
    .prefault(koren())
    .describe("Finds the velocity that crosses the side of a cell."),
});
