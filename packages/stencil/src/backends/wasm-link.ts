import type { Artifact, Kernel } from "./job.js";

/** Binds a compiled module to a memory. Workers import this alone, without the compiler. */
export function linkWasm(artifact: Artifact, memory: WebAssembly.Memory): Kernel {
  if (!("module" in artifact)) throw new TypeError("This is not a wasm kernel.");
  return new WebAssembly.Instance(artifact.module, { heap: { memory } }).exports.run as Kernel;
}
