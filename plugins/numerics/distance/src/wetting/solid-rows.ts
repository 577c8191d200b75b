import type { Grid, GridField, SolidBody, Solids } from "@isofront/grid";
import { gatherAll, valueAt, type Wetting } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { exists, forEachAtDepth, untilMoved } from "../solids/near-cells.js";
import { LEAST_FILM, type Crossing, type CurvePoint, type WettedSurface } from "./surface.js";
import {
  along,
  circleThrough,
  clamp,
  cross,
  dot,
  norm,
  plus,
  times,
  unit,
  ZERO,
  type Vector,
} from "./vectors.js";

/** A crossing this near below a line of centres, in cells, belongs to the square above it. A row often lies on such a line. */
const SEAM = 1e-6;
const MOST_TURNS = 12;
/** The least radius, in cells, at which a solid's curvature counts. A corner has none. */
const LEAST_RADIUS = 4;
const RIGHT_ANGLE: Wetting = { advancing: 90, receding: 90 };

/** A place in indices of cells. */
type Position = [number, number, number];

/** The weights of the cubic through four points at −1, 0, 1 and 2, and then their slopes. */
function cubicWeights(t: number): number[] {
  const [a, b, c] = [t + 1, t - 1, t - 2];
  const values = [(-t * b * c) / 6, (a * b * c) / 2, (-a * t * c) / 2, (a * t * b) / 6];
  const square = 3 * t * t;
  return [
    ...values,
    (6 * t - 2 - square) / 6,
    (square - 4 * t - 1) / 2,
    (2 * t + 2 - square) / 2,
    (square - 1) / 6,
  ];
}

const NUMBERS = 15;

const pack = ({ place, normal, outward, bend, wallCurvature, cover, weight }: Crossing): number[] => [
  ...[place, normal, outward, bend].flat(),
  wallCurvature,
  cover,
  weight,
];

function unpack(values: Float64Array): Crossing[] {
  return Array.from({ length: values.length / NUMBERS }, (_, n) => {
    const own = values.subarray(NUMBERS * n);
    const [place, normal, outward, bend] = [0, 3, 6, 9].map((k): Vector => [own[k], own[k + 1], own[k + 2]]);
    return { place, normal, outward, bend, wallCurvature: own[12], cover: own[13], weight: own[14] };
  });
}

/**
 * The surfaces at h/2, 3h/2 and 5h/2 from one body. The front crosses them where the cubic interpolants of its distance
 * and of the solid's have their values, in the planes through the centres of cells.
 */
export class SolidRows implements WettedSurface {
  readonly name: string;
  readonly rowHeight: number;
  readonly hasHysteresis: boolean;
  readonly givesMeans = false;
  readonly wetting: Wetting;
  private readonly grid: Grid;
  private readonly body: SolidBody;
  /** The indices of the cells around the rows. */
  private readonly cells: () => Position[];

  /** @param fraction - The inside's share of each cell, if that is what holds the front. */
  constructor(
    private readonly phi: GridField,
    private readonly solids: Solids,
    number: number,
    private readonly fraction?: GridField,
  ) {
    const grid = (this.grid = phi.mesh);
    this.body = solids.bodies[number];
    this.name = this.body.name;
    const h = (this.rowHeight = grid.coarsest);
    this.wetting = this.body.wetting ?? RIGHT_ANGLE;
    this.hasHysteresis = this.wetting.advancing !== this.wetting.receding;
    this.cells = untilMoved(solids, () => {
      const found: Position[] = [];
      forEachAtDepth(solids, -h, 4 * h, (i, j, k) => {
        if (solids.nearest.values[placeOf(solids.nearest, i, j, k)] === number) found.push([i, j, k]);
      });
      return found;
    });
  }

  depthOf(i: number, j: number, k: number): number {
    return this.solids.distance.values[placeOf(this.solids.distance, i, j, k)];
  }

  velocityAt(place: Vector, time: number): Vector {
    const part = (a: number): number =>
      valueAt(this.wetting.velocity?.[a] ?? 0, place.slice(0, this.grid.dimension), time);
    return [part(0), part(1), part(2)];
  }

  atStart(point: CurvePoint): CurvePoint {
    return this.mapped(point, (place) => this.body.startOf(place));
  }

  atPresent(point: CurvePoint): CurvePoint {
    return this.mapped(point, (place) => this.body.placeOf(place));
  }

  forEachFilm(visit: (i: number, j: number, k: number, sign: number) => void): void {
    const { fraction, grid } = this;
    if (!fraction) return;
    for (const cell of this.cells()) {
      const at = placeOf(fraction, ...cell);
      const own = fraction.values[at];
      if (Math.min(own, 1 - own) < LEAST_FILM || this.depthOf(...cell) > this.rowHeight) continue;
      const normal = this.gradientAt(this.solids.distance, cell);
      const axis = grid.axes.reduce((best, a) => (Math.abs(normal[a]) > Math.abs(normal[best]) ? a : best));
      const above = fraction.values[at + Math.sign(normal[axis]) * fraction.layout.strides[axis]];
      const sign = own > 0.5 ? -1 : 1;
      if (sign * (own - above) > LEAST_FILM) visit(...cell, sign);
    }
  }

  trace(): Crossing[][] {
    const { grid, phi, solids } = this;
    const rows: Crossing[][] = [[], [], []];
    const planes = grid.dimension === 2 ? [2] : [0, 1, 2];
    const h = this.rowHeight;
    /** The least and the greatest value at the corners of a square, widened by what an interpolant may add. */
    const rangeOf = (field: GridField, cell: Position, p: number, q: number): number[] => {
      const [at, { strides }, { values }] = [placeOf(field, ...cell), field.layout, field];
      const [a, b, c, d] = [
        values[at],
        values[at + strides[p]],
        values[at + strides[q]],
        values[at + strides[p] + strides[q]],
      ];
      const [least, most] = [Math.min(a, b, c, d), Math.max(a, b, c, d)];
      return [least - (most - least) / 8, most + (most - least) / 8];
    };
    for (const cell of this.cells()) {
      if (Math.abs(phi.values[placeOf(phi, ...cell)]) > 3.4 * h) continue;
      for (const plane of planes) {
        const [p, q] = [(plane + 1) % 3, (plane + 2) % 3];
        if (!exists(grid, p, cell[p] + 1) || !exists(grid, q, cell[q] + 1)) continue;
        const [inner, outer] = rangeOf(phi, cell, p, q);
        if (inner > 0 || outer < 0) continue;
        const [low, high] = rangeOf(solids.distance, cell, p, q);
        rows.forEach((found, row) => {
          const depth = (row + 0.5) * h;
          const point = low <= depth && depth <= high && this.crossingIn(cell, plane, depth);
          if (point) found.push(point);
        });
      }
    }
    if (!grid.split) return rows;
    return rows.map((own) =>
      gatherAll(grid.communicator, Float64Array.from(own.flatMap(pack))).flatMap(unpack),
    );
  }

  private mapped(point: CurvePoint, map: (place: readonly number[]) => number[]): CurvePoint {
    if (!this.body.moves) return point;
    const image = (place: Vector): Vector => {
      const [x, y, z = 0] = map(place.slice(0, this.grid.dimension));
      return [x, y, z];
    };
    const place = image(point.place);
    const turned = (vector: Vector): Vector =>
      times(
        norm(vector),
        unit(plus(image(plus(point.place, 1e-3 * this.rowHeight, unit(vector))), -1, place)),
      );
    return {
      ...point,
      place,
      normal: turned(point.normal),
      outward: turned(point.outward),
      bend: turned(point.bend),
    };
  }

  private gradientAt(field: GridField, cell: Position): Vector {
    const at = placeOf(field, ...cell);
    const part = (a: number): number => {
      if (a >= this.grid.dimension) return 0;
      const stride = field.layout.strides[a];
      return (field.values[at + stride] - field.values[at - stride]) / (2 * this.grid.spacing[a]);
    };
    return [part(0), part(1), part(2)];
  }

  /** A field and its two slopes, per cell, in a plane of centres. It reads no farther than three cells from `cell`. */
  private interpolate(field: GridField, cell: Position, plane: number, position: Position): number[] {
    const [p, q] = [(plane + 1) % 3, (plane + 2) % 3];
    const base: Position = [...position];
    for (const a of [p, q]) base[a] = clamp(Math.floor(position[a] + SEAM), cell[a] - 2, cell[a] + 1);
    const [first, second] = [p, q].map((a) => cubicWeights(position[a] - base[a]));
    const [at, { strides }] = [placeOf(field, ...base), field.layout];
    const result = [0, 0, 0];
    for (let n = 0; n < 4; n++) {
      for (let m = 0; m < 4; m++) {
        const value = field.values[at + (m - 1) * strides[p] + (n - 1) * strides[q]];
        result[0] += first[m] * second[n] * value;
        result[1] += first[4 + m] * second[n] * value;
        result[2] += first[m] * second[4 + n] * value;
      }
    }
    return result;
  }

  /** Newton's method for the point of a plane that lies on the front, at a depth from the solid. */
  private solve(cell: Position, plane: number, depth: number, start: Position): Position | undefined {
    const [p, q] = [(plane + 1) % 3, (plane + 2) % 3];
    const position: Position = [...start];
    for (let turn = 0; turn < MOST_TURNS; turn++) {
      const [f, fp, fq] = this.interpolate(this.phi, cell, plane, position);
      const [d, dp, dq] = this.interpolate(this.solids.distance, cell, plane, position);
      const determinant = fp * dq - fq * dp;
      const steps = [(fq * (d - depth) - f * dq) / determinant, (f * dp - fp * (d - depth)) / determinant];
      const length = Math.hypot(steps[0], steps[1]);
      if (!Number.isFinite(length)) return undefined;
      position[p] += steps[0] / Math.max(length, 1);
      position[q] += steps[1] / Math.max(length, 1);
      if (Math.max(Math.abs(position[p] - cell[p] - 0.5), Math.abs(position[q] - cell[q] - 0.5)) > 3)
        return undefined;
      if (length < 1e-8) return position;
    }
    return undefined;
  }

  private gradientIn(field: GridField, cell: Position, plane: number, position: Position): Vector {
    const { spacing, dimension } = this.grid;
    const [, ...slopes] = this.interpolate(field, cell, plane, position);
    const [p, q] = [(plane + 1) % 3, (plane + 2) % 3];
    const inPlane = plus(along(p, slopes[0] / spacing[p]), slopes[1] / spacing[q], along(q));
    if (dimension === 2) return inPlane;
    const [below, above] = [-1, 1].map(
      (step) =>
        this.interpolate(field, cell, plane, position.with(plane, position[plane] + step) as Position)[0],
    );
    return plus(inPlane, (above - below) / (2 * spacing[plane]), along(plane));
  }

  /** The crossing within the square of centres that reaches up from a cell, if there is one. */
  private crossingIn(cell: Position, plane: number, depth: number): Crossing | undefined {
    const { grid, phi, solids, rowHeight: h } = this;
    const middle = cell.map((index, a) => index + (a === plane ? 0 : 0.5)) as Position;
    const position = this.solve(cell, plane, depth, middle);
    if (!position || position.some((x, a) => Math.floor(x + SEAM) !== cell[a])) return undefined;
    const placeAt = (at: Position): Vector => [
      grid.coordinate(0, at[0]),
      grid.coordinate(1, at[1]),
      grid.dimension > 2 ? grid.coordinate(2, at[2]) : 0,
    ];
    const place = placeAt(position);
    const normal = unit(this.gradientIn(solids.distance, cell, plane, position));
    const gradient = this.gradientIn(phi, cell, plane, position);
    let outward = unit(plus(gradient, -dot(gradient, normal), normal));
    let bend = grid.revolutions > 0 ? along(0, -1 / Math.max(place[0], grid.spacing[0] / 2)) : ZERO;
    let weight = 1;
    if (grid.dimension === 3) {
      const tangent = cross(normal, outward);
      weight = (Math.max(tangent[plane] ** 2 - 0.3, 0) / 0.7) ** 2;
      if (weight === 0) return undefined;
      const [before, after] = [-1, 1].map((step) => {
        const run = (step * grid.spacing[plane]) / tangent[plane];
        const guess = position.map((x, a) => x + (a === plane ? step : (run * tangent[a]) / grid.spacing[a]));
        const found = this.solve(cell, plane, depth, guess as Position);
        return found && plus(placeAt(found), -1, place);
      });
      if (before && after) {
        const circle = circleThrough(before, after);
        const sideways = unit(cross(circle.tangent, normal));
        outward = times(Math.sign(dot(sideways, outward)), sideways);
        bend = circle.bend;
      } else weight *= 1e-6;
    }
    const nearest = (offset: Vector): Position =>
      position.map((x, a) =>
        a < grid.dimension ? Math.round(x + offset[a] / grid.spacing[a]) : 0,
      ) as Position;
    const above = nearest(times(h, normal));
    const cover =
      phi.values[placeOf(phi, ...above)] +
      dot(this.gradientAt(phi, above), plus(plus(place, h, normal), -1, placeAt(above)));
    const ofRow = this.bendAt(nearest(ZERO), outward);
    const wallCurvature = clamp(
      ofRow / Math.max(1 - ofRow * depth, 0.1),
      -1 / (LEAST_RADIUS * h),
      1 / (LEAST_RADIUS * h),
    );
    return { place, normal, outward, bend, wallCurvature, cover: cover < 0 ? -1 : 1, weight };
  }

  /** The second derivative of the solid's distance along a direction. */
  private bendAt(cell: Position, way: Vector): number {
    const { axes, spacing } = this.grid;
    const { distance } = this.solids;
    const [at, { strides }, { values }] = [placeOf(distance, ...cell), distance.layout, distance];
    const second = (a: number, b: number): number => {
      const [u, v] = [strides[a], strides[b]];
      if (a === b) return values[at + u] - 2 * values[at] + values[at - u];
      return (values[at + u + v] - values[at + u - v] - values[at - u + v] + values[at - u - v]) / 4;
    };
    return axes.reduce(
      (total, a) =>
        axes.reduce((sum, b) => sum + (way[a] * way[b] * second(a, b)) / (spacing[a] * spacing[b]), total),
      0,
    );
  }
}
