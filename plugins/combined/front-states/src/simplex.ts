/** Far above the squared distance of any vertex, which is a few cells at most. */
const PENALTY = 1e6;
const TINY = 1e-9;
/** The corners of a cell lie on one circle. Skewing the distance this much picks a diagonal, so that round-off does not. */
const SKEW = 1e-3;
/** Vertices beyond this many are left out. */
export const MOST_VERTICES = 256;

/**
 * Finds, among some vertices, the simplex round the origin whose vertices are nearest: the one whose barycentric weights
 * w make Σ w|x|² least. That is the simplex of their Delaunay triangulation, found without building it. It is a linear
 * programme, solved by pivoting from a simplex of penalised vertices.
 */
export class NearestSimplex {
  /** The vertices of the simplex, and their weights. One that is −1 has none. */
  readonly vertices: Int32Array;
  readonly weights: Float64Array;
  count = 0;
  private readonly size: number;
  /** For each vertex, its weights in the present simplex, and by how much it would raise the sum. */
  private readonly table: Float64Array;
  private readonly costs = new Float64Array(MOST_VERTICES);
  private readonly column: Float64Array;

  constructor(dimension: number) {
    this.size = dimension + 1;
    this.vertices = new Int32Array(this.size);
    this.weights = new Float64Array(this.size);
    this.column = new Float64Array(this.size);
    this.table = new Float64Array(this.size * MOST_VERTICES);
  }

  add(offset: Float64Array): void {
    const { size, table } = this;
    const at = size * this.count;
    let rest = 1;
    let square = 0;
    for (let a = 0; a < size - 1; a++) {
      rest -= table[at + a] = 1 / size + offset[a];
      square += offset[a] * (offset[a] + (a > 0 ? a * SKEW * offset[a - 1] : 0));
    }
    table[at + size - 1] = rest;
    this.costs[this.count++] = square - PENALTY;
  }

  /** Returns whether the vertices surround the origin. It uses them up. */
  solve(): boolean {
    const { size, table, costs, count, vertices, weights } = this;
    vertices.fill(-1);
    weights.fill(1 / size);
    for (let turn = 0; turn < 16 * size; turn++) {
      let entering = -1;
      for (let v = 0, least = -1e3 * TINY; v < count; v++)
        if (costs[v] < least) least = costs[(entering = v)];
      if (entering < 0) break;
      let leaving = -1;
      for (let n = 0, least = Infinity; n < size; n++) {
        const part = table[size * entering + n];
        if (part > TINY && weights[n] < least * part) least = weights[(leaving = n)] / part;
      }
      this.pivot(entering, leaving);
    }
    this.count = 0;
    let total = 0;
    for (let n = 0; n < size; n++) if (vertices[n] >= 0) total += weights[n];
    for (let n = 0; n < size; n++) weights[n] /= total;
    return total > 1 - TINY;
  }

  private pivot(entering: number, leaving: number): void {
    const { size, table, costs, column, weights } = this;
    for (let n = 0; n < size; n++) column[n] = table[size * entering + n];
    const cost = costs[entering];
    const exchange = (parts: Float64Array, at: number): number => {
      const share = parts[at + leaving] / column[leaving];
      for (let n = 0; n < size; n++) parts[at + n] -= share * column[n];
      return (parts[at + leaving] = share);
    };
    for (let v = 0; v < this.count; v++) costs[v] -= cost * exchange(table, size * v);
    exchange(weights, 0);
    this.vertices[leaving] = entering;
  }
}
