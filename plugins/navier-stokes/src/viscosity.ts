import type { Grid, GridField } from "@isofront/grid";
import {
  input,
  optional,
  output,
  scalar,
  stencil,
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
export function viscousForce(
  { h, atCells, atEdges, radius }: Viscosities,
  velocity: readonly Input[],
  a: number,
): number {
  const stress = (b: number, side: number): number => {
    const own = velocity[a].shifted(b, side);
    const strain = (own.here - own.at(b, -1)) / h[b];
    if (a === b) return 2 * atCells.at(a, side - 1) * strain;
    const other = velocity[b].shifted(b, side);
    return atEdges[a + b - 1].at(b, side) * (strain + (other.here - other.at(a, -1)) / h[a]);
  };
  const hoop =
    a === 0 && radius !== undefined
      ? ((atCells.here + atCells.at(0, -1)) * velocity[0].here) / radius ** 2
      : 0;
  return velocity.reduce((force, _, b) => force + (stress(b, 1) - stress(b, 0)) / h[b], -hoop);
}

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

/**
 * A cut cell is a laminate: sheared along its layers it has the harmonic mean of the viscosities, stretched along
 * them the arithmetic mean. The geometric mean of those two is exact for laminates at random angles in 2D (Dykhne,
 * 1971). Weakness: the stress is of first order in the cells that the front cuts.
 */
const mix = stencil(
  "navierStokes.viscosity",
  {
    inside: scalar,
    outside: scalar,
    fraction: input,
    cellWeight: scalar,
    edgeWeight: scalar,
    atCells: output,
    atEdges: [output],
  },
  ({ axes, inside, outside, fraction, cellWeight, edgeWeight, atCells, atEdges }) => {
    const mixed = (share: number): number => {
      if (share <= 0 || share >= 1) return share > 0 ? inside : outside;
      const [arithmetic, swapped] = [
        share * inside + (1 - share) * outside,
        share * outside + (1 - share) * inside,
      ];
      return swapped > 0 ? Math.sqrt((arithmetic * inside * outside) / swapped) : 0;
    };
    atCells.set(cellWeight * mixed(fraction.here));
    for (const b of axes) {
      const below = fraction.shifted(b, -1);
      for (const a of axes.slice(0, b)) {
        atEdges[a + b - 1].set(
          edgeWeight * mixed((fraction.here + fraction.at(a, -1) + below.here + below.at(a, -1)) / 4),
        );
      }
    }
  },
);

/** Allocates the viscosities, and binds the call that sets them from the share of each cell that is inside. */
export function prepareViscosities(
  grid: Grid,
  fraction: Source,
  viscosity: { inside: number; outside: number },
): { bound: Bound<typeof viscosities>; update(): void } {
  const atCells = grid.field("viscosity", { boundary: () => undefined });
  const atEdges: GridField[] = Array.from({ length: (grid.dimension * (grid.dimension - 1)) / 2 }, () =>
    grid.field("edgeViscosity", { location: "nodes" }),
  );
  const weights = { cellWeight: grid.weights.cell, edgeWeight: grid.weights.face[0] };
  const call = grid.bind(mix, { ...viscosity, fraction, ...weights, atCells, atEdges }, grid.allNodes);
  // On the axis the radial velocity is fixed, so any radius but zero will do there.
  const radius =
    grid.metric === "axisymmetric" ? grid.table(0, (i) => grid.coordinate(0, i, true) || 1) : undefined;
  return {
    bound: { h: grid.spacing, atCells, atEdges, radius },
    update() {
      call.run();
      grid.fillGhosts(atCells);
    },
  };
}
