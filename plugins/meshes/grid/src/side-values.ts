import type { Formula } from "@isofront/kernel";
import { box, denseLayout, placeOf, slab, type Block, type Source } from "@isofront/stencil";
import type { Side } from "./ghosts.js";
import type { Grid } from "./grid.js";
import { MappedGrid } from "./mapped.js";

/** The values reach as far past the ends of a side as the ghosts of any field. */
const MARGIN = 6;

/** A number or a formula on one side of a grid. */
export interface SideValues {
  /** For a ghost rule or a stencil. It does not vary along the side's own axis. */
  readonly source: Source;
  /** Evaluates the formula, unless its values are already those of this time. */
  update(time: number): void;
  /** The least and the greatest value at the last update. NaN if a value is. */
  readonly range: { readonly least: number; readonly most: number };
}

/**
 * Prepares boundary data. Beyond the ends of the side they repeat the nearest value, or the periodic image.
 * @param staggered - Along which axes the values sit on the edges of cells.
 */
export function valuesOnSide(
  grid: Grid,
  { axis, high }: Side,
  quantity: number | Formula,
  staggered: readonly boolean[] = [],
): SideValues {
  if (typeof quantity === "number")
    return { source: quantity, update() {}, range: { least: quantity, most: quantity } };
  const around = box(
    grid.cells.map((n) => n + 1 + MARGIN),
    grid.cells.map(() => -MARGIN),
  );
  const extent = slab(around, axis, 0, 1);
  const plane = grid.engine.block(denseLayout(extent));
  const [x, y, z] = plane.layout.strides.map((stride, a) => (a === axis ? 0 : stride));
  const source: Block = { ...plane, layout: { ...plane.layout, extent: around, strides: [x, y, z] } };
  const position = (a: number, index: number): number => {
    if (a === axis)
      return grid instanceof MappedGrid
        ? grid.coordinate(a, high ? grid.cells[a] : 0, true)
        : (high ? grid.bounds.max : grid.bounds.min)[a];
    const n = grid.cells[a];
    const within = grid.periodic[a]
      ? (index + MARGIN * n) % n
      : Math.max(0, Math.min(index, staggered[a] ? n : n - 1));
    return grid.coordinate(a, within, staggered[a]);
  };
  const range = { least: NaN, most: NaN };
  const point = grid.axes.map(() => 0);
  let evaluatedAt: number | undefined;
  return {
    source,
    range,
    update(time) {
      if (evaluatedAt === time || (evaluatedAt !== undefined && !quantity.variesInTime)) return;
      [evaluatedAt, range.least, range.most] = [time, Infinity, -Infinity];
      const { from, to } = extent;
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          for (let i = from[0]; i < to[0]; i++) {
            for (const a of grid.axes) point[a] = position(a, a === 0 ? i : a === 1 ? j : k);
            const value = (plane.values[placeOf(plane, i, j, k)] = quantity.at(grid.place(point), time));
            range.least = Math.min(range.least, value);
            range.most = Math.max(range.most, value);
          }
        }
      }
    },
  };
}
