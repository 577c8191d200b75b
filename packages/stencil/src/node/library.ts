import { createRequire } from "node:module";
import type { Artifact, Kernel } from "../backends/job.js";
import type { NativeLibrary } from "../runtime/platform.js";

/** The part of koffi that is used. It is an optional dependency, so its own types may be absent. */
interface Koffi {
  load(path: string, options?: { global: boolean }): Library;
  address(view: ArrayBufferView): bigint;
}

interface Library {
  func(name: string, result: string, parameters: readonly string[]): (...args: number[]) => number;
}

let koffi: Koffi | undefined;
/** Libraries stay loaded for the life of the process, since another simulation may be running their code. */
const functions = new Map<string, (...args: number[]) => void>();
const libraries: Library[] = [];

/** Throws if koffi is not installed or has no binary for this machine. */
export function loadKoffi(): Koffi {
  return (koffi ??= createRequire(import.meta.url)("koffi") as Koffi);
}

export function linkLibrary(file: string): NativeLibrary {
  // An MPI library loads modules of its own, which look for its symbols.
  const library = loadKoffi().load(file, { global: true });
  libraries.push(library);
  return {
    bind: (name, parameters) => library.func(name, "int", parameters),
    addressOf: (view) => Number(loadKoffi().address(view)),
  };
}

export function linkNative(artifact: Artifact, memory: WebAssembly.Memory): Kernel {
  if (!("library" in artifact)) throw new TypeError("This is not a native kernel.");
  let run = functions.get(artifact.symbol);
  if (!run) {
    const library = loadKoffi().load(artifact.library);
    libraries.push(library);
    functions.set(
      artifact.symbol,
      (run = library.func(artifact.symbol, "void", ["double", "int", "int", "int"])),
    );
  }
  // A shared memory never moves. Its address is below 2^53, and a double is koffi's quickest argument.
  const address = Number(loadKoffi().address(new Uint8Array(memory.buffer, 0, 8)));
  return (job, first, last) => run(address, job, first, last);
}
