import { InputError, type Bounds } from "@isofront/kernel";
import type { ClosedSurface } from "./closed-surface.js";
import { ContourTracer } from "./contour.js";

/** As many as in 4096² or 256³. */
export const MOST_SAMPLES = 2 ** 24;

/** Values at the centres of equal cells, x fastest. */
export interface Raster {
  readonly counts: readonly number[];
  readonly values: Float64Array;
}

export function checkRasterSize(file: string, counts: readonly number[]): void {
  if (counts.every((count) => count > 1) && counts.reduce((all, count) => all * count) <= MOST_SAMPLES)
    return;
  throw new InputError(
    `${file}: expected at least 2 values along each axis, and at most ${MOST_SAMPLES} in all; got ${counts.join(" × ")}`,
  );
}

/** The boundary of the part of a raster that is negative, when it fills a box. */
export function traceRaster(
  { counts, values }: Raster,
  bounds: Bounds,
  periodic = counts.map(() => false),
): ClosedSurface {
  const [nx, ny = 1, nz = 1] = counts;
  const [gx, gy, gz] = [0, 1, 2].map((axis) => Number(axis < counts.length));
  const strides = [1, nx + 2 * gx, (nx + 2 * gx) * (ny + 2 * gy)] as const;
  const within = (i: number, axis: number): number =>
    periodic[axis] ? (i + counts[axis]) % counts[axis] : Math.max(0, Math.min(i, (counts[axis] ?? 1) - 1));
  const padded = new Float64Array(strides[2] * (nz + 2 * gz));
  for (let k = -gz, n = 0; k < nz + gz; k++) {
    for (let j = -gy; j < ny + gy; j++) {
      const row = nx * (within(j, 1) + ny * within(k, 2));
      for (let i = -gx; i < nx + gx; i++) padded[n++] = values[row + within(i, 0)];
    }
  }
  return new ContourTracer({ bounds, cells: counts, periodic }).trace({
    values: padded,
    origin: gx + gy * strides[1] + gz * strides[2],
    layout: { strides, scale: [1, 1, 1], extent: { from: [-gx, -gy, -gz], to: [nx + gx, ny + gy, nz + gz] } },
  });
}
