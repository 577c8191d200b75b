import type { Grid } from "@isofront/grid";
import type { Wetting } from "@isofront/kernel";
import { clamp, cross, dot, gap, plus, type Vector } from "./vectors.js";

/** A thinner film, in cells, is flotsam. */
export const LEAST_FILM = 1e-6;

/** A point of a curve that runs along a wall. In 2D the curve is normal to the plane. */
export interface CurvePoint {
  readonly place: Vector;
  /** The wall's unit normal, which points into the fluid. */
  readonly normal: Vector;
  /** The unit vector along the wall that is normal to the curve, and points away from the inside. */
  readonly outward: Vector;
  /** The curvature vector of the curve. */
  readonly bend: Vector;
  /** How well it is known, up to 1, and so how much it counts among its neighbours along the curve. */
  readonly weight: number;
}

/** A point where the front crosses a row. */
export interface Crossing extends CurvePoint {
  /** The curvature of the wall along `outward`, positive on a convex body. */
  readonly wallCurvature: number;
  /** 1 if the outside lies above it in the next row, and −1 if the inside does. It is cos ψ for a front that ends flat. */
  readonly cover: number;
}

/** A side of the box, or the solids. Its three rows are the surfaces at h/2, 3h/2 and 5h/2 from it. */
export interface WettedSurface {
  readonly name: string;
  /** h. */
  readonly rowHeight: number;
  /** Whether a crossing is the front's mean place over the height of a row, and not its place in the middle. */
  readonly givesMeans: boolean;
  readonly hasHysteresis: boolean;
  /** Its formulas are of the place at the start. */
  readonly wetting: Wetting;
  /** The crossings of each row, those of all ranks. */
  trace(): Crossing[][];
  /**
   * Visits this rank's cells in which fractions hold a film on the surface that is too thin to cross the first row.
   * `sign` is 1 for a film of the inside, and −1 for one of the outside.
   */
  forEachFilm(visit: (i: number, j: number, k: number, sign: number) => void): void;
  /** For fractions in 2D: the curvature in the plane from the front's heights above the wall, if it has them around a cell. */
  curvatureByHeights?(i: number, j: number): number | undefined;
  /** How far a cell's centre lies from the surface. */
  depthOf(i: number, j: number, k: number): number;
  /** The velocity of the surface along itself. */
  velocityAt(place: Vector, time: number): Vector;
  /** Where a point of a body that moves was at the start, and the inverse of that. */
  atStart(point: CurvePoint): CurvePoint;
  atPresent(point: CurvePoint): CurvePoint;
}

/** Finds, among points of curves, the nearest that faces the same way as another. */
export class CurveSearch<P extends CurvePoint> {
  private readonly buckets = new Map<number, P[]>();
  private readonly counts: number[];

  constructor(
    private readonly grid: Grid,
    points: readonly P[],
    private readonly reach: number,
  ) {
    const { min, max } = grid.bounds;
    this.counts = [0, 1, 2].map((a) => Math.max(1, Math.floor((max[a] - min[a]) / reach) || 1));
    for (const point of points) {
      const key = [0, 1, 2].reduce((sum, a) => sum * this.counts[a] + this.bucket(point.place, a), 0);
      const bucket = this.buckets.get(key);
      if (bucket) bucket.push(point);
      else this.buckets.set(key, [point]);
    }
  }

  nearest({ place, outward, normal }: CurvePoint): { point: P; distance: number } | undefined {
    const [xs, ys, zs] = [0, 1, 2].map((a) => {
      const [count, own] = [this.counts[a], this.bucket(place, a)];
      return count < 3 ? [0, 1].slice(0, count) : [own + count - 1, own, own + 1].map((n) => n % count);
    });
    // A point that is poorly known counts as up to two cells farther off.
    const doubt = (2 * this.grid.coarsest) ** 2;
    let found: { point: P; distance: number } | undefined;
    let least = Infinity;
    for (const x of xs)
      for (const y of ys)
        for (const z of zs)
          for (const point of this.buckets.get((x * this.counts[1] + y) * this.counts[2] + z) ?? []) {
            if (!(dot(point.outward, outward) > 0 && dot(point.normal, normal) > 0)) continue;
            const offset = gap(this.grid, place, point.place);
            const squared = dot(offset, offset);
            const cost = squared + doubt * (1 - Math.sqrt(point.weight));
            if (cost < least && squared < this.reach ** 2)
              [found, least] = [{ point, distance: Math.sqrt(squared) }, cost];
          }
    return found;
  }

  private bucket(place: Vector, a: number): number {
    const count = this.counts[a];
    if (count === 1) return 0;
    const { bounds, periodic } = this.grid;
    const index = Math.floor((count * (place[a] - bounds.min[a])) / (bounds.max[a] - bounds.min[a]));
    return periodic[a] ? ((index % count) + count) % count : clamp(index, 0, count - 1);
  }
}

/** From `origin` to where the curve through `point` meets the plane that is normal to the curve through `origin`. */
export function offsetInPlane(grid: Grid, origin: CurvePoint, point: CurvePoint): Vector {
  const offset = gap(grid, origin.place, point.place);
  if (grid.dimension < 3) return offset;
  const [across, tangent] = [origin, point].map(({ normal, outward }) => cross(normal, outward));
  const at = (run: number): Vector => plus(plus(offset, run, tangent), run ** 2 / 2, point.bend);
  const rate = Math.max(dot(tangent, across), 0.5);
  let run = 0;
  for (let turn = 0; turn < 3; turn++)
    run = clamp(run - dot(at(run), across) / rate, -grid.coarsest, grid.coarsest);
  return at(run);
}
