import type { Grid } from "@isofront/grid";
import {
  componentName,
  includesSolvedFlow,
  isField,
  RunError,
  type Motion,
  type Quantity,
} from "@isofront/kernel";
import { bothSides } from "./domain.js";
import { NORMAL, SIDES, type Front } from "./front.js";
import { findCurvatures } from "./local-shape.js";
import { samplerOf, type Sampler } from "./sampling.js";

/** The greatest size of each term of a motion on the front. */
export interface Peaks {
  readonly velocity: number;
  readonly normalSpeed: number;
  readonly curvature: number;
}

/** What a motion can do to a front. */
export interface MotionTraits {
  /** Whether the front moves through its medium. It can then run into itself, which a flow alone cannot make it do. */
  readonly propagates: boolean;
  /** Whether a velocity comes from a solver on the grid, which is blind to wiggles as short as its cells. */
  readonly isGridFlow: boolean;
}

interface Term {
  readonly name: string;
  readonly samplers: readonly Sampler[];
}

/** The sum of several motions, at the points of a front. */
export class PointMotion implements MotionTraits {
  readonly propagates: boolean;
  readonly isGridFlow: boolean;
  /** Whether it has no terms, as when a physics moves the points itself. */
  readonly isEmpty: boolean;
  /** How many principal curvatures the front has. */
  readonly bendingAxes: number;
  private readonly velocity: readonly Term[];
  private readonly normalSpeed: Term;
  private readonly curvature: Term;
  private readonly revolutions: number;

  constructor(
    grid: Grid,
    private readonly motions: readonly Motion[],
    walls: number,
  ) {
    const term = (name: string, pick: (motion: Motion) => Quantity | undefined): Term => ({
      name,
      samplers: motions
        .flatMap((motion) => pick(motion) ?? [])
        .map((quantity) => samplerOf(quantity, grid, walls)),
    });
    const unlessZero = (quantity?: Quantity): Quantity | undefined => (quantity === 0 ? undefined : quantity);
    this.velocity = grid.axes.map((axis) =>
      term(
        componentName("velocity", axis),
        ({ velocity }) => (isField(velocity) ? velocity.components : velocity)?.[axis],
      ),
    );
    this.normalSpeed = term("normalSpeed", ({ normalSpeed }) => unlessZero(normalSpeed));
    this.curvature = term("curvature", ({ curvature }) => unlessZero(curvature));
    this.propagates = this.normalSpeed.samplers.length + this.curvature.samplers.length > 0;
    this.isEmpty = !this.propagates && this.velocity.every(({ samplers }) => samplers.length === 0);
    this.isGridFlow = includesSolvedFlow(motions);
    this.revolutions = grid.revolutions;
    this.bendingAxes = grid.dimension - 1 + grid.revolutions;
  }

  peaks(front: Front, time: number): Peaks {
    const [normalSpeed, curvature, ...velocity] = this.sample(front, time);
    const peaks = { velocity: 0, normalSpeed: 0, curvature: 0 };
    for (let point = 0; point < front.count; point++) {
      let squared = 0;
      for (let a = 0; a < velocity.length; a++) squared += velocity[a][point] * velocity[a][point];
      peaks.velocity = Math.max(peaks.velocity, Math.sqrt(squared));
      peaks.normalSpeed = Math.max(peaks.normalSpeed, Math.abs(normalSpeed[point]));
      peaks.curvature = Math.max(peaks.curvature, curvature[point]);
      if (curvature[point] >= 0) continue;
      const cure = "Such motion is ill-posed; keep it at 0 or above.";
      throw new RunError({
        field: "curvature",
        what: "the coefficient is negative",
        place: placeOf(front, point),
        cure,
      });
    }
    return peaks;
  }

  /** Sets dx/dt = velocity + (normalSpeed − curvature·κ) n, three numbers to a point. */
  rates(front: Front, time: number, shortest: number, rates: Float64Array): void {
    const { data, stride, dimension } = front;
    const [normalSpeed, coefficient, ...velocity] = this.sample(front, time);
    const curvatures =
      this.curvature.samplers.length > 0 && findCurvatures(front, shortest, this.revolutions);
    for (let point = 0; point < front.count; point++) {
      const speed = normalSpeed[point] - (curvatures ? coefficient[point] * curvatures[point] : 0);
      const walls = data[stride * point + SIDES] & front.domain.walls;
      for (let a = 0; a < dimension; a++) {
        const isHeld = walls & bothSides(a);
        rates[3 * point + a] = isHeld ? 0 : velocity[a][point] + speed * data[stride * point + NORMAL + a];
      }
    }
  }

  /** The normal speed, the coefficient of curvature and the velocity's components. */
  private sample(front: Front, time: number): Float64Array[] {
    for (const motion of this.motions) motion.update?.(time);
    const { count, domain } = front;
    // A motion need not be defined outside the domain.
    const points = front.column(0, 3);
    for (let a = 0; a < front.dimension; a++)
      for (let i = a; i < points.length; i += 3) points[i] = domain.within(a, points[i]);
    const values = new Float64Array(count);
    return [this.normalSpeed, this.curvature, ...this.velocity].map(({ name, samplers }) => {
      const sum = new Float64Array(count);
      for (const sample of samplers) {
        sample(points, time, values);
        for (let point = 0; point < count; point++) {
          if (Number.isFinite((sum[point] += values[point]))) continue;
          const cure = "Check that the motion is defined everywhere and at all times.";
          throw new RunError({
            field: name,
            what: "the value is not finite",
            place: placeOf(front, point),
            time,
            cure,
          });
        }
      }
      return sum;
    });
  }
}

function placeOf({ data, stride, dimension }: Front, point: number): number[] {
  return [...data.subarray(stride * point, stride * point + dimension)];
}
