/**
 * Circles in the plane that is normal to a contact line. A place is [s, y]: s runs along the wall, away from the inside,
 * and y up from the wall's tangent at s = 0. Angles are in radians, between the front and that tangent, within the inside.
 */
import { clamp } from "./vectors.js";

export type Place = readonly [s: number, y: number];

/** An arc turns by at most twice this between two rows. A circle that bends more would weaken the force. */
const MOST_TURN = Math.PI / 6;
/** The flattest angle at which the front is continued to the wall. */
const FLATTEST = Math.PI / 36;

/** A circle through the crossing of the first row. */
export interface Arc {
  readonly curvature: number;
  /** The front's angle at that crossing. */
  readonly angle: number;
}

/** The curvature of the circle through three places, given from the wall upward. */
export function curvatureThrough(a: Place, b: Place, c: Place): number {
  const side = (p: Place, q: Place): number => Math.hypot(q[0] - p[0], q[1] - p[1]);
  const twiceArea = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
  return (2 * twiceArea) / (side(a, b) * side(b, c) * side(a, c));
}

/** The chord between the crossings of two rows, over a wall that is a circle or a line. */
export class Chord {
  readonly length: number;
  /** ψ. */
  readonly angle: number;
  /** The chord's mid-height, and cos ψ. On a curved wall they are what takes their place in `meeting`. */
  private readonly height: number;
  private readonly cosine: number;

  constructor(
    private readonly first: Place,
    second: Place,
    private readonly wallCurvature: number,
  ) {
    const [s, y] = second.map((part, n) => (part + first[n]) / 2);
    this.length = 2 * Math.hypot(s - first[0], y - first[1]);
    this.angle = Math.atan2(y - first[1], first[0] - s);
    // Along any circle, ν·∇Y − κY is constant, with ν its normal and Y = y + k(s² + y²)/2. On the wall it is cos θ.
    const k = wallCurvature;
    this.height = Math.max(y + (k * (s * s + y * y - this.length ** 2 / 4)) / 2, first[1]);
    this.cosine = Math.sin(this.angle) * k * s + Math.cos(this.angle) * (1 + k * y);
  }

  /** The circle through both ends that meets the wall at θ: κy = cos ψ √(1 − κ²L²/4) − cos θ, solved for κL/2 = sin α. */
  meeting(theta: number): Arc {
    const { length, height, cosine } = this;
    const size = Math.hypot(2 * height, length * cosine);
    const solved =
      Math.atan2(length * cosine, 2 * height) - Math.asin(clamp((length * Math.cos(theta)) / size, -1, 1));
    const turn = clamp(solved, -MOST_TURN, MOST_TURN);
    return { curvature: (cosine * Math.cos(turn) - Math.cos(theta)) / height, angle: this.angle + turn };
  }

  /** Half the angle by which a circle through both ends turns between them. */
  turnOf(curvature: number): number {
    return clamp(Math.asin(clamp((curvature * this.length) / 2, -1, 1)), -MOST_TURN, MOST_TURN);
  }

  /**
   * The curvature between this chord and the next, from how much the pull of the front along the wall changes. On a circle
   * it is that of `curvatureThrough`. Unlike that, it leaves no net force where a steep chord meets a long flat one.
   */
  curvatureTo(next: Chord, ofCircle: number): number {
    const [lower, upper] = [this, next].map((chord) => chord.cosine * Math.cos(chord.turnOf(ofCircle)));
    return (upper - lower) / Math.max(next.height - this.height, this.first[1]);
  }

  /** The angle at which the circle of some curvature through both ends meets the wall. */
  angleAtWall(curvature: number): number {
    return Math.acos(clamp(this.cosine * Math.cos(this.turnOf(curvature)) - curvature * this.height, -1, 1));
  }

  /** Where the circle that meets the wall at θ does so. A greater θ gives a smaller s. */
  foot(theta: number): Place {
    const { first, wallCurvature: k } = this;
    const { angle } = this.meeting(theta);
    let [s, y] = [first[0], 0];
    for (let turn = 0; turn < (k === 0 ? 1 : 3); turn++) {
      s =
        first[0] +
        (first[1] - y) / Math.tan(clamp((angle + theta + k * s) / 2, FLATTEST, Math.PI - FLATTEST));
      y = clamp((-k * s * s) / 2, -first[1], first[1]);
    }
    return [s, y];
  }

  /** The θ between two bounds whose foot is nearest to `s`. */
  angleThrough(s: number, least: number, most: number): number {
    if (s >= this.foot(least)[0]) return least;
    if (s <= this.foot(most)[0]) return most;
    let [low, high] = [least, most];
    while (high - low > 1e-9) {
      const middle = (low + high) / 2;
      if (this.foot(middle)[0] > s) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  }
}

/** Where a front crosses the middle of three rows of height h, from its mean place in each. Both are as s and y. */
export function middlesFromMeans(means: readonly Place[], h: number): Place[] {
  let places = [...means];
  for (let turn = 0; turn < 3; turn++) {
    const curvature = curvatureThrough(places[0], places[1], places[2]);
    const chord = new Chord(places[0], places[1], 0);
    const first = Math.cos(chord.angle + chord.turnOf(curvature));
    places = means.map(([s, y], row) => {
      const cosineAt = (rise: number): number => clamp(first + curvature * (row * h + rise), -0.995, 0.995);
      const runTo = (rise: number): number => {
        const [from, to] = [cosineAt(0), cosineAt(rise)];
        return (-rise * (from + to)) / (Math.sqrt(1 - from ** 2) + Math.sqrt(1 - to ** 2));
      };
      // Gauss's rule of three points, whose middle one adds nothing.
      const node = h * Math.sqrt(0.15);
      return [s - (5 / 18) * (runTo(node) + runTo(-node)), y];
    });
  }
  return places;
}
