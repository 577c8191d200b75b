import type { ContourTracer } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import { normalise, REMOVED, STATES, type Front } from "./front.js";
import { loadContour } from "./tracing.js";
import type { FacetView, Lattice } from "./view.js";

/** The outer side of a triangle is looked at this far from it, in cells. */
const PROBE = 1e-6;

/** Whether some cell centre, further than `depth` from the surface, is enclosed twice or inside out. */
export function hasOverlap(view: FacetView, { lines: [xs, ys, zs] }: Lattice, depth: number): boolean {
  const windings = view.windings();
  for (let cell = 0; cell < windings.length; cell++) {
    if (windings[cell] === 0 || windings[cell] === 1) continue;
    const row = Math.floor(cell / xs.length);
    view.tree.distance(xs[cell % xs.length], ys[row % ys.length], zs[Math.floor(row / ys.length)], depth);
    if (view.tree.facet < 0) return true;
  }
  return false;
}

/** Takes out the triangles that do not have the outside in front of them. */
function dropBuried(view: FacetView, probe: number): void {
  const { images } = view;
  const { data, stride } = images;
  const facets = images.facets.view();
  const normal = new Float64Array(3);
  const place = [0, 0, 0];
  for (let first = 0; first < facets.length; first += 3) {
    const p = facets[first];
    const q = facets[first + 1];
    const r = facets[first + 2];
    images.areaNormal(p, q, r, normal);
    normalise(normal);
    for (let a = 0; a < 3; a++)
      place[a] = (data[stride * p + a] + data[stride * q + a] + data[stride * r + a]) / 3 + probe * normal[a];
    if (view.winding(place) !== 0) facets.fill(REMOVED, first, first + 3);
  }
  images.compact();
}

/**
 * Rebuilds a tangled surface cell by cell (Glimm, Grove and Zhang, 2002, section 4.1.2). Winding numbers give the side
 * of each cell centre, and the distance to the triangles that are not buried gives the crossings between them. New
 * points take the states of the nearest old place. Weakness: all that is thinner than a cell is lost, everywhere.
 * @param view - Of the front as it is given, and not yet used.
 * @param phi - It is overwritten.
 */
export function rebuildSurface(front: Front, view: FacetView, phi: GridField, tracer: ContourTracer): void {
  const { mesh: grid } = phi;
  dropBuried(view, PROBE * Math.min(...grid.spacing));
  view.writeDistance(phi);
  grid.fillGhosts(phi);
  const { stride, data: old } = front;
  loadContour(front, tracer.trace(phi));
  for (let at = 0; stride > STATES && at < stride * front.count; at += stride) {
    const { points = [], weights = [] } = view.nearest([...front.data.subarray(at, at + 3)]) ?? {};
    points.forEach((point, corner) => {
      for (let n = STATES; n < stride; n++) front.data[at + n] += weights[corner] * old[stride * point + n];
    });
  }
}
