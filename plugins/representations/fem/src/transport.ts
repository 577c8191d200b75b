import { RunError } from "@isofront/kernel";
import { IncompleteLu, sparseSolver, type SparseRows, type SparseSolve } from "@isofront/linalg";
import type { Engine } from "@isofront/stencil";
import { triangleRule, type Places, type TrianglePoint } from "@isofront/unstructured";
import { edgePenalty } from "./edge-penalty.js";
import { patternOf, type ElementSpace, type Jet } from "./space.js";

/** The default γ, as a share of the greatest speed. */
const PENALTY_PER_SPEED = 0.005;
/** Solves stop when the residual has fallen by this much from that of the extrapolated state. */
const TOLERANCE = 1e-8;
/** Steps so long that the scaled matrix alone needs more iterations than this get incomplete factors. */
const PLAIN_ITERATIONS = 60;

/**
 * Unless an inflow is given, a flow at a smaller sine than this to the boundary counts as along it. The flow round a curved
 * wall crosses the mesh's straight edges a little, and must not bring the first values back in.
 */
const GRAZING = 0.25;

export interface TransportSettings {
  readonly inflow?: unknown;
  readonly stabilisation: "edge" | "supg";
  readonly penalty?: number;
}

/**
 * Galerkin's method for φ_t + b·∇φ = 0, with a consistent mass and the values at inflow nodes imposed. It is stabilised by
 * γ j(v, φ) from `edgePenalty`, or by SUPG, which tests the whole equation with v + τ b·∇v, for τ = h/(2 degree |b|).
 * Weakness: neither bounds φ, and each step needs a solve.
 */
export class GalerkinTransport {
  /** Where the velocity is wanted: the points of each element, and then the boundary's nodes. */
  readonly places: Places;
  readonly boundaryPoints: Float64Array;
  /** The greatest speed over the size of its element, and the greatest speed. */
  rate = 0;
  private speed = 0;
  private readonly rule: TrianglePoint[];
  private readonly jets: Jet[][];
  private readonly matrix: SparseRows;
  private readonly slots: Int32Array;
  /** In the pattern of `matrix`. */
  private readonly mass: Float64Array;
  private readonly convection: Float64Array;
  private readonly penalty: Float64Array;
  /** The boundary's nodes, and for each the sum of the outward normals beside it. */
  private readonly outer: Int32Array;
  private readonly normals: Float64Array;
  private readonly entering: Uint8Array;
  private readonly right: Float64Array;
  private readonly guess: Float64Array;
  private readonly solveSparse: SparseSolve;

  constructor(
    private readonly space: ElementSpace,
    private readonly settings: TransportSettings,
    engine: Engine,
  ) {
    const { lattice, elements } = space;
    const count = lattice.nodeCount;
    const blocks = settings.stabilisation === "edge" ? [edgePenalty(space)] : [];
    const { matrix, slots } = patternOf(count, space, ...blocks);
    [this.matrix, this.slots] = [matrix, slots[0]];
    [this.mass, this.convection, this.penalty] = [0, 1, 2].map(() => new Float64Array(matrix.starts[count]));
    blocks[0]?.entries.forEach((entry, n) => (this.penalty[slots[1][n]] += entry));
    this.rule = triangleRule(2 * space.degree);
    this.jets = this.rule.map(({ r, s }) => space.jets(r, s));
    [this.right, this.guess] = [0, 1].map(() => new Float64Array(count));
    this.entering = new Uint8Array(count);
    this.solveSparse = sparseSolver(engine, count, "bicgstab");

    this.normals = new Float64Array(2 * count);
    lattice.neighbours.forEach((other, face) => {
      for (let n = 0; other < 0 && n < 4; n++)
        this.normals[2 * lattice.faceNodes.items[2 * face + (n >> 1)] + (n % 2)] +=
          lattice.faceNormals[3 * face + (n % 2)];
    });
    this.outer = new Int32Array(count).map((_, node) => node).filter((node) => lattice.boundaryNodes()[node]);
    const inner = elements.cellCount * this.rule.length;
    const [points, cells] = [
      new Float64Array(3 * (inner + this.outer.length)),
      new Int32Array(inner + this.outer.length),
    ];
    const corners = elements.cellNodes().items;
    for (let at = 0; at < inner; at++) {
      const element = Math.floor(at / this.rule.length);
      const { r, s } = this.rule[at % this.rule.length];
      const corner = (n: number, a: number): number => elements.points[3 * corners[3 * element + n] + a];
      for (let a = 0; a < 2; a++)
        points[3 * at + a] = (1 - r - s) * corner(0, a) + r * corner(1, a) + s * corner(2, a);
      cells[at] = element >> 2;
    }
    const holders = lattice.nodeCells();
    this.outer.forEach((node, n) => {
      points.set(lattice.points.subarray(3 * node, 3 * node + 3), 3 * (inner + n));
      cells[inner + n] = Math.floor(holders.items[holders.starts[node]] / (4 * space.degree ** 2));
    });
    this.places = { points, cells };
    this.boundaryPoints = points.subarray(3 * inner);
  }

  /** Sets `rate` for the velocity at `places`. */
  measure([u, v]: readonly Float64Array[]): void {
    const { volumes } = this.space.elements;
    let [rate, speed] = [0, 0];
    for (let element = 0, at = 0; element < volumes.length; element++) {
      let own = 0;
      for (const end = at + this.rule.length; at < end; at++)
        own = Math.max(own, u[at] * u[at] + v[at] * v[at]);
      speed = Math.max(speed, own);
      rate = Math.max(rate, own / (2 * volumes[element]));
    }
    [this.rate, this.speed] = [Math.sqrt(rate) * this.space.degree, Math.sqrt(speed)];
  }

  /** Builds the matrices for the velocity at `places`. */
  assemble([u, v]: readonly Float64Array[]): void {
    const { space, rule, jets, slots, mass, convection, normals } = this;
    const { size, degree, elements } = space;
    const [inverse, along] = [new Float64Array(4), new Float64Array(size)];
    const upwinds = this.settings.stabilisation === "supg";
    this.measure([u, v]);
    const { penalty: gamma = PENALTY_PER_SPEED * this.speed } = this.settings;
    mass.fill(0);
    for (let n = 0; n < convection.length; n++) convection[n] = gamma * this.penalty[n];
    let at = 0;
    for (let element = 0; element < elements.cellCount; element++) {
      space.findInverse(element, inverse);
      const area = elements.volumes[element];
      for (let q = 0; q < rule.length; q++, at++) {
        const shapes = jets[q];
        const r = u[at] * inverse[0] + v[at] * inverse[1];
        const s = u[at] * inverse[2] + v[at] * inverse[3];
        const tau =
          upwinds && (r || s) ? Math.sqrt((2 * area) / (u[at] ** 2 + v[at] ** 2)) / (2 * degree) : 0;
        for (let n = 0; n < size; n++) along[n] = r * shapes[n].slope[0] + s * shapes[n].slope[1];
        for (let i = 0, entry = element * size * size; i < size; i++) {
          const test = area * rule[q].weight * (shapes[i].value + tau * along[i]);
          for (let j = 0; j < size; j++, entry++) {
            mass[slots[entry]] += test * shapes[j].value;
            convection[slots[entry]] += test * along[j];
          }
        }
      }
    }
    for (const node of this.outer) {
      const [x, y] = [normals[2 * node], normals[2 * node + 1]];
      const least =
        1e-10 * this.speed + (this.settings.inflow === undefined ? GRAZING * Math.hypot(u[at], v[at]) : 0);
      this.entering[node] = +(u[at] * x + v[at++] * y < -least * Math.hypot(x, y));
    }
  }

  /** Replaces b by the solution of (mass + weight · convection) φ = mass · b. `beyond` holds φ at the boundary's points. */
  solve(values: Float64Array, weight: number, beyond: Float64Array): void {
    const { matrix, mass, convection, right, entering } = this;
    const { starts, columns, values: entries } = matrix;
    for (let row = 0; row < matrix.count; row++) {
      const first = starts[row];
      const scale = entering[row] ? 0 : 1 / (mass[first] + weight * Math.abs(convection[first]));
      let sum = 0;
      for (let at = first, end = starts[row + 1]; at < end; at++) {
        entries[at] = (mass[at] + weight * convection[at]) * scale;
        sum += mass[at] * values[columns[at]];
      }
      right[row] = sum * scale;
      if (entering[row]) entries[first] = 1;
    }
    this.outer.forEach((node, n) => entering[node] && (right[node] = beyond[n]));
    const absolute = 1e-14 * Math.sqrt(right.reduce((sum, x) => sum + x * x, 0));
    const tolerance = { absolute, relative: TOLERANCE, maxIterations: PLAIN_ITERATIONS };
    this.guess.set(values);
    if (this.solveSparse(matrix, right, values, tolerance).converged) return;
    const factors = new IncompleteLu(1e-4);
    factors.factor(matrix);
    values.set(this.guess);
    if (this.solveSparse(matrix, right, values, { ...tolerance, maxIterations: 1000 }, factors).converged)
      return;
    throw new RunError({
      field: "levelSet",
      what: "the solve for the step did not converge",
      cure: "Check the inflow, and lower the step.",
    });
  }
}
