import { decodeText, InputError, type Surface } from "@isofront/kernel";
import { Growing } from "../growing.js";
import { triangulate } from "../solid/triangulation.js";
import { vectorAt } from "../solid/vectors.js";

const MOST_CORNERS = 5000;

/** Whether a file starts as a Wavefront OBJ file does. */
export const isObj = (bytes: Uint8Array): boolean =>
  /^[ \t]*v[ \t]+[-+.\d]/m.test(decodeText(bytes.subarray(0, 20_000)));

/** Reads the vertices and faces of a Wavefront OBJ file. Normals, textures, groups and lines are passed over. */
export function parseObj(bytes: Uint8Array, file: string): Surface {
  const text = decodeText(bytes);
  const refuse = (offset: number, message: string): never => {
    throw new InputError(`${file}:${text.slice(0, offset).split("\n").length}: ${message}`);
  };
  const points = new Growing(Float64Array);
  /** For each face: its place in the text, the number of its corners, and those. */
  const faces = new Growing(Int32Array);
  for (const { 1: keyword, 2: rest, index } of text
    .replaceAll("\\\n", "  ")
    .matchAll(/^[^\S\n]*(v|f|surf)(?!\S)([^\n#]*)/gim)) {
    const words = rest
      .replaceAll("\x1a", "")
      .trim()
      .split(/\s+/, MOST_CORNERS + 1);
    const got = (): string => `got ${JSON.stringify(rest.trim().slice(0, 50))}`;
    if (keyword.length > 1)
      refuse(index, "curved surfaces cannot be read. Export the file as a polygon mesh");
    if (keyword === "v" || keyword === "V") {
      for (let axis = 0; axis < 3; axis++) {
        const x = Number(words[axis]?.replace(",", "."));
        if (!Number.isFinite(x)) refuse(index, `expected three numbers after v; ${got()}`);
        points.push(x);
      }
      continue;
    }
    if (words.length < 3 || words.length > MOST_CORNERS)
      refuse(index, `expected 3 to ${MOST_CORNERS} corners after f; ${got()}`);
    faces.push(index);
    faces.push(words.length);
    for (const word of words) {
      if (!/^-?[1-9]\d{0,8}(\/|$)/.test(word))
        refuse(index, `expected the numbers of vertices, from 1, after f; ${got()}`);
      const number = parseInt(word, 10);
      faces.push(number < 0 ? points.length / 3 + number : number - 1);
    }
  }
  const facets = new Growing(Int32Array);
  for (let at = 0; at < faces.length; at += 2 + faces.values[at + 1]) {
    const corners = [...faces.values.subarray(at + 2, at + 2 + faces.values[at + 1])];
    if (corners.some((corner) => corner < 0 || corner >= points.length / 3))
      refuse(faces.values[at], `this face names a vertex that is not among the file's ${points.length / 3}`);
    const order =
      corners.length === 3 ? [0, 1, 2] : triangulate(corners.map((n) => vectorAt(points.values, 3 * n)));
    for (const n of order) facets.push(corners[n]);
  }
  if (facets.length === 0)
    throw new InputError(`${file}: expected an OBJ file with faces, on lines that start with f; found none`);
  return { dimension: 3, points: points.view(), facets: facets.view() };
}
