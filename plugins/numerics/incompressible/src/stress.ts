import type { Grid } from "@isofront/grid";
import type { Input, Source } from "@isofront/stencil";

/**
 * For stencils: μ(∇u + ∇uᵀ) of component a, on the low (0) or high (1) side along axis b of the cell around its face.
 * Normal stresses take μ from the cells, and shear stresses from the edges. The edge between axes a and b is number a + b − 1.
 */
export function staggeredStress(
  {
    h,
    atCells,
    atEdges,
  }: { readonly h: readonly number[]; readonly atCells: Input; readonly atEdges: readonly Input[] },
  velocity: readonly Input[],
  a: number,
  b: number,
  side: number,
): number {
  const own = velocity[a].shifted(b, side);
  const strain = (own.here - own.at(b, -1)) / h[b];
  if (a === b) return 2 * atCells.at(a, side - 1) * strain;
  const other = velocity[b].shifted(b, side);
  return atEdges[a + b - 1].at(b, side) * (strain + (other.here - other.at(a, -1)) / h[a]);
}

/** On an axisymmetric grid, the radius of the faces across x, for the hoop stress to divide by. */
export function hoopRadius(grid: Grid): Source | undefined {
  // On the axis the radial velocity is fixed, so any radius but zero will do there.
  return grid.radius && grid.table(0, (i) => grid.coordinate(0, i, true) || 1);
}
