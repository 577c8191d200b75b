import { curvesOf, isSpeck, setCurves, type Curve } from "./curves.js";
import type { Spacing } from "./domain.js";
import { ORIGIN, type Front } from "./front.js";
import type { FacetView } from "./view.js";

/** A crossing on a bond: the point at which the bond now stops, and that from which its remainder goes on. */
interface Cut {
  readonly share: number;
  readonly arrival: number;
  readonly departure: number;
}

/** The sides of a bond are looked at this far from it, as a share of the spacing. */
const PROBE = 1e-6;

/** Splits bonds where they cross, and lets each go on along the other. The curves then touch, but do not cross. */
function reconnect(front: Front, { images, tree }: FacetView): boolean {
  const pairs = tree.crossings();
  if (pairs.length === 0) return false;
  const bonds = images.facets.view();
  const origin = (point: number): number => images.data[images.stride * point + ORIGIN];
  const cross = (p: number, q: number, r: number, s: number): number =>
    images.gap(p, q, 0) * images.gap(r, s, 1) - images.gap(p, q, 1) * images.gap(r, s, 0);
  /** By the first point of each bond. */
  const cuts = new Map<number, Cut[]>();
  const { count } = front;
  const seen = new Set<number>();
  for (let n = 0; n < pairs.length; n += 2) {
    const [a, b, c, d] = [pairs[n], pairs[n + 1]].flatMap((bond) => [bonds[2 * bond], bonds[2 * bond + 1]]);
    const key = Math.min(origin(a), origin(c)) * count + Math.max(origin(a), origin(c));
    if (seen.has(key)) continue; // a periodic image
    seen.add(key);
    const slant = cross(a, b, c, d);
    const [t, u] = [cross(a, c, c, d), cross(a, c, a, b)].map((x) =>
      slant === 0 ? 0.5 : Math.max(0, Math.min(x / slant, 1)),
    );
    const first = front.addBetween(origin(a), origin(b), t);
    const second = front.addBetween(origin(c), origin(d), u);
    const note = (start: number, cut: Cut): unknown => cuts.set(start, [...(cuts.get(start) ?? []), cut]);
    note(origin(a), { share: t, arrival: first, departure: second });
    note(origin(c), { share: u, arrival: second, departure: first });
  }
  const old = front.facets.view().slice();
  front.facets.length = 0;
  for (let i = 0; i < old.length; i += 2) {
    let from = old[i];
    for (const { arrival, departure } of cuts.get(from)?.sort((p, q) => p.share - q.share) ?? []) {
      front.addFacet(from, arrival);
      from = departure;
    }
    front.addFacet(from, old[i + 1]);
  }
  return true;
}

/** Whether a curve that crosses no other has the inside on its left and the outside on its right. */
function partsTheSides(front: Front, curve: Curve, view: FacetView, probe: number): boolean {
  const { data, stride } = front;
  for (let i = 1; i < curve.length; i++) {
    const [p, q] = [curve[i - 1], curve[i]];
    const length = front.length(p, q);
    if (length < 1e3 * probe) continue;
    const [x, y] = [front.gap(p, q, 0), front.gap(p, q, 1)];
    const [left, right] = [probe / length, -probe / length].map((side) =>
      view.winding([data[stride * p] + x / 2 - side * y, data[stride * p + 1] + y / 2 + side * x]),
    );
    // Otherwise another bond lies on this one, and hides its sides.
    if (left === right + 1) return right === 0;
  }
  return false;
}

/**
 * Merges and pinches off curves (Glimm, Grove and Zhang, 2002, section 4.1.2): it reconnects them where they cross, and
 * drops the loops whose sides disagree with their surroundings, and specks.
 * @param view - Of the front as it is given.
 * @returns Whether anything changed.
 */
export function untangleCurves(front: Front, view: FacetView, spacing: Spacing): boolean {
  const crossed = reconnect(front, view);
  const curves = curvesOf(front);
  const kept = curves.filter(
    (curve) => !isSpeck(front, curve, spacing) && partsTheSides(front, curve, view, PROBE * spacing.target),
  );
  if (!crossed && kept.length === curves.length) return false;
  setCurves(front, kept);
  return true;
}
