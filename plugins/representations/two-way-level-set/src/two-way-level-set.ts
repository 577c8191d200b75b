import { GRID, GridMotion } from "@isofront/grid";
import {
  component,
  INTERFACE,
  refuseOtherTerms,
  TIME,
  WARNINGS,
  type Motion,
  type Mover,
} from "@isofront/kernel";
import { distanceOptions, MovingDistance, type Transported } from "@isofront/level-set";
import { prepareSweep } from "./sowmac.js";

/** Of Σ|u|/h. Each sweep is stable up to 1, and the error of splitting grows with the square of the step. */
const COURANT = 0.7;

/** One sweep along each axis, in an order that turns round at each step (Strang, 1968), with the velocity at mid-step. */
function splitSweeps(
  motions: readonly Motion[],
  { phi, announce, steps }: Transported,
  courant: number,
): Mover {
  const advice = "it solves a linear wave equation, which serves a velocity only. Use level-set";
  refuseOtherTerms(motions, "two-way-level-set", ["velocity"], advice);
  const motion = new GridMotion(phi.mesh, motions);
  const forward = motion.velocity?.map((speed, axis) => prepareSweep(phi, axis, speed)) ?? [];
  const orders = [forward, forward.toReversed()];
  return {
    stepLimits(time) {
      const { crossing } = motion.rates(time);
      return [{ name: "front speed", step: courant / crossing, stable: 1 / crossing }];
    },
    advance({ time, dt }) {
      motion.update(time + dt / 2);
      for (const sweep of orders[steps() % 2]) {
        announce();
        sweep(dt);
      }
    },
  };
}

/** The `two-way-level-set` representation. */
export const twoWayLevelSet = component({
  kind: INTERFACE,
  type: "two-way-level-set",
  distributes: true,
  description:
    "A signed distance carried by the two-way wave equation, in implicit line sweeps. Keeps thin features; serves a velocity only.",
  options: distanceOptions,
  needs: { grid: GRID, time: TIME, warnings: WARNINGS },
  create: (given, { grid, time, warnings }) =>
    new MovingDistance(
      grid,
      given,
      {
        reach: 1,
        addsNoEnergy: true,
        bind: (motions, transported) => splitSweeps(motions, transported, time.cfl ?? COURANT),
      },
      { startTime: time.start, warnings },
    ),
});
