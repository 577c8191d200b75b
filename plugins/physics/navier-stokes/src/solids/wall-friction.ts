/** The viscous term beside solids, as a flow with inertia needs it. The friction itself is that of `@isofront/solids`. */
import { adherence, meanBeside, wall, type Wall } from "@isofront/solids/internal";
import { input, output, scalar, stencil } from "@isofront/stencil";
import { viscosities, viscousForce } from "../viscosity/operator.js";

/** In a signature: the viscous term beside solids. */
export const viscousWall = {
  viscosities,
  open: [input],
  faceDistance: [scalar],
  friction: [scalar],
} as const;

/** ν/h. */
export const findViscousSpeed = stencil(
  "solids.viscousSpeed",
  { h: scalar, viscosity: scalar, weight: scalar, mobility: [input], viscousSpeed: output },
  ({ axes, h, viscosity, weight, mobility, viscousSpeed }) => {
    const meanMobility =
      axes.reduce((sum, a) => sum + mobility[a].here + mobility[a].at(a, 1), 0) / (2 * axes.length);
    viscousSpeed.set((viscosity * meanMobility) / (weight * h));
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
          a,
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
