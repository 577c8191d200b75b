import type { Reduction } from "@isofront/kernel";
import { triple, type Triple } from "../boxes.js";
import type { Computed, Signatures, Stencil } from "../stencil.js";
import type { Arguments, LayoutShape, Stand } from "./arguments.js";
import { Unsupported } from "./branches.js";
import { fingerprint, LOCAL } from "./fingerprint.js";
import { PER_CALL, PER_CELL, PER_ROW, type Node, type Term } from "./graph.js";
import { Interpreter } from "./interpreter.js";
import { schedule, type Schedule } from "./schedule.js";

/** A value that is written to a block. */
export interface Store {
  readonly slot: number;
  readonly offset: Triple;
  readonly value: Node;
}

/** A stencil, reduced to straight-line vector code for one pattern of arguments. It is plain data. */
export interface Program extends Schedule {
  readonly name: string;
  readonly layouts: readonly LayoutShape[];
  /** The layout of each slot. */
  readonly slots: readonly number[];
  readonly uniformCount: number;
  /** They follow every load of the cell. */
  readonly stores: readonly Store[];
  readonly reductions: readonly { readonly kind: Reduction; readonly value: Node }[];
}

/** What each reduction starts from, and the operation that continues it. */
export const REDUCTIONS = {
  sum: { identity: 0, operation: "add" },
  minimum: { identity: Infinity, operation: "min" },
  maximum: { identity: -Infinity, operation: "max" },
} as const;

class Tracer implements Stand {
  readonly interpreter: Interpreter;
  readonly written = new Map<string, { slot: number; offset: Triple; value: Term }>();
  readonly gathered: Term[];
  readonly layouts: readonly LayoutShape[];
  readonly slots: readonly number[];

  constructor(
    name: string,
    private readonly args: Arguments,
    private readonly dimension: number,
  ) {
    this.interpreter = new Interpreter(name);
    this.gathered = args.reductions.map(({ kind }) => REDUCTIONS[kind].identity);
    this.layouts = args.layoutShapes;
    this.slots = args.layoutOfBlocks;
  }

  block(slot: number, role: "input" | "output" | "scalar"): unknown {
    return role === "scalar" ? this.load(slot, [0, 0, 0]) : this.accessor(slot, role === "output", [0, 0, 0]);
  }

  number(source: { uniform: number } | { constant: number }, role: "input" | "scalar"): unknown {
    const { interpreter } = this;
    const here =
      "constant" in source
        ? source.constant
        : interpreter.branches.graph.leaf("uniform", PER_CALL, source.uniform);
    const everywhere: object = {
      here,
      at: interpreter.native(() => here),
      shifted: interpreter.native(() => everywhere),
    };
    return role === "scalar" ? here : everywhere;
  }

  computed(compute: Computed["compute"], values: unknown[]): unknown {
    return this.interpreter.call(compute, [values]);
  }

  accumulator(reduction: number): unknown {
    const { branches } = this.interpreter;
    const { identity, operation } = REDUCTIONS[this.args.reductions[reduction].kind];
    const add = (value: unknown): void => {
      branches.effects++;
      const masked = branches.assigned([], branches.term(value), identity) as Term;
      const earlier = this.gathered[reduction];
      this.gathered[reduction] =
        earlier === identity ? masked : (branches.graph.apply(operation, earlier, masked) as Term);
    };
    return { add: this.interpreter.native(add) };
  }

  private load(slot: number, offset: Triple): Term {
    const frequency = this.layouts[this.slots[slot]].laneStride === 0 ? PER_ROW : PER_CELL;
    const stored = this.written.get(`${slot} ${offset.join()}`)?.value;
    return stored ?? this.interpreter.branches.graph.leaf("load", frequency, slot, offset);
  }

  private accessor(slot: number, writable: boolean, offset: Triple): object {
    const { interpreter } = this;
    const { branches } = interpreter;
    const moved = (axis: number, steps: number): Triple => {
      if (!Number.isInteger(interpreter.known(steps, "an offset")))
        throw new Unsupported("an offset must be whole");
      if (!Number.isInteger(interpreter.known(axis, "an axis")) || axis < 0 || axis >= this.dimension) {
        throw new Unsupported(`there is no axis ${axis}`);
      }
      return triple((a) => offset[a] + (a === axis ? steps : 0));
    };
    const here = (): Term => this.load(slot, offset);
    const set = (given: unknown): void => {
      if (!writable) throw new Unsupported("an input cannot be set");
      const value = branches.assigned([], branches.term(given), here()) as Term;
      branches.effects++;
      this.written.set(`${slot} ${offset.join()}`, { slot, offset, value });
    };
    return {
      get here() {
        return here();
      },
      at: interpreter.native((axis: number, steps: number) =>
        branches.read(this.load(slot, moved(axis, steps))),
      ),
      shifted: interpreter.native((axis: number, steps: number) =>
        this.accessor(slot, writable, moved(axis, steps)),
      ),
      set: interpreter.native(set),
    };
  }
}

function trace(stencil: Stencil<Signatures>, args: Arguments, dimension: number): Program {
  const tracer = new Tracer(stencil.name, args, dimension);
  const { graph } = tracer.interpreter.branches;
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const index = axes.map((axis) => graph.leaf("index", axis === 0 ? PER_CELL : PER_ROW, axis));
  tracer.interpreter.call(stencil.body, [{ axes, index, ...args.present(tracer) }]);

  const stores = [...tracer.written.values()].map((store) => ({ ...store, value: graph.node(store.value) }));
  const reductions = args.reductions.map(({ kind }, i) => ({ kind, value: graph.node(tracer.gathered[i]) }));
  const { layouts, slots } = tracer;
  const roots = [...stores, ...reductions].map(({ value }) => value);
  return {
    ...schedule(roots),
    name: stencil.name,
    layouts,
    slots,
    uniformCount: args.uniforms.length,
    stores,
    reductions,
  };
}

/** A formula makes a program of its own, so a long series of cases must not keep them all. */
const MOST_PROGRAMS = 256;
const programs = new WeakMap<object, Map<string, Program>>();

/** Keeps programs beyond the life of the process. */
export interface ProgramStore {
  read(key: string): Program | undefined;
  write(key: string, program: Program): void;
}

function stored(store: ProgramStore | undefined, key: string, make: () => Program): Program {
  if (!store || key.includes(LOCAL)) return make();
  let program = store.read(key);
  if (!program) store.write(key, (program = make()));
  return program;
}

/** The program for a stencil and its arguments. Grids and multigrid levels of any size share it. */
export function programFor(
  stencil: Stencil<Signatures>,
  args: Arguments,
  dimension: number,
  store?: ProgramStore,
): Program {
  const known = programs.get(stencil) ?? new Map<string, Program>();
  const key = `${dimension}${args.key}`;
  const program =
    known.get(key) ??
    stored(store, `${stencil.name} ${fingerprint(stencil.body)} ${key}`, () =>
      trace(stencil, args, dimension),
    );
  if (known.size >= MOST_PROGRAMS) known.clear();
  programs.set(stencil, known.set(key, program));
  return program;
}
