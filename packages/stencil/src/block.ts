import { triple, type Box, type Triple } from "./boxes.js";

/** Doubles in the widest vector register. */
export const WIDEST_VECTOR = 8;

/** How indices map to memory. Blocks that share one layout object share their index arithmetic too. */
export interface Layout {
  /** The indices that exist. */
  readonly extent: Box;
  /** Elements between neighbours along each axis. With 0, the values do not vary along it. */
  readonly strides: Triple;
  /** At index i, a stencil sees the value at floor(i · scale). Powers of two. */
  readonly scale: Triple;
}

/** Numbers on a box of indices, in an engine's memory. */
export interface Block {
  readonly values: Float64Array;
  /** The place of index (0, 0, 0) in `values`. */
  readonly origin: number;
  readonly layout: Layout;
}

/** The place of an index in `block.values`. */
export function placeOf({ origin, layout: { strides } }: Block, i: number, j = 0, k = 0): number {
  return origin + i * strides[0] + j * strides[1] + k * strides[2];
}

/** A layout with x fastest, and rows that start on a vector boundary. */
export function denseLayout(extent: Box): Layout {
  const length = (axis: number): number => extent.to[axis] - extent.from[axis];
  const row = Math.ceil(length(0) / WIDEST_VECTOR) * WIDEST_VECTOR;
  return { extent, strides: [1, row, row * length(1)], scale: [1, 1, 1] };
}

/** A layout for values that vary along one axis only, such as a coordinate. */
export function lineLayout(axis: number, from: number, to: number): Layout {
  const extent = {
    from: triple((a) => (a === axis ? from : -Infinity)),
    to: triple((a) => (a === axis ? to : Infinity)),
  };
  return { extent, strides: triple((a) => (a === axis ? 1 : 0)), scale: [1, 1, 1] };
}

/** The same values, with what was index `offset` along an axis now at index 0. */
export function shifted({ values, origin, layout }: Block, axis: number, offset: number): Block {
  const move = (corner: Triple): Triple => triple((a) => corner[a] - (a === axis ? offset : 0));
  const extent = { from: move(layout.extent.from), to: move(layout.extent.to) };
  return { values, origin: origin + offset * layout.strides[axis], layout: { ...layout, extent } };
}

/** The same values, with what was index −i along an axis now at index i. */
export function reversed({ values, origin, layout }: Block, axis: number): Block {
  const { from, to } = layout.extent;
  const extent = {
    from: triple((a) => (a === axis ? 1 - to[a] : from[a])),
    to: triple((a) => (a === axis ? 1 - from[a] : to[a])),
  };
  const strides = triple((a) => (a === axis ? -1 : 1) * layout.strides[a]);
  return { values, origin, layout: { ...layout, extent, strides } };
}

/** The same values, with two axes swapped. Vectors run along the first axis, so this chooses what they run along. */
export function transposed({ values, origin, layout }: Block, first: number, second: number): Block {
  const swap = (t: Triple): Triple => triple((a) => t[a === first ? second : a === second ? first : a]);
  const extent = { from: swap(layout.extent.from), to: swap(layout.extent.to) };
  return { values, origin, layout: { extent, strides: swap(layout.strides), scale: swap(layout.scale) } };
}

/** The same values as another grid sees them: with scale 2 a coarser one, with 1/2 a finer one. */
export function scaled({ values, origin, layout }: Block, scale: readonly number[]): Block {
  if (!scale.every((factor) => Number.isInteger(Math.log2(factor)))) {
    throw new RangeError(`A block is scaled by powers of two, not by ${scale.join(", ")}.`);
  }
  return { values, origin, layout: { ...layout, scale: triple((a) => layout.scale[a] * (scale[a] ?? 1)) } };
}
