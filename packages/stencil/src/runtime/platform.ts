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

/** What differs between Node and browsers. The package's `#platform` import picks one. */
export interface Platform {
  readonly programs?: ProgramStore;
  /** The native back end, or why there is none. */
  native(memory: WebAssembly.Memory): Backend | string;
  /** `undefined` where there are no threads. */
  threads(count: number, memory: WebAssembly.Memory): ThreadPool | undefined;
}
