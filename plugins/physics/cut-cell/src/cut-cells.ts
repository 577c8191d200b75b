import type { GridField } from "@isofront/grid";
import { formatPoint, InputError, type Point } from "@isofront/kernel";
import { Corridor } from "./corridor/corridor.js";
import { FrontShape } from "./corridor/front-shape.js";
import { MOMENTS } from "./corridor/front.js";
import { Lattice } from "./corridor/lattice.js";
import { LINEAR_TERMS, MOST_POINTS, Support, TERMS } from "./corridor/least-squares.js";
import { addCellsNear, markerPoint } from "./corridor/neighbours.js";
import { VALUES } from "./corridor/polynomials.js";
import { Reconstruction, STRESSES } from "./corridor/reconstruction.js";

/** A polygon of one fluid: a whole cell of the grid, a piece of one, or several merged. */
export interface CorridorCell {
  readonly centroid: Point;
  readonly area: number;
  readonly isInside: boolean;
}

/** A point where the front crosses a line of the grid. */
export interface Marker {
  readonly place: Point;
  readonly normal: Point;
  readonly curvature: number;
}

/** Which cells a least-squares quadratic is fitted to. */
export interface FitOptions {
  /** How many of the nearest. 12 by default. */
  readonly count?: number;
  /** Those of both fluids by default. */
  readonly side?: "inside" | "outside";
  /** By `distance`, the default, they are `distanceWeight`. */
  readonly weights?: "distance" | "uniform";
}

/** The flow at the centroid of a cell. */
export interface PointFlow {
  readonly pressure: number;
  readonly velocity: Point;
}

/** The jumps to reconstruct a flow under. */
export interface JumpOptions {
  readonly viscosity: { readonly inside: number; readonly outside: number };
  readonly surfaceTension?: number;
  /** `sim3` by default. */
  readonly method?: "sim3" | "sim2";
  /** `linear` is the paper's, and the default. The physics takes `quadratic`. */
  readonly pressure?: "linear" | "quadratic";
  /** `physical` by default. The paper's, `printed`, also differentiates the normal, and so stresses a rigid motion. */
  readonly stress?: "physical" | "printed";
}

/** One fluid at a marker. The viscous stresses are along the normal n, and along the tangent (n_y, −n_x). */
export interface MarkerSide {
  readonly pressure: number;
  readonly normalStress: number;
  readonly shearStress: number;
}

/** The flow at a marker. */
export interface MarkerFlow {
  readonly velocity: Point;
  readonly inside: MarkerSide;
  readonly outside: MarkerSide;
}

const SEARCH = { reach: 3, means: false };

/** The markers and the cut cells of a level set function on a 2D grid, as the `cut-cell` physics makes them. */
export class CutCells {
  markers: readonly Marker[] = [];
  /** The cut and merged cells, and three layers of whole ones round them. */
  cells: readonly CorridorCell[] = [];
  /** How many cells of the grid they cover. */
  covered = 0;
  private readonly shape: FrontShape;
  private readonly corridor: Corridor;
  private readonly support = new Support();

  /** @param distance - Negative inside, with its ghosts filled. */
  constructor(distance: GridField) {
    if (distance.mesh.dimension !== 2) throw new InputError("cut cells need a 2D grid");
    this.shape = new FrontShape(distance);
    this.corridor = new Corridor(new Lattice(distance.mesh), this.shape);
    this.update();
  }

  /** Cuts again, after the distance has changed. */
  update(): void {
    const { corridor } = this;
    this.shape.update();
    corridor.rebuild();
    const { lattice, front, shapes, sides, parts } = corridor;
    const { count, places, normals, curvatures } = front.markers;
    const point = (x: number, y: number): Point => [lattice.position(0, x), lattice.position(1, y)];
    this.markers = Array.from({ length: count }, (_, n) => ({
      place: point(places[2 * n], places[2 * n + 1]),
      normal: [normals[2 * n], normals[2 * n + 1]],
      curvature: curvatures[n],
    }));
    this.cells = Array.from({ length: corridor.count }, (_, n) => ({
      centroid: point(corridor.centroidX(n), corridor.centroidY(n)),
      area: shapes[MOMENTS * n] * lattice.grid.spacing[0] * lattice.grid.spacing[1],
      isInside: sides[n] === 0,
    }));
    this.covered = parts.count - front.count + corridor.count - corridor.irregular;
  }

  /** The least-squares quadratic (LSq3) at a point near the front, from one value at the centroid of each of the `cells`. */
  interpolate(
    values: ArrayLike<number>,
    point: Point,
    options: FitOptions = {},
  ): { value: number; gradient: Point } {
    const { support, corridor } = this;
    const { bounds, spacing } = corridor.lattice.grid;
    const { count = 12 } = options;
    this.checkLength(values.length);
    if (!Number.isInteger(count) || count < 1)
      throw new InputError(`expected a whole number of at least 1; got ${count}`, ["count"]);
    const [x, y] = spacing.map((h, a) => (point[a] - bounds.min[a]) / h);
    const isWithin = spacing.every((_, a) => point[a] >= bounds.min[a] && point[a] <= bounds.max[a]);
    support.count = 0;
    ["inside", "outside"].forEach((name, side) => {
      if (isWithin && (options.side ?? name) === name) addCellsNear(support, corridor, x, y, side, SEARCH);
    });
    if (support.count === 0) throw new InputError(`there are no such cells near ${formatPoint(point)}`);
    support.keepNearest(count);
    support.weigh(options.weights !== "uniform");
    const data = Array.from(support.ids.subarray(0, support.count), (cell) => values[cell]);
    const weights = new Float64Array(TERMS * MOST_POINTS);
    support.valueWeights(TERMS, weights, 0);
    const value = data.reduce((total, datum, n) => total + weights[n] * datum, 0);
    support.coefficientWeights(TERMS, weights, 0, LINEAR_TERMS);
    const slope = (h: number, a: number): number =>
      data.reduce((total, datum, n) => total + weights[TERMS * n + a] * (datum - value), 0) / h;
    return { value, gradient: spacing.map(slope) };
  }

  /** The flow at each of the `markers`, under the jumps in stress, from that in each of the `cells`. */
  reconstruct(flow: readonly PointFlow[], options: JumpOptions): MarkerFlow[] {
    const { corridor, markers } = this;
    const { viscosity, surfaceTension = 0, method = "sim3", pressure = "linear", stress } = options;
    const viscosities = [viscosity.inside, viscosity.outside];
    this.checkLength(flow.length);
    if (!(Math.min(...viscosities) >= 0 && Math.max(...viscosities) > 0))
      throw new InputError("expected two numbers of at least 0, and not both 0", ["viscosity"]);
    const model = {
      pressure,
      viscosities,
      impedances: [0, 0],
      means: false,
      turnsBasis: stress === "printed",
    };
    const reconstruction = new Reconstruction(corridor, { ...model, order: method === "sim3" ? 3 : 2 });
    reconstruction.rebuild();
    reconstruction.jumps.set(markers.map(({ curvature }) => surfaceTension * curvature));
    const values = new Float64Array(VALUES * markerPoint(corridor, markers.length, 0));
    flow.forEach((each, cell) => values.set([each.pressure, ...each.velocity], VALUES * cell));
    reconstruction.solve(values);
    return markers.map(({ normal: [x, y] }, marker) => {
      const [inside, outside] = [0, 1].map((side) => {
        const [xx, xy, yy] = reconstruction.stresses.subarray(STRESSES * (2 * marker + side));
        return {
          pressure: values[VALUES * markerPoint(corridor, marker, side)],
          normalStress: xx * x * x + 2 * xy * x * y + yy * y * y,
          shearStress: (xx - yy) * x * y + xy * (y * y - x * x),
        };
      });
      const at = VALUES * markerPoint(corridor, marker, 0);
      return { velocity: [values[at + 1], values[at + 2]], inside, outside };
    });
  }

  private checkLength(length: number): void {
    if (length !== this.cells.length)
      throw new InputError(`expected ${this.cells.length} values, one per cell; got ${length}`);
  }
}
