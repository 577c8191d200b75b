/**
 * The flux q = −K (∇p − ρg) in the wet cells. The solver puts a dry neighbour, or one beyond a side, on a straight line
 * through the known pressure. The `spread` ∂qₐ/∂xₐ along each axis bends that line into a parabola (after Shortley and
 * Weller), by a source that keeps the matrix symmetric. That makes the flux at the table of second order.
 */
import { faceCoefficient, isCut, shareToFront } from "@isofront/poisson";
import { fixed, helper, input, output, scalar, stencil, sum, type Seen } from "@isofront/stencil";

/** The ground and its pressure, as stencils take them. `weight` is ρg. */
export const ground = {
  bendsAtTable: fixed<boolean>(),
  h: [scalar],
  inner: [input],
  reach: [input],
  weight: [scalar],
  phi: input,
  k: input,
  p: input,
};

/** The way from a wet cell to a neighbour. */
interface Edge {
  /** False on a side without a given pressure. */
  readonly isOpen: boolean;
  readonly crossesTable: boolean;
  /** How far along it the pressure is known. */
  readonly share: number;
  /** Along the axis, by the straight line. */
  readonly flux: number;
  /** The parabola's flux through the face is more by step · h · spread times this. */
  readonly bend: number;
}

export const edgeOf = helper(
  { isCut, shareToFront, faceCoefficient },
  ({ isCut, shareToFront, faceCoefficient }) =>
    (
      { bendsAtTable, h, inner, reach, weight, phi, k, p }: Seen<typeof ground>,
      a: number,
      step: number,
    ): Edge => {
      const crossesTable = isCut(phi, inner, a, step);
      const faces = reach[a].at(a, Math.max(step, 0));
      const share = crossesTable ? shareToFront(phi.here, phi.at(a, step), h) : 1 / Math.max(faces, 1);
      const rise = crossesTable ? -p.here / share : p.at(a, step) - p.here;
      const flux = faceCoefficient(k, a, step) * (weight[a] - (step * rise) / h[a]);
      return {
        isOpen: faces > 0,
        crossesTable,
        share,
        flux,
        bend: crossesTable && !bendsAtTable ? 0 : (1 - share) / 2,
      };
    },
);

export const bendLines = stencil(
  "groundwater.bend",
  { edgeOf, ground, cell: scalar, face: [input], spread: [scalar], source: scalar, total: output },
  ({ edgeOf, axes, ground, cell, face, spread, source, total }) => {
    let bent = 0;
    for (const a of axes)
      for (const step of [-1, 1])
        bent += edgeOf(ground, a, step).bend * spread[a] * face[a].at(a, Math.max(step, 0));
    total.set(source - bent / cell);
  },
);

/** The mean and the difference of the fluxes through a cell's two faces. Beside a closed side the inner face stands alone. */
export const findFlux = stencil(
  "groundwater.flux",
  { edgeOf, ground, spread: [output], flux: [output] },
  ({ edgeOf, axes, ground, spread, flux }) => {
    for (const a of axes) {
      const [low, high] = [-1, 1].map((step) => edgeOf(ground, a, step));
      const change = ground.h[a] * spread[a].here;
      const [entering, leaving] = [low.flux - low.bend * change, high.flux + high.bend * change];
      const isWet = ground.phi.here < 0;
      const oneSided = low.isOpen ? entering : high.isOpen ? leaving : 0;
      flux[a].set(!isWet ? 0 : low.isOpen && high.isOpen ? (entering + leaving) / 2 : oneSided);
      spread[a].set(isWet && low.isOpen && high.isOpen ? (leaving - entering) / ground.h[a] : 0);
    }
  },
);

/** What leaves the cells beside a side with a given pressure. */
export const sumDischarge = stencil(
  "groundwater.discharge",
  { edgeOf, ground, axis: fixed<number>(), step: fixed<number>(), face: input, spread: scalar, total: sum },
  ({ edgeOf, ground, axis, step, face, spread, total }) => {
    const { flux, bend } = edgeOf(ground, axis, step);
    const leaving = (step * flux) / ground.h[axis] + bend * spread;
    total.add(ground.phi.here < 0 ? face.at(axis, Math.max(step, 0)) * leaving : 0);
  },
);
