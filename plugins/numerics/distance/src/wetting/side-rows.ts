import { crossing } from "@isofront/geometry";
import type { Grid, GridField, Side } from "@isofront/grid";
import { valueAt, type Wetting } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { LEAST_FILM, type Crossing, type CurvePoint, type WettedSurface } from "./surface.js";
import { along, circleThrough, clamp, cross, dot, times, unit, ZERO, type Vector } from "./vectors.js";

/** How many cells a sum of fractions runs to each side. A front at 10 degrees cuts nine cells of a diagonal row. */
const SUM_REACH = 12;
/** How many cells a curve may run along an axis from one line of cells to the next. */
const MOST_STEP = 3;

/** In rows. A front with a slope of 0.4 or less that is this high in the mean does not reach the wall within its column. */
const LEAST_HEIGHT = 0.2;

/** The values in a line of cells along the wall, rising through the front. */
type Line = (index: number) => number;

/** The rows of cells beside a side of the box. The front crosses them on the lines through their centres. */
export class SideRows implements WettedSurface {
  readonly name: string;
  readonly rowHeight: number;
  readonly hasHysteresis: boolean;
  private readonly grid: Grid;
  /** The two other axes. In 2D the second has one cell. */
  private readonly others: readonly number[];
  private readonly counts: readonly number[];
  /** All three rows, on every rank. Negative inside. */
  private readonly rows: Float64Array;

  /**
   * @param field - A distance or, if `givesMeans`, the inside's fractions.
   * @param mirrors - Whether the front is its own image beyond an end of an axis.
   */
  constructor(
    private readonly field: GridField,
    readonly givesMeans: boolean,
    private readonly side: Side,
    readonly wetting: Wetting,
    private readonly mirrors: (axis: number, high: boolean) => boolean,
  ) {
    const grid = (this.grid = field.mesh);
    this.name = side.name;
    this.rowHeight = grid.spacing[side.axis];
    this.hasHysteresis = wetting.advancing !== wetting.receding;
    this.others = [0, 1, 2].filter((a) => a !== side.axis);
    this.counts = [0, 1, 2].map((a) => grid.cells[a] ?? 1);
    this.rows = new Float64Array(3 * this.counts[this.others[0]] * this.counts[this.others[1]]);
  }

  depthOf(...index: number[]): number {
    const { axis, high } = this.side;
    return ((high ? this.counts[axis] - 1 - index[axis] : index[axis]) + 0.5) * this.rowHeight;
  }

  atStart(point: CurvePoint): CurvePoint {
    return point;
  }

  atPresent(point: CurvePoint): CurvePoint {
    return point;
  }

  velocityAt(place: Vector, time: number): Vector {
    const point = place.slice(0, this.grid.dimension);
    const part = (a: number): number =>
      a === this.side.axis ? 0 : valueAt(this.wetting.velocity?.[a] ?? 0, point, time);
    return [part(0), part(1), part(2)];
  }

  trace(): Crossing[][] {
    this.gather();
    return [0, 1, 2].map((row) => this.others.flatMap((axis) => this.crossingsAlong(axis, row)));
  }

  forEachFilm(visit: (i: number, j: number, k: number, sign: number) => void): void {
    const { rows, counts, grid, side } = this;
    if (!this.givesMeans || !grid.touches(side)) return;
    const [{ from, to }, [p, q]] = [grid.share, this.others];
    const index = [0, 0, 0].with(side.axis, this.layerOf(0));
    for (index[q] = from[q]; index[q] < to[q]; index[q]++) {
      for (index[p] = from[p]; index[p] < to[p]; index[p]++) {
        const at = index[q] * counts[p] + index[p];
        const sign = rows[at] < 0 ? -1 : 1;
        if (sign * (rows[at + counts[p] * counts[q]] - rows[at]) > LEAST_FILM)
          visit(index[0], index[1], index[2], sign);
      }
    }
  }

  curvatureByHeights(...index: number[]): number | undefined {
    const { grid, rowHeight } = this;
    if (!this.givesMeans || grid.dimension > 2) return undefined;
    const [axis] = this.others;
    const lines = [0, 1, 2].map((row) => this.line(axis, row, 0));
    const heights = [-1, 0, 1].map((step) => lines.reduce((sum, line) => sum - line(index[axis] + step), 0));
    // The front must cross each column from side to side, clear of the wall and of the fourth row.
    if (Math.max(...heights.map(Math.abs)) > 1.5 - LEAST_HEIGHT) return undefined;
    const h = grid.spacing[axis];
    const slope = (rowHeight * (heights[2] - heights[0])) / (2 * h);
    return (rowHeight * (2 * heights[1] - heights[0] - heights[2])) / (h * h * (1 + slope ** 2) ** 1.5);
  }

  private layerOf(row: number): number {
    const { axis, high } = this.side;
    const layer = Math.min(row, this.counts[axis] - 1);
    return high ? this.counts[axis] - 1 - layer : layer;
  }

  private gather(): void {
    const { rows, field, grid, counts, givesMeans } = this;
    const { from, to } = grid.share;
    const [{ axis }, [p, q], { values }] = [this.side, this.others, field];
    const stride = field.layout.strides[p];
    if (grid.split) rows.fill(0);
    const index = [0, 0, 0];
    for (let row = 0; row < 3; row++) {
      index[axis] = this.layerOf(row);
      if (index[axis] < from[axis] || index[axis] >= to[axis]) continue;
      for (index[q] = from[q]; index[q] < to[q]; index[q]++) {
        const source = placeOf(field, index[0], index[1], index[2]);
        const target = (row * counts[q] + index[q]) * counts[p];
        for (let i = from[p]; i < to[p]; i++)
          rows[target + i] = givesMeans ? 0.5 - values[source + i * stride] : values[source + i * stride];
      }
    }
    if (grid.split) grid.communicator.reduce(rows);
  }

  /** The cell that stands for an index beyond the ends of an axis, if one does. */
  private imageOf(axis: number, index: number): number | undefined {
    const count = this.counts[axis];
    if (index >= 0 && index < count) return index;
    if (this.grid.periodic[axis]) return ((index % count) + count) % count;
    if (!this.mirrors(axis, index > 0)) return undefined;
    return clamp(index < 0 ? -1 - index : 2 * count - 1 - index, 0, count - 1);
  }

  private startOf(axis: number, row: number, lane: number): [start: number, stride: number] {
    const [p, q] = this.others;
    const first = row * this.counts[p] * this.counts[q];
    return axis === p ? [first + lane * this.counts[p], 1] : [first + lane, this.counts[p]];
  }

  /** Where no cell stands for an index, a distance goes on in a straight line and fractions stay as they are. */
  private line(axis: number, row: number, lane: number): Line {
    const [start, stride] = this.startOf(axis, row, lane);
    const at = (index: number): number => this.rows[start + stride * index];
    return (index) => {
      const image = this.imageOf(axis, index);
      if (image !== undefined) return at(image);
      const end = index < 0 ? 0 : this.counts[axis] - 1;
      return at(end) + (this.givesMeans ? 0 : Math.abs(index - end) * (at(end) - at(Math.abs(end - 1))));
    };
  }

  /** The coordinate of the front, which passes between the cells i and i + 1 of a line. */
  private locate(line: Line, axis: number, i: number): number {
    const { grid } = this;
    const h = grid.spacing[axis];
    if (!this.givesMeans)
      return grid.coordinate(axis, i) + h * crossing(line(i - 1), line(i), line(i + 1), line(i + 2));
    // The sum runs as far as the fractions are monotone. It is taken over what they end at, which a film keeps from 0 or 1.
    const sense = Math.sign(line(i + 1) - line(i));
    let [low, high] = [i, i + 1];
    while (i - low < SUM_REACH && sense * (line(low) - line(low - 1)) > 0) low--;
    while (high - i <= SUM_REACH && sense * (line(high + 1) - line(high)) > 0) high++;
    const isRadial = axis === 0 && grid.revolutions > 0;
    const edge = grid.coordinate(axis, low, true);
    let volume = isRadial ? edge ** 2 : edge;
    for (let k = low; k < high; k++)
      volume +=
        ((line(k) - line(high)) / (line(low) - line(high))) * h * (isRadial ? 2 * grid.coordinate(0, k) : 1);
    return isRadial ? Math.sqrt(volume) : volume;
  }

  private crossingsAlong(axis: number, row: number): Crossing[] {
    const { grid, counts, rows } = this;
    if (axis >= grid.dimension) return [];
    const across = 3 - axis - this.side.axis;
    const found: Crossing[] = [];
    const count = counts[axis];
    for (let lane = 0; lane < counts[across]; lane++) {
      const [start, stride] = this.startOf(axis, row, lane);
      for (let i = 0; i < (grid.periodic[axis] ? count : count - 1); i++) {
        if (rows[start + stride * i] < 0 === rows[start + stride * (i + 1 < count ? i + 1 : 0)] < 0) continue;
        const point = this.crossingAt(axis, across, row, lane, i);
        if (point) found.push(point);
      }
    }
    return found;
  }

  private crossingAt(
    axis: number,
    across: number,
    row: number,
    lane: number,
    i: number,
  ): Crossing | undefined {
    const { grid, side } = this;
    const h = grid.spacing;
    const line = this.line(axis, row, lane);
    const x = this.locate(line, axis, i);
    const place: [number, number, number] = [0, 0, 0];
    place[axis] = x;
    place[side.axis] = grid.coordinate(side.axis, this.layerOf(row));
    const normal = along(side.axis, side.high ? -1 : 1);
    let outward = along(axis, line(i) < 0 ? 1 : -1);
    let bend = grid.revolutions > 0 ? along(0, -1 / Math.max(place[0], h[0] / 2)) : ZERO;
    let weight = 1;
    if (grid.dimension === 3) {
      place[across] = grid.coordinate(across, lane);
      const [before, after] = [-1, 1].map((step) => {
        const run = this.runTo(axis, across, row, lane + step, i, line(i) < 0);
        return run === undefined ? undefined : run - x;
      });
      const isAtEnd = [-1, 1].some((step) => this.imageOf(across, lane + step) === undefined);
      // A curve that turns back within a cell is too small to have a shape on these lines.
      const isWhole = before !== undefined && after !== undefined;
      const runs = [before ?? -(after ?? 0), after ?? -(before ?? 0)];
      const [toBefore, toAfter] = runs.map((run, n): Vector => {
        const offset: [number, number, number] = [0, 0, 0];
        [offset[axis], offset[across]] = [run, (2 * n - 1) * h[across]];
        return offset;
      });
      const circle = circleThrough(toBefore, toAfter);
      const sideways = unit(cross(circle.tangent, normal));
      const slope = (runs[1] - runs[0]) / (2 * h[axis]);
      weight = (isWhole || isAtEnd ? 1 : 1e-6) * (Math.max(1 / (1 + slope ** 2) - 0.3, 0) / 0.7) ** 2;
      if (weight === 0) return undefined;
      outward = times(Math.sign(dot(sideways, outward)), sideways);
      bend = circle.bend;
      if (this.givesMeans) place[axis] -= (runs[0] + runs[1]) / 24;
    }
    const share = line(i) / (line(i) - line(i + 1));
    const above = this.line(axis, Math.min(row + 1, 2), lane);
    const cover = (1 - share) * above(i) + share * above(i + 1) < 0 ? -1 : 1;
    return { place, normal, outward, bend, wallCurvature: 0, cover, weight };
  }

  /** The coordinate at which the same curve crosses another line, near the cell i. */
  private runTo(
    axis: number,
    across: number,
    row: number,
    lane: number,
    i: number,
    isInsideBelow: boolean,
  ): number | undefined {
    const image = this.imageOf(across, lane);
    if (image === undefined) return undefined;
    const line = this.line(axis, row, image);
    const step = line(i) < 0 === isInsideBelow ? 1 : -1;
    for (let k = i; Math.abs(k - i) <= MOST_STEP; k += step)
      if (line(k) < 0 === isInsideBelow && line(k + 1) < 0 !== isInsideBelow)
        return this.locate(line, axis, k);
    return undefined;
  }
}
