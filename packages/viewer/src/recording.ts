/** What is kept of a run to show it. */

/** Places in a picture or in the domain are whole numbers up to this, along each side. */
export const UNITS = 65535;

/** What all frames of a run have in common. */
export interface Scene {
  readonly dimension: number;
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The pixels of each layer, and its true width over its height. */
  readonly width: number;
  readonly height: number;
  readonly aspect: number;
  /** In 3D, where the plane of the pictures lies, such as `z = 0.5`. */
  readonly plane?: string;
  readonly fields: readonly string[];
  /** The ends of the colour scale of the first field. By default, those of its data. */
  readonly range?: readonly number[];
  /** Red, green and blue, for 256 steps of the scale. */
  readonly palette: Uint8Array;
}

/** One field, in rows from the top. Level 1 is `low`, the highest that the type holds is `high`, and 0 is in no cell. */
export interface Layer {
  readonly low: number;
  readonly high: number;
  readonly levels: Uint8Array | Uint16Array;
}

/** Triangles, with three coordinates per point in `UNITS` of the domain. */
export interface Shell {
  readonly points: Uint16Array;
  readonly facets: Uint16Array;
}

/** One moment. */
export interface Frame {
  readonly time: number;
  /** One for each field of the scene. */
  readonly layers: readonly Layer[];
  /** Segments, as x and y of both ends in `UNITS` from the top left. */
  readonly fronts: Uint16Array;
  readonly patches: Uint16Array;
  /** In 3D, the surface of each region. */
  readonly shells: readonly Shell[];
}

/** The frames and the diagnostics of a run, each in order of time. */
export interface Recording {
  readonly scene: Scene;
  readonly frames: Frame[];
  readonly rows: Record<string, number | undefined>[];
}

/** The value of each pixel of a layer. NaN where there is none. */
export function valuesOf({ low, high, levels }: Layer): Float64Array {
  const step = (high - low) / (256 ** levels.BYTES_PER_ELEMENT - 2);
  return Float64Array.from(levels, (level) => (level === 0 ? NaN : low + (level - 1) * step));
}

/** The ends of a field's colour scale, the same for all frames. */
export function scaleOf(
  { scene, frames }: Pick<Recording, "scene" | "frames">,
  field: number,
): readonly number[] {
  const layers = frames.map((frame) => frame.layers[field]);
  const own = [Math.min(...layers.map(({ low }) => low)), Math.max(...layers.map(({ high }) => high))];
  return field === 0 ? (scene.range ?? own) : own;
}

function bytesOf({ layers, fronts, patches, shells }: Frame): number {
  const arrays = [
    fronts,
    patches,
    ...layers.map(({ levels }) => levels),
    ...shells.flatMap(({ points, facets }) => [points, facets]),
  ];
  return arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

/** Drops every other item of a list, but not its first or its last. */
export function halve(items: unknown[]): void {
  items.splice(0, Infinity, ...items.filter((_, n) => n % 2 === 0 || n === items.length - 1));
}

/** Halves the frames, down to two, until they fit into some bytes. Returns how often it did. */
export function fitFrames(frames: Frame[], bytes: number): number {
  let halvings = 0;
  for (; frames.length > 2 && frames.reduce((sum, frame) => sum + bytesOf(frame), 0) > bytes; halvings++)
    halve(frames);
  return halvings;
}
