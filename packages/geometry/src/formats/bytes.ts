import { InputError, type Environment } from "@isofront/kernel";

/** The most bytes that a file of geometry may have, also once it is unpacked. */
export const LARGEST_FILE = 400_000_000;

/** Refuses a file, or what it holds, for its size. */
export function checkSize(file: string, size: number, most: number, what: string): void {
  if (size > most) throw new InputError(`${file}: ${what} may have ${most / 1e6} MB; this one has more`);
}

/** Reads a file that a case names: through the environment or, for a script that gave none, from the working folder where the runtime has one. */
export async function readBytes(file: string, environment: Environment): Promise<Uint8Array> {
  const readFile = environment.readFile ?? globalThis.process?.getBuiltinModule?.("fs/promises").readFile;
  if (!readFile)
    throw new InputError(
      `${file}: no files can be read here. Give createSimulation an environment with readFile`,
    );
  let bytes: Uint8Array;
  try {
    bytes = await readFile(file);
  } catch (error) {
    const { code, path = file, message } = error as Error & { code?: string; path?: string };
    throw new InputError(
      code === "ENOENT" ? `there is no file ${path}` : `${file} cannot be read: ${message}`,
    );
  }
  checkSize(file, bytes.length, LARGEST_FILE, "a file of geometry");
  if (new TextDecoder().decode(bytes.subarray(0, 28)) === "version https://git-lfs.gith")
    throw new InputError(`${file}: this is only a pointer to a file in Git LFS. Fetch it with: git lfs pull`);
  return bytes;
}

/** The bytes of some parts, one after another. */
export function concatenated(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
