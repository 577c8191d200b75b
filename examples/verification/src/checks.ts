/** The two sizes of a case: one for CI, and the one that the docs report. */
export type Size = "quick" | "full";

/** A measured value, held against a bound. */
export interface Check {
  readonly name: string;
  readonly value: number;
  /** The exact or published value, if there is one. */
  readonly reference: number | null;
  /** What `relation` compares with. */
  readonly bound: number;
  /** `within`: |value − reference| ≤ bound. `withinShare`: the same, as a share of the reference. */
  readonly relation: "within" | "withinShare" | "atMost" | "atLeast";
  readonly passed: boolean;
  /** Why the bound is not the one first estimated, or why the method misses it. */
  readonly note?: string;
  /** For a known shortfall: the worst value that is on record. Anything worse fails. */
  readonly reached?: number;
}

/** A verification case. Each file in `cases/` exports a list of them by default. */
export interface VerificationCase {
  readonly id: string;
  readonly title: string;
  run(size: Size): Promise<Check[]> | Check[];
}

/** How far a value is beyond a check's bound. It is not positive for one that passes. */
function excess({ relation, reference, bound }: Omit<Check, "passed">, value: number): number {
  if (relation === "atMost") return value - bound;
  if (relation === "atLeast") return bound - value;
  return Math.abs(value - reference!) - bound * (relation === "withinShare" ? Math.abs(reference!) : 1);
}

function judged(check: Omit<Check, "passed">): Check {
  return { ...check, passed: excess(check, check.value) <= 0 };
}

export function within(name: string, value: number, reference: number, bound: number): Check {
  return judged({ name, value, reference, bound, relation: "within" });
}

export function withinShare(name: string, value: number, reference: number, share: number): Check {
  return judged({ name, value, reference, bound: share, relation: "withinShare" });
}

export function atMost(name: string, value: number, bound: number, reference: number | null = null): Check {
  return judged({ name, value, reference, bound, relation: "atMost" });
}

export function atLeast(name: string, value: number, bound: number, reference: number | null = null): Check {
  return judged({ name, value, reference, bound, relation: "atLeast" });
}

/** Gives the reason why a check's bound differs from the first estimate. */
export function revised(check: Check, note: string): Check {
  return { ...check, note };
}

/** Marks a check that a fully built method is known to miss. The bound stays, and `reached` may not get worse. */
export function knownShort(check: Check, reached: number, note: string): Check {
  return { ...check, reached, note };
}

export type Status = "pass" | "short" | "fail";

export function statusOf(checks: readonly Check[]): Status {
  const missed = checks.filter(({ passed }) => !passed);
  const asKnown = (check: Check): boolean =>
    check.reached !== undefined && excess(check, check.value) <= excess(check, check.reached);
  if (checks.length === 0 || !missed.every(asKnown)) return "fail";
  return missed.length > 0 ? "short" : "pass";
}

/** The outcome of one case. */
export interface Outcome {
  readonly id: string;
  readonly size: Size;
  readonly status: Status;
  readonly seconds: number;
  readonly checks: readonly Check[];
  readonly error?: string;
}

/** A check as the cells of a table: name, value, reference, bound and verdict. */
export function cellsOf({ name, value, reference, bound, relation, passed, reached }: Check): string[] {
  const shown = (x: number, digits: number): string => {
    const rounded = Number(x.toPrecision(digits));
    return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : `${rounded}`;
  };
  const sign = { within: "±", withinShare: "±", atMost: "≤", atLeast: "≥" }[relation];
  const limit = relation === "withinShare" ? `${shown(100 * bound, 3)}%` : shown(bound, 4);
  const verdict = passed ? "pass" : reached === undefined ? "FAIL" : "short";
  return [name, shown(value, 5), reference === null ? "" : shown(reference, 6), `${sign} ${limit}`, verdict];
}
