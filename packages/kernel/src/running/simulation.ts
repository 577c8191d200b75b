import { brief, InputError, RunError, type Path } from "../errors.js";
import { onAnyRank } from "../interfaces/collectives.js";
import { MESH, type Field, type Mesh } from "../interfaces/mesh.js";
import { OUTPUT, type Output, type SimulationView } from "../interfaces/output.js";
import { TIME, type Diagnostics, type Snapshot, type TimeSettings } from "../interfaces/participant.js";
import { INTERFACE, type InterfaceRepresentation } from "../interfaces/representation.js";
import type { RaisedWarning } from "../interfaces/warnings.js";
import type { Assembly } from "../wiring/assembly.js";
import { ENVIRONMENT } from "../wiring/environment.js";
import { didYouMean } from "../wiring/schema-text.js";
import { all, optional, type Need, type Token } from "../wiring/token.js";
import { regionDiagnostics } from "./diagnostics.js";
import { restoreComponents, saveComponents } from "./snapshot.js";
import { AssembledSolver } from "./solver.js";
import { hasReached, nextMultiple, StepControl, type PlannedStep } from "./step-control.js";
import type { WarningLog } from "./warning-log.js";

/** A run that would need more steps than this has blown up, or has a mistake in its units. */
const MOST_STEPS = 1e12;
/** Each time of an output costs a step. */
const MOST_WRITES = 1e8;
/** `run` lets the event loop turn this often, in milliseconds. */
const YIELD_INTERVAL = 50;

/** The state of a run after a step. */
export interface Progress {
  readonly time: number;
  readonly steps: number;
  readonly dt: number;
  /** The name of the limit that set `dt`. */
  readonly limit: string;
  /** From 0 to 1. */
  readonly share: number;
}

/** How to watch and stop a run. */
export interface RunOptions {
  /** Stops the run between two steps, and rejects with its reason. The run can be taken up again. */
  readonly signal?: AbortSignal;
  /** Called after every step. */
  readonly onProgress?: (progress: Progress) => void;
}

/** An assembled solver, at some time between its start and its end. */
export interface Simulation extends SimulationView {
  readonly finished: boolean;
  /** What has looked wrong so far. */
  readonly warnings: readonly RaisedWarning[];
  /** What it is made of, in the order of creation. */
  readonly components: readonly { readonly kind: string; readonly type: string; readonly path: Path }[];
  /** Takes one step, and calls the outputs that are due. */
  step(): Progress;
  /** Steps to the end. */
  run(options?: RunOptions): Promise<void>;
  /** Takes up the state of a simulation of the same case. */
  restore(snapshot: Snapshot): void;
  /** Lets the outputs finish a run that stopped early, tears the components down, and releases memory and threads. */
  dispose(): Promise<void>;
}

export class RunLoop implements Simulation {
  time: number;
  steps = 0;
  readonly mesh: Mesh;
  readonly interface: InterfaceRepresentation | undefined;
  readonly components: Simulation["components"];
  private readonly settings: TimeSettings;
  private readonly solver: AssembledSolver;
  private readonly outputs: readonly Output[];
  private readonly control: StepControl;
  private measured?: Diagnostics;
  private wroteStart = false;
  /** Whether steps were taken since the outputs last finished their files. */
  private isUnflushed = false;
  /** Why no further step can be taken. */
  private halted?: Error;

  constructor(
    private readonly assembly: Assembly,
    levels: readonly AssembledSolver[],
    private readonly log: WarningLog,
  ) {
    this.settings = this.get(TIME);
    this.time = this.settings.start;
    this.mesh = this.get(MESH);
    this.interface = this.get(optional(INTERFACE));
    this.outputs = this.get(all(OUTPUT)).toSorted((a, b) => Number(!!a.writesLast) - Number(!!b.writesLast));
    this.components = assembly.allMembers
      .filter(({ level }) => !level)
      .map(({ plan: { declaration, path } }) => ({
        kind: declaration.kind.name,
        type: declaration.type,
        path,
      }));
    const solver = (this.solver = new AssembledSolver(assembly));
    this.control = new StepControl(this.settings, solver, solver.motions);
    checkMemory(this.mesh.bytes, this.get(ENVIRONMENT).memory);
    for (const each of [...levels, solver]) each.start(this.time);
    for (const output of this.outputs) {
      solver.blaming(output, () => checkInterval(output, this.settings));
      solver.blaming(output, () => output.prepare?.(this));
      this.measured = undefined; // it may add columns
    }
    if (!this.finished) this.checkFirstStep();
  }

  get finished(): boolean {
    return this.time >= this.settings.end;
  }

  get warnings(): readonly RaisedWarning[] {
    return this.log.raised;
  }

  get fieldNames(): string[] {
    return [...this.solver.fields.keys()];
  }

  get<T>(token: Token<T> | Need<T>): T {
    return this.assembly.resolve(token);
  }

  field(name: string): Field {
    const current = this.solver.fields.get(name);
    if (current) return current();
    const names = this.fieldNames;
    throw new InputError(
      `there is no field "${name}".${didYouMean(name, names)} Accepted: ${names.join(", ")}`,
    );
  }

  diagnostics(): Diagnostics {
    if (this.measured) return this.measured;
    const measures = regionDiagnostics(this.interface?.regions ?? [], this.mesh.dimension);
    const columns = this.solver.diagnostics({ time: this.time, ...measures });
    const field = Object.keys(columns).find((name) => !Number.isFinite(columns[name] ?? 0));
    if (field)
      throw new RunError({
        field,
        what: "the value is not finite",
        time: this.time,
        cure: "Check the units.",
      });
    return (this.measured = columns);
  }

  step(): Progress {
    if (this.finished) throw new Error("The simulation has reached its end time.");
    const { dt, limit } = this.guarded(() => this.advance());
    if (this.finished) this.flush();
    const { start, end } = this.settings;
    return {
      time: this.time,
      steps: this.steps,
      dt,
      limit: limit.name,
      share: (this.time - start) / (end - start),
    };
  }

  async run({ signal, onProgress }: RunOptions = {}): Promise<void> {
    // Ranks hear a signal at different moments, and must stop after the same step.
    const isStopped = (): boolean => !!signal && onAnyRank(this.mesh.split?.communicator, signal.aborted);
    const stop = (): never => {
      throw signal!.aborted ? signal!.reason : new DOMException("Another rank was stopped.", "AbortError");
    };
    if (isStopped()) stop();
    this.guarded(() => this.writeStart());
    if (this.finished) this.flush();
    let yielded = performance.now();
    while (!this.finished) {
      if (isStopped()) {
        this.flush();
        stop();
      }
      const progress = this.step();
      onProgress?.(progress);
      if (performance.now() - yielded > YIELD_INTERVAL) {
        await new Promise((resume) => ("setImmediate" in globalThis ? setImmediate : setTimeout)(resume));
        yielded = performance.now();
      }
    }
  }

  snapshot(): Snapshot {
    const components = { ...saveComponents(this.assembly.allMembers), ...this.log.save() };
    return { time: this.time, steps: this.steps, components };
  }

  restore({ time, steps, components }: Snapshot): void {
    restoreComponents(this.assembly.allMembers, components);
    this.log.restore(components);
    this.time = time;
    this.steps = steps;
    this.measured = undefined;
    this.wroteStart = steps > 0;
  }

  async dispose(): Promise<void> {
    this.halted = new Error("The simulation was disposed of.");
    try {
      if (this.isUnflushed) this.flush();
    } finally {
      await this.assembly.dispose();
    }
  }

  /** A failure ends the run for good, and outputs keep what they have so far. */
  private guarded<T>(action: () => T): T {
    if (this.halted) throw this.halted;
    try {
      return action();
    } catch (error) {
      this.halted =
        error instanceof RunError ? new RunError({ time: this.time, ...error.failure }) : (error as Error);
      this.flush(this.halted);
      throw this.halted;
    }
  }

  private flush(error?: Error): void {
    this.isUnflushed = false;
    if (!this.wroteStart) return;
    // One output that cannot write must not stop the others, nor hide the failure that came first.
    const failures: unknown[] = [];
    for (const output of this.outputs) {
      try {
        this.solver.timed(output, () => output.flush?.(error));
      } catch (failure) {
        failures.push(failure);
      }
    }
    for (const { instance } of this.assembly.members) instance.afterStop?.();
    if (!error && failures.length > 0) throw failures[0];
  }

  private writeStart(): void {
    if (this.wroteStart) return;
    for (const output of this.outputs) this.write(output);
    this.wroteStart = true;
  }

  private write(output: Output): void {
    this.solver.timed(output, () => output.write(this));
  }

  private dueTimes(): number[] {
    const { start, end } = this.settings;
    return this.outputs.map(({ every }) => {
      const due = every === undefined ? end : nextMultiple(this.time, start, every);
      return hasReached(due, end, Math.min(every ?? 0, end - start)) ? end : due;
    });
  }

  private planStep(): PlannedStep {
    return this.control.plan(this.time, Math.min(this.settings.end, ...this.dueTimes()));
  }

  private checkFirstStep(): void {
    const planned = this.planStep();
    if (!planned.exceeded) return;
    const key = this.settings.step === undefined ? "cfl" : "step";
    throw new InputError(`${instability(planned)}. Lower it, or leave it out`, ["time", key]);
  }

  private advance(): PlannedStep {
    this.writeStart();
    const due = this.dueTimes();
    const planned = this.planStep();
    const { dt, end, limit } = planned;
    if (planned.exceeded) {
      throw new RunError({
        what: instability(planned),
        cure: "Lower time.step or time.cfl, or leave them out.",
      });
    }
    if (limit.name !== "output" && !(dt * MOST_STEPS > this.settings.end - this.time && end > this.time)) {
      this.solver.watch(this.time);
      const what = `the ${limit.name} limit shrank the step to ${brief(limit.step)}`;
      throw new RunError({ what, cure: "Check the units, and look for a formula that grows without bound." });
    }

    this.log.time = end;
    this.solver.advance({ time: this.time, dt });
    this.time = end;
    this.steps++;
    this.isUnflushed = true;
    this.measured = undefined;

    this.outputs.forEach((output, i) => {
      const { every } = output;
      if (every === undefined || hasReached(end, due[i], Math.min(every, dt * 1e3))) this.write(output);
    });
    return planned;
  }
}

function checkInterval({ every = Infinity }: Output, { start, end }: TimeSettings): void {
  // Times are rounded to 15 digits.
  const least = Math.max((end - start) / MOST_WRITES, 1e-13 * Math.max(Math.abs(start), Math.abs(end)));
  if (end > start && every < least)
    throw new InputError(`that asks for more steps than a run can take. Expected at least ${brief(least)}`, [
      "every",
    ]);
}

/** Until `start`, fields are addresses only: the system gives them memory when they are first written. */
function checkMemory(bytes: number, available = Infinity): void {
  if (!(bytes > available)) return;
  const [needed, present] = [bytes, available].map((count) => brief(count / 2 ** 30));
  throw new InputError(`the fields need ${needed} GiB, and there are ${present} GiB. Use fewer cells`, [
    "mesh",
  ]);
}

function instability({ dt, exceeded }: PlannedStep): string {
  return `a step of ${brief(dt)} is above the ${exceeded?.name} limit, ${brief(exceeded?.stable ?? NaN)}`;
}
