import { decodeText, InputError } from "@isofront/kernel";
import { Growing } from "../growing.js";

/** A binary file has 80 bytes of any text and a count, then per triangle a normal, three corners and two spare bytes. */
const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

function parseBinary(view: DataView, count: number, file: string): Float64Array {
  const corners = new Float64Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const first = HEADER_BYTES + TRIANGLE_BYTES * triangle + 12;
    for (let n = 0; n < 9; n++) {
      const x = (corners[9 * triangle + n] = view.getFloat32(first + 4 * n, true));
      if (!Number.isFinite(x)) throw new InputError(`${file}: triangle ${triangle + 1} has a corner at ${x}`);
    }
  }
  return corners;
}

function parseText(text: string, file: string): Float64Array {
  const corners = new Growing(Float64Array);
  const refuse = (offset: number, message: string): never => {
    throw new InputError(`${file}:${text.slice(0, offset).split("\n").length}: ${message}`);
  };
  // A solid's name may hold any word, so it is passed over, to the end of its line or to a facet on that line.
  const statements =
    /\b(?:(?:end)?solid\b.*?(?=$|\bfacet\s{1,9}normal\b)|(endfacet)\b|vertex\s+(\S+)\s+(\S+)\s+(\S+))/gim;
  let pending = 0;
  for (const match of text.matchAll(statements)) {
    if (match[1]) {
      if (pending !== 3) refuse(match.index, `expected 3 vertices in a facet; got ${pending}`);
      pending = 0;
    } else if (match[2]) {
      for (let n = 2; n < 5; n++) {
        const x = Number(match[n].replace(",", "."));
        if (!Number.isFinite(x))
          refuse(
            match.index,
            `expected three numbers after vertex; got ${JSON.stringify(match[n].slice(0, 30))}`,
          );
        corners.push(x);
      }
      pending++;
    }
  }
  if (pending > 0) refuse(text.length, "the file ends within a facet. It may have been cut short");
  return corners.view();
}

/**
 * Reads the corners of the triangles of an STL file, nine numbers to each. Normals are ignored. A binary header may
 * start with "solid" as text does, so the form is told by whether the size of the file fits its count.
 */
export function parseStl(bytes: Uint8Array, file: string): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length < HEADER_BYTES ? -1 : view.getUint32(HEADER_BYTES - 4, true);
  const size = HEADER_BYTES + TRIANGLE_BYTES * count;
  if (count >= 0 && size === bytes.length) return parseBinary(view, count, file);
  const start = decodeText(bytes.subarray(0, 2000));
  if (!start.includes("\0") && /^\s*(solid|facet)/im.test(start)) return parseText(decodeText(bytes), file);
  // Some programs pad the file.
  if (count > 0 && size < bytes.length && bytes.length - size < TRIANGLE_BYTES)
    return parseBinary(view, count, file);
  const asBinary =
    count < 0
      ? "it is too short to be binary"
      : `as binary, its ${count} triangles need ${size} bytes, not ${bytes.length}`;
  throw new InputError(
    `${file}: this is no STL file, or a damaged one: it is not text that starts with "solid", and ${asBinary}`,
  );
}
