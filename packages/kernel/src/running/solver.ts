import { locatedAt, RunError } from "../errors.js";
import { MESH, type Field, type Mesh } from "../interfaces/mesh.js";
import { termsOf } from "../interfaces/motion-terms.js";
import type { Solver } from "../interfaces/nesting.js";
import {
  PHYSICS,
  type Diagnostics,
  type Participant,
  type Physics,
  type Step,
  type StepLimit,
} from "../interfaces/participant.js";
import {
  INTERFACE,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
} from "../interfaces/representation.js";
import { WARNINGS, type Warnings } from "../interfaces/warnings.js";
import { label, type Assembly } from "../wiring/assembly.js";
import { ENVIRONMENT, type Timer } from "../wiring/environment.js";
import { all, optional } from "../wiring/token.js";
import { mergeByName } from "./shared-names.js";

/** Takes the members of an assembly through the stages of a step. */
export class AssembledSolver implements Solver {
  readonly interface: InterfaceRepresentation | undefined;
  readonly members: Solver["members"];
  readonly fields: Solver["fields"];
  readonly motions: readonly Motion[];
  private readonly participants: readonly Participant[];
  private readonly mesh: Mesh;
  private readonly labels: readonly string[];
  private readonly warnings: Warnings;
  private readonly mover: Mover | undefined;
  private readonly timer: Timer | undefined;

  constructor(assembly: Assembly) {
    this.mesh = assembly.resolve(MESH);
    this.timer = assembly.resolve(ENVIRONMENT).timer;
    const representation = (this.interface = assembly.resolve(optional(INTERFACE)));
    this.members = assembly.members.map(({ plan, instance }) => ({
      type: plan.declaration.type,
      path: plan.path,
      instance,
    }));
    this.participants = assembly.members.map(({ instance }) => instance);
    this.labels = assembly.members.map(({ plan }) => label(plan));
    this.warnings = assembly.resolve(WARNINGS);
    const [inside] = representation?.regions ?? [];
    const given = this.participants.map(({ fields }, n) => ({ by: this.labels[n], entries: fields }));
    this.fields = new Map(
      Object.entries({
        ...(inside && { fraction: (): Field => inside.fraction() }),
        ...mergeByName("field", given, this.warnings),
      }),
    );
    const physics = assembly.resolve(all(PHYSICS));
    this.motions = physics.flatMap(({ motion, frontMotion }) => frontMotion ?? motion ?? []);
    this.mover = representation && this.blaming(representation, () => representation.moveBy(this.motions));
    if (!representation) for (const each of physics) this.warnOfUntakenMotion(each);
  }

  /** Without an interface a velocity may still carry scalars. The other terms of a motion act on nothing. */
  private warnOfUntakenMotion(physics: Physics): void {
    const terms = [...termsOf(physics.motion ? [physics.motion] : [])].filter((term) => term !== "velocity");
    if (terms.length === 0) return;
    const by = this.labels[this.participants.indexOf(physics)];
    this.warnings.raise({
      id: `motion of ${by}`,
      what: `${by} moves a front by ${terms.join(" and ")}, and the case has none`,
      cure: INTERFACE.hint!,
    });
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

  /** @param first - The columns to put in front. */
  diagnostics(first?: Diagnostics): Diagnostics {
    const ask = (
      stage: "diagnostics" | "appendedDiagnostics",
    ): { by: string; entries: Diagnostics | undefined }[] =>
      this.participants.map((each, n) => {
        this.mesh.claimWorkspace?.();
        return { by: this.labels[n], entries: each[stage]?.() };
      });
    const given = ask("diagnostics");
    const columns = mergeByName(
      "column",
      [{ by: "the simulation", entries: first }, ...given],
      this.warnings,
    );
    const appended = ask("appendedDiagnostics");
    for (const [name, value] of Object.entries(mergeByName("column", appended, this.warnings)))
      if (!Object.hasOwn(columns, name)) columns[name] = value;
    return columns;
  }

  /** Runs a stage, which may rely on nothing in the workspaces. A timer counts it under a name or the type of a component. */
  timed<T>(whose: Participant | string, action: () => T): T {
    this.mesh.claimWorkspace?.();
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
