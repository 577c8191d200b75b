/** The faces in and beside solids, before and after a projection. That corrects the unknowns and what cut faces pass by one pressure. */
import { meanBeside, profileAt, wall } from "@isofront/solids/internal";
import { input, output, scalar, stencil } from "@isofront/stencil";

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
