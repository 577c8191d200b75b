import { isField } from "../interfaces/mesh.js";
import type { Solver } from "../interfaces/nesting.js";
import type { StepLimit, TimeSettings } from "../interfaces/participant.js";
import type { Motion } from "../interfaces/representation.js";

/** Times this close, as a share of the interval in question, count as the same. */
const SAME_TIME = 1e-9;
/** A motion given as a formula of time is looked at no less often than this in a run. */
const LEAST_STEPS = 50;
/** An irrational share of a step, at which no periodic motion keeps passing through zero. */
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** The next step. */
export interface PlannedStep {
  readonly dt: number;
  /** Exactly the target, if the step reaches it. */
  readonly end: number;
  /** The limit that binds. */
  readonly limit: StepLimit;
  /** A limit whose stable step is shorter than `dt`, which the user's `step` or `cfl` can cause. */
  readonly exceeded?: StepLimit;
}

/** The first of the times `start + k · every` that lies after `time`. */
export function nextMultiple(time: number, start: number, every: number): number {
  const k = Math.floor(((time - start) / every) * (1 + 4 * Number.EPSILON) + SAME_TIME) + 1;
  return Number((start + k * every).toPrecision(15)); // 0.3, not 0.30000000000000004
}

/** Whether `time` has come as far as `due`, on the scale of `interval`. */
export function hasReached(time: number, due: number, interval: number): boolean {
  return time >= due - SAME_TIME * interval;
}

function variesInTime({ velocity, normalSpeed, curvature }: Motion): boolean {
  const terms = [velocity, normalSpeed, curvature].flat();
  return terms.some((term) => typeof term === "object" && !isField(term) && term.variesInTime);
}

function tightest(limits: readonly StepLimit[]): StepLimit {
  return limits.reduce((least, limit) =>
    limit.step < least.step || Number.isNaN(limit.step) ? limit : least,
  );
}

/** Chooses each step from the limits of all components. */
export class StepControl {
  private readonly lookAhead: boolean;

  constructor(
    private readonly settings: TimeSettings,
    private readonly solver: Solver,
    motions: readonly Motion[],
  ) {
    this.lookAhead = motions.some(variesInTime);
  }

  /** A step from `time` that does not pass `target`. */
  plan(time: number, target: number): PlannedStep {
    const { step: fixed, maxStep } = this.settings;
    const remaining = target - time;
    const moving = this.solver.frontLimits(time);
    const limits = [...moving, ...this.solver.stepLimits(time)];
    if (maxStep !== undefined) limits.push({ name: "maxStep", step: maxStep });
    // The output time is named as the limit only where it is what keeps the step short.
    if (!limits.some(({ step }) => step < 2 * remaining)) limits.push({ name: "output", step: remaining });
    if (this.lookAhead && fixed === undefined)
      limits.push(...this.limitsAhead(time, remaining, tightest(limits), moving));

    const limit = fixed === undefined ? tightest(limits) : { name: "fixed step", step: fixed };
    const stepsLeft = Math.max(1, Math.ceil(remaining / limit.step - 1e-6));
    // Equal steps up to the target leave no sliver of a step at its end.
    let dt = remaining / stepsLeft;
    let end = time + dt;
    if (fixed !== undefined && (stepsLeft > 1 || hasReached(remaining, fixed, fixed))) {
      // Fixed steps gather no round-off, so a stop after a whole number of them changes no bit of what follows.
      const multiple = nextMultiple(time, this.settings.start, fixed);
      dt = stepsLeft > 1 || hasReached(fixed, remaining, fixed) ? fixed : remaining;
      end = hasReached(multiple, time + dt, fixed) ? multiple : time + dt;
    }
    const exceeded = limits.find(({ stable = Infinity }) => dt > stable * (1 + 1e-6));
    return { dt, end: stepsLeft === 1 ? target : end, limit, exceeded };
  }

  /** A motion that is slow now may be fast later in the step, so it is looked at there too. */
  private limitsAhead(
    time: number,
    remaining: number,
    now: StepLimit,
    moving: readonly StepLimit[],
  ): StepLimit[] {
    const { start, end } = this.settings;
    const found = [{ name: "changing motion", step: (end - start) / LEAST_STEPS }];
    let dt = Math.min(remaining, now.step, found[0].step);
    const shares = moving.includes(now) ? [1] : [GOLDEN_SHARE, 1];
    for (let attempt = 0; attempt < 40; attempt++) {
      const ahead = tightest([found[0], ...shares.flatMap((s) => this.solver.frontLimits(time + s * dt))]);
      if (!(ahead.step < dt / 2)) return [...found, ahead];
      dt /= 2;
      found.push({ name: ahead.name, step: dt });
    }
    return found;
  }
}
