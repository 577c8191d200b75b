import type { Grid, GridField } from "@isofront/grid";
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
    grid.claimWorkspace();
    marcher.march({ phi, result: phi });
    grid.fillGhosts(phi);
  };
}
