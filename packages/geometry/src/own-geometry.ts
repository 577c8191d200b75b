/** The `polygon` and `stl` forms of a shape. */
import { InputError, type Environment } from "@isofront/kernel";
import { z } from "zod";
import { parsePolygonCsv } from "./polygon-csv.js";
import type { Shape } from "./shapes.js";
import { closedSolid, separateOverlaps } from "./solid.js";
import { parseStl } from "./stl.js";
import { surfaceShape } from "./surface-shape.js";

/** A file of geometry, and where it goes: each point is multiplied by `scale`, and then `translate` is added. */
export interface PlacedFile {
  file: string;
  scale?: number;
  translate?: number[];
}

/** The corners of a polygon in order, or a CSV file of them. */
export type PolygonInput = number[][] | string | PlacedFile;

/** An STL file. */
export type StlInput = string | PlacedFile;

const LARGEST_FILE = 400_000_000;
/** Squares and cubes of coordinates must stay finite. */
const LARGEST_COORDINATE = 1e60;

const fileName = z.string().min(1);
const placedFile = (dimension: number): z.ZodType<PlacedFile, PlacedFile> =>
  z.strictObject({
    file: fileName,
    scale: z.number().positive().optional(),
    translate: z.array(z.number()).length(dimension).optional(),
  });

export const polygonInput: z.ZodType<PolygonInput, PolygonInput> = z
  .union([z.array(z.array(z.number()).length(2)), fileName, placedFile(2)])
  .meta({ accepts: "a list of points [x, y], the name of a CSV file, or { file, scale, translate }" });

export const stlInput: z.ZodType<StlInput, StlInput> = z
  .union([fileName, placedFile(3)])
  .meta({ accepts: "the name of an STL file, or { file, scale, translate }" });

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
  if (bytes.length > LARGEST_FILE)
    throw new InputError(`${file}: a file of geometry may have ${LARGEST_FILE / 1e6} MB; this one has more`);
  return bytes;
}

function placed(points: Float64Array, { scale = 1, translate = [0] }: Partial<PlacedFile>): Float64Array {
  const moved = points.map((x, i) => scale * x + translate[i % translate.length]);
  const huge = moved.find((x) => Math.abs(x) > LARGEST_COORDINATE);
  if (huge !== undefined) throw new InputError(`the coordinate ${huge} is too large`);
  return moved;
}

function polygon(points: Float64Array, hasUnknownUnits = false): Shape {
  const count = points.length / 2;
  const [x, y] = points;
  const other = points.findIndex((_, i) => i % 2 === 0 && (points[i] !== x || points[i + 1] !== y));
  const [dx, dy] = [points[other] - x, points[other + 1] - y];
  if (other < 0 || points.every((_, i) => i % 2 === 1 || (points[i] - x) * dy === (points[i + 1] - y) * dx))
    throw new InputError(
      `expected at least 3 points that are not in one line; got ${count} that enclose nothing`,
    );
  const facets = Int32Array.from({ length: 2 * count }, (_, i) => ((i + 1) >> 1) % count);
  return surfaceShape("polygon", [{ dimension: 2, points, facets }], hasUnknownUnits);
}

export async function readPolygon(given: PolygonInput, environment: Environment): Promise<Shape> {
  if (Array.isArray(given)) return polygon(placed(Float64Array.from(given.flat()), {}));
  const source: PlacedFile = typeof given === "string" ? { file: given } : given;
  return polygon(
    placed(parsePolygonCsv(await readBytes(source.file, environment), source.file), source),
    !source.scale,
  );
}

export async function readSolid(given: StlInput, environment: Environment): Promise<Shape> {
  const source: PlacedFile = typeof given === "string" ? { file: given } : given;
  const solid = closedSolid(parseStl(await readBytes(source.file, environment), source.file), source.file);
  return surfaceShape(
    "stl",
    separateOverlaps({ ...solid, points: placed(solid.points, source) }),
    !source.scale,
  );
}
