import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { C_PRELUDE } from "../backends/c-prelude.js";
import { KERNEL_NAME } from "../backends/c-source.js";
import type { Artifact } from "../backends/job.js";
import { cacheFolder, hash } from "./cache.js";

const COMMON_FLAGS = [
  "-O2",
  "-shared",
  "-fPIC",
  "-w",
  "-fno-trapping-math",
  "-fno-math-errno",
  "-ffp-contract=fast",
];
/** Tried in turn, since compilers differ in how they name the machine that they run on. */
const MACHINE_FLAGS = [["-march=native", "-mprefer-vector-width=512"], ["-mcpu=native"], []];

function findCompiler(name: string | undefined): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const names = name ? [name] : ["cc", "gcc", "clang"];
  const candidates = names.flatMap((name) =>
    path.isAbsolute(name) ? name : folders.map((f) => path.join(f, name)),
  );
  return candidates.find((file) => fs.existsSync(file));
}

/** Machines that share a home folder may have the same processor name and different instructions. */
function processorIdentity(): string {
  try {
    return (
      /^(flags|Features).*$/m.exec(fs.readFileSync("/proc/cpuinfo", "latin1"))?.[0] ?? os.cpus()[0].model
    );
  } catch {
    return os.cpus()[0]?.model ?? "";
  }
}

/** The system's C compiler, with a cache that is keyed by source, flags, compiler and processor. */
export class CCompiler {
  private readonly command: string;
  private readonly extraFlags = (process.env.ISOFRONT_CFLAGS ?? "").split(" ").filter(Boolean);
  private readonly folder = cacheFolder();
  private readonly identity: string;

  /** Throws if there is no compiler. */
  constructor(name?: string) {
    const command = findCompiler(name ?? process.env.CC);
    if (!command)
      throw new Error(name ? `${name} was not found` : "no C compiler was found on the PATH or in CC");
    this.command = command;
    const { size, mtimeMs } = fs.statSync(command);
    const flags = [COMMON_FLAGS, MACHINE_FLAGS, this.extraFlags];
    this.identity = hash(
      JSON.stringify([command, size, mtimeMs, flags, process.arch, processorIdentity(), C_PRELUDE]),
    );
  }

  /** Builds the functions that are not cached as one library, which is then filed under the name of each. */
  build(sources: readonly string[]): Artifact[] {
    const wanted = sources.map((source) => {
      const symbol = `kernel_${hash(this.identity + source)}`;
      return {
        symbol,
        library: path.join(this.folder, `${symbol}.so`),
        source: source.replace(KERNEL_NAME, symbol),
      };
    });
    const missing = new Map(
      wanted.filter(({ library }) => !fs.existsSync(library)).map((w) => [w.library, w.source]),
    );
    if (missing.size > 0) this.buildAs([...missing.keys()], C_PRELUDE + [...missing.values()].join("\n"));
    return wanted.map(({ library, symbol }) => ({ library, symbol }));
  }

  /** Builds a whole source as it is, and returns the library's file. */
  buildLibrary(source: string): string {
    const library = path.join(this.folder, `library_${hash(this.identity + source)}.so`);
    if (!fs.existsSync(library)) this.buildAs([library], source);
    return library;
  }

  private buildAs(libraries: readonly string[], source: string): void {
    const scratch = fs.mkdtempSync(path.join(this.folder, "build-"));
    try {
      const built = path.join(scratch, "built.so");
      this.compile(source, built);
      for (const library of libraries) publish(built, library);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  private compile(source: string, library: string): void {
    let complaint = "";
    for (const machine of MACHINE_FLAGS) {
      const flags = [
        ...COMMON_FLAGS,
        ...machine,
        ...this.extraFlags,
        "-x",
        "c",
        "-",
        "-x",
        "none",
        "-o",
        library,
        "-lm",
      ];
      const { status, stderr, error } = spawnSync(this.command, flags, { input: source, encoding: "utf8" });
      if (status === 0) return;
      complaint = stderr?.trim().split("\n").slice(0, 3).join(" ") || (error?.message ?? `status ${status}`);
    }
    throw new Error(`${this.command} failed (${complaint})`);
  }
}

/** Other processes see either no file or the whole of it. */
function publish(built: string, library: string): void {
  try {
    fs.linkSync(built, library);
  } catch {
    if (fs.existsSync(library)) return;
    fs.copyFileSync(built, `${built}.copy`);
    fs.renameSync(`${built}.copy`, library);
  }
}
