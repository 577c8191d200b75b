import type { GridField } from "@isofront/grid";
import { fixed, input, optional, output, scalar, stencil, type Call, type Input } from "@isofront/stencil";

/**
 * The curvature of the quadratic that fits the distance on 3^d cells by least squares. Its coefficients are central
 * differences, averaged over the other axes. Weakness: it is that of the level surface through the cell, and noise in a
 * marched distance keeps it from converging on fine grids.
 */
const fitCurvature = stencil(
  "conservative.curvature",
  { h: [scalar], radius: optional(scalar), spherical: fixed<boolean>(), phi: input, curvature: output },
  ({ axes, h, radius, spherical, phi, curvature }) => {
    curvature.set(0);
    if (Math.abs(phi.here) > 2 * Math.max(...h)) return;
    const averaged = (along: readonly number[], difference: (cell: Input) => number): number => {
      const others = axes.filter((a) => !along.includes(a));
      const cells = others.reduce(
        (found, a) => found.flatMap((cell) => [-1, 0, 1].map((k) => cell.shifted(a, k))),
        [phi],
      );
      return cells.reduce((total, cell) => total + difference(cell), 0) / cells.length;
    };
    const slope = (cell: Input, a: number): number => (cell.at(a, 1) - cell.at(a, -1)) / (2 * h[a]);
    const second = (a: number, b: number): number =>
      averaged([a, b], (cell) =>
        a === b
          ? (cell.at(a, 1) - 2 * cell.here + cell.at(a, -1)) / h[a] ** 2
          : (slope(cell.shifted(b, 1), a) - slope(cell.shifted(b, -1), a)) / (2 * h[b]),
      );
    const gradient = axes.map((a) => averaged([a], (cell) => slope(cell, a)));
    const length = Math.hypot(...gradient) + 1e-30;
    const normal = gradient.map((part) => part / length);
    let total = radius === undefined ? 0 : gradient[0] / radius;
    for (const a of axes)
      for (const b of axes) total += ((a === b ? 1 : 0) - normal[a] * normal[b]) * second(a, b);
    const limit = (axes.length - (radius === undefined ? 1 : 0)) / Math.min(...h);
    curvature.set((spherical ? 2 : 1) * Math.max(-limit, Math.min(total / length, limit)));
  },
);

export function bindFittedCurvature(phi: GridField, curvature: GridField): Call[] {
  const grid = phi.mesh;
  return [
    grid.bind(fitCurvature, {
      h: grid.spacing,
      radius: grid.radius,
      spherical: grid.metric === "spherical",
      phi,
      curvature,
    }),
  ];
}
