import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { C_PRELUDE } from "../backends/c-prelude.js";
import { KERNEL_NAME } from "../backends/c-source.js";
import type { Artifact } from "../backends/job.js";
import { hash, LibraryCache } from "./cache.js";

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

/** How a compiler says that it does not know one of those flags. Any other failure is no reason to build slower code. */
const UNKNOWN_FLAG =
  /(unrecogni[sz]ed|unknown|unsupported|invalid|bad value|not support).*(march|mcpu|mprefer|native)/i;
/** A compiler may be killed for want of memory, and succeed the next time. */
const ATTEMPTS = 3;

/** The compiler's file and its own arguments. A name may have such, as in `gcc -m64` or `ccache gcc`. */
function findCompiler(given: string | undefined): string[] | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const commands = given?.trim() ? [[given], given.trim().split(/\s+/)] : [["cc"], ["gcc"], ["clang"]];
  const candidates = commands.flatMap(([name, ...flags]) =>
    (name === path.basename(name) ? folders : ["."]).map((folder) => [path.resolve(folder, name), ...flags]),
  );
  return candidates.find(([file]) => fs.existsSync(file));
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
  private readonly command: readonly string[];
  private readonly extraFlags = (process.env.ISOFRONT_CFLAGS ?? "").split(" ").filter(Boolean);
  private readonly cache = new LibraryCache();
  private readonly identity: string;

  /** Throws if there is no compiler. */
  constructor(name = process.env.CC) {
    const command = findCompiler(name);
    if (!command)
      throw new Error(
        name ? `the C compiler ${name} was not found` : "no C compiler was found on the PATH or in CC",
      );
    this.command = command;
    const { size, mtimeMs } = fs.statSync(command[0]);
    const flags = [COMMON_FLAGS, MACHINE_FLAGS, this.extraFlags];
    this.identity = hash(
      JSON.stringify([command, size, mtimeMs, flags, process.arch, processorIdentity(), C_PRELUDE]),
    );
  }

  /** Builds the functions that are not cached as one library, which is then filed under the name of each. */
  build(sources: readonly string[]): Artifact[] {
    const wanted = sources.map((source) => {
      const symbol = `kernel_${hash(this.identity + source)}`;
      return { symbol, library: this.cache.find(symbol), source: source.replace(KERNEL_NAME, symbol) };
    });
    const missing = new Map(
      wanted.filter(({ library }) => !library).map(({ symbol, source }) => [symbol, source]),
    );
    const whole = C_PRELUDE + [...missing.values()].join("\n");
    const built =
      missing.size > 0 ? this.cache.add([...missing.keys()], (file) => this.compile(whole, file)) : "";
    return wanted.map(({ library = built, symbol }) => ({ library, symbol }));
  }

  /** Builds a whole source as it is, and returns the library's file. */
  buildLibrary(source: string): string {
    const name = `source_${hash(this.identity + source)}`;
    return this.cache.find(name) ?? this.cache.add([name], (file) => this.compile(source, file));
  }

  private compile(source: string, library: string): void {
    const [command, ...own] = this.command;
    const options = { input: source, encoding: "utf8", env: { ...process.env, LC_ALL: "C" } } as const;
    for (let machine = 0, failures = 0; ;) {
      const flags = [...own, ...COMMON_FLAGS, ...MACHINE_FLAGS[machine], ...this.extraFlags];
      const files = ["-x", "c", "-", "-x", "none", "-o", library, "-lm"];
      const { status, signal, stderr, error } = spawnSync(command, [...flags, ...files], options);
      if (status === 0) return;
      const complaint = stderr?.trim().split("\n").slice(0, 3).join(" ");
      if (UNKNOWN_FLAG.test(complaint ?? "") && machine + 1 < MACHINE_FLAGS.length) machine++;
      else if (++failures === ATTEMPTS)
        throw new Error(
          `${command} failed (${complaint || (signal ?? error?.message ?? `status ${status}`)})`,
        );
    }
  }
}
