/** A recording as bytes: the length of a JSON text, that text, and the arrays that it points to. */
import type { Recording } from "./recording.js";

interface Pointer {
  readonly bytesEach: number;
  readonly at: number;
  readonly length: number;
}

const isPointer = (value: unknown): value is Pointer =>
  typeof value === "object" && !!value && "bytesEach" in value;

/** The length of the result is a multiple of 8. */
export function pack(recording: Recording): Uint8Array {
  const arrays: Uint8Array[] = [];
  let stored = 0;
  const text = new TextEncoder().encode(
    JSON.stringify(recording, (_, value: unknown) => {
      if (!(value instanceof Uint8Array || value instanceof Uint16Array)) return value;
      arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      stored += value.byteLength;
      return { bytesEach: value.BYTES_PER_ELEMENT, at: stored - value.byteLength, length: value.byteLength };
    }),
  );
  const bytes = new Uint8Array(8 * Math.ceil((4 + text.length + stored) / 8));
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  [text, ...arrays].reduce((at, part) => (bytes.set(part, at), at + part.length), 4);
  return bytes;
}

/** The inverse of `pack`. */
export function unpack(bytes: Uint8Array): Recording {
  const data = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, data)), (_, value: unknown) => {
    if (!isPointer(value)) return value;
    const own = new Uint8Array(bytes.subarray(data + value.at, data + value.at + value.length));
    return value.bytesEach === 2 ? new Uint16Array(own.buffer) : own;
  }) as Recording;
}
