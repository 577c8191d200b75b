import { InputError } from "@isofront/kernel";
import { decode, hasPngSignature, type DecodedPng } from "fast-png";
import { checkRasterSize, type Raster } from "../raster.js";
import { concatenated } from "./bytes.js";
import { inflate } from "./compression.js";

/** The chunks that say what the pixels are. The others, such as a colour profile, are dropped unread. */
const NEEDED = ["IHDR", "PLTE", "tRNS", "IDAT", "IEND"];
const SIGNATURE_BYTES = 8;

/** Decodes a picture, once it is known to hold no more data than its size allows. */
function decoded(bytes: Uint8Array, file: string): DecodedPng {
  const refuse = (message: string): never => {
    throw new InputError(`${file}: ${message}`);
  };
  if (!hasPngSignature(bytes))
    refuse(
      `this is ${bytes[0] === 0xff && bytes[1] === 0xd8 ? "a JPEG picture" : "no PNG file"}. Save the mask as PNG`,
    );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: { name: string; whole: Uint8Array }[] = [];
  for (let at = SIGNATURE_BYTES; at + 12 <= bytes.length && chunks.at(-1)?.name !== "IEND";) {
    const whole = bytes.subarray(at, (at += 12 + view.getUint32(at)));
    const name = String.fromCharCode(...whole.subarray(4, 8));
    if (NEEDED.includes(name)) chunks.push({ name, whole });
  }
  if (
    chunks.findLastIndex(({ name }) => name === "IHDR") !== 0 ||
    chunks[0].whole.length !== 25 ||
    chunks.at(-1)!.name !== "IEND"
  )
    refuse("the picture is damaged or cut short");
  const header = new DataView(chunks[0].whole.buffer, chunks[0].whole.byteOffset + 8, 13);
  const [width, height] = [header.getUint32(0), header.getUint32(4)];
  checkRasterSize(file, [width, height]);
  if (header.getUint8(8) < 8 && header.getUint8(12) > 0)
    refuse("an interlaced picture needs at least 8 bits to a pixel. Save it without interlacing");
  let room = (8 * width + 2) * height + 8;
  const data = concatenated(
    chunks.filter(({ name }) => name === "IDAT").map(({ whole }) => whole.subarray(8, -4)),
  );
  inflate(
    data,
    file,
    ({ length }) => (room -= length) < 0 && refuse("the picture is damaged: it has more data than pixels"),
  );
  try {
    return decode(concatenated([bytes.subarray(0, SIGNATURE_BYTES), ...chunks.map(({ whole }) => whole)]), {
      checkCrc: true,
    });
  } catch (error) {
    return refuse(`the picture is damaged (${(error as Error).message})`);
  }
}

/**
 * The brightness of each pixel, from 0 to 1, with the bottom row first. What is transparent is white, or black if the
 * drawing would not show on white.
 */
export function parsePng(bytes: Uint8Array, file: string): Raster {
  const { width, height, data, depth, channels, palette, transparency } = decoded(bytes, file);
  const most = 2 ** depth - 1;
  const perRow = depth < 8 ? Math.ceil((width * depth) / 8) : width * channels;
  const sample = (row: number, at: number): number =>
    depth < 8
      ? (data[row * perRow + ((at * depth) >> 3)] >> (8 - depth - ((at * depth) & 7))) & most
      : data[row * perRow + at];
  const over = (ground: number): Float64Array => {
    const values = new Float64Array(width * height);
    const own = new Array<number>(channels).fill(0);
    for (let row = 0, n = 0; row < height; row++) {
      for (let column = 0; column < width; column++, n++) {
        for (let c = 0; c < channels; c++) own[c] = sample(height - 1 - row, column * channels + c);
        const isIndexed = palette && channels === 1;
        const [colour, full] = isIndexed ? [palette[own[0]] ?? [0, 0, 0], 255] : [own, most];
        const grey =
          colour.length < 3 ? colour[0] : (299 * colour[0] + 587 * colour[1] + 114 * colour[2]) / 1000;
        const isClear = !isIndexed && transparency?.every((value, c) => value === own[c]);
        const opacity = isClear ? 0 : colour.length % 2 ? 1 : colour.at(-1)! / full;
        values[n] = (opacity * grey) / full + (1 - opacity) * ground;
      }
    }
    return values;
  };
  const onWhite = over(1);
  return { counts: [width, height], values: onWhite.some((value) => value < 0.99) ? onWhite : over(0) };
}
