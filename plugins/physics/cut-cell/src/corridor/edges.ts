import type { Corridor } from "./corridor.js";
import { integers, reals, room } from "./lists.js";

/** The numbers for one edge in `links`: the cells below and above it, or −1 beyond a boundary; its axis; its face's i and j. */
export const LINKS = 5;
/** Those in `places`: its length in cells, and x and y of its middle from the centroid below and from that above. */
export const PLACES = 5;

/** The stretches of the grid's faces that bound the advanced cells of a corridor. Each has one fluid on both sides. */
export class Edges {
  count = 0;
  links = integers();
  places = reals();
  /** Of each irregular cell, with its part of the front. */
  perimeters = reals();

  constructor(private readonly corridor: Corridor) {}

  /** Follows the corridor. */
  rebuild(): void {
    const { parts, lattice, columns, rows, sides, irregular, advanced } = this.corridor;
    this.count = 0;
    this.perimeters = room(this.perimeters, irregular).fill(0);
    this.links = room(this.links, 4 * LINKS * (parts.count + advanced));
    this.places = room(this.places, 4 * PLACES * (parts.count + advanced));
    for (let part = 0; part < parts.count; part++) {
      const site = parts.keys[part] >> 1;
      this.addRound(lattice.columnOf(site), lattice.rowOf(site), parts.keys[part] & 1);
    }
    for (let cell = irregular; cell < advanced; cell++) this.addRound(columns[cell], rows[cell], sides[cell]);
    const { front, owners } = this.corridor;
    const { ends } = front;
    for (let n = 0; n < front.segmentCount; n++) {
      const length = Math.sqrt(
        (ends[4 * n + 2] - ends[4 * n]) ** 2 + (ends[4 * n + 3] - ends[4 * n + 1]) ** 2,
      );
      for (let side = 0; side < 2; side++)
        this.perimeters[owners[2 * front.sites[front.segments[3 * n]] + side]] += length;
    }
  }

  /** An edge between two advanced cells is added by the one above it. */
  private addRound(i: number, j: number, side: number): void {
    const { advanced } = this.corridor;
    const own = this.ownerOf(i, j, side);
    for (let axis = 0; axis < 2; axis++) {
      const below = this.ownerOf(i - 1 + axis, j - axis, side);
      const above = this.ownerOf(i + 1 - axis, j + axis, side);
      if (below !== own) this.add(below, own, axis, i, j, side);
      if (above < 0 || above >= advanced) this.add(own, above, axis, i + 1 - axis, j + axis, side);
    }
  }

  private ownerOf(i: number, j: number, side: number): number {
    const site = this.corridor.lattice.site(i, j);
    return site < 0 ? -1 : this.corridor.owners[2 * site + side];
  }

  private add(below: number, above: number, axis: number, i: number, j: number, side: number): void {
    const { corridor, links, places } = this;
    const { front } = corridor;
    if (!front.open(i, j, axis, side)) return;
    const edge = this.count++;
    links[LINKS * edge] = below;
    links[LINKS * edge + 1] = above;
    links[LINKS * edge + 2] = axis;
    links[LINKS * edge + 3] = i;
    links[LINKS * edge + 4] = j;
    const middle = (front.openFrom + front.openTo - 1) / 2;
    places[PLACES * edge] = front.openTo - front.openFrom;
    if (below >= 0 && below < corridor.irregular) this.perimeters[below] += places[PLACES * edge];
    if (above >= 0 && above < corridor.irregular) this.perimeters[above] += places[PLACES * edge];
    if (below >= 0) {
      places[PLACES * edge + 1] = corridor.offsetX(below, i - 1 + axis) + (axis === 0 ? 0.5 : middle);
      places[PLACES * edge + 2] = corridor.offsetY(below, j - axis) + (axis === 0 ? middle : 0.5);
    }
    if (above >= 0) {
      places[PLACES * edge + 3] = corridor.offsetX(above, i) + (axis === 0 ? -0.5 : middle);
      places[PLACES * edge + 4] = corridor.offsetY(above, j) + (axis === 0 ? middle : -0.5);
    }
  }
}
