import { component, OUTPUT } from "@isofront/kernel";
import { paint, pictureOptions, withCaption, type Pixels } from "@isofront/pictures";
import { scaleOf, UNITS, valuesOf, type Recording } from "@isofront/viewer";
import { createRequire } from "node:module";
import { z } from "zod";
import { colourBar, pictureSize } from "./common.js";
import { fileName, FOLDER } from "./folder.js";
import { recorder } from "./recorder.js";

/** The part of gifenc that is used. It has no types of its own. */
interface Gifenc {
  GIFEncoder(): {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette?: number[][]; delay: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  nearestColorIndex(palette: number[][], colour: number[]): number;
}

const [FRAMES, MOST_FRAMES, MOST_BYTES] = [50, 500, 2 ** 27];
/** For lines and their blurred edges. The rest of the 256 colours are those of the scale. */
const GREYS = 16;

function segmentsOf(units: Uint16Array): number[][] {
  return Array.from({ length: units.length / 4 }, (_, n) =>
    Array.from(units.subarray(4 * n, 4 * n + 4), (x) => x / UNITS),
  );
}

function encode(recording: Recording, hasBar: boolean, delay: number): Uint8Array {
  const gifenc = createRequire(import.meta.url)("gifenc") as Gifenc;
  const { scene, frames } = recording;
  const palette = Array.from({ length: 256 }, (_, n) => {
    const step = 3 * Math.round((255 * (n - GREYS)) / (255 - GREYS));
    return n < GREYS ? [17 * n, 17 * n, 17 * n] : [...scene.palette.subarray(step, step + 3)];
  });
  const known = new Map<number, number>();
  const indicesOf = ({ width, height, data }: Pixels): Uint8Array =>
    Uint8Array.from({ length: width * height }, (_, pixel) => {
      const key = (data[3 * pixel] << 16) | (data[3 * pixel + 1] << 8) | data[3 * pixel + 2];
      if (!known.has(key))
        known.set(key, gifenc.nearestColorIndex(palette, [...data.subarray(3 * pixel, 3 * pixel + 3)]));
      return known.get(key)!;
    });
  const [encoder, range] = [gifenc.GIFEncoder(), scaleOf(recording, 0)];
  frames.forEach(({ time, layers, fronts, patches }, n) => {
    const picture = paint(
      { ...scene, values: valuesOf(layers[0]) },
      range,
      segmentsOf(fronts),
      segmentsOf(patches),
    );
    const shown = hasBar ? withCaption(picture, range, time) : picture;
    encoder.writeFrame(indicesOf(shown), shown.width, shown.height, {
      palette: n === 0 ? palette : undefined,
      delay,
    });
  });
  encoder.finish();
  return encoder.bytes();
}

/** The `gif` output. */
export const gif = component({
  kind: OUTPUT,
  type: "gif",
  distributes: true,
  description:
    "Writes an animation of a field with the front drawn over it, on one colour scale. In 3D, of one plane.",
  options: z.strictObject({
    every: z
      .number()
      .positive()
      .optional()
      .describe(`The time between frames. By default it keeps ${FRAMES} of the steps that are taken anyway.`),
    ...pictureOptions,
    size: pictureSize.default(400),
    colourBar,
    framesPerSecond: z.number().min(0.1).max(50).default(12.5).describe("How fast it plays."),
    file: fileName.default("animation.gif").describe("The name of the file."),
  }),
  needs: { folder: FOLDER },
  create(options, { folder }) {
    folder.reserve(options.file, "file");
    const amount = { frames: options.every ? MOST_FRAMES : FRAMES, bytes: MOST_BYTES };
    return recorder(
      { ...options, ...amount, fields: [], shells: false, plots: false, keepsRows: false },
      (recording) =>
        folder.write(options.file, encode(recording, options.colourBar, 1000 / options.framesPerSecond)),
    );
  },
});
