import type { Field } from "@isofront/kernel";

/** The distance from the origin to the first zero of a field along a ray in the plane, by its own interpolation. */
export function radiusAt(field: Field, angle: number): number {
  const at = (radius: number): number =>
    field.mesh.sample(field, [radius * Math.cos(angle), radius * Math.sin(angle)]);
  const stride = field.mesh.bounds.max[0] / 200;
  let inner = 0;
  while (at(inner + stride) < 0 && inner < 300 * stride) inner += stride;
  let outer = inner + stride;
  for (let turn = 0; turn < 30; turn++) {
    const middle = (inner + outer) / 2;
    if (at(middle) < 0) inner = middle;
    else outer = middle;
  }
  return inner;
}

/** The coefficient of cos(mode · α) in that radius, on rays 5° apart. */
export function radialMode(field: Field, mode: number): number {
  const angles = Array.from({ length: 72 }, (_, n) => (n * Math.PI) / 36);
  return angles.reduce((sum, angle) => sum + radiusAt(field, angle) * Math.cos(mode * angle), 0) / 36;
}

/** A closed curve as the shape of a case, with so many corners that its distance is good to about 1e-6. */
export function curve(at: (angle: number) => number[]): { polygon: number[][] } {
  return { polygon: Array.from({ length: 2880 }, (_, n) => at((n * Math.PI) / 1440)) };
}

/** The curve r = 1 + amplitude · cos 3α. */
export function trefoil(amplitude: number): { polygon: number[][] } {
  return curve((angle) =>
    [Math.cos(angle), Math.sin(angle)].map((part) => part * (1 + amplitude * Math.cos(3 * angle))),
  );
}
