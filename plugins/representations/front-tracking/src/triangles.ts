import { Growing } from "@isofront/geometry";
import { following, preceding, REMOVED, type Front } from "./front.js";

/** Edits the triangles of a front. A corner also stands for the edge from its point to that of the following one. */
export class Triangles {
  /** Each point has a linked list of its corners, which ends in −1. */
  private readonly firsts = new Growing(Int32Array);
  private readonly links = new Growing(Int32Array);

  constructor(private readonly front: Front) {
    for (let corner = 0; corner < front.facets.length; corner++) {
      this.links.push(-1);
      this.attach(corner, this.pointAt(corner));
    }
  }

  pointAt(corner: number): number {
    return this.front.facets.values[corner];
  }

  firstCorner(point: number): number {
    return point < this.firsts.length ? this.firsts.values[point] : -1;
  }

  /** Another corner at the same point, or −1. */
  nextCorner(corner: number): number {
    return this.links.values[corner];
  }

  /** The corner of the edge from `p` to `q`, or −1. */
  edge(p: number, q: number): number {
    let corner = this.firstCorner(p);
    while (corner >= 0 && this.pointAt(following(corner)) !== q) corner = this.nextCorner(corner);
    return corner;
  }

  areJoined(p: number, q: number): boolean {
    return this.edge(p, q) >= 0 || this.edge(q, p) >= 0;
  }

  /** The third point of an edge's triangle, or −1 if there is no such edge. */
  opposite(edge: number): number {
    return edge < 0 ? -1 : this.pointAt(preceding(edge));
  }

  add(p: number, q: number, r: number): void {
    const first = this.front.facets.length;
    this.front.addFacet(p, q, r);
    for (let corner = first; corner < first + 3; corner++) {
      this.links.push(-1);
      this.attach(corner, this.pointAt(corner));
    }
  }

  /** Removes the triangle that a corner belongs to. */
  remove(corner: number): void {
    for (let n = 0; n < 3; n++, corner = following(corner)) this.detach(corner);
  }

  /** Gives a corner to another point. */
  move(corner: number, point: number): void {
    this.detach(corner);
    this.attach(corner, point);
  }

  private attach(corner: number, point: number): void {
    while (this.firsts.length <= point) this.firsts.push(-1);
    this.front.facets.values[corner] = point;
    this.links.values[corner] = this.firsts.values[point];
    this.firsts.values[point] = corner;
  }

  private detach(corner: number): void {
    const links = this.links.values;
    const point = this.pointAt(corner);
    let before = this.firsts.values[point];
    if (before === corner) this.firsts.values[point] = links[corner];
    else {
      while (links[before] !== corner) before = links[before];
      links[before] = links[corner];
    }
    this.front.facets.values[corner] = REMOVED;
  }
}
