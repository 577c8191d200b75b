import { interpolateViridis } from "d3-scale-chromatic";
import type { Raster } from "./section.js";

/** Red, green and blue of each pixel, in rows from the top. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

const LEVELS = 256;
export const PALETTE = Uint8Array.from({ length: 3 * LEVELS }, (_, i) => {
  const digits = 1 + 2 * (i % 3);
  return parseInt(interpolateViridis(Math.floor(i / 3) / (LEVELS - 1)).slice(digits, digits + 2), 16);
});
/** Half the width of a front's line, and of a patch's, in pixels. */
const [FRONT_LINE, PATCH_LINE] = [1, 0.5];
/** The grey of a hole in the domain. */
const NO_CELL = 208;

/** The least and the greatest value of some rasters. */
export function rangeOf(rasters: readonly Raster[]): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (const { values } of rasters) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

/** How much of each pixel the lines cover. */
function coverage(
  { width, height }: Raster,
  segments: readonly (readonly number[])[],
  halfWidth: number,
): Float32Array {
  const covered = new Float32Array(width * height);
  for (const segment of segments) {
    const [x0, y0, x1, y1] = segment.map((share, i) => share * (i % 2 ? height : width) - 0.5);
    const near = (a: number, b: number, size: number): number[] => [
      Math.max(0, Math.floor(Math.min(a, b) - halfWidth)),
      Math.min(size - 1, Math.ceil(Math.max(a, b) + halfWidth)),
    ];
    const [[left, right], [top, bottom]] = [near(x0, x1, width), near(y0, y1, height)];
    const [dx, dy] = [x1 - x0, y1 - y0];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const t = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
        const cover = Math.min(1, halfWidth + 0.5 - Math.hypot(x - x0 - t * dx, y - y0 - t * dy));
        covered[y * width + x] = Math.max(covered[y * width + x], cover);
      }
    }
  }
  return covered;
}

/** A raster on the viridis scale, with segments from `Section.fronts` drawn over it in white, and those from `Section.patches` in black. */
export function paint(
  raster: Raster,
  [low, high]: readonly number[],
  segments: readonly (readonly number[])[] = [],
  patches: readonly (readonly number[])[] = [],
): Pixels {
  const { width, height, values } = raster;
  const [covered, outlined] = [coverage(raster, segments, FRONT_LINE), coverage(raster, patches, PATCH_LINE)];
  const data = new Uint8Array(3 * values.length);
  for (let pixel = 0; pixel < values.length; pixel++) {
    const share = high > low ? (values[pixel] - low) / (high - low) : 0.5;
    const level = Math.round(Math.max(0, Math.min(1, share)) * (LEVELS - 1));
    for (let channel = 0; channel < 3; channel++) {
      const colour =
        (1 - outlined[pixel]) * (Number.isNaN(values[pixel]) ? NO_CELL : PALETTE[3 * level + channel]);
      data[3 * pixel + channel] = colour + covered[pixel] * (255 - colour);
    }
  }
  return { width, height, data };
}
