import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import type { Program, ProgramStore } from "../compiler/trace.js";

export const hash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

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
      const partial = `${fileFor(key)}.${randomUUID()}`;
      fs.writeFileSync(partial, v8.serialize(program));
      fs.renameSync(partial, fileFor(key));
    } catch {
      // The program in hand serves this run.
    }
  },
};
