import type { GridField } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { z } from "zod";
import { REINITIALISER } from "../reinitialisation.js";
import { Marcher } from "./marcher.js";

/** Prepares to replace a field by the distance from its zero, out to some cells from it, and to fill its ghosts. */
export function prepareFastMarching(phi: GridField, cells = Infinity): () => void {
  const grid = phi.mesh;
  const { min, max } = grid.bounds;
  const limit = Math.min(
    cells * Math.max(...grid.spacing),
    2 * Math.hypot(...max.map((high, axis) => high - min[axis])),
  );
  const marcher = new Marcher(grid);
  return () => {
    marcher.march({ phi, result: phi, limit });
    grid.fillGhosts(phi);
  };
}

/** The `fast-marching` reinitialiser. */
export const fastMarching = component({
  kind: REINITIALISER,
  type: "fast-marching",
  description: "Rebuilds the distance by second-order fast marching, from fourth-order values at the front.",
  options: z.strictObject({
    cells: z
      .number()
      .min(4)
      .optional()
      .describe("How many cells from the front the distance reaches. The whole domain by default."),
  }),
  create: ({ cells }) => ({ prepare: (phi) => prepareFastMarching(phi, cells) }),
});
