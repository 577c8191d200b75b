/** What a split grid shows to the kernel and to outputs. */
import { gatherAll, type Field, type Placing, type Point, type Split } from "@isofront/kernel";
import { box, boxSize, slab, type Box } from "@isofront/stencil";
import type { GridField } from "./field.js";
import type { Grid } from "./grid.js";

/** The values of a scalar field that are this rank's alone. The faces between two slabs go with the higher one. */
export function ownBox({ mesh: { slabs }, box: held }: GridField): Box {
  return !slabs || slabs.reaches(true) ? held : slab(held, slabs.axis, ...slabs.own);
}

function placingOf(field: GridField): Placing {
  const { cells, dimension } = field.mesh;
  let length = 0;
  const runs = field.components.map((part) => {
    const [whole, own] = [box(cells.map((count, a) => count + Number(part.staggered[a]))), ownBox(part)];
    const at = length + boxSize(slab(whole, dimension - 1, 0, own.from[dimension - 1]));
    length += boxSize(whole);
    return { at, length: boxSize(own) };
  });
  return { length, runs };
}

/** @param sample - Interpolates from what this rank holds. */
export function splitOf(grid: Grid, sample: (field: Field, point: Point) => number): Split {
  const { communicator, axis, own } = grid.slabs!;
  return {
    communicator,
    shares: Array.from({ length: communicator.size }, (_, rank) => {
      const [from, to] = grid.slabs!.of(rank);
      return { from: grid.cells.map((_, a) => (a === axis ? from : 0)), to: grid.cells.with(axis, to) };
    }),
    placing: (field) => placingOf(grid.own(field)),
    sampleOwn(field, point) {
      const layer = Math.floor((point[axis] - grid.bounds.min[axis]) / grid.spacing[axis]);
      const within = Math.max(0, Math.min(layer, grid.cells[axis] - 1));
      return within >= own[0] && within < own[1] ? sample(field, point) : 0;
    },
  };
}

/** The place that the lowest rank has found. */
export function firstPlace({ communicator }: Grid, found: Point | undefined): Point | undefined {
  const place = gatherAll(communicator, Float64Array.from(found ?? [])).find(({ length }) => length > 0);
  return place && [...place];
}
