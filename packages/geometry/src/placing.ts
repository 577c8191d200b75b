import { InputError } from "@isofront/kernel";
import type { PlacedFile } from "./file-options.js";

/** Squares and cubes of coordinates must stay finite. */
const LARGEST_COORDINATE = 1e60;

/** Points, scaled and then moved. */
export function placed(
  points: Float64Array,
  { scale = 1, translate = [0] }: Partial<PlacedFile> = {},
): Float64Array {
  const moved = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) {
    moved[i] = scale * points[i] + translate[i % translate.length];
    if (Math.abs(moved[i]) > LARGEST_COORDINATE)
      throw new InputError(`the coordinate ${moved[i]} is too large`);
  }
  return moved;
}
