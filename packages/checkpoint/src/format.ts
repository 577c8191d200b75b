/** The bytes of a checkpoint, as docs/formats.md sets them out. */
import {
  InputError,
  gatherInTurn,
  type Communicator,
  type Placing,
  type SavedValues,
  type Snapshot,
} from "@isofront/kernel";
import CRC32 from "crc-32";
import { z } from "zod";
import type { PlainCase } from "./case-match.js";

const MAGIC = "ISOFRONT";
const VERSION = 1;
/** The magic, the version and the length of the header. */
const PREAMBLE = 16;
const TRAILER = 4;
/** No single read or write is longer, since systems refuse 2 GiB at once. */
const CHUNK = 2 ** 26;

/** How far a file that is written row by row had come. */
export interface GrowingFile {
  readonly bytes: number;
  readonly checksum: number;
}

/** A run, at the end of some step. */
export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** What ran the stencils. On another back end the run goes on with other round-off. */
  readonly backend?: string;
  readonly case?: PlainCase;
  /** The checksum of each file that the case read. */
  readonly inputs?: Readonly<Record<string, number>>;
  /** The results that grow row by row, by name. */
  readonly results?: Readonly<Record<string, GrowingFile>>;
}

/** Bytes that are read piece by piece. A `Uint8Array` is one. */
export interface ByteSource {
  readonly length: number;
  subarray(from: number, to: number): Uint8Array;
}

/** CRC-32, as zlib computes it. It continues from the checksum of the bytes that came before. */
export function checksum(bytes: Uint8Array, before = 0): number {
  return CRC32.buf(bytes, before) >>> 0;
}

/** Made only when a checkpoint is read. Keys that a later release adds are passed over. */
const header = z.lazy(() => {
  const count = z.int().min(0);
  const named = <S extends z.ZodType>(entry: S): z.ZodRecord<z.ZodString, S> => z.record(z.string(), entry);
  const array = z.object({ at: count, length: count });
  const value = z.union([z.string(), array, z.strictObject({ at: count })]);
  return z.object({
    time: z.number(),
    steps: count,
    components: named(z.object({ fields: named(array), values: named(value) })),
    backend: z.string().optional(),
    case: named(z.unknown()).optional(),
    inputs: named(count).optional(),
    results: named(z.object({ bytes: count, checksum: count })).optional(),
  });
});

function mapValues<A, B>(record: Record<string, A>, map: (value: A, key: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

function* spans(length: number): Generator<[from: number, to: number]> {
  for (let from = 0; from < length; from += CHUNK) yield [from, Math.min(length, from + CHUNK)];
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A whole field, from the shares of all ranks. */
function* gathered(
  own: Float64Array,
  { runs }: Placing,
  communicator: Communicator,
): Generator<Float64Array> {
  let first = 0;
  for (const { length } of runs) yield* gatherInTurn(communicator, own.subarray(first, (first += length)));
}

/**
 * The file's bytes, in pieces to be written one after another. They share memory with the snapshot.
 * @param communicator - That of a split mesh. Every rank must then go through the pieces, and those of rank 0 are the file.
 */
export function* encodeCheckpoint(
  { snapshot: { time, steps, components }, ...about }: Checkpoint,
  communicator?: Communicator,
): Generator<Uint8Array> {
  const arrays: Iterable<Float64Array>[] = [];
  let stored = 0;
  // Single numbers go with the arrays, because JSON has no −0, NaN or infinity.
  const store = (value: SavedValues[string], name: string, placing?: Placing): unknown => {
    if (typeof value === "string") return value;
    if (typeof value !== "number" && !(value instanceof Float64Array))
      throw new TypeError(`The saved value ${name} must be a number, a string or a Float64Array.`);
    const at = stored;
    const own = typeof value === "number" ? Float64Array.of(value) : value;
    if (placing && !communicator)
      throw new TypeError(`The field ${name} is split, and there is no communicator.`);
    const { length } = placing ?? own;
    arrays.push(placing ? gathered(own, placing, communicator!) : [own]);
    stored += length;
    return typeof value === "number" ? { at } : { at, length };
  };
  const places = mapValues(components, ({ fields, placings, values }) => ({
    fields: mapValues(fields, (field, name) => store(field, name, placings?.[name])),
    values: mapValues(values, store),
  }));
  const text = new TextEncoder().encode(JSON.stringify({ time, steps, ...about, components: places }));
  const head = new Uint8Array(PREAMBLE + Math.ceil(text.length / 8) * 8).fill(" ".charCodeAt(0));
  head.set(new TextEncoder().encode(MAGIC));
  head.set(bytesOf(Uint32Array.of(VERSION, head.length - PREAMBLE)), MAGIC.length);
  head.set(text, PREAMBLE);
  let sum = 0;
  for (const parts of [[head], ...arrays]) {
    for (const part of parts) {
      for (const span of spans(part.byteLength)) {
        const piece = bytesOf(part).subarray(...span);
        sum = checksum(piece, sum);
        yield piece;
      }
    }
  }
  yield bytesOf(Uint32Array.of(sum));
}

function damaged(why: string): never {
  throw new InputError(`the checkpoint is damaged: ${why}`);
}

function readHeader(bytes: Uint8Array): z.output<typeof header> {
  try {
    return header.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return damaged("its header cannot be read");
  }
}

/** How much of a checkpoint to read. */
export interface Selection {
  /** The part of a field that is wanted. All of it by default, and if it has another length than the placing says. */
  placing?(component: string, field: string): Placing | "none" | undefined;
  /** Spares the pass over the whole file, where it has been checked before. */
  readonly isChecked?: boolean;
}

/** @throws InputError if the bytes are no whole checkpoint, or one of a later version. */
export function decodeCheckpoint(source: ByteSource, { placing, isChecked }: Selection = {}): Checkpoint {
  const end = source.length - TRAILER;
  if (end < PREAMBLE) damaged("it is cut short");
  const word = (at: number): number => new Uint32Array(new Uint8Array(source.subarray(at, at + 4)).buffer)[0];
  if (new TextDecoder().decode(source.subarray(0, MAGIC.length)) !== MAGIC)
    damaged(`it does not start with ${MAGIC}`);
  let sum = 0;
  for (const span of spans(isChecked ? 0 : end)) sum = checksum(source.subarray(...span), sum);
  if (!isChecked && sum !== word(end)) damaged("its checksum is wrong, so it was changed or cut short");
  const [version, data] = [word(8), PREAMBLE + word(12)];
  if (version !== VERSION) {
    throw new InputError(
      `the checkpoint has version ${version}, and this release reads up to ${VERSION}. Update Isofront`,
    );
  }
  if (data > end) damaged("its header cannot be read");
  const { time, steps, components, ...about } = readHeader(source.subarray(PREAMBLE, data));
  const array = (
    { at, length = 1 }: { at: number; length?: number },
    wanted?: Placing | "none",
  ): Float64Array => {
    if (data + 8 * (at + length) > end) damaged("an array lies beyond its end");
    const runs = wanted === "none" ? [] : wanted?.length === length ? wanted.runs : [{ at: 0, length }];
    const values = new Float64Array(runs.reduce((count, run) => count + run.length, 0));
    let filled = 0;
    for (const run of runs) {
      const first = data + 8 * (at + run.at);
      for (const [from, to] of spans(8 * run.length))
        bytesOf(values).set(source.subarray(first + from, first + to), filled + from);
      filled += 8 * run.length;
    }
    return values;
  };
  const loaded = mapValues(components, ({ fields, values }, key) => ({
    fields: mapValues(fields, (field, name) => array(field, placing?.(key, name))),
    values: mapValues(values, (value) =>
      typeof value === "string" ? value : "length" in value ? array(value) : array(value)[0],
    ),
  }));
  return { ...about, snapshot: { time, steps, components: loaded } };
}
