import type { Diagnostics, SavedValues } from "@isofront/kernel";
import type { Frame } from "./page.js";

/** What a report has kept of a run so far. */
export interface History {
  readonly frames: Frame[];
  readonly rows: Diagnostics[];
}

type Outline = [
  time: number,
  width: number,
  height: number,
  fronts: Frame["fronts"],
  patches: Frame["patches"],
];

export function saveHistory({ frames, rows }: History): SavedValues {
  const outlines = frames.map(({ time, raster, fronts, patches }): Outline => [
    time,
    raster.width,
    raster.height,
    fronts,
    patches,
  ]);
  return {
    rows: JSON.stringify(rows, (_, value: unknown) => value ?? null),
    frames: JSON.stringify(outlines),
    ...Object.fromEntries(frames.map(({ raster }, n) => [`raster${n}`, raster.values])),
  };
}

export function restoredHistory(saved: SavedValues): History {
  const rows = JSON.parse(saved.rows as string) as Record<string, number | null>[];
  return {
    rows: rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, x]) => [name, x ?? undefined])),
    ),
    frames: (JSON.parse(saved.frames as string) as Outline[]).map(
      ([time, width, height, fronts, patches = []], n) => ({
        time,
        raster: { width, height, values: saved[`raster${n}`] as Float64Array },
        fronts,
        patches,
      }),
    ),
  };
}
