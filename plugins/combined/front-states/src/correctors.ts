/** Ways to solve the characteristic equations (4.8) of Glimm, Grove and Zhang (2002) for the new states at a contact. */
import {
  bulkModulus,
  shockDensity,
  soundSpeed,
  type ContactSolver,
  type GasState,
} from "@isofront/gas-dynamics";

/** One side of a contact. Velocities are along the normal, which points from left to right. */
export interface Approach {
  /** On the front, at the start of the step. */
  readonly front: GasState;
  /** At the foot of the characteristic that reaches the front at its end, and αN₀/x there. */
  readonly foot: GasState;
  readonly spreading: number;
}

/** A step of a contact along its normal. */
export interface NormalStep {
  readonly left: Approach;
  readonly right: Approach;
  readonly dt: number;
  readonly gravity: number;
  /** αN₀/x where the front is, and where it is predicted to be. */
  readonly spreading: number;
  readonly nextSpreading: number;
  readonly solve: ContactSolver;
}

/** The left and the right state at the end of the step, unless there are none. */
export type Corrector = (step: NormalStep) => readonly GasState[] | undefined;

const TURNS = 50;
const TOLERANCE = 1e-10;

/** Another state of the same stiffened gas. */
export function changed(
  { gamma, stiffness }: GasState,
  density: number,
  velocity: number,
  pressure: number,
): GasState {
  return { density, velocity, pressure, gamma, stiffness };
}

const yielding = (state: GasState): number => 1 / Math.sqrt(state.density * bulkModulus(state));
const spreadingLoss = ({ foot, spreading }: Approach): number => spreading * soundSpeed(foot) * foot.velocity;

/** RIEMANN, (4.12) to (4.14): each incoming wave is a Riemann problem, their meeting a third, and the sources follow. */
const riemann: Corrector = ({ left, right, dt, gravity, spreading, solve }) => {
  const fromLeft = solve(left.foot, left.front);
  const fromRight = solve(right.front, right.foot);
  if (!fromLeft.found || !fromRight.found) return undefined;
  const { found, velocity, pressure, leftDensity, rightDensity } = solve(
    changed(left.front, fromLeft.rightDensity, fromLeft.velocity, fromLeft.pressure),
    changed(right.front, fromRight.leftDensity, fromRight.velocity, fromRight.pressure),
  );
  if (!found) return undefined;
  const growth = dt * spreading * velocity;
  const withSources = (side: GasState, density: number): GasState =>
    changed(
      side,
      density * (1 - growth),
      velocity + gravity * dt,
      pressure - growth * side.gamma * (pressure + side.stiffness),
    );
  return [withSources(left.front, leftDensity), withSources(right.front, rightDensity)];
};

/**
 * MOC+RH, (4.9) and (4.10): the trapezoidal rule along the characteristics, and Hugoniot's densities, iterated.
 * Weakness: the rule is not that of a shock, so a strong one arrives with the wrong strength for a few steps.
 */
const moc: Corrector = ({ left, right, dt, gravity, nextSpreading }) => {
  const pushLeft = left.foot.velocity + dt * (gravity - 0.5 * spreadingLoss(left));
  const pushRight = right.foot.velocity + dt * (gravity + 0.5 * spreadingLoss(right));
  const least = -Math.min(left.front.stiffness, right.front.stiffness);
  let l = left.front;
  let r = right.front;
  for (let turn = 0; turn < TURNS; turn++) {
    const a = 0.5 * (yielding(left.foot) + yielding(l));
    const b = 0.5 * (yielding(right.foot) + yielding(r));
    const m = 1 + 0.5 * dt * nextSpreading * soundSpeed(l);
    const n = 1 - 0.5 * dt * nextSpreading * soundSpeed(r);
    const rise =
      (n * pushLeft - m * (pushRight + b * (left.foot.pressure - right.foot.pressure))) / (n * a + m * b);
    const room = l.pressure - least;
    const pressure = Math.max(left.foot.pressure + rise, least + 0.25 * room);
    const velocity = (pushLeft - a * rise) / m;
    const isSettled = Math.abs(pressure - l.pressure) <= TOLERANCE * room;
    l = changed(l, shockDensity(left.front, pressure), velocity, pressure);
    r = changed(r, shockDensity(right.front, pressure), velocity, pressure);
    if (isSettled) return [l, r];
  }
  return undefined;
};

/** CHEAP MOC+RH, (4.11): all coefficients are those of the feet, which makes it linear. Weakness: for weak waves only. */
const cheapMoc: Corrector = ({ left, right, dt, gravity }) => {
  const pushLeft = left.foot.velocity + dt * (gravity - spreadingLoss(left));
  const pushRight = right.foot.velocity + dt * (gravity + spreadingLoss(right));
  const a = yielding(left.foot);
  const b = yielding(right.foot);
  const rise = (pushLeft - pushRight + b * (right.foot.pressure - left.foot.pressure)) / (a + b);
  const pressure = left.foot.pressure + rise;
  const after = (side: GasState): GasState =>
    changed(
      side,
      side.density * (1 + (pressure - side.pressure) / bulkModulus(side)),
      pushLeft - a * rise,
      pressure,
    );
  return [after(left.front), after(right.front)];
};

export const CORRECTORS = { riemann, moc, "cheap-moc": cheapMoc } as const;
