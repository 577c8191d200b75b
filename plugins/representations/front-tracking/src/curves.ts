/** The curves of a 2D front, and their redistribution. */
import type { Spacing } from "./domain.js";
import type { Front } from "./front.js";
import { addOnArc } from "./local-shape.js";

/** Points in order. A closed curve ends with its first point again. */
export type Curve = number[];

/** A point at which the curve turns by more than the angle with this cosine is a corner, and stays. */
const CORNER = 0.7;

export const isClosed = (curve: Curve): boolean => curve[0] === curve.at(-1);

export function curvesOf(front: Front): Curve[] {
  const facets = front.facets.view();
  const next = new Int32Array(front.count).fill(-1);
  const isReached = new Uint8Array(front.count);
  for (let i = 0; i < facets.length; i += 2) isReached[(next[facets[i]] = facets[i + 1])] = 1;
  const curves: Curve[] = [];
  for (const reached of [0, 1]) {
    for (let start = 0; start < front.count; start++) {
      if (next[start] < 0 || isReached[start] !== reached) continue;
      const curve = [start];
      for (let point = start; next[point] >= 0; point = curve[curve.length - 1]) {
        curve.push(next[point]);
        next[point] = -1;
      }
      curves.push(curve);
    }
  }
  return curves;
}

export function setCurves(front: Front, curves: readonly Curve[]): void {
  front.facets.length = 0;
  for (const curve of curves) for (let i = 1; i < curve.length; i++) front.addFacet(curve[i - 1], curve[i]);
  front.compact();
}

/** The length along the bonds up to each point. */
function arclengths(front: Front, curve: Curve): Float64Array {
  const arcs = new Float64Array(curve.length);
  for (let i = 1; i < curve.length; i++) arcs[i] = arcs[i - 1] + front.length(curve[i - 1], curve[i]);
  return arcs;
}

/** Whether a curve is too short to hold a shape: four bonds if it is closed, and one if not. */
export function isSpeck(front: Front, curve: Curve, { shortest }: Spacing): boolean {
  return arclengths(front, curve).at(-1)! < (isClosed(curve) ? 4 : 1) * shortest;
}

/** The cosine of the turn at each point. */
function straightness(front: Front, curve: Curve): Float64Array {
  const last = curve.length - 1;
  const cosines = new Float64Array(curve.length);
  for (let i = 0; i < last; i++) {
    const before = curve[i > 0 ? i - 1 : last - 1];
    const here = curve[i];
    const after = curve[i + 1];
    const product =
      front.gap(before, here, 0) * front.gap(here, after, 0) +
      front.gap(before, here, 1) * front.gap(here, after, 1);
    cosines[i] = product / (front.length(before, here) * front.length(here, after)) || 0;
  }
  return cosines;
}

function fromSharpestPoint(front: Front, loop: Curve): Curve {
  const cosines = straightness(front, loop).subarray(0, -1);
  const start = cosines.indexOf(cosines.reduce((a, b) => Math.min(a, b)));
  return [...loop.slice(start, -1), ...loop.slice(0, start + 1)];
}

/** The places in a curve of the points that stay. Of two that are too near each other, the sharper does. */
function nodesOf(cosines: Float64Array, arcs: Float64Array, shortest: number, whole: boolean): number[] {
  const last = arcs.length - 1;
  const nodes = [0];
  for (let i = 1; i <= last; i++) {
    if (whole && i < last && cosines[i] > CORNER) continue;
    const previous = nodes[nodes.length - 1];
    if (arcs[i] - arcs[previous] < shortest) {
      if (i < last && (previous === 0 || cosines[previous] <= cosines[i])) continue;
      if (previous > 0) nodes.pop();
    }
    nodes.push(i);
  }
  return nodes;
}

function redistributed(front: Front, given: Curve, spacing: Spacing, whole: boolean): Curve {
  const { shortest, target, longest } = spacing;
  const curve = isClosed(given) ? fromSharpestPoint(front, given) : given;
  const arcs = arclengths(front, curve);
  const nodes = nodesOf(straightness(front, curve), arcs, shortest, whole);
  const result = [curve[0]];
  for (let n = 1; n < nodes.length; n++) {
    let i = nodes[n - 1];
    const from = arcs[i];
    const length = arcs[nodes[n]] - from;
    const bonds = Math.max(Math.round(length / target), Math.ceil(length / longest));
    for (let bond = 1; bond < bonds; bond++) {
      const arc = from + (bond * length) / bonds;
      while (arcs[i + 1] < arc) i++;
      result.push(addOnArc(front, curve[i], curve[i + 1], (arc - arcs[i]) / (arcs[i + 1] - arcs[i])));
    }
    result.push(curve[nodes[n]]);
  }
  return result;
}

/**
 * Spaces points at equal arclength, on the cubics between the old ones, wherever a bond is too long or too short.
 * With `whole` it does so all along each curve, from corner to corner. It needs normals.
 * @returns Whether anything changed.
 */
export function redistributeCurves(front: Front, spacing: Spacing, whole: boolean): boolean {
  const isUneven = (curve: Curve): boolean =>
    curve.some((point, i) => {
      const length = i > 0 ? front.length(curve[i - 1], point) : spacing.target;
      return length < spacing.shortest || length > spacing.longest;
    });
  let changed = false;
  const curves = curvesOf(front).map((curve) => {
    // A new bond is not quite as long as the arc that it spans, so a few may need another pass.
    for (let pass = 0; pass < 4; pass++) {
      const all = whole && pass === 0;
      if (!(all || isUneven(curve)) || isSpeck(front, curve, spacing)) break;
      curve = redistributed(front, curve, spacing, all);
      changed = true;
    }
    return curve;
  });
  if (changed) setCurves(front, curves);
  return changed;
}
