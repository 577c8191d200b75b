import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import type { Program, ProgramStore } from "../compiler/trace.js";

export const hash = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 24);

let scratchCache: string | undefined;

/** The user's cache folder or, where that cannot be written, a private one for this process. */
export function cacheFolder(): string {
  const { ISOFRONT_CACHE, XDG_CACHE_HOME } = process.env;
  try {
    const folder = path.resolve(
      ISOFRONT_CACHE || path.join(XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "isofront"),
    );
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
    return folder;
  } catch {
    if (!scratchCache) {
      const folder = (scratchCache = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-")));
      process.once("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
    }
    return scratchCache;
  }
}

/** Other processes see either the old file or the whole of the new one. */
function writeWhole(file: string, content: string | Uint8Array): void {
  const partial = `${file}.${randomUUID()}`;
  fs.writeFileSync(partial, content);
  fs.renameSync(partial, file);
}

/**
 * Compiled libraries. Each is named after the hash of its bytes and checked before use, since one that a full disk or a
 * crash has cut short would kill the process that loads it. A small file for each name holds that hash.
 */
export class LibraryCache {
  private readonly folder = cacheFolder();
  private readonly checked = new Set<string>();

  /** The file of a library, if it is there and whole. */
  find(name: string): string | undefined {
    try {
      const sum = fs.readFileSync(path.join(this.folder, name), "latin1");
      if (!this.checked.has(sum) && hash(fs.readFileSync(this.fileOf(sum))) !== sum) return undefined;
      this.checked.add(sum);
      return this.fileOf(sum);
    } catch {
      return undefined;
    }
  }

  /** Has a library built, files it under some names, and returns its file. */
  add(names: readonly string[], build: (file: string) => void): string {
    const scratch = fs.mkdtempSync(path.join(this.folder, "build-"));
    try {
      const built = path.join(scratch, "built.so");
      build(built);
      const sum = hash(fs.readFileSync(built));
      fs.renameSync(built, this.fileOf(sum));
      for (const name of names) writeWhole(path.join(this.folder, name), sum);
      return this.fileOf(sum);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  private fileOf(sum: string): string {
    return path.join(this.folder, `library_${sum}.so`);
  }
}

/** A hash of this package's built files, so that no other version's programs are ever read. */
function compilerIdentity(): string {
  const built = new URL("../", import.meta.url);
  const files = fs.readdirSync(built).filter((name) => name.endsWith(".js"));
  if (!files.includes("index.js")) throw new Error("The package has been bundled into another.");
  return hash(
    process.versions.v8 + files.map((name) => fs.readFileSync(new URL(name, built), "latin1")).join(),
  );
}

let place: { readonly folder: string; readonly identity: string } | undefined;

function fileFor(key: string): string {
  place ??= { identity: compilerIdentity(), folder: cacheFolder() };
  return path.join(place.folder, `program_${hash(place.identity + key)}`);
}

/** Keeps programs between runs. A file that cannot be read or written costs only the time to trace again. */
export const programFiles: ProgramStore = {
  read(key) {
    try {
      return v8.deserialize(fs.readFileSync(fileFor(key))) as Program;
    } catch {
      return undefined;
    }
  },
  write(key, program) {
    try {
      writeWhole(fileFor(key), v8.serialize(program));
    } catch {
      // The program in hand serves this run.
    }
  },
};
