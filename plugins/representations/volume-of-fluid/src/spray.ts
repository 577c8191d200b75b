/** Spray: fluid in pieces too small to fill half a cell, which have no shape and feel little of their weight. */
import type { GridField } from "@isofront/grid";
import { input, scalar, stencil, sum } from "@isofront/stencil";
import { blockOffsets, seenFrom } from "./cells.js";

const sumSpray = stencil(
  "volumeOfFluid.spray",
  {
    blockOffsets,
    seenFrom,
    weight: scalar,
    fraction: input,
    inner: sum,
    outer: sum,
    inside: sum,
    outside: sum,
  },
  ({ blockOffsets, seenFrom, axes, weight, fraction, inner, outer, inside, outside }) => {
    const around = blockOffsets(axes.length).map((offset) => seenFrom(fraction, axes, offset).here);
    inner.add(Math.max(...around) < 0.5 ? weight * fraction.here : 0);
    outer.add(Math.min(...around) > 0.5 ? weight * (1 - fraction.here) : 0);
    inside.add(weight * fraction.here);
    outside.add(weight * (1 - fraction.here));
  },
);

/** Prepares to measure the greater of the two fluids' shares that is spray. A fluid of under ten cells counts as ten. */
export function prepareSprayShare(fraction: GridField): () => number {
  const grid = fraction.mesh;
  const call = grid.bind(sumSpray, { weight: grid.weights.cell, fraction });
  const cells = grid.cells.reduce((product, count) => product * count);
  return () => {
    const { inner, outer, inside, outside } = call.run();
    const least = (10 * (inside + outside)) / cells;
    return Math.max(inner / Math.max(inside, least), outer / Math.max(outside, least));
  };
}
