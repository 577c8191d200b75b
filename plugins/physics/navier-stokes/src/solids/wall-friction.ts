/**
 * The no-slip condition at its true place (Gibou et al., 2002; Ng, Min and Gibou, 2009). A face within a solid has the
 * solid's velocity, which puts the wall a whole cell from its neighbour. If the wall lies at s h, the force −μ(1/s − 1) w/h²
 * makes up for that. Only the diagonal grows, so the viscous system stays symmetric. Second order.
 * Weakness: where a hollow wall's radius is less than its slip length, it holds the fluid too much.
 */
import { staggeredStress } from "@isofront/incompressible";
import { helper, input, output, scalar, stencil, type Input, type Seen } from "@isofront/stencil";
import { viscosities, viscousForce } from "../viscosity/operator.js";
import { adherence, meanBeside, slipLengthOf, wall, type Wall } from "./wall-profile.js";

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
    weight: scalar,
    mobility: [input],
    friction: [output],
    viscousSpeed: output,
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
    weight,
    mobility,
    friction,
    viscousSpeed,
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
    const meanMobility =
      axes.reduce((sum, a) => sum + mobility[a].here + mobility[a].at(a, 1), 0) / (2 * axes.length);
    viscousSpeed.set((atCells.here * meanMobility) / (weight * Math.max(...h)));
  },
);

/** In a signature: the viscous term beside solids. */
export const viscousWall = {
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

/** Adds a multiple of the viscous force that the solids' motion exerts on fluid at rest. It is the transpose of `findHanded`. */
export const addDragOfWalls = stencil(
  "solids.dragOfWalls",
  { viscousForce, viscousWall, multiple: scalar, rigid: [scalar], rigidInSolids: [input], result: [output] },
  ({
    viscousForce,
    axes,
    viscousWall: { viscosities, open, friction },
    multiple,
    rigid,
    rigidInSolids,
    result,
  }) => {
    for (const a of axes)
      if (open[a].here > 0)
        result[a].set(
          result[a].here + multiple * (viscousForce(viscosities, rigidInSolids, a) + friction[a] * rigid[a]),
        );
  },
);

const mass = { weights: [scalar], mobility: [scalar] } as const;

/** Du/Dt of the unknowns, as the viscous stage left it. */
export const findMaterialRate = stencil(
  "solids.materialRate",
  {
    viscousForce,
    viscousWall,
    mass,
    velocity: [input],
    wallVelocity: [scalar],
    acceleration: [scalar],
    rate: [output],
  },
  ({
    viscousForce,
    axes,
    viscousWall: { viscosities, open, friction },
    mass,
    velocity,
    wallVelocity,
    acceleration,
    rate,
  }) => {
    for (const a of axes) {
      const force =
        viscousForce(viscosities, velocity, a) - friction[a] * (velocity[a].here - wallVelocity[a]);
      rate[a].set(open[a].here > 0 ? acceleration[a] + (force * mass.mobility[a]) / mass.weights[a] : 0);
    }
  },
);

/**
 * The momentum equation counts a cut face as all fluid or none, and the pressure counts its open share. This is the viscous
 * force on the difference, which the solid bears.
 */
export const findMiscounted = stencil(
  "solids.miscounted",
  {
    adherence,
    meanBeside,
    wall,
    mass,
    share: [scalar],
    passable: [scalar],
    velocity: [input],
    acceleration: [scalar],
    rate: [input],
    force: [output],
  },
  ({ adherence, meanBeside, axes, wall, mass, share, passable, velocity, acceleration, rate, force }) => {
    for (const a of axes) {
      const ofSmallFace = (own: Wall): number =>
        adherence(
          own,
          meanBeside(own, a, (b, k) => velocity[a].at(b, k) - own.surfaceVelocity[a].at(b, k)),
        ) *
        (meanBeside(own, a, (b, k) => rate[a].at(b, k)) - acceleration[a]);
      const viscous =
        wall.open[a].here > 0 ? rate[a].here - acceleration[a] : passable[a] > 0 ? ofSmallFace(wall) : 0;
      force[a].set(
        passable[a] > 0 ? ((wall.open[a].here - share[a]) * mass.weights[a] * viscous) / mass.mobility[a] : 0,
      );
    }
  },
);

/** For a viscous step that does not solve for it: the friction alone, implicitly. `trial` lacks τ times the acceleration. */
export const applyFriction = stencil(
  "solids.applyFriction",
  { mass, tau: scalar, friction: [scalar], wallVelocity: [scalar], acceleration: [scalar], trial: [output] },
  ({ axes, mass, tau, friction, wallVelocity, acceleration, trial }) => {
    for (const a of axes) {
      if (friction[a] === 0) continue;
      const stiffness = (tau * friction[a] * mass.mobility[a]) / mass.weights[a];
      const relative = trial[a].here + tau * acceleration[a] - wallVelocity[a];
      trial[a].set(trial[a].here - (relative * stiffness) / (1 + Math.max(stiffness, 0)));
    }
  },
);
