import { RunError } from "@isofront/kernel";
import { cSource, KERNEL_NAME } from "../backends/c-source.js";
import type { Artifact, Backend } from "../backends/job.js";
import type { Platform } from "../runtime/platform.js";
import { CCompiler } from "./c-compiler.js";
import { programFiles } from "./cache.js";
import { garbage } from "./collection.js";
import { linkLibrary, linkNative, loadKoffi } from "./library.js";
import { WorkerPool } from "./thread-pool.js";

/** Shows that the compiler works and that what it builds can be loaded. */
const PROBE = `void ${KERNEL_NAME}(double address, int job, int first, int last) {}`;

function native(memory: WebAssembly.Memory): Backend | string {
  try {
    loadKoffi();
  } catch {
    return "the optional package koffi is not installed";
  }
  try {
    const compiler = new CCompiler();
    linkNative(compiler.build([PROBE])[0], memory)(0, 0, 0);
    return {
      name: "native",
      compile(programs) {
        const sources = programs.map(cSource);
        try {
          return compiler.build(sources);
        } catch (error) {
          throw new RunError({
            what: (error as Error).message,
            cure: "Free some memory or disk, or use the wasm back end.",
          });
        }
      },
      link: (artifact: Artifact) => linkNative(artifact, memory),
    };
  } catch (error) {
    return (error as Error).message;
  }
}

export const platform: Platform = {
  native,
  library: (source, compiler) => linkLibrary(new CCompiler(compiler).buildLibrary(source)),
  programs: programFiles,
  garbage,
  threads: (count, memory) => new WorkerPool(count, memory),
};
