import { MOMENTS, type Front } from "./front.js";
import { integers, reals, room } from "./lists.js";

/** A piece under this share of a cell joins a neighbour. */
export const LEAST_AREA = 0.4;

/** The moments of a whole cell about its centre. */
export const WHOLE_CELL = Float64Array.of(1, 0, 0, 1 / 12, 0, 1 / 12);

/**
 * The parts that make up irregular cells: the pieces of a front, in its order, and then the whole cells that small pieces
 * join. A small piece, or group of them, joins the neighbour on its side with which it shares its longest edge.
 */
export class Parts {
  count = 0;
  /** Of each part: twice the number of its cell, plus its side. */
  keys = integers();
  /** Of each part, about the centre of its cell. */
  moments = reals();
  private parents = integers();
  /** For each root: the area of its group, and the length of its best edge and the key beyond that. */
  private areas = reals();
  private longest = reals();
  private choices = integers();
  private readonly partAt: Int32Array;

  constructor(private readonly front: Front) {
    this.partAt = new Int32Array(2 * front.lattice.grid.cellCount).fill(-1);
  }

  /** Follows the front. */
  merge(): void {
    const { front } = this;
    for (let part = 0; part < this.count; part++) this.partAt[this.keys[part]] = -1;
    this.count = 0;
    const pieces = 2 * front.count;
    // Each piece brings in at most one whole cell.
    this.keys = room(this.keys, 2 * pieces);
    this.parents = room(this.parents, 2 * pieces);
    this.choices = room(this.choices, 2 * pieces);
    this.areas = room(this.areas, 2 * pieces);
    this.longest = room(this.longest, 2 * pieces);
    this.moments = room(this.moments, 2 * pieces * MOMENTS);
    for (let piece = 0; piece < pieces; piece++)
      this.add(2 * front.sites[piece >> 1] + (piece & 1), front.moments, MOMENTS * piece);
    while (this.joinSmall(pieces));
  }

  /** The largest part of a part's group, which gives the group its home. */
  rootOf(part: number): number {
    while (this.parents[part] !== part) part = this.parents[part];
    return part;
  }

  private add(key: number, moments: Float64Array, first: number): number {
    const part = (this.partAt[key] = this.count++);
    this.keys[part] = key;
    this.parents[part] = part;
    this.areas[part] = moments[first];
    for (let k = 0; k < MOMENTS; k++) this.moments[MOMENTS * part + k] = moments[first + k];
    return part;
  }

  /** All small groups choose before any joins, so that the order of the cells does not matter. */
  private joinSmall(pieces: number): boolean {
    const { choices, areas, parents, moments } = this;
    choices.fill(-1, 0, pieces);
    this.longest.fill(-1, 0, pieces);
    for (let piece = 0; piece < pieces; piece++) {
      const root = this.rootOf(piece);
      if (areas[root] < LEAST_AREA) this.offerEdges(piece, root);
    }
    let joined = false;
    for (let piece = 0; piece < pieces; piece++) {
      const key = choices[piece];
      if (key < 0) continue;
      const own = this.rootOf(piece);
      const other = this.rootOf(this.partAt[key] >= 0 ? this.partAt[key] : this.add(key, WHOLE_CELL, 0));
      if (own === other) continue;
      const root = moments[MOMENTS * own] > moments[MOMENTS * other] ? own : other;
      areas[root] = areas[own] + areas[other];
      parents[own] = parents[other] = root;
      joined = true;
    }
    return joined;
  }

  private offerEdges(piece: number, root: number): void {
    const { front, partAt } = this;
    const { lattice } = front;
    const side = piece & 1;
    const i = lattice.columnOf(this.keys[piece] >> 1);
    const j = lattice.rowOf(this.keys[piece] >> 1);
    for (let face = 0; face < 4; face++) {
      const axis = face >> 1;
      const high = face & 1;
      const beyond = lattice.site(i + (1 - axis) * (2 * high - 1), j + axis * (2 * high - 1));
      if (beyond < 0 || !front.open(i + (1 - axis) * high, j + axis * high, axis, side)) continue;
      const other = partAt[2 * beyond + side];
      if (other >= 0 && this.rootOf(other) === root) continue;
      // Between edges of one length, the larger neighbour wins.
      const length = front.openTo - front.openFrom + 1e-9 * (other < 0 ? 1 : this.moments[MOMENTS * other]);
      if (length <= this.longest[root]) continue;
      this.longest[root] = length;
      this.choices[root] = 2 * beyond + side;
    }
  }
}
