import type { GridField } from "@isofront/grid";
import { output, scalar, stencil } from "@isofront/stencil";
import { GridMarcher } from "../marching/on-grid.js";

const clearBeyond = stencil(
  "extension.clear",
  { limit: scalar, distance: scalar, fields: [output] },
  ({ limit, distance, fields }) => {
    for (const field of fields) if (Math.abs(distance) >= limit) field.set(0);
  },
);

/** How far values are extended. */
export interface MarchedExtensionOptions {
  /** The distance from the front at which the march stops. By default there is none. */
  readonly limit?: number;
  /** What becomes of the values beyond it. By default they are kept. */
  readonly beyond?: "kept" | "zero";
}

/**
 * Prepares to replace some fields at cells by their values at the nearest point of the front, so that ∇φ·∇F = 0, by fast
 * marching (after Adalsteinsson and Sethian, 1999). Ghosts are neither read nor filled.
 *
 * Use it for a field that is smooth across the front, which it interpolates from both sides. It needs no first guess and
 * reaches any distance in one pass. For values that only one side knows, use `prepareExtension`.
 * Weakness: it is of first order, and runs on one thread.
 */
export function prepareMarchedExtension(
  fields: readonly GridField[],
  phi: GridField,
  { limit = Infinity, beyond = "kept" }: MarchedExtensionOptions = {},
): () => void {
  const grid = phi.mesh;
  const marcher = new GridMarcher(grid, limit);
  const job = { phi, result: grid.field("marched"), extended: fields };
  const clear =
    beyond === "zero" ? grid.bind(clearBeyond, { limit, distance: job.result, fields }) : undefined;
  return () => {
    marcher.march(job);
    clear?.run();
  };
}
