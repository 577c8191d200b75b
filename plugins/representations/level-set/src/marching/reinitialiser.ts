import type { Grid, GridField } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { z } from "zod";
import { REINITIALISER } from "../reinitialisation.js";
import { GridMarcher } from "./on-grid.js";

/** A distance that no point of a grid has. It stands for that from a front which has vanished. */
export function beyondDomain({ bounds: { min, max } }: Grid): number {
  return 2 * Math.hypot(...max.map((high, axis) => high - min[axis]));
}

/** Prepares to replace a field by the distance from its zero, out to `reach` from it, and to fill its ghosts. */
export function prepareFastMarching(
  phi: GridField,
  reach = Infinity,
  spacing = phi.mesh.spacing,
): () => void {
  const grid = phi.mesh;
  const limit = Math.min(reach, 2 * Math.hypot(...spacing.map((h, axis) => h * grid.cells[axis])));
  const { values: storage } = grid.workspace().field("times");
  const marcher = new GridMarcher(grid, limit, { spacing, storage });
  return () => {
    marcher.march({ phi, result: phi });
    storage.fill(0); // other users of the workspace multiply its ghosts by zero
    grid.fillGhosts(phi);
  };
}

/** The `fast-marching` reinitialiser. */
export const fastMarching = component({
  kind: REINITIALISER,
  type: "fast-marching",
  distributes: true,
  description: "Rebuilds the distance by second-order fast marching, from fourth-order values at the front.",
  options: z.strictObject({
    band: z
      .number()
      .min(4)
      .optional()
      .describe(
        "Where the interface has no narrow band: how many cells from the front the distance reaches. The whole domain by default.",
      ),
  }),
  create: ({ band: cells = Infinity }) => ({
    // A band is where the distance is below its cap, so the march must reach that and need go no further.
    prepare: (phi, band, spacing) =>
      prepareFastMarching(phi, band?.cap ?? cells * Math.max(...phi.mesh.spacing), spacing),
  }),
});
