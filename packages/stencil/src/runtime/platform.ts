import type { Artifact, Backend, Kernel } from "../backends/job.js";
import type { ProgramStore } from "../compiler/trace.js";

/** A compiled program, linked on the main thread. */
export interface LinkedKernel {
  readonly artifact: Artifact;
  readonly run: Kernel;
}

/** Threads that share the tiles of a job with the caller. */
export interface ThreadPool {
  /** The tiles that the workers have run so far. */
  readonly sharedTiles: number;
  /** Resolves when every worker is up. Until then, the caller does their share. */
  ready(): Promise<void>;
  run(kernel: LinkedKernel, job: number, tiles: number): void;
  dispose(): Promise<void>;
}

/** C functions that return an `int`. */
export interface NativeLibrary {
  bind(name: string, parameters: readonly ("int" | "double")[]): (...args: number[]) => number;
  /** Where an array lies, as a function can take it in a `double`. */
  addressOf(view: ArrayBufferView): number;
}

/** What differs between Node and browsers. The package's `#platform` import picks one. */
export interface Platform {
  readonly programs?: ProgramStore;
  /** Is told of heaps that are no longer used, and asked to free them before the next is made. */
  readonly garbage?: { add(bytes: number): void; collect(): void };
  /** The native back end, or why there is none. */
  native(memory: WebAssembly.Memory): Backend | string;
  library?(source: string, compiler: string): NativeLibrary;
  /** `undefined` where there are no threads. */
  threads(count: number, memory: WebAssembly.Memory): ThreadPool | undefined;
}
