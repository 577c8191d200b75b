import { InputError } from "@isofront/kernel";
import CRC32 from "crc-32";
import { Decompress } from "fflate";
import { checkSize, concatenated, LARGEST_FILE } from "./bytes.js";

/** Packed bytes are taken so many at a time, which unpack to 17 MB at the most. */
const SLICE = 16_384;

/** Unpacks gzip or zlib data piece by piece, so that the receiver can refuse too much of it in time. */
export function inflate(packed: Uint8Array, file: string, receive: (piece: Uint8Array) => void): void {
  const stream = new Decompress(receive);
  try {
    for (let at = 0; at < packed.length; at += SLICE)
      stream.push(packed.subarray(at, at + SLICE), at + SLICE >= packed.length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${file}: its compressed data is damaged or cut short (${(error as Error).message})`,
    );
  }
}

/** The content of a file, which may be gzipped. */
export function unpacked(bytes: Uint8Array, file: string): Uint8Array {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3 && bytes[3] === 4)
    throw new InputError(
      `${file}: this is a zip archive, as .zip, .npz, .3mf and .xlsx files are. Unpack it, or export the shape itself`,
    );
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b || bytes[2] !== 8) return bytes;
  // The file ends with the checksum and the length of its last member. No data shrinks by more than 1032 to 1.
  const trailer = new DataView(Uint8Array.from(bytes.subarray(-8)).buffer);
  const stated = trailer.byteLength === 8 ? trailer.getUint32(4, true) : 0;
  if (stated > LARGEST_FILE && stated < 1032 * bytes.length)
    throw new InputError(
      `${file}: unpacked, a file of geometry may have ${LARGEST_FILE / 1e6} MB; this one has more, or is cut short`,
    );
  const pieces: Uint8Array[] = [];
  let size = 0;
  inflate(bytes, file, (piece) => {
    checkSize(file, (size += piece.length), LARGEST_FILE, "unpacked, a file of geometry");
    pieces.push(piece);
  });
  const content = concatenated(pieces);
  const isWhole = stated > 0 && CRC32.buf(content.subarray(-stated)) === trailer.getInt32(0, true);
  if (!isWhole)
    throw new InputError(`${file}: its compressed data is damaged or cut short (the checksum differs)`);
  return content;
}
