import {
  InputError,
  type Field,
  type Mover,
  type Step,
  type StepLimit,
  type Stepper,
  type TimeIntegrator,
} from "@isofront/kernel";
import { bothSides, sideBit } from "./domain.js";
import { dot, NORMAL, type Front } from "./front.js";
import { findNormals } from "./local-shape.js";
import { PointFields } from "./point-fields.js";
import type { PointMotion } from "./point-motion.js";
import type { Tracker } from "./tracker.js";

/** Beyond this many cells in a step, a front could pass through another or fold unseen. */
const MOST_CELLS = 4;
/** Along its normal, a front moves this share of what a flow may carry it, since its corners fold within a step. */
const NORMAL_SHARE = 0.25;
/** The squared sine of the flattest angle at which a front is continued to an open side. */
const FLATTEST = 0.05;

/** Puts back the ends that have come away from an open side, along the tangent that they had at the start of the step. */
function holdEnds(front: Front, ends: readonly number[], normals: readonly Float64Array[]): void {
  const { data, stride, dimension, domain } = front;
  ends.forEach((point, n) => {
    const at = stride * point;
    const sides = front.sidesOf(point);
    for (let axis = 0; axis < dimension; axis++) {
      const high = (sides & sideBit(axis, true)) > 0;
      if (!high && !(sides & sideBit(axis, false))) continue;
      const bound = (high ? domain.max : domain.min)[axis];
      const gap = bound - data[at + axis];
      if (gap > 0 !== high && !(domain.walls & sideBit(axis, high))) continue;
      const free = normals[n].map((part, a) => (sides & bothSides(a) ? 0 : part));
      const slide = (gap * normals[n][axis]) / Math.max(dot(free, free), FLATTEST);
      for (let a = 0; a < dimension; a++) data[at + a] -= slide * free[a];
      data[at + axis] = bound;
    }
  });
}

/** Notes the ends of a front as it stands, and returns what puts them back once it has moved. */
export function endHolder(front: Front): () => void {
  const { data, stride, count } = front;
  const ends: number[] = [];
  for (let point = 0; point < count; point++) if (front.sidesOf(point)) ends.push(point);
  const normals = ends.map((point) => data.slice(stride * point + NORMAL, stride * point + NORMAL + 3));
  return () => holdEnds(front, ends, normals);
}

/** Advances the points of a front by an explicit one-step method. */
export class FrontMover implements Mover {
  private readonly fields = new PointFields();
  /** How far each point has moved in this step. Integrating that, and not its place, leaves a still point exactly still. */
  private readonly moved: Field = this.fields.field("displacement");
  private readonly stepper: Stepper;
  private starts: Float64Array = new Float64Array(0);
  private holdEnds?: () => void;

  constructor(
    private readonly tracker: Tracker,
    private readonly motion: PointMotion,
    private readonly integrator: TimeIntegrator,
    private readonly cfl = Math.min(0.8, 0.2 * integrator.order),
  ) {
    const rate = this.fields.field("rate");
    this.stepper = integrator.stepper({
      state: [this.moved],
      rates: [rate],
      evaluate: (time) => {
        this.placePoints();
        if (motion.propagates) findNormals(tracker.front);
        motion.rates(tracker.front, time, tracker.spacing.shortest, rate.values);
      },
    });
    if (this.stepper.state)
      throw new InputError(
        "the points of a front come and go, so time.integrator may keep no history. Use a Runge-Kutta method",
      );
  }

  stepLimits(time: number): StepLimit[] {
    const { front, cellSize, spacing } = this.tracker;
    const { velocity, normalSpeed, curvature } = this.motion.peaks(front, time);
    const crossing = velocity / cellSize + normalSpeed / (NORMAL_SHARE * spacing.target);
    const smoothing =
      (4 * this.motion.bendingAxes * curvature) / spacing.shortest ** 2 / this.integrator.stability.real;
    return [
      { name: "front speed", step: this.cfl / crossing, stable: MOST_CELLS / crossing },
      { name: "curvature", step: 0.9 / smoothing, stable: 1 / smoothing },
    ];
  }

  advance(step: Step): void {
    if (this.motion.isEmpty) return;
    const { tracker, moved } = this;
    const { front } = tracker;
    const { count } = front;
    this.starts = front.column(0, 3);
    this.holdEnds = endHolder(front);
    this.fields.resize(3 * count);
    moved.values.fill(0);
    this.stepper.advance(step);
    this.placePoints();
    let travel = 0;
    for (let i = 0; i < 3 * count; i++) travel = Math.max(travel, Math.abs(moved.values[i]));
    if (travel > 0) tracker.settle(travel, this.motion);
  }

  private placePoints(): void {
    const { starts, tracker } = this;
    const { data, stride, count } = tracker.front;
    const { values } = this.moved;
    for (let point = 0; point < count; point++)
      for (let a = 0; a < 3; a++) data[stride * point + a] = starts[3 * point + a] + values[3 * point + a];
    this.holdEnds?.();
    tracker.changed();
  }
}
