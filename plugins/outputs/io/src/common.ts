import { InputError, type Region, type TimeSettings } from "@isofront/kernel";
import { z } from "zod";
import { asFileName } from "./folder.js";

/** The `every` option of outputs that write a file each time. */
export const frameInterval = z
  .number()
  .positive()
  .optional()
  .describe("The time between frames. A tenth of the run by default.");

/** Options of the outputs that write pictures. */
export const pictureSize = z
  .int()
  .min(16)
  .max(8192)
  .describe("The pixels along the longer side of the domain.");
export const colourBar = z
  .boolean()
  .default(true)
  .describe("Whether a strip below shows the colour scale and the time.");

/** More files than this from one output are a mistake in the units. */
const MOST_FRAMES = 1e6;

/** The time between the files of an output. */
export function timeBetweenFrames(
  every: number | undefined,
  { start, end }: TimeSettings,
): number | undefined {
  if (every && (end - start) / every > MOST_FRAMES)
    throw new InputError(
      `that asks for over a million files. Expected at least ${(end - start) / MOST_FRAMES}`,
      ["every"],
    );
  return every ?? (end > start ? (end - start) / 10 : undefined);
}

/** `fields_0007.vti`. */
export function frameName(stem: string, frame: number, extension: string): string {
  return `${stem}_${String(frame).padStart(4, "0")}.${extension}`;
}

/** The stem of a region's files. Regions after the first add their name. */
export function regionStem(stem: string, { name }: Region, number: number): string {
  return number === 0 ? stem : `${stem}-${asFileName(name)}`;
}

/** Makes text safe within XML or HTML, in content and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
