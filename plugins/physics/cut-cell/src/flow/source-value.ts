import { Computed, placeOf, type Source } from "@isofront/stencil";

/** A number, or a block's value at an index. */
export function valueAt(source: Source, i: number, j: number): number {
  if (typeof source === "number") return source;
  if (source instanceof Computed) return source.compute(source.sources.map((part) => valueAt(part, i, j)));
  return "layout" in source ? source.values[placeOf(source, i, j)] : source.value;
}
