/**
 * The no-slip condition at its true place (Gibou et al., 2002; Ng, Min and Gibou, 2009). A face within a solid has the
 * solid's velocity, which puts the wall a whole cell from its neighbour. If the wall lies at s h, the force −μ(1/s − 1) w/h²
 * makes up for that. Only the diagonal grows, so the viscous system stays symmetric. Second order.
 * Weakness: with slip on a curved wall, 1/λ is too low by about a fifth of the curvature, on any grid.
 */
import { staggeredStress } from "@isofront/incompressible";
import { helper, input, output, scalar, stencil, type Input, type Seen } from "@isofront/stencil";
import { slipLengthOf } from "./profile.js";

/** Viscosities times the metric's weight, at cells and at edges. */
const viscosities = { h: [scalar], atCells: input, atEdges: [input] } as const;

/** The wall's curvature in the direction along it that is nearest to an axis. A round body has a positive one. */
function curvatureAlong(distance: Input, h: readonly number[], a: number): number {
  const normal = h.map((width, b) => (distance.at(b, 1) - distance.at(b, -1)) / (2 * width));
  const tangent = normal.map((part, b) => (a === b ? 1 : 0) - normal[a] * part);
  const second = (b: number, c: number): number =>
    b === c
      ? distance.at(b, 1) - 2 * distance.here + distance.at(b, -1)
      : (distance.shifted(b, 1).at(c, 1) -
          distance.shifted(b, 1).at(c, -1) -
          distance.shifted(b, -1).at(c, 1) +
          distance.shifted(b, -1).at(c, -1)) /
        4;
  const bend = h.reduce(
    (total, first, b) =>
      h.reduce((sum, other, c) => sum + (tangent[b] * tangent[c] * second(b, c)) / (first * other), total),
    0,
  );
  return bend / tangent.reduce((total, part) => total + part ** 2, 1e-6);
}

/** Navier's condition is on the shear stress, so on a curved wall ∂w/∂n = (1/λ + κ) w. */
export const findFriction = stencil(
  "solids.friction",
  {
    uses: { curvatureAlong, slipLengthOf },
    viscosities,
    open: [scalar],
    inner: [input],
    faceDistance: [input],
    nearest: scalar,
    slipLengths: [scalar],
    friction: [output],
  },
  ({
    uses,
    axes,
    viscosities: { h, atCells, atEdges },
    open,
    inner,
    faceDistance,
    nearest,
    slipLengths,
    friction,
  }) => {
    const slip = uses.slipLengthOf({ nearest, slipLengths });
    for (const a of axes) {
      const distance = faceDistance[a];
      const depth = slip > 0 ? slip / Math.max(1 + slip * uses.curvatureAlong(distance, h, a), 1e-9) : 0;
      let total = 0;
      for (const b of axes) {
        for (const side of [0, 1]) {
          const beyond = distance.at(b, 2 * side - 1);
          const viscosity = a === b ? atCells.at(a, side - 1) : atEdges[a + b - 1].at(b, side);
          const nearness = Math.min((distance.here - beyond) / (distance.here + depth), 1000);
          total +=
            open[a] > 0 && beyond <= 0 && (a !== b || inner[a].at(a, 2 * side - 1) > 0)
              ? (viscosity * (nearness - 1)) / h[b] ** 2
              : 0;
        }
      }
      friction[a].set(total);
    }
  },
);

/** In a signature: the viscous term beside solids. */
const viscousWall = {
  viscosities,
  open: [input],
  faceDistance: [scalar],
  friction: [scalar],
} as const;
type ViscousWall = Seen<typeof viscousWall>;

/** What the viscous term hands to a solid at a face: the stresses that involve an unknown, or the friction. */
const handedOver = helper(
  { staggeredStress },
  ({ staggeredStress }) =>
    (
      { viscosities, open, faceDistance, friction }: ViscousWall,
      velocity: readonly Input[],
      wallVelocity: number,
      a: number,
    ): number => {
      if (faceDistance[a] > 0) return friction[a] * (velocity[a].here - wallVelocity);
      const stress = (b: number, side: number): number => {
        const across = a === b ? 0 : open[b].at(b, side) + open[b].shifted(b, side).at(a, -1);
        return open[a].at(b, 2 * side - 1) + across > 0
          ? staggeredStress(viscosities, velocity, a, b, side)
          : 0;
      };
      return viscosities.h.reduce((force, width, b) => force + (stress(b, 1) - stress(b, 0)) / width, 0);
    },
);

export const findHanded = stencil(
  "solids.viscousLoad",
  { handedOver, viscousWall, velocity: [input], wallVelocity: [scalar], force: [output] },
  ({ handedOver, axes, viscousWall, velocity, wallVelocity, force }) => {
    for (const a of axes) force[a].set(handedOver(viscousWall, velocity, wallVelocity[a], a));
  },
);
