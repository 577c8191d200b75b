import { checksum, type GrowingFile } from "@isofront/checkpoint";
import {
  component,
  ENVIRONMENT,
  InputError,
  RunError,
  SERVICE,
  token,
  type Environment,
  type Token,
} from "@isofront/kernel";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { checksumOfStart, syncFolder, writePieces } from "./files.js";
import { lockFolder } from "./lock.js";

/** Lists what the latest run wrote, so that the next can tell it from the user's own files. */
const MANIFEST = ".isofront-files";

/** The names of the latest checkpoint and of the one before it. */
export const CHECKPOINTS = ["checkpoint.isofront", "checkpoint-before.isofront"] as const;

/** An option that names a file, or the stem of a series of files. */
export const fileName = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]*$/u, { error: "expected a plain file name, with no folder" });

/** The name of a field or a region as part of a file's name. Other characters become their codes, so names stay apart. */
export function asFileName(name: string): string {
  return name.replace(
    /^[. -]|[^\p{L}\p{M}\p{N}_. -]/gu,
    (character) => `_${character.codePointAt(0)!.toString(16)}_`,
  );
}

/** The folder in which a simulation's files go. An earlier run's files are not overwritten, but moved to `earlier/N`. */
export class OutputFolder {
  readonly path: string;
  /** Where earlier files were moved, if there were any. */
  earlier?: string;
  private readonly reserved = new Set<string>(CHECKPOINTS);
  private readonly own = new Set<string>();
  private readonly growing = new Map<string, GrowingFile>();
  private readonly descriptors = new Map<string, number>();
  private begun = false;
  private release?: () => void;

  /** Of several ranks, only the first writes. */
  private readonly writes: boolean;

  /** Checks that the folder could be written, and leaves it untouched. */
  constructor({
    outputDirectory: folder = "results",
    communicator,
  }: Pick<Environment, "outputDirectory" | "communicator"> = {}) {
    this.writes = !communicator?.rank;
    this.path = path.resolve(folder);
    let existing = this.path;
    while (!fs.existsSync(existing)) existing = path.dirname(existing);
    try {
      if (!fs.statSync(existing).isDirectory()) throw new Error(`${existing} is a file`);
      fs.accessSync(existing, fs.constants.W_OK);
    } catch (error) {
      throw new InputError(`cannot write results to ${folder}: ${(error as Error).message}`);
    }
  }

  /** The names of the files written so far. */
  get files(): string[] {
    return [...this.own];
  }

  /** Claims a name or stem at set-up, so that two outputs cannot write over each other. */
  reserve(name: string, option: string): void {
    if (this.reserved.has(name))
      throw new InputError(`another output already writes ${name}. Give this one a ${option} of its own`, [
        option,
      ]);
    this.reserved.add(name);
  }

  /**
   * Keeps other processes from writing here until `unlock`. The first write does so too.
   * @throws InputError if one of them is at it already.
   */
  lock(): void {
    if (!this.writes || this.release) return;
    this.failingAs(this.path, () => {
      fs.mkdirSync(this.path, { recursive: true });
      this.release = lockFolder(this.path);
    });
  }

  /** Lets other processes write here again. */
  unlock(): void {
    this.release?.();
    this.release = undefined;
  }

  /** Writes a whole file, which may come in pieces. A reader sees its old content or its new, never a part. */
  write(name: string, content: string | Uint8Array | Iterable<string | Uint8Array>): void {
    const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
    this.writing(name, () =>
      this.replace(name, (partial) => writePieces(partial, pieces, { isSynced: false })),
    );
  }

  /**
   * Of some files, the one that was written last, if any is there.
   * @internal
   */
  latestOf(names: readonly string[]): string | undefined {
    const timeOf = (name: string): number => fs.statSync(path.join(this.path, name)).mtimeMs;
    return names.filter((name) => this.exists(name)).sort((a, b) => timeOf(b) - timeOf(a))[0];
  }

  /** Adds text to a file, whole or not at all. The heading goes first if the file is new. */
  append(name: string, text: string, heading = ""): void {
    this.writing(name, (file) => {
      // A file that a resumed run owns and that its checkpoint does not know was begun after that checkpoint.
      if (!this.descriptors.has(name) && !this.growing.has(name)) this.setAside(name);
      if (!this.descriptors.has(name)) this.descriptors.set(name, fs.openSync(file, "a"));
      const before = this.growing.get(name) ?? { bytes: 0, checksum: 0 };
      const added = Buffer.from(before.bytes === 0 ? heading + text : text);
      try {
        fs.appendFileSync(this.descriptors.get(name)!, added);
      } catch (error) {
        fs.truncateSync(file, before.bytes);
        throw error;
      }
      this.growing.set(name, {
        bytes: before.bytes + added.length,
        checksum: checksum(added, before.checksum),
      });
    });
  }

  /**
   * Writes a checkpoint through to the disk, after the rows that it counts on, and keeps the one before it.
   * @internal
   */
  writeCheckpoint(encode: (results: Record<string, GrowingFile>) => Iterable<Uint8Array>): void {
    const pieces = encode(Object.fromEntries(this.growing));
    // Going through the pieces is what sends a rank's share to the first.
    if (!this.writes) return void [...pieces];
    const [latest, before] = CHECKPOINTS;
    this.writing(latest, (file) => {
      for (const descriptor of this.descriptors.values()) fs.fsyncSync(descriptor);
      this.replace(latest, (partial) => {
        writePieces(partial, pieces);
        if (!fs.existsSync(file)) return;
        this.adopt(before);
        fs.renameSync(file, path.join(this.path, before));
      });
      syncFolder(this.path);
    });
  }

  /**
   * Takes over the files of the run that is resumed. What that run wrote after its checkpoint is written again.
   * @returns The growing files that are gone or were changed. They start anew.
   * @internal
   */
  resume(results: Readonly<Record<string, GrowingFile>>): string[] {
    for (const name of [...CHECKPOINTS.filter((each) => this.exists(each)), ...this.listed()])
      this.own.add(name);
    const lost: string[] = [];
    for (const [name, grown] of Object.entries(results)) {
      const isPlain = fileName.safeParse(name).success;
      if (isPlain && checksumOfStart(path.join(this.path, name), grown.bytes) === grown.checksum) {
        this.own.add(name);
        this.growing.set(name, grown);
      } else {
        this.own.delete(name);
        lost.push(name);
      }
    }
    return lost;
  }

  close(): void {
    for (const descriptor of this.descriptors.values()) fs.closeSync(descriptor);
    this.descriptors.clear();
    this.unlock();
  }

  private exists(name: string): boolean {
    return fs.existsSync(path.join(this.path, name));
  }

  private listed(): string[] {
    const text = this.exists(MANIFEST) ? fs.readFileSync(path.join(this.path, MANIFEST), "utf8") : "";
    return text.split("\n").filter((name) => fileName.safeParse(name).success && this.exists(name));
  }

  private replace(name: string, fill: (partial: string) => void): void {
    const partial = path.join(this.path, `.${name}.partial`);
    try {
      fill(partial);
      fs.renameSync(partial, path.join(this.path, name));
    } finally {
      fs.rmSync(partial, { force: true });
    }
  }

  private writing(name: string, action: (file: string) => void): void {
    if (!this.writes) return;
    const file = path.join(this.path, name);
    this.lock();
    this.failingAs(file, () => {
      if (!this.begun) this.begin();
      this.adopt(name);
      action(file);
    });
  }

  private failingAs(file: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new RunError({
        what: `${file} could not be written (${(error as Error).message})`,
        cure: "What was written before is whole. Free some space, or write to another folder.",
      });
    }
  }

  private begin(): void {
    // Checkpoints go first, so that a run which is killed here leaves none behind without its results.
    for (const old of [...CHECKPOINTS.toReversed(), ...this.listed()])
      if (!this.own.has(old)) this.setAside(old);
    for (const [name, { bytes }] of this.growing) fs.truncateSync(path.join(this.path, name), bytes);
    this.replace(MANIFEST, (partial) =>
      fs.writeFileSync(partial, this.files.map((name) => `${name}\n`).join("")),
    );
    this.begun = true;
  }

  private adopt(name: string): void {
    if (this.own.has(name)) return;
    this.setAside(name);
    fs.appendFileSync(path.join(this.path, MANIFEST), `${name}\n`);
    this.own.add(name);
  }

  private setAside(name: string): void {
    if (!this.exists(name)) return;
    for (let n = 1; !this.earlier; n++) {
      this.earlier =
        fs.mkdirSync(path.join(this.path, "earlier", `${n}`), { recursive: true }) &&
        path.join(this.path, "earlier", `${n}`);
    }
    fs.renameSync(path.join(this.path, name), path.join(this.earlier, name));
  }
}

/** Gives the folder that outputs write to. */
export const FOLDER: Token<OutputFolder> = token("output folder", { fallback: () => outputFolder() });

const outputFolder = component({
  kind: SERVICE,
  type: "output-folder",
  description: "Holds the files of a run.",
  needs: { environment: ENVIRONMENT },
  provides: { folder: FOLDER },
  create(_, { environment }) {
    const folder = new OutputFolder(environment);
    return { folder, afterStop: () => folder.unlock(), dispose: () => folder.close() };
  },
});
