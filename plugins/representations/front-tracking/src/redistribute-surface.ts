import { DisjointSets } from "@isofront/geometry";
import type { Spacing } from "./domain.js";
import { dot, following, preceding, REMOVED, type Front } from "./front.js";
import { addOnArc } from "./local-shape.js";
import { Triangles } from "./triangles.js";

/** An edge below this share of the shortest is merged whatever that does to the shape. */
const NEGLIGIBLE = 0.2;
/** A merge or flip may not turn a triangle further than the angle with this cosine. */
const LEAST_ALIGNMENT = 0.7;
/** An edge whose ends' normals are less aligned than this crosses a tight bend, which merging would flatten. */
const TIGHT_BEND = 0.8;

/** Splits, merges and flips edges. New points lie on the curved edges. */
class Remesher {
  private readonly mesh: Triangles;
  private readonly before = new Float64Array(3);
  private readonly after = new Float64Array(3);
  private readonly other = new Float64Array(3);
  changes = 0;

  constructor(
    private readonly front: Front,
    private readonly spacing: Spacing,
  ) {
    this.mesh = new Triangles(front);
  }

  /** One pass of each kind. The passes reach the triangles that they add. */
  run(): void {
    const { front, mesh, spacing } = this;
    const { facets } = front;
    for (let corner = 0; corner < facets.length; corner++) {
      if (mesh.pointAt(corner) === REMOVED) continue;
      const length = this.lengthOf(corner);
      if (length < spacing.shortest) this.merge(corner, length);
    }
    for (let first = 0; first < facets.length; first += 3) {
      while (mesh.pointAt(first) !== REMOVED && this.improve(first)) this.changes++;
    }
  }

  private lengthOf(edge: number): number {
    return this.front.length(this.mesh.pointAt(edge), this.mesh.pointAt(following(edge)));
  }

  /** Flips or splits the longest edge of a triangle, if it needs that. */
  private improve(first: number): boolean {
    const a = this.lengthOf(first);
    const b = this.lengthOf(first + 1);
    const c = this.lengthOf(first + 2);
    const length = Math.max(a, b, c);
    const edge = first + (length === a ? 0 : length === b ? 1 : 2);
    const isObtuse = 2 * length * length > a * a + b * b + c * c;
    if (isObtuse && this.flip(edge, length)) return true;
    if (length > this.spacing.longest) this.split(edge);
    return length > this.spacing.longest;
  }

  private split(edge: number): void {
    const { front, mesh } = this;
    const p = mesh.pointAt(edge);
    const q = mesh.pointAt(following(edge));
    const twin = mesh.edge(q, p);
    const middle = addOnArc(front, p, q, 0.5, twin < 0 ? front.sidesOf(p) & front.sidesOf(q) : 0);
    mesh.move(following(edge), middle);
    mesh.add(middle, q, mesh.opposite(edge));
    if (twin < 0) return;
    mesh.move(following(twin), middle);
    mesh.add(middle, p, mesh.opposite(twin));
  }

  /** Takes the other diagonal if the opposite angles exceed 180°, as in a Delaunay triangulation, and it is shorter. */
  private flip(edge: number, length: number): boolean {
    const { front, mesh, before, after, other } = this;
    const p = mesh.pointAt(edge);
    const q = mesh.pointAt(following(edge));
    const twin = mesh.edge(q, p);
    const r = mesh.opposite(edge);
    const s = mesh.opposite(twin);
    if (s < 0 || r === s || this.cosineAt(r, p, q) + this.cosineAt(s, p, q) > -1e-3) return false;
    if (!(front.length(r, s) < length) || mesh.areJoined(r, s)) return false;
    front.areaNormal(p, s, r, after);
    front.areaNormal(q, r, s, other);
    if (!areAligned(after, other)) return false;
    front.areaNormal(p, q, r, before);
    front.areaNormal(q, p, s, other);
    // An edge along a ridge stays. A sliver has no direction of its own, and goes.
    const isSliver = dot(before, before) < (0.05 * length * length) ** 2;
    if (!isSliver && !areAligned(before, other)) return false;
    mesh.move(following(edge), s);
    mesh.move(following(twin), r);
    return true;
  }

  private cosineAt(apex: number, p: number, q: number): number {
    const { front } = this;
    let product = 0;
    for (let a = 0; a < 3; a++) product += front.gap(apex, p, a) * front.gap(apex, q, a);
    return product / (front.length(apex, p) * front.length(apex, q));
  }

  private merge(edge: number, length: number): void {
    const { front, mesh } = this;
    const p = mesh.pointAt(edge);
    const q = mesh.pointAt(following(edge));
    const twin = mesh.edge(q, p);
    const sides = front.sidesOf(p) | front.sidesOf(q);
    // A point on the boundary keeps its sides, and two are merged only along the boundary.
    if (front.sidesOf(p) !== sides && front.sidesOf(q) !== sides) return;
    if (front.sidesOf(p) && front.sidesOf(q) && twin >= 0) return;
    const isNegligible = length < NEGLIGIBLE * this.spacing.shortest;
    const third = this.sharedNeighbour(p, q, mesh.opposite(edge), mesh.opposite(twin));
    if (third >= 0) return this.cutNeck([p, q, third]);
    if (!isNegligible && front.alignment(p, q) < TIGHT_BEND) return;

    const share = front.sidesOf(p) === front.sidesOf(q) ? 0.5 : front.sidesOf(p) === sides ? 0 : 1;
    const merged = addOnArc(front, p, q, share, sides);
    if (!isNegligible && !(this.canMove(p, q, merged) && this.canMove(q, p, merged)))
      return void front.count--;
    mesh.remove(edge);
    if (twin >= 0) mesh.remove(twin);
    while (mesh.firstCorner(p) >= 0) mesh.move(mesh.firstCorner(p), merged);
    while (mesh.firstCorner(q) >= 0) mesh.move(mesh.firstCorner(q), merged);
    this.changes++;
  }

  /** A point other than `r` and `s` that is joined to both `p` and `q`, or −1. With one, a merge would fold the surface. */
  private sharedNeighbour(p: number, q: number, r: number, s: number): number {
    const { mesh } = this;
    for (let corner = mesh.firstCorner(p); corner >= 0; corner = mesh.nextCorner(corner)) {
      for (let side = 0; side < (this.front.sidesOf(p) ? 2 : 1); side++) {
        const point = mesh.pointAt(side ? preceding(corner) : following(corner));
        if (point !== q && point !== r && point !== s && mesh.areJoined(point, q)) return point;
      }
    }
    return -1;
  }

  /** Whether the triangles at `point`, but for those that it shares with `partner`, stay sound if it goes to `target`. */
  private canMove(point: number, partner: number, target: number): boolean {
    const { front, mesh, before, after, spacing } = this;
    for (let corner = mesh.firstCorner(point); corner >= 0; corner = mesh.nextCorner(corner)) {
      const q = mesh.pointAt(following(corner));
      const r = mesh.pointAt(preceding(corner));
      if (q === partner || r === partner) continue;
      if (front.length(target, q) > Math.max(1.1 * spacing.longest, front.length(point, q))) return false;
      front.areaNormal(point, q, r, before);
      front.areaNormal(target, q, r, after);
      if (!areAligned(before, after)) return false;
    }
    return true;
  }

  /** Parts the surface along a loop of three short edges, which is a neck too thin to hold, and closes both ends. */
  private cutNeck(loop: readonly number[]): void {
    const { front, mesh } = this;
    const girth = loop.reduce((sum, point, n) => sum + front.length(point, loop[(n + 1) % 3]), 0);
    if (girth > 3 * this.spacing.shortest || loop.some((point) => front.sidesOf(point))) return;
    const onTheLeft = loop.map((point, n) => {
      const corners = [mesh.edge(point, loop[(n + 1) % 3])];
      for (let far; (far = mesh.opposite(corners.at(-1)!)) !== loop[(n + 2) % 3];)
        corners.push(mesh.edge(point, far));
      return corners;
    });
    const copies = loop.map((point) => front.addCopy(point));
    onTheLeft.forEach((corners, n) => corners.forEach((corner) => mesh.move(corner, copies[n])));
    mesh.add(copies[0], copies[2], copies[1]);
    mesh.add(loop[0], loop[1], loop[2]);
    this.changes++;
  }
}

function areAligned(a: Float64Array, b: Float64Array): boolean {
  return dot(a, b) >= LEAST_ALIGNMENT * Math.sqrt(dot(a, a) * dot(b, b));
}

/**
 * Keeps the edges of a surface between the shortest and the longest length, except that short ones stay across tight
 * bends. It needs normals.
 * @returns Whether anything changed.
 */
export function redistributeSurface(front: Front, spacing: Spacing): boolean {
  const remesher = new Remesher(front, spacing);
  remesher.run();
  if (remesher.changes > 0) front.compact();
  return remesher.changes > 0;
}

/** Drops the sheets that are too small to hold a shape. Returns whether there were any. */
export function dropSpecks(front: Front, { target }: Spacing): boolean {
  const facets = front.facets.view();
  const sheets = new DisjointSets(front.count);
  sheets.join(facets, 3);
  const areas = new Float64Array(front.count);
  const normal = new Float64Array(3);
  const least = 2 * target * target;
  for (let first = 0; first < facets.length; first += 3) {
    const sheet = sheets.rootOf(facets[first]);
    if (areas[sheet] >= least) continue;
    front.areaNormal(facets[first], facets[first + 1], facets[first + 2], normal);
    // What ends on a side may be as little as an eighth of a body.
    const isAtSide =
      front.sidesOf(facets[first]) | front.sidesOf(facets[first + 1]) | front.sidesOf(facets[first + 2]);
    areas[sheet] += (isAtSide ? 4 : 0.5) * Math.sqrt(dot(normal, normal));
  }
  let dropped = false;
  for (let first = 0; first < facets.length; first += 3) {
    if (areas[sheets.rootOf(facets[first])] >= least) continue;
    facets.fill(REMOVED, first, first + 3);
    dropped = true;
  }
  if (dropped) front.compact();
  return dropped;
}
