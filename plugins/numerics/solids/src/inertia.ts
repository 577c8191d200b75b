/** The Newton-Euler equations of a rigid body about a point of it, M dU/dt = load, for its six velocities U. */
import type { Body } from "./body.js";
import type { Moments } from "./rigid-fields.js";
import { cross, dot, times, XYZ, type Matrix } from "./rotation.js";

const axis = (a: number): number[] => XYZ.map((b) => Number(a === b));

/** The mass of a body of one density, and how it lies about the body's centre. */
export class Inertia {
  private readonly mass: number;

  constructor(
    private readonly body: Body,
    private readonly moments: Moments,
  ) {
    this.mass = body.options.density! * moments.volume;
  }

  /** About the centroid, as the body is turned now. */
  private tensor(): Matrix {
    const { rotation, options } = this.body;
    const { second } = this.moments;
    const trace = second[0][0] + second[1][1] + second[2][2];
    return XYZ.map((a) =>
      XYZ.map(
        (b) => options.density! * (Number(a === b) * trace - dot(rotation[a], times(second, rotation[b]))),
      ),
    );
  }

  /** The load that gives the centroid an acceleration, and the body a torque about its centroid. */
  private load(acceleration: readonly number[], torque: readonly number[]): number[] {
    const force = acceleration.map((part) => this.mass * part);
    return [
      ...force,
      ...cross(this.body.armOf(this.moments.centroid), force).map((part, a) => part + torque[a]),
    ];
  }

  /** M, by rows. */
  matrix(): number[][] {
    const [arm, tensor] = [this.body.armOf(this.moments.centroid), this.tensor()];
    return [
      ...XYZ.map((a) => this.load(axis(a), [0, 0, 0])),
      ...XYZ.map((a) => this.load(cross(axis(a), arm), tensor[a])),
    ];
  }

  /** Weight, and the centrifugal and gyroscopic terms. */
  ownLoad(gravity: readonly number[]): number[] {
    const spin = this.body.velocities.subarray(3);
    const inward = cross(spin, cross(spin, this.body.armOf(this.moments.centroid)));
    return this.load(
      inward.map((part, a) => (gravity[a] ?? 0) - part),
      cross(times(this.tensor(), spin), spin),
    );
  }
}
