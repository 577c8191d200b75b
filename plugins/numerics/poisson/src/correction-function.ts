/**
 * The correction function D = u⁺ − u⁻ near the front (Marques, Nave and Rosales, "Towards a High-Order Generalized Ghost
 * Fluid Method"). It solves ΔD = [Δu] with D and ∂D/∂n given on the front, in the least-squares sense, once for each
 * nine-point stencil that has nodes on both sides. Weakness: two fronts within one stencil must share one smooth D.
 */
import { RunError, type Point } from "@isofront/kernel";
import { LeastSquares } from "@isofront/linalg";
import type { AugmentedLevelSet, FrontPoint } from "./augmented-level-set.js";
import { addBicubic, BICUBIC_SIZE, GAUSS } from "./bicubic.js";

/** What determines D: its value, normal derivative and Laplacian. The first two are asked on the front only, the last within two cells of it. */
export interface CauchyData {
  value(point: Point): number;
  normalDerivative(point: Point, normal: Point): number;
  laplacian(point: Point): number;
}

/** The weight of the conditions on the front, against that of the equation. */
const PENALTY = 50;
/** A patch is no thinner than this share of its length, each in cells. */
const THINNEST = 0.25;
/** A front shorter than this share of the patch's diagonal, or of a cell, does not determine D. */
const SHORTEST_ARC = 0.25;

interface Arcs {
  readonly ends: readonly Point[];
  readonly points: readonly (FrontPoint & { value: number; normalDerivative: number })[];
}

interface Patch {
  readonly min: Point;
  readonly size: Point;
  readonly points: Arcs["points"];
}

/** Finds D at the nodes of each stencil that lie across the front from its centre. */
export class CorrectionFunction {
  private readonly arcs = new Map<number, Arcs>();
  private readonly fit = new LeastSquares(BICUBIC_SIZE);
  private readonly row = new Float64Array(BICUBIC_SIZE);

  constructor(
    private readonly front: AugmentedLevelSet,
    private readonly data: CauchyData,
  ) {
    for (const [i, j] of front.cutCells()) {
      const { ends, points } = front.arcs(i, j);
      this.arcs.set(i + front.grid.cells[0] * j, {
        ends,
        points: points.map((each) => ({
          ...each,
          value: data.value(each.point),
          normalDerivative: data.normalDerivative(each.point, each.normal),
        })),
      });
    }
  }

  /** The inner nodes whose stencils the front cuts. */
  centres(): [number, number][] {
    const [nx, ny] = this.front.grid.cells;
    const nodes = new Set<number>();
    for (const cell of this.arcs.keys()) {
      const first = cell + Math.floor(cell / nx);
      for (const offset of [0, 1, nx + 1, nx + 2]) nodes.add(first + offset);
    }
    return [...nodes]
      .map((node): [number, number] => [node % (nx + 1), Math.floor(node / (nx + 1))])
      .filter(([i, j]) => i > 0 && j > 0 && i < nx && j < ny);
  }

  /** D at some nodes of the stencil round node (i, j). */
  at(i: number, j: number, nodes: readonly Point[]): number[] {
    const { row, front } = this;
    const own = this.patch(i, j, 1, nodes);
    const length = own.points.reduce((total, { weight }) => total + weight, 0);
    const isDetermined =
      length > SHORTEST_ARC * Math.max(Math.hypot(...own.size), Math.min(...front.grid.spacing));
    // Where the front only clips the stencil, the patch takes in the cells around it.
    const patch = isDetermined ? own : this.patch(i, j, 2, nodes);
    const coefficients = this.minimise(patch);
    if (!coefficients?.every(Number.isFinite)) {
      throw new RunError({
        field: "correction function",
        what: coefficients ? "a jump or a source is not finite" : "the front is too small for the grid",
        place: front.node(i, j),
        cure: coefficients
          ? "Each source must be defined two cells beyond its side."
          : "Use more cells, or the method ghost-fluid.",
      });
    }
    const { min, size } = patch;
    return nodes.map((node) => {
      addBicubic(row.fill(0), (node[0] - min[0]) / size[0], (node[1] - min[1]) / size[1], 0, 0, 1);
      return row.reduce((total, weight, k) => total + weight * coefficients[k], 0);
    });
  }

  /** The smallest box that holds the nodes, and the front within `radius` cells of node (i, j). */
  private patch(i: number, j: number, radius: number, nodes: readonly Point[]): Patch {
    const { cells, spacing, bounds, axes } = this.front.grid;
    const arcs: Arcs[] = [];
    for (let n = Math.max(j - radius, 0); n < Math.min(j + radius, cells[1]); n++) {
      for (let m = Math.max(i - radius, 0); m < Math.min(i + radius, cells[0]); m++) {
        const found = this.arcs.get(m + cells[0] * n);
        if (found) arcs.push(found);
      }
    }
    const points = arcs.flatMap((each) => each.points);
    const held = [...nodes, ...arcs.flatMap(({ ends }) => ends), ...points.map(({ point }) => point)];
    const [low, high] = [Math.min, Math.max].map((pick) =>
      axes.map((a) => pick(...held.map((point) => point[a]))),
    );
    const longest = Math.max(...axes.map((a) => (high[a] - low[a]) / spacing[a]));
    const size = axes.map((a) => Math.max(high[a] - low[a], THINNEST * longest * spacing[a]));
    const min = axes.map((a) =>
      Math.max(bounds.min[a], Math.min((low[a] + high[a] - size[a]) / 2, bounds.max[a] - size[a])),
    );
    return { min, size, points };
  }

  /** Minimises l³ ∫(ΔD − f)² dV + c ∫(D − a)² dS + c l² ∫(∂D/∂n − b)² dS, with l the shorter side. */
  private minimise({ min, size: [width, height], points }: Patch): Float64Array | undefined {
    const { fit, row, data } = this;
    const l = Math.min(width, height);
    fit.clear();
    for (const x of GAUSS) {
      for (const y of GAUSS) {
        addBicubic(row.fill(0), x.at, y.at, 2, 0, 1 / width ** 2);
        addBicubic(row, x.at, y.at, 0, 2, 1 / height ** 2);
        const laplacian = data.laplacian([min[0] + x.at * width, min[1] + y.at * height]);
        fit.add(row, laplacian, l ** 3 * width * height * x.weight * y.weight);
      }
    }
    for (const { point, normal, weight, value, normalDerivative } of points) {
      const [x, y] = [(point[0] - min[0]) / width, (point[1] - min[1]) / height];
      addBicubic(row.fill(0), x, y, 0, 0, 1);
      fit.add(row, value, PENALTY * weight);
      addBicubic(row.fill(0), x, y, 1, 0, normal[0] / width);
      addBicubic(row, x, y, 0, 1, normal[1] / height);
      fit.add(row, normalDerivative, PENALTY * l * l * weight);
    }
    return fit.solve();
  }
}
