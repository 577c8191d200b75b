import { locatedAt, RunError } from "../errors.js";
import type { Field } from "../interfaces/mesh.js";
import type { Solver } from "../interfaces/nesting.js";
import {
  PHYSICS,
  type Diagnostics,
  type Participant,
  type Step,
  type StepLimit,
} from "../interfaces/participant.js";
import {
  INTERFACE,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
} from "../interfaces/representation.js";
import type { Assembly } from "../wiring/assembly.js";
import { ENVIRONMENT, type Timer } from "../wiring/environment.js";
import { all, optional } from "../wiring/token.js";

/** Takes the members of an assembly through the stages of a step. */
export class AssembledSolver implements Solver {
  readonly interface: InterfaceRepresentation | undefined;
  readonly members: Solver["members"];
  readonly fields: Solver["fields"];
  readonly motions: readonly Motion[];
  private readonly participants: readonly Participant[];
  private readonly mover: Mover | undefined;
  private readonly timer: Timer | undefined;

  constructor(assembly: Assembly) {
    this.timer = assembly.resolve(ENVIRONMENT).timer;
    const representation = (this.interface = assembly.resolve(optional(INTERFACE)));
    this.members = assembly.members.map(({ plan, instance }) => ({
      type: plan.declaration.type,
      path: plan.path,
      instance,
    }));
    this.participants = assembly.members.map(({ instance }) => instance);
    const [inside] = representation?.regions ?? [];
    const named = [
      inside && { fraction: (): Field => inside.fraction() },
      ...this.participants.map(({ fields }) => fields),
    ];
    this.fields = new Map(named.flatMap((fields = {}) => Object.entries(fields)));
    this.motions = assembly.resolve(all(PHYSICS)).flatMap(({ motion }) => motion ?? []);
    this.mover = representation && this.blaming(representation, () => representation.moveBy(this.motions));
  }

  start(time: number): void {
    for (const each of this.participants) this.blaming(each, () => each.start?.(time));
    this.watch(time);
  }

  frontLimits(time: number): readonly StepLimit[] {
    const { mover } = this;
    return mover ? this.timed(this.interface!, () => mover.stepLimits(time)) : [];
  }

  stepLimits(time: number): readonly StepLimit[] {
    return this.participants.flatMap((each) => this.timed(each, () => each.stepLimits?.(time)) ?? []);
  }

  advance(step: Step): void {
    const { mover } = this;
    this.pass("beforeMove", step);
    if (mover) this.timed(this.interface!, () => mover.advance(step));
    this.pass("afterMove", step);
    this.pass("afterStep", step);
    this.timed("the search for values that are not finite", () => this.watch(step.time + step.dt));
  }

  diagnostics(): Diagnostics {
    return Object.assign({}, ...this.participants.map((each) => each.diagnostics?.())) as Diagnostics;
  }

  /** Counts an action's time, if there is a timer, under a name or the type of a component. */
  timed<T>(whose: Participant | string, action: () => T): T {
    if (!this.timer) return action();
    const name =
      typeof whose === "string" ? whose : this.members.find(({ instance }) => instance === whose)?.type;
    return this.timer(name ?? "interface", action);
  }

  private pass(stage: "beforeMove" | "afterMove" | "afterStep", step: Step): void {
    for (const each of this.participants) if (each[stage]) this.timed(each, () => each[stage]!(step));
  }

  /** Places a component's complaints about its options in the case. */
  blaming<T>(culprit: Participant, action: () => T): T {
    try {
      return this.timed("the initial state", action);
    } catch (error) {
      throw locatedAt(this.members.find(({ instance }) => instance === culprit)?.path ?? [], error);
    }
  }

  /** Ends the run if a value of the state is not finite. */
  watch(time: number): void {
    for (const { state } of this.participants) {
      for (const field of state?.fields ?? []) {
        const place = field.mesh.findNonFinite(field, state?.subset);
        if (!place) continue;
        const cure =
          "Check that every formula is defined there, then try a smaller time.cfl or a finer mesh.";
        throw new RunError({ field: field.name, what: "the value is not finite", place, time, cure });
      }
    }
  }
}
