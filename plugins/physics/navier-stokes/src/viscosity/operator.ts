import type { Grid } from "@isofront/grid";
import { hoopRadius, staggeredStress } from "@isofront/incompressible";
import {
  helper,
  input,
  optional,
  scalar,
  type Bound,
  type Input,
  type Seen,
  type Source,
} from "@isofront/stencil";

/**
 * Viscosities times the metric's weight: at cells for normal stresses, and at edges for shear. The edge between axes
 * a and b is number a + b − 1.
 */
export const viscosities = { h: [scalar], atCells: input, atEdges: [input], radius: optional(scalar) };
type Viscosities = Seen<typeof viscosities>;

/** One component of ∇·(μ(∇u + ∇uᵀ)), times the face's weight. It is symmetric and negative semi-definite. */
export const viscousForce = helper(
  { staggeredStress },
  ({ staggeredStress }) =>
    (own: Viscosities, velocity: readonly Input[], a: number): number => {
      const { h, atCells, radius } = own;
      const stress = (b: number, side: number): number => staggeredStress(own, velocity, a, b, side);
      const hoop =
        a === 0 && radius !== undefined
          ? ((atCells.here + atCells.at(0, -1)) * velocity[0].here) / radius ** 2
          : 0;
      return velocity.reduce((force, _, b) => force + (stress(b, 1) - stress(b, 0)) / h[b], -hoop);
    },
);

/** How much `viscousForce` falls when the component itself rises by 1. */
export function viscousDiagonal({ h, atCells, atEdges, radius }: Viscosities, a: number): number {
  const normal = atCells.here + atCells.at(a, -1);
  const pair = (b: number): number =>
    a === b ? 2 * normal : atEdges[a + b - 1].here + atEdges[a + b - 1].at(b, 1);
  return h.reduce(
    (total, _, b) => total + pair(b) / h[b] ** 2,
    a === 0 && radius !== undefined ? normal / radius ** 2 : 0,
  );
}

/** Binds weighted viscosities, with the rest of what the operator needs of the grid. */
export function boundViscosities(
  grid: Grid,
  atCells: Source,
  atEdges: readonly Source[],
): Bound<typeof viscosities> {
  return { h: grid.spacing, atCells, atEdges, radius: hoopRadius(grid) };
}

/** How many kinds of edge a cell has. */
export function edgeCount({ dimension }: Grid): number {
  return (dimension * (dimension - 1)) / 2;
}
