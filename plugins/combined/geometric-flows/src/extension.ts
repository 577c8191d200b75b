import { Marcher } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import { output, scalar, stencil } from "@isofront/stencil";

const clearBeyond = stencil(
  "extension.clear",
  { limit: scalar, distance: scalar, fields: [output] },
  ({ limit, distance, fields }) => {
    for (const field of fields) if (Math.abs(distance) >= limit) field.set(0);
  },
);

/** Prepares to replace some fields by their values at the nearest point of the front, and by 0 beyond a distance from it. */
export function prepareFrontValues(
  phi: GridField,
  extended: readonly GridField[],
  limit = Infinity,
): () => void {
  const grid = phi.mesh;
  const marcher = new Marcher(grid);
  const job = { phi, result: grid.field("marched"), limit, extended };
  const clear = grid.bind(clearBeyond, { limit, distance: job.result, fields: extended });
  const fill = (): void => extended.forEach((field) => grid.fillGhosts(field));
  return () => {
    fill();
    marcher.march(job);
    clear.run();
    fill();
  };
}
