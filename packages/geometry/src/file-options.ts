/** How a case names a file of geometry. */
import { z } from "zod";

/** Tells the user what was seen, as a clause, and what to try, as a sentence. */
export type Warn = (what: string, cure: string) => void;

/** A file of geometry, and where it goes: each point is multiplied by `scale`, and then `translate` is added. */
export interface PlacedFile {
  file: string;
  scale?: number;
  translate?: number[];
}

/** A file of triangles, and how it bounds a solid. */
export interface SurfaceFile extends PlacedFile {
  /** Makes the surface a wall of this thickness, in the units of the domain. */
  thickness?: number;
  /** A point on the solid side of a sheet that parts the domain, in the coordinates of the domain. */
  inside?: number[];
  /** Whether a shell within another is hollow. It is by default. */
  cavities?: boolean;
}

/** A file of values on equal cells, which fill the domain or else the box from `min` to `max`. */
export interface RasterFile {
  file: string;
  min?: number[];
  max?: number[];
  /** The value at the surface. For a picture, a brightness from 0 to 1. */
  threshold?: number;
}

/** A picture of a shape. */
export interface PngFile extends RasterFile {
  /** `dark` by default. */
  inside?: "dark" | "light";
}

/** A NumPy array: a mask, or values that are negative inside. */
export interface NpyFile extends RasterFile {
  /** Which side of the threshold is inside. By default `below` if there are negative values, and else `above`. */
  inside?: "below" | "above";
  /** The axes in the order of the indices. By default x is last. */
  axes?: "xy" | "yx" | "xyz" | "zyx";
}

/** The corners of a polygon in order, or a CSV file of them. */
export type PolygonInput = number[][] | string | PlacedFile;

/** An STL or OBJ file. */
export type StlInput = string | SurfaceFile;

const file = z.string().min(1);
const point = z.array(z.number());
const positive = z.number().positive().optional();
const placed = { file, scale: positive };
const raster = { file, min: point.optional(), max: point.optional(), threshold: z.number().optional() };

export const polygonInput: z.ZodType<PolygonInput, PolygonInput> = z
  .union([
    z.array(point.length(2)),
    file,
    z.strictObject({ ...placed, translate: point.length(2).optional() }),
  ])
  .meta({ accepts: "a list of points [x, y], the name of a CSV file, or { file, scale, translate }" });

const surfaceFile = z
  .strictObject({
    ...placed,
    translate: point.length(3).optional(),
    thickness: positive,
    inside: point.length(3).optional(),
    cavities: z.boolean().optional(),
  })
  .refine(
    ({ thickness, inside, cavities }) =>
      [thickness, inside, cavities].filter((each) => each !== undefined).length < 2,
    {
      path: ["file"],
      error: "expected only one of thickness, inside and cavities",
    },
  );

export const surfaceInput: z.ZodType<StlInput, StlInput> = z.union([file, surfaceFile]).meta({
  accepts: "the name of an STL or OBJ file, or { file, scale, translate, thickness, inside, cavities }",
});

export const pngInput: z.ZodType<string | PngFile, string | PngFile> = z
  .union([file, z.strictObject({ ...raster, inside: z.enum(["dark", "light"]).optional() })])
  .meta({ accepts: "the name of a PNG file, or { file, min, max, threshold, inside }" });

export const npyInput: z.ZodType<string | NpyFile, string | NpyFile> = z
  .union([
    file,
    z.strictObject({
      ...raster,
      inside: z.enum(["below", "above"]).optional(),
      axes: z.enum(["xy", "yx", "xyz", "zyx"]).optional(),
    }),
  ])
  .meta({ accepts: "the name of a .npy file, or { file, min, max, threshold, inside, axes }" });
