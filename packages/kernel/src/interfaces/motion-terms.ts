import { InputError } from "../errors.js";
import type { Motion } from "./representation.js";

/** The terms of a motion. */
export type MotionTerm = "velocity" | "normalSpeed" | "curvature";

/** The terms that some motion has. A constant 0 is none. */
export function termsOf(motions: readonly Motion[]): Set<MotionTerm> {
  const has = (term: MotionTerm): boolean =>
    motions.some((motion) => [motion[term] ?? 0].flat().some((each) => each !== 0));
  return new Set((["velocity", "normalSpeed", "curvature"] as const).filter(has));
}

/**
 * Refuses, in the name of a representation's type, motions with a term that it does not serve.
 * @param advice - Why not, and what to use instead.
 */
export function refuseOtherTerms(
  motions: readonly Motion[],
  type: string,
  served: readonly MotionTerm[],
  advice: string,
): void {
  const other = [...termsOf(motions)].find((term) => !served.includes(term));
  if (other) throw new InputError(`${type} cannot move a front by ${other}: ${advice}`, ["type"]);
}
