/** Fits a front to the box of its domain. */
import { following, Front, ORIGIN } from "./front.js";

/** Keeps the part where `sense · (x − bound)` is negative. Returns whether there was any other. */
function clipAt(front: Front, axis: number, bound: number, sense: number): boolean {
  const { stride, dimension, count } = front;
  const beyond = (point: number): number => sense * (front.data[stride * point + axis] - bound);
  let first = 0;
  while (first < count && !(beyond(first) > 0)) first++;
  if (first === count) return false;

  const cuts = new Map<number, number>();
  const cut = (inner: number, outer: number): number => {
    let point = cuts.get(inner * count + outer);
    if (point === undefined) {
      point = front.addBetween(inner, outer, beyond(inner) / (beyond(inner) - beyond(outer)));
      front.data[stride * point + axis] = bound;
      cuts.set(inner * count + outer, point);
    }
    return point;
  };
  const facets = front.facets.view().slice();
  const kept = new Int32Array(4);
  front.facets.length = 0;
  for (let start = 0; start < facets.length; start += dimension) {
    let size = 0;
    let reachesIn = false;
    for (let corner = start; corner < start + dimension; corner++) {
      const p = facets[corner];
      if (beyond(p) < 0) reachesIn = true;
      if (beyond(p) <= 0) kept[size++] = p;
      if (dimension < 3 && corner === start + dimension - 1) break;
      const q = facets[dimension === 3 ? following(corner) : corner + 1];
      if (beyond(p) < 0 && beyond(q) > 0) kept[size++] = cut(p, q);
      if (beyond(p) > 0 && beyond(q) < 0) kept[size++] = cut(q, p);
    }
    if (reachesIn) front.addFacet(kept[0], kept[1], kept[2]);
    if (size === 4) front.addFacet(kept[0], kept[2], kept[3]);
  }
  front.compact();
  return true;
}

/** Cuts off what lies beyond the sides that are not periodic. The front then ends on them. */
export function clip(front: Front): void {
  const { min, max, period } = front.domain;
  let changed = false;
  for (let axis = 0; axis < front.dimension; axis++) {
    if (period[axis] > 0) continue;
    if (clipAt(front, axis, min[axis], -1)) changed = true;
    if (clipAt(front, axis, max[axis], 1)) changed = true;
  }
  if (changed) front.findEnds();
}

/** The periodic images along one axis of each facet, as far as they come within `margin` of the box. */
function repeated(front: Front, axis: number, period: number, margin: number): Front {
  const { data, stride, dimension, domain } = front;
  const facets = front.facets.view();
  const result = new Front(domain, stride);
  const reach = 3 + Math.ceil(margin / period);
  const images = new Int32Array((2 * reach + 1) * front.count).fill(-1);
  const turns = new Int32Array(3);
  for (let first = 0; first < facets.length; first += dimension) {
    let low = Infinity;
    let high = -Infinity;
    for (let corner = 0; corner < dimension; corner++) {
      const x = data[stride * facets[first + corner] + axis];
      turns[corner] = Math.round((data[stride * facets[first] + axis] - x) / period);
      low = Math.min(low, x + turns[corner] * period);
      high = Math.max(high, x + turns[corner] * period);
    }
    // A little more than the margin, so that rounding loses no facet at a side.
    const last = (domain.max[axis] + margin - low) / period + 1e-6;
    for (let image = Math.ceil((domain.min[axis] - margin - high) / period - 1e-6); image <= last; image++) {
      for (let corner = 0; corner < dimension; corner++) {
        const point = facets[first + corner];
        const shift = image + turns[corner];
        const slot = (shift + reach) * front.count + point;
        if (images[slot] < 0) {
          images[slot] = result.addCopy(point, front);
          result.data[stride * images[slot] + axis] += shift * period;
        }
        result.facets.push(images[slot]);
      }
    }
  }
  return result;
}

/** A copy in a domain without periodic axes, with the images that come within `margin` of the box. It sets `ORIGIN`. */
export function unfold(front: Front, margin: number): Front {
  const { domain, stride } = front;
  const { points, facets } = front.surface;
  let copy = new Front(domain.unrolled(), stride);
  copy.load(points.slice(), facets);
  for (let point = 0; point < copy.count; point++) copy.data[stride * point + ORIGIN] = point;
  for (let axis = 0; axis < 3; axis++)
    if (domain.period[axis] > 0) copy = repeated(copy, axis, domain.period[axis], margin);
  return copy;
}
