import { component, ENVIRONMENT, InputError, RunError, SERVICE, token, type Token } from "@isofront/kernel";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";

/** Lists what the latest run wrote, so that the next can tell it from the user's own files. */
const MANIFEST = ".isofront-files";

/** An option that names a file, or the stem of a series of files. */
export const fileName = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{N}_. -]*$/u, { error: "expected a plain file name, with no folder" });

/** Where a simulation's files go. Nothing in it is overwritten: an earlier run's files are moved to `earlier/N`. */
export class OutputFolder {
  readonly path: string;
  /** Where earlier files were moved, if there were any. */
  earlier?: string;
  private readonly reserved = new Set<string>();
  private readonly own = new Set<string>();
  private readonly appending = new Map<string, number>();

  /** Checks that the folder could be written, and leaves it untouched. */
  constructor(folder: string) {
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

  /** Writes a whole file. A reader sees its old content or its new, never a part. */
  write(name: string, content: string | Uint8Array): void {
    this.writing(name, (file) => {
      const partial = path.join(this.path, `.${name}.partial`);
      fs.writeFileSync(partial, content);
      fs.renameSync(partial, file);
    });
  }

  append(name: string, text: string): void {
    this.writing(name, (file) => {
      if (!this.appending.has(name)) this.appending.set(name, fs.openSync(file, "a"));
      fs.appendFileSync(this.appending.get(name)!, text);
    });
  }

  close(): void {
    for (const descriptor of this.appending.values()) fs.closeSync(descriptor);
    this.appending.clear();
  }

  private writing(name: string, action: (file: string) => void): void {
    const file = path.join(this.path, name);
    try {
      if (!this.own.has(name)) this.adopt(name);
      action(file);
    } catch (error) {
      throw new RunError({
        what: `${file} could not be written (${(error as Error).message})`,
        cure: "Free some space, or write to another folder.",
      });
    }
  }

  private adopt(name: string): void {
    const manifest = path.join(this.path, MANIFEST);
    if (this.own.size === 0) {
      fs.mkdirSync(this.path, { recursive: true });
      const listed = fs.existsSync(manifest) ? fs.readFileSync(manifest, "utf8").split("\n") : [];
      for (const old of listed) if (fileName.safeParse(old).success) this.setAside(old);
      fs.writeFileSync(manifest, "");
    }
    this.setAside(name);
    fs.appendFileSync(manifest, `${name}\n`);
    this.own.add(name);
  }

  private setAside(name: string): void {
    const file = path.join(this.path, name);
    if (!fs.existsSync(file)) return;
    for (let n = 1; !this.earlier; n++) {
      this.earlier =
        fs.mkdirSync(path.join(this.path, "earlier", `${n}`), { recursive: true }) &&
        path.join(this.path, "earlier", `${n}`);
    }
    fs.renameSync(file, path.join(this.earlier, name));
  }
}

/** Gives the folder that outputs write to. */
export const FOLDER: Token<OutputFolder> = token("output folder", { fallback: () => outputFolder() });

const outputFolder = component({
  kind: SERVICE,
  type: "output-folder",
  description: "Holds the files of a run.",
  options: z.strictObject({}),
  needs: { environment: ENVIRONMENT },
  provides: { folder: FOLDER },
  create(_, { environment }) {
    const folder = new OutputFolder(environment.outputDirectory ?? "results");
    return { folder, dispose: () => folder.close() };
  },
});
