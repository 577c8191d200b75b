import { checkVector, Expression } from "@isofront/expression";
import type { Grid, SolidBody } from "@isofront/grid";
import { wettingOf } from "@isofront/incompressible/internal";
import {
  InputError,
  RunError,
  valueAt,
  type Formula,
  type Path,
  type Point,
  type Wetting,
} from "@isofront/kernel";
import { FREEDOMS, type BodyOptions } from "./options.js";
import {
  matrixOf,
  NO_ROTATION,
  times,
  turned,
  XYZ,
  type Matrix,
  type Quaternion,
  type Vector,
} from "./rotation.js";
import { SampledShape } from "./sampled-shape.js";

/** The freedoms that a grid leaves a body. */
export function freedomsOn({ dimension, metric }: Grid): number[] {
  return metric === "axisymmetric" ? [1] : dimension === 2 ? [0, 1, 5] : [0, 1, 2, 3, 4, 5];
}

/** The six given velocities of a body, checked. */
function readVelocities(
  grid: Grid,
  { velocity, angularVelocity }: BodyOptions,
  path: Path,
): (number | Formula)[] {
  checkVector(grid, velocity, [...path, "velocity"]);
  const turning = angularVelocity === undefined ? [] : [angularVelocity].flat();
  const count = grid.dimension === 3 ? 3 : 1;
  if (angularVelocity !== undefined && turning.length !== count)
    throw new InputError(`expected ${count === 3 ? "three formulas, one per axis" : "one formula"}`, [
      ...path,
      "angularVelocity",
    ]);
  const given = [...XYZ.map((a) => velocity?.[a] ?? 0), ...XYZ.map((a) => turning[a + count - 3] ?? 0)];
  given.forEach((each, n) => {
    const at = [...path, n < 3 ? "velocity" : "angularVelocity"];
    if (each instanceof Expression && each.axes.length > 0)
      throw new InputError(
        "expected formulas of t alone, since the body is rigid. A belt takes surfaceVelocity",
        at,
      );
    if (each !== 0 && !freedomsOn(grid).includes(n))
      throw new InputError("on an axisymmetric mesh a body moves along y only", at);
  });
  return given;
}

/** A box reaches on beyond a boundary that its side lies on. One that is free to leave that boundary must end there. */
function openTo(grid: Grid, free: readonly number[]): Grid {
  const [min, max] = [grid.bounds.min, grid.bounds.max].map((ends, high) =>
    ends.map((x, a) =>
      free.includes(a) && !grid.periodic[a] ? x + (2 * high - 1) * 1e-9 * grid.spacing[a] : x,
    ),
  );
  return free.length > 0 ? (Object.create(grid, { bounds: { value: { min, max } } }) as Grid) : grid;
}

/** A rigid body: its shape, where it is, and how fast it moves. */
export class Body implements SolidBody {
  readonly wetting?: Wetting;
  readonly slipLength: number;
  readonly moves: boolean;
  readonly shape: SampledShape;
  /** The shape's formula, if it has t in it. */
  readonly movingShape?: Formula;
  /** For such a body: its velocities at some time ahead of that of its place. */
  fit?: (time: number, ahead: number) => Float64Array;
  /** The freedoms whose velocity the flow sets. */
  readonly free: readonly number[];
  /** Its six velocities, at the end of the step once that has begun. */
  readonly velocities = new Float64Array(6);
  /** Their change over the last step, per time. */
  readonly rates = new Float64Array(6);
  /** The integrals of its angular velocity. */
  angles: Vector = [0, 0, 0];
  /** Not wrapped on periodic axes. */
  centre: Vector = [0, 0, 0];
  rotation: Matrix = matrixOf(NO_ROTATION);
  private orientation: Quaternion = NO_ROTATION;
  private firstCentre: Vector = [0, 0, 0];
  private readonly given: readonly (number | Formula)[];
  /** Of each axis, or 0. */
  private readonly periods: readonly number[];

  /** @param shapePath - Where the case has its shape. */
  constructor(
    grid: Grid,
    startTime: number,
    readonly name: string,
    readonly options: BodyOptions,
    readonly path: Path,
    readonly shapePath: Path,
  ) {
    const { shape, contactAngle, density, locked } = options;
    this.slipLength = options.slipLength;
    if (contactAngle !== undefined) this.wetting = wettingOf(grid, contactAngle, [...path, "contactAngle"]);
    checkVector(grid, options.center, [...path, "center"]);
    checkVector(grid, options.surfaceVelocity, [...path, "surfaceVelocity"]);
    this.given = readVelocities(grid, options, path);
    if (locked.length > 0 && density === undefined)
      throw new InputError("missing; expected a density, since only a free body has freedoms to lock", [
        ...path,
        "density",
      ]);
    this.free = density === undefined ? [] : freedomsOn(grid).filter((n) => !locked.includes(FREEDOMS[n]));
    const driven = this.free.find((n) => this.given[n] instanceof Expression && this.given[n].variesInTime);
    if (driven !== undefined)
      throw new InputError(
        `the body is free in ${FREEDOMS[driven]}, so it takes only a first velocity, without t. Or list ${FREEDOMS[driven]} under locked`,
        [...path, driven < 3 ? "velocity" : "angularVelocity"],
      );
    const formula = shape.on(openTo(grid, this.free), shapePath);
    this.movingShape = formula.variesInTime ? formula : undefined;
    if (this.movingShape && (density !== undefined || this.given.some((each) => each !== 0)))
      throw new InputError(
        "expected a shape without t, since the body has a density or a velocity",
        shapePath,
      );
    this.shape = new SampledShape(
      grid,
      { at: (point) => formula.at(point, startTime) },
      shape.isDistance,
      shapePath,
    );
    this.moves = formula.variesInTime || this.free.length > 0 || this.given.some((each) => each !== 0);
    this.periods = XYZ.map((a) => (grid.periodic[a] ? grid.bounds.max[a] - grid.bounds.min[a] : 0));
  }

  /** The velocity that the case gives a freedom. */
  givenVelocity(freedom: number, time: number): number {
    const value = valueAt(this.given[freedom], [0, 0, 0], time);
    if (Number.isFinite(value)) return value;
    throw new RunError({
      field: `${this.name}.velocity`,
      what: "the value is not finite",
      time,
      cure: "Check its formula.",
    });
  }

  /** @param lift - How far it is from where its shape has it. */
  start(time: number, centre: Vector, lift: Vector = [0, 0, 0]): void {
    this.firstCentre = centre;
    this.centre = centre.map((x, a) => x + lift[a]);
    this.velocities.set(this.givenAhead(time, 0));
  }

  /** The given velocities, some time ahead of that of the body's place. */
  private givenAhead(time: number, ahead: number): ArrayLike<number> {
    return this.fit?.(time, ahead) ?? this.given.map((_, n) => this.givenVelocity(n, time + ahead));
  }

  /** Brings the velocities to the end of a step: the given ones exactly, the free ones as a guess. */
  accelerate(time: number, dt: number, given = this.givenAhead(time, dt)): void {
    const { velocities, rates } = this;
    velocities.forEach((velocity, n) => {
      if (!this.free.includes(n)) rates[n] = (given[n] - velocity) / dt;
      velocities[n] += dt * rates[n];
    });
  }

  /** A free body moves as the front does, by its velocity extrapolated to the middle of the step. */
  move(time: number, dt: number): void {
    const gauss = Math.sqrt(0.6);
    const [early, middle, late, last] = [-gauss, 0, gauss, 1].map((k) =>
      this.givenAhead(time, (dt / 2) * (1 + k)),
    );
    const way = Array.from(this.velocities, (velocity, n) =>
      this.free.includes(n)
        ? dt * (velocity + (dt / 2) * this.rates[n])
        : (dt * (5 * early[n] + 8 * middle[n] + 5 * late[n])) / 18,
    );
    this.centre = XYZ.map((a) => this.centre[a] + way[a]);
    this.angles = XYZ.map((a) => this.angles[a] + way[3 + a]);
    this.orientation = turned(this.orientation, way.slice(3));
    this.rotation = matrixOf(this.orientation);
    this.accelerate(time, dt, last);
  }

  /** From the centre to the nearest image of a place, along an axis. */
  armAlong(axis: number, coordinate: number): number {
    const arm = coordinate - this.centre[axis];
    const period = this.periods[axis];
    return period > 0 ? arm - period * Math.round(arm / period) : arm;
  }

  startOf(place: Point): number[] {
    return Array.from(this.toStart(place[0], place[1], place[2] ?? 0, new Float64Array(3))).slice(
      0,
      place.length,
    );
  }

  placeOf(start: Point): number[] {
    const arm = this.armOf(XYZ.map((a) => start[a] ?? 0));
    return start.map((_, a) => this.centre[a] + arm[a]);
  }

  /** `startOf` without allocation. */
  toStart(x: number, y: number, z: number, result: Float64Array): Float64Array {
    const { rotation, firstCentre } = this;
    const u = this.armAlong(0, x);
    const v = this.armAlong(1, y);
    const w = this.armAlong(2, z);
    for (let a = 0; a < 3; a++)
      result[a] = firstCentre[a] + rotation[0][a] * u + rotation[1][a] * v + rotation[2][a] * w;
    return result;
  }

  /** From the centre to the present place of a point that the body had at the start. */
  armOf(start: Point): number[] {
    const arm = XYZ.map((a) => start[a] - this.firstCentre[a]);
    return times(
      this.rotation,
      arm.map((part, a) => part - (this.periods[a] && this.periods[a] * Math.round(part / this.periods[a]))),
    );
  }

  /** The signed distance of a place from the body as it is now. */
  distanceAt(place: Point): number {
    return this.moves ? this.shape.interpolated(this.startOf(place)) : this.shape.distance(place);
  }

  save(): number[] {
    return [...this.centre, ...this.angles, ...this.orientation, ...this.velocities, ...this.rates];
  }

  restore(saved: Float64Array): void {
    [this.centre, this.angles] = [0, 3].map((from) => [...saved.subarray(from, from + 3)]);
    this.orientation = [...saved.subarray(6, 10)];
    this.rotation = matrixOf(this.orientation);
    this.velocities.set(saved.subarray(10, 16));
    this.rates.set(saved.subarray(16, 22));
  }
}
