import { InputError, token, type Point, type Surface } from "@isofront/kernel";
import { clip } from "./clipping.js";
import { following, Front, NORMAL } from "./front.js";
import { findCurvatures } from "./local-shape.js";
import { endHolder } from "./mover.js";
import type { FrontPiece } from "./pieces.js";
import type { Tracker } from "./tracker.js";
import type { FrontPlace } from "./view.js";

/** A side of the front. */
export type FrontSide = "inside" | "outside";

/**
 * Numbers that each point carries on each side. They move with the points, are interpolated linearly to new ones, and
 * are saved with the front. Arrays hold the components of one point after another, in the order of `FrontPoints`.
 */
export interface PointStates {
  read(side: FrontSide): Float64Array;
  write(side: FrontSide, values: ArrayLike<number>): void;
}

/** The points of a tracked front. Their number and order change from step to step. */
export interface FrontPoints {
  /** A copy of the front. Unlike the region's, it is not cut at periodic sides: a facet may span one. */
  surface(): Surface;
  /** The outward unit normals, with one entry per axis. */
  normals(): Float64Array;
  /** The sum of the principal curvatures at each point. */
  curvatures(): Float64Array;
  /** The length that no edge is left shorter than. */
  readonly shortestEdge: number;
  sideOf(point: Point): FrontSide;
  /** The nearest place on the flat facets, if there is a front. Across a periodic side it looks as far as the band. */
  nearest(point: Point): FrontPlace | undefined;
  /** Gives each point this many more numbers on each side, zero at first. Call it at set-up. */
  carry(components: number): PointStates;
  /**
   * Moves the points, by one entry per axis each, as a flow on the grid would. The front is then smoothed, clipped,
   * untangled and redistributed.
   */
  move(displacements: Float64Array): void;
  /**
   * Replaces a front of 2 or 3 dimensions, from the `start` stage on. The new one may cross itself, and must be closed
   * or end exactly on the domain's sides. It is untangled and redistributed, and its states are zero.
   */
  replace(surface: Surface): void;
  /** A copy of a 2D front with its states, to clip and join. */
  piece(): FrontPiece;
  /** Replaces a 2D front and its states. What lies beyond the domain is cut off, and no curve may end within it. */
  adopt(piece: FrontPiece): void;
}

/** Gives the points of a tracked front. Ask for it with `optional` to serve other representations too. */
export const FRONT_POINTS = token<FrontPoints>("front points", {
  hint: "Use the interface type front-tracking.",
});

/** Every edge must be matched by one that runs the other way, unless it lies on a side of the domain. */
function checkSurface({ dimension, points, facets }: Surface, { domain }: Tracker): void {
  const count = points.length / dimension;
  if (dimension !== domain.dimension || dimension < 2)
    throw new InputError(`expected a surface of 2 or 3 dimensions, as the mesh has; got ${dimension}`);
  const isWhole = Number.isInteger(count) && facets.length % dimension === 0;
  if (!isWhole || !points.every(Number.isFinite) || facets.some((point) => point < 0 || point >= count))
    throw new InputError("expected a surface with finite points, and facets that number them from 0");
  const unmatched = new Map<number, number>();
  const seen = new Set<number>();
  facets.forEach((p, corner) => {
    const q = dimension === 2 ? p : facets[following(corner)];
    const sense = dimension === 2 ? (corner % 2 ? 1 : -1) : Math.sign(q - p);
    const key = Math.min(p, q) * count + Math.max(p, q);
    if (sense === 0 || seen.has(sense * (key + 1)))
      throw new InputError(`the surface branches, or its facets face opposite ways, at point ${p}`);
    seen.add(sense * (key + 1));
    if (
      !(domain.sidesAt(points, dimension * p) & domain.sidesAt(points, dimension * q)) &&
      !unmatched.delete(key)
    )
      unmatched.set(key, p);
  });
  for (const point of unmatched.values()) throw new InputError(`the surface has a hole at point ${point}`);
}

export function frontPoints(tracker: Tracker, revolutions: number): FrontPoints {
  const { dimension } = tracker.domain;
  return {
    surface: () => ({
      dimension,
      points: tracker.front.column(0, dimension),
      facets: tracker.front.facets.view().slice(),
    }),
    normals: () => tracker.front.column(NORMAL, dimension),
    curvatures: () => findCurvatures(tracker.front, tracker.spacing.shortest, revolutions),
    shortestEdge: tracker.spacing.shortest,
    move(displacements) {
      const { data, stride, count } = tracker.front;
      if (displacements.length !== dimension * count || !displacements.every(Number.isFinite))
        throw new RangeError(`Expected ${dimension} finite values for each of ${count} points.`);
      const holdEnds = endHolder(tracker.front);
      let travel = 0;
      for (let point = 0, n = 0; point < count; point++) {
        for (let a = 0; a < dimension; a++, n++) {
          data[stride * point + a] += displacements[n];
          travel = Math.max(travel, Math.abs(displacements[n]));
        }
      }
      holdEnds();
      tracker.settle(travel, { propagates: true, isGridFlow: true });
    },
    sideOf: (point) => (tracker.view.winding(point) > 0 ? "inside" : "outside"),
    nearest: (point) => tracker.view.nearest(point),
    replace(surface) {
      checkSurface(surface, tracker);
      tracker.replace(surface);
    },
    piece() {
      if (dimension !== 2) throw new InputError("only a front of 2 dimensions comes in pieces");
      const { stride, points, facets } = tracker.front.surface;
      return { stride, records: points.slice(), bonds: facets.slice() };
    },
    adopt({ stride, records, bonds }) {
      if (dimension !== 2 || stride !== tracker.front.stride)
        throw new InputError("expected a piece of a 2D front whose points carry the same states");
      const front = new Front(tracker.domain, stride);
      front.load(records.slice(), bonds);
      front.compact();
      clip(front);
      front.findEnds();
      checkSurface({ dimension, points: front.column(0, 2), facets: front.facets.view() }, tracker);
      tracker.adopt(front);
    },
    carry(components) {
      if (tracker.version > 0) throw new Error("States are added at set-up, before the front exists.");
      if (!Number.isInteger(components) || components < 1)
        throw new RangeError(`A state cannot have ${components} components.`);
      const { stride } = tracker.front;
      const first = { inside: stride, outside: stride + components };
      tracker.front = new Front(tracker.domain, stride + 2 * components);
      return {
        read: (side) => tracker.front.column(first[side], components),
        write(side, values) {
          const { count } = tracker.front;
          if (values.length !== components * count)
            throw new RangeError(
              `Expected ${components} values for each of ${count} points; got ${values.length}.`,
            );
          tracker.front.setColumn(first[side], components, values);
        },
      };
    },
  };
}
