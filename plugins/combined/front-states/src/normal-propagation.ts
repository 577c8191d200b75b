import {
  contactFailure,
  leavesVacuum,
  soundSpeed,
  type ContactSolver,
  type GasState,
  type RiemannSolver,
} from "@isofront/gas-dynamics";
import { RunError, type RunFailure } from "@isofront/kernel";
import { minmod, monotonisedCentral } from "@isofront/reconstruction";
import { changed, type Approach, type Corrector } from "./correctors.js";
import type { Interpolant } from "./interpolant.js";
import { DENSITY, INSIDE, OUTSIDE, PRESSURE, VELOCITY } from "./setting.js";
import type { FrontShape, Setting, SideStates } from "./setting.js";

/** A front with its states, and by how much the pressure inside exceeds that outside at each point. */
export interface StatedFront extends FrontShape {
  readonly states: SideStates;
  readonly jumps: Float64Array;
}

/**
 * The profile (4.5) and (4.6), `reach` steps from the front, through the values on it and one and two steps away.
 * Weakness: at an extremum it is flat, so that the front does not feel its fluid.
 */
function limited(front: number, near: number, far: number, reach: number): number {
  const slope = monotonisedCentral(near - front, far - near);
  return reach < 0.5 ? front + reach * minmod(near - front, slope) : near + (reach - 1) * slope;
}

/** How the points are propagated. */
export interface NormalChoices {
  readonly predictor: RiemannSolver;
  readonly corrector: Corrector;
  readonly profile: "incoming" | "limited";
}

/** The one-dimensional problem along the normal of each point (Glimm, Grove and Zhang, 2002, section 4.1.1). */
export class NormalPropagation {
  private readonly solve: ContactSolver;
  private readonly place: Float64Array;
  private readonly sample: Float64Array;

  constructor(
    private readonly setting: Setting,
    private readonly interpolant: Interpolant,
    private readonly choices: NormalChoices,
  ) {
    this.solve = choices.predictor.contact!;
    this.place = new Float64Array(setting.dimension);
    this.sample = new Float64Array(setting.width);
  }

  /** The prediction: replaces the two states of each point by those at the contact of their Riemann problem. */
  resolve(front: StatedFront): void {
    for (let point = 0; point < front.count; point++) {
      const left = this.onFront(front, point, INSIDE);
      const right = this.onFront(front, point, OUTSIDE);
      const { found, velocity, pressure, leftDensity, rightDensity } = this.solve(left, right);
      if (!found) this.fail(front, point, contactFailure(this.choices.predictor, leavesVacuum(left, right)));
      this.store(front, point, INSIDE, leftDensity, velocity, pressure, front.states);
      this.store(front, point, OUTSIDE, rightDensity, velocity, pressure, front.states);
    }
  }

  /** The correction: gives the new states of a resolved front, and how far each point goes along its normal. */
  advance(front: StatedFront, dt: number): { states: SideStates; travels: Float64Array } {
    const { setting, solve } = this;
    const { dimension } = setting;
    const { count, points, normals } = front;
    const states = front.states.map((side) => side.slice());
    const travels = new Float64Array(count);
    for (let point = 0, at = 0; point < count; point++, at += dimension) {
      const left = this.approach(front, point, INSIDE, dt);
      const right = this.approach(front, point, OUTSIDE, dt);
      const speed = left.front.velocity;
      const gravity = setting.along(setting.gravity, 0, normals, at);
      const spreading = normals[at] * setting.spreadingAt(points[at]);
      const nextSpreading = normals[at] * setting.spreadingAt(points[at] + speed * dt * normals[at]);
      const found = this.choices.corrector({ left, right, dt, gravity, spreading, nextSpreading, solve });
      for (let side = INSIDE; side <= OUTSIDE; side++) {
        const state = found?.[side];
        if (!state || !(state.density > 0 && state.pressure + state.stiffness > 0))
          this.fail(front, point, {
            field: "pressure",
            what: "the waves that reach the front leave it no state that its materials can hold",
            cure: "The model holds no vacuum or cavitation. If the flow should have none, take the corrector riemann and the predictor exact.",
          });
        this.store(front, point, side, state.density, state.velocity, state.pressure, states);
        travels[point] = 0.5 * (speed + state.velocity) * dt;
      }
    }
    return { states, travels };
  }

  private approach(front: StatedFront, point: number, side: number, dt: number): Approach {
    const { setting } = this;
    const { points, normals } = front;
    const at = setting.dimension * point;
    const own = this.onFront(front, point, side);
    const step = (side === INSIDE ? -1 : 1) * setting.stepAlong(normals, at);
    const reach = Math.min((soundSpeed(own) * dt) / Math.abs(step), 1);
    const near = this.offFront(front, point, side, step);
    const spreading = normals[at] * setting.spreadingAt(points[at] + reach * step * normals[at]);
    if (this.choices.profile === "incoming")
      return { front: own, foot: this.incoming(own, near, side, reach), spreading };
    const far = this.offFront(front, point, side, 2 * step);
    const foot = changed(
      own,
      limited(own.density, near.density, far.density, reach),
      limited(own.velocity, near.velocity, far.velocity, reach),
      limited(own.pressure, near.pressure, far.pressure, reach),
    );
    return { front: own, foot, spreading };
  }

  /**
   * The front's state, changed by a share of the wave that the state a step away sends towards it. So a shock or a fan
   * that leaves the front has no effect on it, however strong.
   */
  private incoming(own: GasState, near: GasState, side: number, share: number): GasState {
    const wave = side === INSIDE ? this.solve(near, own) : this.solve(own, near);
    const { velocity, pressure } = wave.found ? wave : near;
    const density = wave.found ? (side === INSIDE ? wave.rightDensity : wave.leftDensity) : near.density;
    return changed(
      own,
      own.density + share * (density - own.density),
      own.velocity + share * (velocity - own.velocity),
      own.pressure + share * (pressure - own.pressure),
    );
  }

  private offFront(front: StatedFront, point: number, side: number, distance: number): GasState {
    const { setting, place, sample } = this;
    const { points, normals } = front;
    const at = setting.dimension * point;
    for (let a = 0; a < place.length; a++) place[a] = points[at + a] + distance * normals[at + a];
    this.interpolant.sample(sample, place, side, front.states[side]);
    return this.posed(
      front,
      point,
      side,
      sample[DENSITY],
      setting.along(sample, VELOCITY, normals, at),
      sample[PRESSURE],
    );
  }

  private onFront(front: StatedFront, point: number, side: number): GasState {
    const { setting } = this;
    const states = front.states[side];
    const at = setting.width * point;
    const velocity = setting.along(states, at + VELOCITY, front.normals, setting.dimension * point);
    return this.posed(front, point, side, states[at + DENSITY], velocity, states[at + PRESSURE]);
  }

  /** With surface tension, the outside's pressure is counted from a zero that makes it equal to the inside's. */
  private posed(
    front: StatedFront,
    point: number,
    side: number,
    density: number,
    velocity: number,
    pressure: number,
  ): GasState {
    const { gamma, stiffness } = this.setting.gases[side].fit(density, pressure);
    const jump = side === OUTSIDE ? front.jumps[point] : 0;
    return { density, velocity, pressure: pressure + jump, gamma, stiffness: stiffness - jump };
  }

  /** The velocity along the front is left as it is. */
  private store(
    front: StatedFront,
    point: number,
    side: number,
    density: number,
    velocity: number,
    pressure: number,
    target: SideStates,
  ): void {
    const { dimension, width } = this.setting;
    const states = target[side];
    const at = width * point;
    const gain = velocity - this.setting.along(states, at + VELOCITY, front.normals, dimension * point);
    states[at + DENSITY] = density;
    states[at + PRESSURE] = pressure - (side === OUTSIDE ? front.jumps[point] : 0);
    for (let a = 0; a < dimension; a++)
      states[at + VELOCITY + a] += gain * front.normals[dimension * point + a];
  }

  private fail(front: FrontShape, point: number, failure: RunFailure): never {
    throw new RunError({ ...failure, place: this.setting.placeOfPoint(front, point) });
  }
}
