import type { Input } from "@isofront/stencil";

/**
 * The gradient of values at cells, on the low face along an axis, by the diamond formula: a difference of the two cells
 * across the face, and along it one of the means at its corners. Second order. Stencils may call it.
 */
export function faceGradient(field: Input, axis: number, h: readonly number[]): number[] {
  const below = field.shifted(axis, -1);
  return h.map((spacing, a) =>
    a === axis
      ? (field.here - below.here) / spacing
      : (field.at(a, 1) - field.at(a, -1) + (below.at(a, 1) - below.at(a, -1))) / (4 * spacing),
  );
}
