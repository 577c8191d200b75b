import { InputError, type Path, type SimulationView, type TimeSettings } from "@isofront/kernel";
import { z } from "zod";

/** The `every` option of outputs that write a file each time. */
export const frameInterval = z
  .number()
  .positive()
  .optional()
  .describe("The time between frames. A tenth of the run by default.");

export function tenthOfRun({ start, end }: TimeSettings): number | undefined {
  return end > start ? (end - start) / 10 : undefined;
}

/** `fields_0007.vti`. */
export function frameName(stem: string, frame: number, extension: string): string {
  return `${stem}_${String(frame).padStart(4, "0")}.${extension}`;
}

/** Refuses the name of a field that the simulation lacks. */
export function checkField(simulation: SimulationView, name: string, path: Path): void {
  try {
    simulation.field(name);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, path) : error;
  }
}

/** Makes text safe within XML or HTML, in content and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
