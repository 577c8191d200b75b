import type { Grid } from "@isofront/grid";
import { InputError, type Point } from "@isofront/kernel";
import { addBicubic, BICUBIC_SIZE, GAUSS } from "./bicubic.js";

/** A point of a rule for integrals along the front. */
export interface FrontPoint {
  readonly point: Point;
  readonly normal: Point;
  /** The length that it stands for. */
  readonly weight: number;
}

/** The front within one cell. */
export interface CellArcs {
  /** Where it crosses the edges. */
  readonly ends: readonly Point[];
  readonly points: readonly FrontPoint[];
}

/** The corners of a cell, in order round it. */
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The step of the differences that give the gradient of a function, in cells. */
const GRADIENT_STEP = 1 / 64;

/**
 * A gradient-augmented level set on a plane grid: φ and ∇φ at the nodes, and a bicubic in each cell. It places the front
 * to fourth order. Weakness: a piece of the front that parts no two nodes is not seen.
 */
export class AugmentedLevelSet {
  /** φ and its changes per cell along x and y, for each node. */
  private readonly data: Float64Array;
  private readonly row = new Float64Array(BICUBIC_SIZE);

  /** @param gradient - That of `phi`. By default it is found by differences of fourth order over a 64th of a cell. */
  constructor(
    readonly grid: Grid,
    phi: (point: Point) => number,
    gradient?: (point: Point) => Point,
  ) {
    if (grid.dimension !== 2) throw new InputError(`expected a 2D grid; got a ${grid.dimension}D one`);
    const [columns, rows] = grid.cells.map((n) => n + 1);
    const change = (point: Point, axis: number): number => {
      const h = grid.spacing[axis];
      if (gradient) return h * gradient(point)[axis];
      const difference = (steps: number): number =>
        phi(point.with(axis, point[axis] + steps * h)) - phi(point.with(axis, point[axis] - steps * h));
      return (8 * difference(GRADIENT_STEP) - difference(2 * GRADIENT_STEP)) / (12 * GRADIENT_STEP);
    };
    const data = (this.data = new Float64Array(3 * columns * rows));
    for (let j = 0; j < rows; j++)
      for (let i = 0; i < columns; i++) data[3 * (i + columns * j)] = phi(this.node(i, j));
    // Only the nodes within two cells of the front are ever asked for their gradient.
    const found = new Uint8Array(columns * rows);
    for (const [i, j] of this.cutCells()) {
      for (let n = Math.max(j - 2, 0); n < Math.min(j + 4, rows); n++) {
        for (let m = Math.max(i - 2, 0); m < Math.min(i + 4, columns); m++) {
          if (found[m + columns * n]) continue;
          found[m + columns * n] = 1;
          for (const axis of grid.axes)
            data[3 * (m + columns * n) + 1 + axis] = change(this.node(m, n), axis);
        }
      }
    }
  }

  node(i: number, j: number): Point {
    return [this.grid.coordinate(0, i, true), this.grid.coordinate(1, j, true)];
  }

  /** φ at a node. */
  atNode(i: number, j: number): number {
    return this.data[3 * (i + (this.grid.cells[0] + 1) * j)];
  }

  /** The cells that have corners on both sides. */
  cutCells(): [number, number][] {
    const cut: [number, number][] = [];
    for (let j = 0; j < this.grid.cells[1]; j++) {
      for (let i = 0; i < this.grid.cells[0]; i++) {
        let within = 0;
        for (let corner = 0; corner < 4; corner++)
          if (this.atNode(i + (corner & 1), j + (corner >> 1)) < 0) within++;
        if (within % 4 > 0) cut.push([i, j]);
      }
    }
    return cut;
  }

  /** The interpolant at a point within two cells of the front or, given orders along x and y, a derivative of it. */
  at(point: Point, alongX = 0, alongY = 0): number {
    const { grid, row, data } = this;
    const { bounds, spacing, cells } = grid;
    const x = (point[0] - bounds.min[0]) / spacing[0];
    const y = (point[1] - bounds.min[1]) / spacing[1];
    const i = Math.max(0, Math.min(Math.floor(x), cells[0] - 1));
    const j = Math.max(0, Math.min(Math.floor(y), cells[1] - 1));
    addBicubic(row.fill(0), x - i, y - j, alongX, alongY, 1 / (spacing[0] ** alongX * spacing[1] ** alongY));
    const first = 3 * (i + (cells[0] + 1) * j);
    let total = 0;
    for (let k = 0; k < 6; k++)
      total += row[k] * data[first + k] + row[k + 6] * data[first + 3 * (cells[0] + 1) + k];
    return total;
  }

  /** The one or two arcs of a cut cell, with six points on each. */
  arcs(i: number, j: number): CellArcs {
    const isInside = CORNERS.map(([m, n]) => this.atNode(i + m, j + n) < 0);
    const corners = CORNERS.map(([m, n]) => this.node(i + m, j + n));
    const ends = corners.flatMap((corner, k) => {
      const next = (k + 1) % 4;
      if (isInside[k] === isInside[next]) return [];
      return [isInside[k] ? this.crossing(corner, corners[next]) : this.crossing(corners[next], corner)];
    });
    // Four crossings can be paired in two ways. The arcs cut off the two corners whose sign is not that of the centre.
    if (ends.length === 4 && this.at(this.node(i + 0.5, j + 0.5)) < 0 !== isInside[0])
      ends.push(ends.shift()!);
    return {
      ends,
      points: ends.flatMap((end, k) => (k % 2 === 0 ? this.pointsBetween(end, ends[k + 1]) : [])),
    };
  }

  private crossing(inside: Point, outside: Point): Point {
    for (let iteration = 0; iteration < 50; iteration++) {
      const middle = [(inside[0] + outside[0]) / 2, (inside[1] + outside[1]) / 2];
      if (this.at(middle) < 0) inside = middle;
      else outside = middle;
    }
    return outside;
  }

  /** Gauss's points on a chord, moved along its normal onto the front by Newton's method. Those that miss it are left out. */
  private pointsBetween(from: Point, to: Point): FrontPoint[] {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const length = Math.hypot(dx, dy);
    const h = Math.max(...this.grid.spacing);
    if (length < 1e-9 * h) return [];
    const across = [-dy / length, dx / length];
    return GAUSS.flatMap(({ at, weight }) => {
      let isClose = false;
      for (let iteration = 0, offset = 0; iteration < 20 && Math.abs(offset) < h; iteration++) {
        const point = [from[0] + at * dx + offset * across[0], from[1] + at * dy + offset * across[1]];
        const gradient = [this.at(point, 1, 0), this.at(point, 0, 1)];
        const derivativeAcross = gradient[0] * across[0] + gradient[1] * across[1];
        const correction = this.at(point) / derivativeAcross;
        offset -= correction;
        // Newton's method doubles the digits, so one more iteration after this tolerance is met reaches round-off.
        if (!isClose) {
          isClose = Math.abs(correction) < 1e-7 * h;
          continue;
        }
        const gradientNorm = Math.hypot(...gradient);
        return {
          point,
          normal: gradient.map((part) => part / gradientNorm),
          weight: (weight * length * gradientNorm) / Math.abs(derivativeAcross),
        };
      }
      return [];
    });
  }
}
