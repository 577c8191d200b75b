import { paint, type Raster } from "@isofront/pictures";
import { encode } from "fast-png";
import type { Surface } from "@isofront/kernel";

/** The pixels along a tile's side. */
const SIDE = 200;
const GAP = 4;

/** A square picture: shades from 0 to 1, and segments to draw over them as shares of the picture. */
export interface Tile {
  readonly shades: Float64Array;
  readonly segments: number[][];
}

/** A curve over the filled shape that it should be, within the square of a given side and centre. */
export function curveTile(
  { points, facets }: Surface,
  [centreX, centreY, side]: readonly number[],
  exact?: (x: number, y: number, z: number) => number,
): Tile {
  const place = (pixel: number): number => ((pixel + 0.5) / SIDE - 0.5) * side;
  const shades = new Float64Array(SIDE * SIDE).map((_, n) =>
    exact && exact(centreX + place(n % SIDE), centreY - place(Math.floor(n / SIDE)), 0) < 0 ? 0.5 : 0.1,
  );
  const share = (point: number): number[] => [
    0.5 + (points[2 * point] - centreX) / side,
    0.5 - (points[2 * point + 1] - centreY) / side,
  ];
  const segments = Array.from({ length: facets.length / 2 }, (_, n) => [
    ...share(facets[2 * n]),
    ...share(facets[2 * n + 1]),
  ]);
  return { shades, segments: segments.filter((segment) => segment.every((x) => x >= 0 && x <= 1)) };
}

/** A surface in the unit cube, seen down the z axis and lit from the eye. */
export function surfaceTile({ points, facets }: Surface): Tile {
  const shades = new Float64Array(SIDE * SIDE).fill(0.1);
  const depths = new Float64Array(SIDE * SIDE).fill(-Infinity);
  for (let first = 0; first < facets.length; first += 3) {
    const corners = [...facets.subarray(first, first + 3)].map((n) => [
      points[3 * n] * SIDE,
      (1 - points[3 * n + 1]) * SIDE,
      points[3 * n + 2] * SIDE,
    ]);
    const [p] = corners;
    const [u, v] = [1, 2].map((n) => corners[n].map((x, axis) => x - p[axis]));
    const normal = [0, 1, 2].map((a) => u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]);
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const along = corners.map((corner) => corner[axis]);
      return [Math.max(0, Math.ceil(Math.min(...along))), Math.min(SIDE - 1, Math.max(...along))];
    });
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - p[0]) * v[1] - (y - p[1]) * v[0]) / normal[2];
        const t = ((y - p[1]) * u[0] - (x - p[0]) * u[1]) / normal[2];
        const depth = p[2] + s * u[2] + t * v[2];
        if (!(s >= 0 && t >= 0 && s + t <= 1 && depth > depths[y * SIDE + x])) continue;
        depths[y * SIDE + x] = depth;
        shades[y * SIDE + x] = 0.35 + (0.65 * Math.abs(normal[2])) / Math.hypot(...normal);
      }
    }
  }
  return { shades, segments: [] };
}

/** A PNG of rows of tiles. */
export function sheet(rows: readonly (readonly Tile[])[]): Uint8Array {
  const [width, height] = [rows[0].length, rows.length].map((count) => count * (SIDE + GAP) - GAP);
  const raster: Raster = { width, height, values: new Float64Array(width * height) };
  const segments = rows.flatMap((tiles, row) =>
    tiles.flatMap(({ shades, segments }, column) => {
      const [left, top] = [column, row].map((n) => n * (SIDE + GAP));
      for (let y = 0; y < SIDE; y++)
        raster.values.set(shades.subarray(y * SIDE, (y + 1) * SIDE), (top + y) * width + left);
      return segments.map((ends) =>
        ends.map((share, i) => (i % 2 ? (top + share * SIDE) / height : (left + share * SIDE) / width)),
      );
    }),
  );
  return encode({ ...paint(raster, [0, 1], segments), channels: 3 });
}
