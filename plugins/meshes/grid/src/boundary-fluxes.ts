import { Constant, fixed, output, scalar, shifted, stencil, type Block } from "@isofront/stencil";
import type { GridField } from "./field.js";
import type { ScalarBoundaries } from "./scalar-boundaries.js";

const addFlux = stencil(
  "grid.boundaryFlux",
  {
    inside: fixed<boolean>(),
    outside: fixed<boolean>(),
    phi: scalar,
    flux: scalar,
    weight: scalar,
    open: scalar,
    h: scalar,
    rightSide: output,
  },
  ({ inside, outside, phi, flux, weight, open, h, rightSide }) => {
    if (phi < 0 ? inside : outside) rightSide.set(rightSide.here + (weight * open * flux) / h);
  },
);

/**
 * Prepares to add the fluxes of some boundaries, as of their last update, to the right side of a `PoissonProblem`.
 * @param only - Which sides of a front take them. By default all cells do.
 * @param openFaces - The share of each face that solids leave open.
 */
export function prepareBoundaryFluxes(
  { fluxes }: ScalarBoundaries,
  rightSide: GridField,
  only?: { readonly distance: GridField; readonly inside: boolean; readonly outside: boolean },
  openFaces?: GridField,
): () => void {
  const grid = rightSide.mesh;
  const calls = fluxes.map(({ side, flux }) => {
    const { axis, high } = side;
    const within = (field: GridField): Block => (high ? shifted(field, axis, -1) : field);
    const args = {
      inside: only?.inside ?? true,
      outside: only?.outside ?? true,
      phi: only ? within(only.distance) : 0,
      flux: flux.source,
      weight: grid.weights.face[axis],
      open: openFaces?.components[axis] ?? new Constant(1),
      h: grid.spacing[axis],
      rightSide: within(rightSide),
    };
    return grid.bind(addFlux, args, grid.facesOn(side));
  });
  return () => calls.forEach((call) => call.run());
}
