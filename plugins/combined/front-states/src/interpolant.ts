import type { CutLattice } from "./cut-lattice.js";
import { addState, type Setting } from "./setting.js";
import { MOST_VERTICES, NearestSimplex } from "./simplex.js";

/** What a vertex is: a cell's centre, a crossing, or a point of the front. */
const NODE = 0;
const CROSSING = 1;
const POINT = 2;
/** A bond hides a vertex only if it passes by this share of the way before it. */
const CLEAR = 1e-9;

/**
 * The state of one side anywhere, from that side's data alone (Glimm, Grove and Zhang, 2002, section 4.2.2). It is
 * multilinear between cell centres that the front does not part. Elsewhere it is linear on a simplex of centres,
 * crossings and front points. In 2D only vertices that the front does not hide count, which gives the triangle of the
 * constrained Delaunay triangulation. Where there is no simplex, it is the state at the nearest place on the front.
 */
export class Interpolant {
  private readonly setting: Setting;
  private readonly simplex: NearestSimplex;
  private readonly kinds = new Uint8Array(MOST_VERTICES);
  private readonly numbers = new Int32Array(MOST_VERTICES);
  /** The place asked for, in the box; the lattice cell that holds it; and its share of the way across that. */
  private readonly within: Float64Array;
  private readonly index = new Int32Array(3);
  private readonly shares = new Float64Array(3);
  private readonly corner = new Int32Array(3);
  private readonly offset = new Float64Array(3);
  private cell = 0;
  /** The lattice cells that give vertices, and how far the one at hand is from `cell`. */
  private readonly cells: number[] = [];
  private readonly shift = new Int32Array(3);

  constructor(private readonly lattice: CutLattice) {
    this.setting = lattice.setting;
    this.simplex = new NearestSimplex(this.setting.dimension);
    this.within = new Float64Array(this.setting.dimension);
  }

  /**
   * Sets `state`, and returns whether the side has one.
   * @param states - Those of the front, on that side.
   */
  sample(state: Float64Array, place: Float64Array, side: number, states: Float64Array): boolean {
    const { setting, lattice, within, index, shares } = this;
    const mirrored = setting.fold(place, within);
    for (let a = 0; a < setting.dimension; a++) {
      const position = (within[a] - setting.min[a]) / setting.h[a] - 0.5;
      index[a] = Math.floor(position);
      shares[a] = position - index[a];
    }
    this.cell = lattice.placeOf(index);
    const found =
      (lattice.facets.last[this.cell] < 0 && this.multilinear(state, side)) ||
      this.onSimplex(state, side, states, 0) ||
      (setting.dimension === 2 && this.onSimplex(state, side, states, 1)) ||
      lattice.nearestState(state, states, [...within]);
    setting.unfold(state, place, within, mirrored);
    return found;
  }

  private multilinear(state: Float64Array, side: number): boolean {
    const { lattice, shares } = this;
    const { dimension, width } = this.setting;
    const values = this.setting.values[side];
    for (let n = 0; n < width; n++) state[n] = 0;
    for (let bits = 0; bits < 1 << dimension; bits++) {
      let place = this.cell;
      let weight = 1;
      for (let a = 0; a < dimension; a++) {
        if ((bits >> a) & 1) place += lattice.strides[a];
        weight *= (bits >> a) & 1 ? shares[a] : 1 - shares[a];
      }
      if (lattice.sideAt(place) !== side) return false;
      for (let n = 0; n < width; n++) state[n] += weight * values[n][place];
    }
    return true;
  }

  /**
   * @param rings - How many rings of lattice cells round the place's own give vertices, in 2D. One is needed where the
   * front bulges past a centre that the bonds leave on the other side.
   */
  private onSimplex(state: Float64Array, side: number, states: Float64Array, rings: number): boolean {
    const { simplex, lattice, kinds, numbers, cells } = this;
    cells.length = 0;
    this.forEachShift(rings, (cell) => cells.push(cell));
    this.forEachShift(rings, (cell) => {
      this.offerLattice(side);
      this.offerPoints(cell);
    });
    if (!simplex.solve()) return false;
    const values = this.setting.values[side];
    state.fill(0);
    for (let c = 0; c < simplex.vertices.length; c++) {
      const vertex = simplex.vertices[c];
      const weight = simplex.weights[c];
      if (vertex < 0) continue;
      if (kinds[vertex] === POINT) addState(state, weight, states, numbers[vertex]);
      else if (kinds[vertex] === CROSSING) lattice.addCrossing(state, weight, states, numbers[vertex]);
      else for (let n = 0; n < state.length; n++) state[n] += weight * values[n][numbers[vertex]];
    }
    return true;
  }

  private forEachShift(rings: number, visit: (cell: number) => void): void {
    const { setting, index, shift, corner } = this;
    for (shift[1] = -rings; shift[1] <= rings; shift[1]++) {
      for (shift[0] = -rings; shift[0] <= rings; shift[0]++) {
        let exists = true;
        for (let a = 0; a < setting.dimension; a++) {
          corner[a] = setting.wrapped(a, index[a] + shift[a]);
          if (corner[a] < -1 || corner[a] >= setting.grid.cells[a]) exists = false;
        }
        if (exists) visit(this.lattice.placeOf(corner));
      }
    }
  }

  /** The shifted cell's corners of one side, and the crossings on its edges. */
  private offerLattice(side: number): void {
    const { lattice, index, shift, shares, corner, offset } = this;
    const { dimension } = this.setting;
    for (let bits = 0; bits < 1 << dimension; bits++) {
      for (let a = 0; a < dimension; a++) {
        corner[a] = index[a] + shift[a] + ((bits >> a) & 1);
        offset[a] = shift[a] + ((bits >> a) & 1) - shares[a];
      }
      const place = lattice.placeOf(corner);
      if (lattice.sideAt(place) === side) this.offer(NODE, place);
      for (let a = 0; a < dimension; a++) {
        if ((bits >> a) & 1) continue;
        const { last, before, items } = lattice.crossings[a];
        for (let entry = last[place]; entry >= 0; entry = before.values[entry]) {
          offset[a] = shift[a] + lattice.shares.values[items.values[entry]] - shares[a];
          if (lattice.isOnFacet(items.values[entry])) this.offer(CROSSING, items.values[entry]);
        }
        offset[a] = shift[a] - shares[a];
      }
    }
  }

  private offerPoints(cell: number): void {
    const { offset, shift, shares, numbers, simplex } = this;
    const { dimension } = this.setting;
    const { last, before, items } = this.lattice.facets;
    const { facets } = this.lattice.shape;
    const first = simplex.count;
    for (let entry = last[cell]; entry >= 0; entry = before.values[entry]) {
      for (let c = 0; c < dimension; c++) {
        const point = facets[items.values[entry] + c];
        let isWanted = true;
        for (let a = 0; a < dimension; a++) {
          offset[a] = this.offsetOf(point, a);
          if (Math.abs(offset[a] + shares[a] - shift[a] - 0.5) > 0.5 + CLEAR) isWanted = false;
        }
        for (let v = first; isWanted && v < simplex.count; v++) if (numbers[v] === point) isWanted = false;
        if (isWanted) this.offer(POINT, point);
      }
    }
  }

  /** How many cells a point of the front lies from the place. */
  private offsetOf(point: number, axis: number): number {
    const { setting } = this;
    const x = this.lattice.shape.points[setting.dimension * point + axis];
    return setting.gap(axis, x - this.within[axis]) / setting.h[axis];
  }

  private offer(kind: number, number: number): void {
    const { simplex } = this;
    if (simplex.count === MOST_VERTICES) return;
    if (this.setting.dimension === 2) for (const cell of this.cells) if (this.isHiddenIn(cell)) return;
    this.kinds[simplex.count] = kind;
    this.numbers[simplex.count] = number;
    simplex.add(this.offset);
  }

  /** Whether a bond in a lattice cell passes between the place and the vertex at `offset`. */
  private isHiddenIn(cell: number): boolean {
    const { last, before, items } = this.lattice.facets;
    const { facets } = this.lattice.shape;
    const x = this.offset[0];
    const y = this.offset[1];
    for (let entry = last[cell]; entry >= 0; entry = before.values[entry]) {
      const px = this.offsetOf(facets[items.values[entry]], 0);
      const py = this.offsetOf(facets[items.values[entry]], 1);
      const ex = this.offsetOf(facets[items.values[entry] + 1], 0) - px;
      const ey = this.offsetOf(facets[items.values[entry] + 1], 1) - py;
      const slant = x * ey - y * ex;
      const way = (px * ey - py * ex) / slant;
      const along = (px * y - py * x) / slant;
      if (way > CLEAR && way < 1 - CLEAR && along >= 0 && along <= 1) return true;
    }
    return false;
  }
}
