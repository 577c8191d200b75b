import type { Node } from "../compiler/graph.js";
import type { Program } from "../compiler/trace.js";

/** Integers per tile: `from`, then `to`. */
export const TILE_WORDS = 6;

/**
 * The record in the heap through which a call passes its arguments to compiled code. It starts with 32-bit words
 * and goes on with doubles. Every address counts doubles from the start of the heap.
 */
export class JobRecord {
  /** The word that holds the address of the tiles. */
  static readonly tiles = 0;
  /** The word that holds the address of the reductions, one set per tile. */
  static readonly results = 1;
  /** Constants are passed too, since V8 would rebuild a vector constant in every turn of a loop. */
  readonly constants: readonly Node[];
  readonly doubles: number;
  private readonly firstDouble: number;

  constructor(private readonly program: Program) {
    this.constants = program.perCall.filter((node) => node.operation === "constant");
    this.firstDouble = Math.ceil(this.stride(program.layouts.length, 0) / 2);
    this.doubles = this.constant(this.constants.length);
  }

  /** The word that holds the address of a slot's index (0, 0, 0). */
  origin(slot: number): number {
    return 2 + slot;
  }

  /** The word that holds a layout's stride. */
  stride(layout: number, axis: number): number {
    return this.origin(this.program.slots.length) + 3 * layout + axis;
  }

  /** The double that holds a run-time number. */
  uniform(number: number): number {
    return this.firstDouble + number;
  }

  /** The double that holds a constant. */
  constant(number: number): number {
    return this.uniform(this.program.uniformCount) + number;
  }
}

/** Runs the tiles from `first` up to `last` of the job at an address. */
export type Kernel = (job: number, first: number, last: number) => void;

/** Compiled code in a form that can be sent to a worker. */
export type Artifact =
  { readonly module: WebAssembly.Module } | { readonly library: string; readonly symbol: string };

/** Turns programs into code that works on one memory. */
export interface Backend {
  readonly name: "wasm" | "native";
  compile(programs: readonly Program[]): Artifact[];
  link(artifact: Artifact): Kernel;
}
