import { addMoved, type Corridor } from "./corridor.js";
import { MOMENTS } from "./front.js";
import { LINEAR_TERMS, MOST_POINTS, Support, TERMS } from "./least-squares.js";
import { integers, reals, room } from "./lists.js";
import { addCellsNear, addMarkersNear } from "./neighbours.js";

/** The values at a point: the pressure, and the two parts of the velocity. */
export const VALUES = 3;
/** The numbers that give a cell's polynomials: for each value, the coefficients of 1, x, y, x², xy and y². */
export const COEFFICIENTS = VALUES * MOMENTS;

const NEIGHBOURS = 8;
const SEARCH = { reach: 2, means: true };

/**
 * A quadratic in each cell of a corridor, about its centroid. It has the cell's own mean, and fits the means of the
 * nearest cells of its fluid and the values on its side of the nearest markers. Its constant is therefore the mean less
 * (C_xx U_xx/2 + C_xy U_xy + C_yy U_yy/2)/Ω, the third-order value at the centroid.
 */
export class Polynomials {
  coefficients = reals();
  /** 1 for each cell that keeps to its mean. */
  flat = integers();
  /** Cell n has the data from `starts[n]` up to `starts[n + 1]`, and its weights begin at `firstWeights[n]`. */
  private starts = integers();
  private firstWeights = integers();
  private data = integers();
  /** It begins with the weights that all cells amid whole ones share. */
  private weights: Float64Array = new Float64Array(TERMS * NEIGHBOURS);
  private readonly support = new Support();
  private readonly moved = new Float64Array(MOMENTS);

  constructor(private readonly corridor: Corridor) {
    const { support } = this;
    for (let j = -1; j <= 1; j++) for (let i = -1; i <= 1; i++) if (i !== 0 || j !== 0) support.add(0, i, j);
    support.weigh(true);
    support.coefficientWeights(TERMS, this.weights, 0);
  }

  /** Follows the corridor. A cell beside a marker that is not `resolved` keeps to its mean. */
  rebuild(resolved: Int32Array): void {
    const { corridor, support } = this;
    const { fitted, shapes, sides } = corridor;
    const starts = (this.starts = room(this.starts, fitted + 1));
    const firstWeights = (this.firstWeights = room(this.firstWeights, fitted));
    this.coefficients = room(this.coefficients, COEFFICIENTS * fitted);
    const flat = (this.flat = room(this.flat, fitted).fill(0));
    let used = TERMS * NEIGHBOURS;
    for (let cell = 0; cell < fitted; cell++) {
      const data = (this.data = room(this.data, starts[cell] + MOST_POINTS));
      if (cell >= corridor.advanced && this.listAround(cell)) continue;
      support.count = 0;
      addCellsNear(
        support,
        corridor,
        corridor.centroidX(cell),
        corridor.centroidY(cell),
        sides[cell],
        SEARCH,
        cell,
      );
      support.keepNearest(NEIGHBOURS);
      if (cell < corridor.irregular) addMarkersNear(support, corridor, cell);
      const at = MOMENTS * cell;
      support.weigh(true, shapes[at + 3], shapes[at + 4], shapes[at + 5]);
      this.weights = room(this.weights, used + TERMS * support.count);
      let size = TERMS;
      for (let n = 0; n < support.count; n++) {
        const id = support.ids[n];
        if (id >= corridor.count && !resolved[(id - corridor.count) >> 1]) flat[cell] = 1;
        // Beside such a cell there may be only two rows of data, whose small unevenness would settle the quadratic.
        if (cell >= corridor.irregular && id < corridor.irregular && flat[id]) size = LINEAR_TERMS;
      }
      support.coefficientWeights(flat[cell] ? 0 : size, this.weights, used);
      for (let n = 0; n < support.count; n++) data[starts[cell] + n] = support.ids[n];
      starts[cell + 1] = starts[cell] + support.count;
      firstWeights[cell] = used;
      used += TERMS * support.count;
    }
  }

  /** Fits them to the values of the cells and the markers. */
  fit(values: Float64Array): void {
    const { starts, firstWeights, data, weights, coefficients } = this;
    const { fitted, shapes } = this.corridor;
    for (let cell = 0; cell < fitted; cell++) {
      const end = starts[cell + 1];
      const shape = MOMENTS * cell;
      for (let k = 0; k < VALUES; k++) {
        const mean = values[VALUES * cell + k];
        let x = 0;
        let y = 0;
        let xx = 0;
        let xy = 0;
        let yy = 0;
        for (let n = starts[cell], at = firstWeights[cell]; n < end; n++, at += TERMS) {
          const rise = values[VALUES * data[n] + k] - mean;
          x += weights[at] * rise;
          y += weights[at + 1] * rise;
          xx += weights[at + 2] * rise;
          xy += weights[at + 3] * rise;
          yy += weights[at + 4] * rise;
        }
        const at = COEFFICIENTS * cell + MOMENTS * k;
        coefficients[at] = mean - (xx * shapes[shape + 3] + xy * shapes[shape + 4] + yy * shapes[shape + 5]);
        coefficients[at + 1] = x;
        coefficients[at + 2] = y;
        coefficients[at + 3] = xx;
        coefficients[at + 4] = xy;
        coefficients[at + 5] = yy;
      }
    }
  }

  /** Adds to `sums` the integrals of a cell's polynomials over a polygon, whose moments are about the centre of (i, j). */
  integrate(
    cell: number,
    i: number,
    j: number,
    moments: Float64Array,
    first: number,
    sums: Float64Array,
  ): void {
    const { corridor, coefficients, moved } = this;
    for (let m = 0; m < MOMENTS; m++) moved[m] = 0;
    addMoved(moved, 0, moments, first, corridor.offsetX(cell, i), corridor.offsetY(cell, j));
    for (let k = 0, at = COEFFICIENTS * cell; k < VALUES; k++)
      for (let m = 0; m < MOMENTS; m++) sums[k] += coefficients[at++] * moved[m];
  }

  /** Gives a cell the shared weights, unless it is on a boundary. */
  private listAround(cell: number): boolean {
    const { lattice, owners, columns, rows, sides } = this.corridor;
    let next = this.starts[cell];
    for (let j = -1; j <= 1; j++) {
      for (let i = -1; i <= 1; i++) {
        const site = lattice.site(columns[cell] + i, rows[cell] + j);
        if (site < 0) return false;
        if (i !== 0 || j !== 0) this.data[next++] = owners[2 * site + sides[cell]];
      }
    }
    this.starts[cell + 1] = next;
    this.firstWeights[cell] = 0;
    return true;
  }
}
