/**
 * What passes through the faces that solids cut (Ng, Min and Gibou, 2009). A face passes U = u_s + A w̄, where w̄ is the
 * relative velocity at the centre of its open part. The projection makes U free of divergence, and corrects the unknowns by the
 * same pressure. U is held as its offset from the flow's velocity, which is 0 but on cut faces and just within the solids.
 * Weakness: the pressure in a cut cell does not converge, though its sum over a body does.
 */
import { input, output, scalar, stencil, type Input } from "@isofront/stencil";
import { meanBeside, profileAt, wall, type Wall } from "./wall-profile.js";

/** Sets the faces within solids to the velocity of those, and keeps the last acceleration, which the viscous step overwrites. */
export const holdFaces = stencil(
  "solids.hold",
  { faceDistance: [scalar], wallVelocity: [scalar], acceleration: [scalar], trial: [output], kept: [output] },
  ({ axes, faceDistance, wallVelocity, acceleration, trial, kept }) => {
    for (const a of axes) {
      if (faceDistance[a] <= 0) trial[a].set(wallVelocity[a]);
      kept[a].set(acceleration[a]);
    }
  },
);

/** The velocity that the viscous step solved for, before it took the acceleration out. */
export const findSolved = stencil(
  "solids.solved",
  {
    tau: scalar,
    open: [scalar],
    faceDistance: [scalar],
    wallVelocity: [scalar],
    acceleration: [scalar],
    trial: [scalar],
    solved: [output],
  },
  ({ axes, tau, open, faceDistance, wallVelocity, acceleration, trial, solved }) => {
    for (const a of axes)
      solved[a].set(faceDistance[a] <= 0 ? wallVelocity[a] : trial[a] + open[a] * tau * acceleration[a]);
  },
);

/** w̄ of a face that is an unknown: its own w, moved along the face to where the distance is that of its open part. */
function atOpenCentre(
  { open, faceDistance, surfaceVelocity }: Wall,
  velocity: readonly Input[],
  h: readonly number[],
  a: number,
  distance: number,
): number {
  const relative = (b: number, k: number): number => velocity[a].at(b, k) - surfaceVelocity[a].at(b, k);
  let [rise, slope] = [0, 0];
  h.forEach((width, b) => {
    if (b === a) return;
    for (const k of [-1, 1]) {
      const farther = open[a].at(b, k) > 0 ? Math.max(faceDistance[a].at(b, k) - faceDistance[a].here, 0) : 0;
      rise += (farther / width) ** 2;
      slope += farther > 0 ? (farther * (relative(b, k) - relative(b, 0))) / width ** 2 : 0;
    }
  });
  // The centre of the open part lies within a quarter of a cell of the face's own.
  const way = Math.min(distance - faceDistance[a].here, (Math.sqrt(rise) * Math.max(...h)) / 4);
  return relative(0, 0) + (rise > 0 ? (way * slope) / rise : 0);
}

const cut = { tau: scalar, share: [scalar], aperture: [scalar], solidVelocity: [scalar] } as const;

/** Sets `excess` to U less `trial`, both without the acceleration. */
export const findExcess = stencil(
  "solids.flux",
  {
    atOpenCentre,
    profileAt,
    wall,
    cut,
    h: [scalar],
    inner: [scalar],
    openDistance: [scalar],
    solved: [input],
    acceleration: [scalar],
    trial: [scalar],
    excess: [output],
  },
  ({
    atOpenCentre,
    profileAt,
    axes,
    wall,
    cut: { tau, share, aperture, solidVelocity },
    h,
    inner,
    openDistance,
    solved,
    acceleration,
    trial,
    excess,
  }) => {
    for (const a of axes) {
      const ofFluid = (): number => {
        // What an inflow brings is already the mean over its whole face.
        if (inner[a] === 0) return aperture[a] > 0 ? share[a] * trial[a] : trial[a];
        const relative =
          wall.open[a].here > 0
            ? atOpenCentre(wall, solved, h, a, openDistance[a])
            : profileAt(wall, solved, a, openDistance[a]);
        return share[a] * (wall.surfaceVelocity[a].here + relative - tau * acceleration[a]);
      };
      excess[a].set(
        share[a] === 1 ? 0 : (1 - share[a]) * solidVelocity[a] + (share[a] > 0 ? ofFluid() : 0) - trial[a],
      );
    }
  },
);

/** What the first layers of faces within a solid hold: the fluid's velocity and acceleration, continued. Advection reads it, and a face that a body uncovers starts from it. */
export const continueInward = stencil(
  "solids.continue",
  {
    meanBeside,
    profileAt,
    wall,
    velocity: [input],
    acceleration: [input],
    ghostVelocity: [output],
    ghostAcceleration: [output],
  },
  ({ meanBeside, profileAt, axes, wall, velocity, acceleration, ghostVelocity, ghostAcceleration }) => {
    for (const a of axes) {
      const distance = wall.faceDistance[a].here;
      ghostVelocity[a].set(
        distance > 0
          ? velocity[a].here
          : wall.surfaceVelocity[a].here + profileAt(wall, velocity, a, distance, 3),
      );
      ghostAcceleration[a].set(
        distance > 0 ? acceleration[a].here : meanBeside(wall, a, (b, k) => acceleration[a].at(b, k)),
      );
    }
  },
);

export const settleFaces = stencil(
  "solids.settle",
  {
    cut: { tau: scalar, share: [scalar], aperture: [scalar], inner: [scalar] },
    dt: scalar,
    given: { trial: [scalar], excess: [scalar], ghostVelocity: [scalar], ghostAcceleration: [scalar] },
    flow: { velocity: [output], velocityRate: [output], acceleration: [output] },
    offset: [output],
    offsetRate: [output],
  },
  ({
    axes,
    cut: { tau, share, aperture, inner },
    dt,
    given,
    flow: { velocity, velocityRate, acceleration },
    offset,
    offsetRate,
  }) => {
    for (const a of axes) {
      const isSolved = inner[a] > 0 || aperture[a] > 0;
      const flux = given.trial[a] + given.excess[a] + tau * aperture[a] * acceleration[a].here;
      const next = share[a] < 1 && isSolved ? flux - given.ghostVelocity[a] : 0;
      offsetRate[a].set((next - offset[a].here) / dt);
      offset[a].set(next);
      if (!isSolved) continue;
      velocityRate[a].set(velocityRate[a].here + (given.ghostVelocity[a] - velocity[a].here) / dt);
      velocity[a].set(given.ghostVelocity[a]);
      if (aperture[a] === 0) acceleration[a].set(given.ghostAcceleration[a]);
    }
  },
);

/**
 * The pressure of a cell with no unknown acts on nothing, so each step would add to it for good. This takes it half-way back
 * to where the cell's faces have the acceleration of the fluid beside them.
 */
export const findIdlePressure = stencil(
  "solids.idlePressure",
  {
    h: [scalar],
    open: [input],
    passable: [input],
    aperture: [input],
    mobility: [input],
    acceleration: [input],
    ghostAcceleration: [input],
    change: output,
  },
  ({ axes, h, open, passable, aperture, mobility, acceleration, ghostAcceleration, change }) => {
    let [unknowns, outflow, conductance] = [0, 0, 0];
    for (const a of axes) {
      for (const k of [0, 1]) {
        const share = passable[a].at(a, k) * aperture[a].at(a, k);
        unknowns += open[a].at(a, k);
        outflow +=
          share > 0
            ? ((2 * k - 1) * share * (acceleration[a].at(a, k) - ghostAcceleration[a].at(a, k))) / h[a]
            : 0;
        conductance += share > 0 ? (share * mobility[a].at(a, k)) / h[a] ** 2 : 0;
      }
    }
    change.set(unknowns === 0 && conductance > 0 ? -outflow / (2 * conductance) : 0);
  },
);

export const takeIdlePressure = stencil(
  "solids.takeIdlePressure",
  {
    h: [scalar],
    passable: [scalar],
    mobility: [scalar],
    change: input,
    pressure: output,
    acceleration: [output],
  },
  ({ axes, h, passable, mobility, change, pressure, acceleration }) => {
    pressure.set(pressure.here + change.here);
    for (const a of axes)
      if (passable[a] > 0)
        acceleration[a].set(acceleration[a].here - (mobility[a] * (change.here - change.at(a, -1))) / h[a]);
  },
);
