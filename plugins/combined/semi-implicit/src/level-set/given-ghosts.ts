import { ghostValue, type GridField } from "@isofront/grid";
import type { Formula } from "@isofront/kernel";
import { box, BoxList, shifted, slab } from "@isofront/stencil";

/** Holds the ghosts of a field at a formula's values in the first layer, corners included. Returns what sets their time. */
export function holdGhosts(phi: GridField, given: number | Formula): (time: number) => void {
  const grid = phi.mesh;
  const values = grid.field("boundaryValue", { ghosts: phi.ghosts });
  const layers = grid.axes.flatMap((axis) => {
    const margins = grid.axes.map((a) => (a < axis ? phi.ghosts : 0));
    const around = box(
      grid.cells.map((n, a) => n + margins[a]),
      margins.map((margin) => -margin),
    );
    return [-1, grid.cells[axis]].map((index) => slab(around, axis, index, index + 1));
  });
  const assign = grid.assignment(values, given, new BoxList(grid.dimension, layers));
  grid.setBoundary(phi, ({ axis, high }) => ghostValue(shifted(values, axis, high ? grid.cells[axis] : -1)));
  return (time) => {
    assign(time);
    grid.fillGhosts(phi);
  };
}
