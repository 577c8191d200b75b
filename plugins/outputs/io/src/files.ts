import { checksum, type ByteSource } from "@isofront/checkpoint";
import fs from "node:fs";

const CHUNK = 2 ** 24;

function withFile<T>(file: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(file, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Reads a file piece by piece, so that it may be larger than one buffer can be. */
export function readPieces<T>(file: string, use: (source: ByteSource) => T): T {
  return withFile(file, "r", (descriptor) =>
    use({
      length: fs.fstatSync(descriptor).size,
      subarray(from, to) {
        const bytes = new Uint8Array(to - from);
        return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, from));
      },
    }),
  );
}

/** If it is to be synced, this returns once the file is on the disk. */
export function writePieces(
  file: string,
  pieces: Iterable<string | Uint8Array>,
  { isSynced = true } = {},
): void {
  withFile(file, "w", (descriptor) => {
    for (const piece of pieces) fs.writeFileSync(descriptor, piece);
    if (isSynced) fs.fsyncSync(descriptor);
  });
}

/** Makes renames outlast a power cut. */
export function syncFolder(folder: string): void {
  try {
    withFile(folder, "r", fs.fsyncSync);
  } catch {
    // Windows and some network file systems cannot do this.
  }
}

/** The checksum of a file's first bytes, or nothing if it lacks them. */
export function checksumOfStart(file: string, bytes: number): number | undefined {
  if ((fs.statSync(file, { throwIfNoEntry: false })?.size ?? -1) < bytes) return undefined;
  return readPieces(file, (source) => {
    let sum = 0;
    for (let from = 0; from < bytes; from += CHUNK)
      sum = checksum(source.subarray(from, Math.min(bytes, from + CHUNK)), sum);
    return sum;
  });
}
