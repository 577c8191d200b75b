/** The ways in which facets give a signed distance: as closed curves, as a solid, as a wall, or as one side of a sheet. */
import type { Point, Surface } from "@isofront/kernel";
import type { FacetTree } from "./facet-tree.js";
import { windingNumbers, type NodeLines } from "./lattice-distance.js";
import type { Solid } from "./solid/solid.js";
import { minus, moved, unit, vectorAt, type Vector } from "./solid/vectors.js";

/** A front, and the side of it that any point is on. */
export interface Body {
  readonly front: Surface;
  /**
   * The signed distance at a point.
   * @param distance - That to the nearest facet of the front.
   * @param nearest - A tree of those facets.
   */
  signed(point: Point, distance: number, nearest: FacetTree): number;
  /** The same at all nodes of a lattice in 3D, in place. */
  signAll?(lines: NodeLines, distances: Float64Array, nearest: FacetTree): void;
}

/** Closed curves, or a closed surface. A place is inside if a ray from there crosses them an odd number of times. */
export function enclosedBody(closed: FacetTree): Body {
  return {
    front: closed.surface,
    signed: ([x, y, z], distance) => (closed.winding(x, y, z) & 1 ? -distance : distance),
    signAll(lines, distances) {
      const windings = windingNumbers(closed.surface, lines);
      for (let node = 0; node < distances.length; node++) if (windings[node] & 1) distances[node] *= -1;
    },
  };
}

/** All that lies within half a thickness of a surface. */
export function wallBody(front: Surface, thickness: number): Body {
  return { front, signed: (_, distance) => distance - thickness / 2 };
}

/** Visits the nodes of a lattice in order. */
export function forEachNode([xs, ys, zs]: NodeLines, visit: (point: Vector, node: number) => void): void {
  let node = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) visit([x, y, z], node++);
}

/** Whether a node lies so near an earlier one in its row that both are on one side, given a radius that is clear. */
const isNear = (point: Vector, earlier: Vector, radius: number): boolean =>
  point[1] === earlier[1] && point[2] === earlier[2] && point[0] - earlier[0] < radius;

/** What a sheet parts from the rest of space: the side of it on which a point lies. */
export function sidedBody(sheet: Solid, inside: Point): Body {
  // The winding number is 1 higher just behind a surface than just before it, also at its edges and corners.
  const isBehind = (point: Point, nearest: FacetTree): boolean => {
    const distance = nearest.distance(point[0], point[1], point[2]);
    const foot = vectorAt(nearest.point, 0);
    const away = unit(minus(vectorAt(point, 0), foot));
    const step = Math.min(sheet.offset, distance);
    return sheet.winding(...moved(foot, away, step)) > sheet.winding(...moved(foot, away, -step));
  };
  let solidSide: boolean | undefined;
  const signed: Body["signed"] = (point, distance, nearest) =>
    isBehind(point, nearest) === (solidSide ??= isBehind(inside, nearest)) ? -distance : distance;
  return {
    front: sheet.exposed(),
    signed,
    signAll(lines, distances, nearest) {
      let known: Vector = [NaN, NaN, NaN];
      let value = 0;
      forEachNode(lines, (point, node) => {
        if (!isNear(point, known, 0.8 * Math.abs(value)))
          value = signed((known = point), distances[node], nearest);
        distances[node] *= Math.sign(value);
      });
    },
  };
}

/** Where the winding number is within this of one half, a hole may be nearer than any facet. */
const NEAR_A_HOLE = 0.42;

/** Where the generalised winding number is above one half. Across a hole, the front is the level set of that value. */
export function solidBody(solid: Solid): Body {
  // A point on a buried face, or in a crack of rounding, would be on either side. So sides are judged a little way off.
  const aside: Vector = [7.3 * solid.offset, 4.1 * solid.offset, 5.9 * solid.offset];
  const isClear = (distance: number): boolean => distance > 12 * solid.offset;
  const fromWinding = (winding: number, point: Vector, distance: number): number => {
    const sign = winding > 0.5 ? -1 : 1;
    if (Math.abs(winding - 0.5) > NEAR_A_HOLE || !isClear(distance)) return sign * distance;
    const step = 0.2 * Math.min(distance, solid.offset * 1e5);
    const slopes = [0, 1, 2].map((axis) => {
      const [ahead, behind] = [step, -step].map((by) => vectorAt(point.with(axis, point[axis] + by), 0));
      return (solid.openWinding(...ahead) - solid.openWinding(...behind)) / (2 * step);
    });
    return sign * Math.min(distance, Math.abs(winding - 0.5) / Math.hypot(...slopes) || 0);
  };
  const signed = (given: Point, distance: number): number => {
    const point = moved(vectorAt(given, 0), aside, Number(isClear(distance)));
    return fromWinding(solid.winding(...point), point, distance);
  };
  return {
    front: solid.exposed(),
    signed,
    signAll(lines, distances) {
      const shifted = lines.map((line, axis) => line.map((x) => x + aside[axis]));
      const whole = windingNumbers(solid.closed, shifted);
      let known: Vector = [NaN, NaN, NaN];
      let open = 0;
      let radius = 0;
      forEachNode(shifted, (point, node) => {
        const distance = distances[node];
        if (solid.rim.length > 0 && !(isNear(point, known, radius) && whole[node] === whole[node - 1])) {
          open = solid.openWinding(...(known = point));
          // Away from facets the winding number is harmonic, so it cannot get far from a whole number within this.
          radius = Math.abs(whole[node] + open - 0.5) > 0.45 ? 0.5 * distance : 0;
        }
        distances[node] = isClear(distance)
          ? fromWinding(whole[node] + open, point, distance)
          : signed(minus(point, aside), distance);
      });
    },
  };
}
