/** The forms of a shape that come from a file. This module and its libraries load only when a case names one. */
import type { Environment, Surface } from "@isofront/kernel";
import type { NpyFile, PlacedFile, PngFile, SurfaceFile, Warn } from "./file-options.js";
import { readBytes } from "./formats/bytes.js";
import { unpacked } from "./formats/compression.js";
import { isObj, parseObj } from "./formats/obj.js";
import { parseOutline } from "./formats/outline.js";
import { parseStl } from "./formats/stl.js";
import { placed } from "./placing.js";
import { Loops } from "./polygon-shape.js";
import { npyShape, pngShape } from "./raster-shape.js";
import type { Shape } from "./shapes.js";
import { solidShape } from "./solid-shape.js";

/** The options of each form. */
export interface FileForms {
  polygon: PlacedFile;
  stl: SurfaceFile;
  obj: SurfaceFile;
  png: PngFile;
  npy: NpyFile;
}

/** The content tells the format, so either key takes either. */
function readSurface(bytes: Uint8Array, file: string): Surface {
  if (/\.obj(\.gz)?$/i.test(file) || isObj(bytes)) return parseObj(bytes, file);
  const points = parseStl(bytes, file);
  return { dimension: 3, points, facets: new Int32Array(points.length / 3).map((_, n) => n) };
}

function outlineShape(bytes: Uint8Array, given: PlacedFile, warn: Warn): Shape {
  const { points, starts, lines } = parseOutline(bytes, given.file, warn);
  const loops = new Loops(placed(points, given), starts);
  if (loops.tangle) {
    const [one, other] = loops.tangle.map((corner) => lines[corner]);
    warn(
      `the outline in ${given.file} crosses itself: the sides that start at lines ${one} and ${other} meet`,
      "List the corners in order round it, and part separate loops by a blank line.",
    );
  }
  return loops.shape(!given.scale);
}

const READERS: { [K in keyof FileForms]: (bytes: Uint8Array, given: FileForms[K], warn: Warn) => Shape } = {
  polygon: outlineShape,
  stl: (bytes, given, warn) => solidShape("stl", readSurface(bytes, given.file), given, warn),
  obj: (bytes, given, warn) => solidShape("obj", readSurface(bytes, given.file), given, warn),
  png: pngShape,
  npy: npyShape,
};

export async function readFileShape<K extends keyof FileForms>(
  form: K,
  given: FileForms[K],
  environment: Environment,
  warn: Warn,
): Promise<Shape> {
  return READERS[form](unpacked(await readBytes(given.file, environment), given.file), given, warn);
}
