/** A split grid as VTK's parallel image: an index, and a piece for each rank. */
import { gatherInTurn, type Split } from "@isofront/kernel";
import { escapeMarkup } from "./common.js";
import {
  document,
  extentOf,
  imageAttributes,
  imageData,
  type Image,
  type Pieces,
  type VtkArray,
} from "./vtk-xml.js";

/**
 * Writes the `.vti` file of each rank from the first, and returns the `.pvti` file that lists them.
 * @param write - Takes what sets a piece's name apart and its content, and returns the name of the file.
 */
export function parallelImage(
  whole: Image,
  { communicator, shares }: Split,
  arrays: readonly VtkArray[],
  write: (suffix: string, content: Pieces) => string,
): Pieces {
  const own = new Float64Array(arrays.reduce((length, { values }) => length + values.length, 0));
  arrays.reduce((first, { values }) => (own.set(values, first), first + values.length), 0);
  const pieces: string[] = [];
  for (const packed of gatherInTurn(communicator, own)) {
    const { from, to } = shares[pieces.length];
    const count = from.reduce((product, low, a) => product * (to[a] - low), 1);
    let first = 0;
    const unpacked = arrays.map((each) => ({
      ...each,
      values: packed.subarray(first, (first += count * each.components)),
    }));
    const file = write(`${pieces.length}`, imageData({ ...whole, from, to }, unpacked));
    pieces.push(`<Piece Extent="${extentOf({ from, to })}" Source="${escapeMarkup(file)}"/>\n`);
  }
  const listed = arrays.map(
    ({ name, components }) =>
      `<PDataArray type="Float64" Name="${escapeMarkup(name)}" NumberOfComponents="${components}"/>\n`,
  );
  const body = `<PCellData>\n${listed.join("")}</PCellData>\n${pieces.join("")}`;
  return document("PImageData", `${imageAttributes(whole)} GhostLevel="0"`, body);
}
