export { differences, outputPlaces, plainCase, type PlainCase } from "./case-match.js";
export { checksum, decodeCheckpoint, encodeCheckpoint } from "./format.js";
export type { ByteSource, Checkpoint, GrowingFile, Selection } from "./format.js";
