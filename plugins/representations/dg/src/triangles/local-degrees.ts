import { formatPoint, InputError, valueAt, type Field, type Formula } from "@isofront/kernel";
import { modeCount } from "./basis.js";
import type { TrianglePolynomials } from "./polynomials.js";

/**
 * Prepares to clear the modes above each element's own degree. The basis is orthonormal and ordered by degree, so doing
 * that to the state and to every rate gives Galerkin's method with those degrees. Weakness: it saves no work.
 */
export function prepareLocalDegrees(
  { elements: { count, frames }, stride, basis }: TrianglePolynomials,
  degreeAt: number | Formula,
): (field: Field) => void {
  const modes = Int32Array.from({ length: count }, (_, element) => {
    const frame = frames.subarray(6 * element);
    const centroid = [0, 1].map((a) => frame[a] + (frame[2 + a] + frame[4 + a]) / 3);
    const degree = Math.round(valueAt(degreeAt, centroid, 0));
    const found = modeCount(degree);
    if (degree >= 0 && found <= basis.count) return found;
    throw new InputError(`expected a value from 0 to degree; it is ${degree} at ${formatPoint(centroid)}`, [
      "degreeAt",
    ]);
  });
  return ({ values }) => {
    for (let element = 0; element < count; element++)
      for (let m = modes[element]; m < basis.count; m++) values[m * stride + element] = 0;
  };
}
