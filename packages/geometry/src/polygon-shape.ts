/** The `polygon` form of a shape. */
import { InputError, type Surface } from "@isofront/kernel";
import { orient2d } from "robust-predicates";
import { enclosedBody } from "./bodies.js";
import { BoxTree } from "./box-tree.js";
import { FacetTree } from "./facet-tree.js";
import { Piercing } from "./predicates.js";
import type { Shape } from "./shapes.js";
import { surfaceShape } from "./surface-shape.js";

/** The search for sides that cross gives up after so many pairs, which only a scribble has. */
const MOST_PAIRS = 3e7;

/** Closed curves, whose corners follow one another in `points`. */
export class Loops {
  readonly surface: Surface;
  /** For each corner and the side that starts there, the number of its loop. */
  private readonly loopOf: Int32Array;
  private readonly tree: BoxTree;
  /** For each loop, those that it crosses or touches. */
  private readonly met: Set<number>[];
  /** Two sides of one loop that cross. */
  tangle?: readonly [number, number];

  /** @param starts - The first corner of each loop. */
  constructor(
    points: Float64Array,
    private readonly starts: readonly number[] = [0],
  ) {
    const count = points.length / 2;
    const facets = new Int32Array(2 * count);
    this.loopOf = new Int32Array(count);
    starts.forEach((start, loop) => {
      const end = starts[loop + 1] ?? count;
      checkEncloses(points.subarray(2 * start, 2 * end));
      this.loopOf.fill(loop, start, end);
      for (let n = start; n < end; n++) facets.set([n, n + 1 < end ? n + 1 : start], 2 * n);
    });
    this.surface = { dimension: 2, points, facets };
    this.tree = new BoxTree(this.surface);
    this.met = starts.map(() => new Set());
    this.findCrossings();
  }

  /** Loops that overlap are united, and one that lies within another is a hole. */
  shape(hasUnknownUnits = false): Shape {
    const { surface, loopOf, met } = this;
    const groups = met.some(({ size }) => size > 0) ? this.groups() : undefined;
    const parts = groups
      ? [...new Set(groups)].map((group) => ({
          ...surface,
          facets: surface.facets.filter((corner) => groups[loopOf[corner]] === group),
        }))
      : [surface];
    const bodies = parts.map((part) => enclosedBody(new FacetTree(part)));
    return surfaceShape("polygon", bodies, { hasUnknownUnits, isDistance: !groups });
  }

  /** For each loop a group, in which no two loops meet. A hole is in the group of the outermost loop round it. */
  private groups(): number[] {
    const { tree, loopOf, met, starts } = this;
    const piercing = new Piercing();
    const around = starts.map((start, loop) => {
      const [x, y] = this.surface.points.subarray(2 * start);
      const odd = new Set<number>();
      tree.forEachOnRay(x, y, 0, (side) => {
        if (piercing.test(tree.corners, 9 * side, 2, y, 0) && piercing.x < x && !odd.delete(loopOf[side]))
          odd.add(loopOf[side]);
      });
      return [...odd].filter((other) => other !== loop && !met[loop].has(other));
    });
    const groups: number[] = [];
    const outermost = [...starts.keys()].filter((loop) => around[loop].length === 0);
    for (const loop of outermost) {
      const taken = new Set([...met[loop]].map((other) => groups[other]));
      for (groups[loop] = 0; taken.has(groups[loop]);) groups[loop]++;
    }
    return around.map(
      (others, loop) => groups[others.find((other) => around[other].length === 0) ?? loop] ?? 0,
    );
  }

  private findCrossings(): void {
    const { loopOf, met } = this;
    const c = this.tree.corners;
    /** Negative if the ends of one side lie on both sides of the line through another, and 0 if one lies on it. */
    const straddle = (p: number, q: number): number =>
      Math.sign(orient2d(c[p], c[p + 1], c[p + 3], c[p + 4], c[q], c[q + 1])) *
      Math.sign(orient2d(c[p], c[p + 1], c[p + 3], c[p + 4], c[q + 3], c[q + 4]));
    const isApart = (p: number, q: number): boolean =>
      Math.min(c[p], c[p + 3]) > Math.max(c[q], c[q + 3]) ||
      Math.min(c[q], c[q + 3]) > Math.max(c[p], c[p + 3]);
    let pairs = 0;
    this.tree.forEachClosePair(0, (one, other) => {
      const [p, q] = [9 * one, 9 * other];
      if (isApart(p, q) || isApart(p + 1, q + 1)) return ++pairs < MOST_PAIRS;
      const sense = Math.max(straddle(p, q), straddle(q, p));
      if (loopOf[one] === loopOf[other] && sense < 0)
        this.tangle ??= [Math.min(one, other), Math.max(one, other)];
      if (loopOf[one] !== loopOf[other] && sense <= 0) {
        met[loopOf[one]].add(loopOf[other]);
        met[loopOf[other]].add(loopOf[one]);
      }
      return ++pairs < MOST_PAIRS;
    });
  }
}

function checkEncloses(points: Float64Array): void {
  const [x, y] = points;
  const other = points.findIndex((_, i) => i % 2 === 0 && (points[i] !== x || points[i + 1] !== y));
  const [dx, dy] = [points[other] - x, points[other + 1] - y];
  if (other < 0 || points.every((_, i) => i % 2 === 1 || (points[i] - x) * dy === (points[i + 1] - y) * dx))
    throw new InputError(
      `expected at least 3 points that are not in one line; got ${points.length / 2} that enclose nothing`,
    );
}
