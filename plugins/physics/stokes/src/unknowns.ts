import {
  boundaryValue,
  mirror,
  type BoundaryRules,
  type Grid,
  type GridField,
  type Side,
} from "@isofront/grid";
import type { FlowBoundaries } from "@isofront/incompressible";
import type { Space } from "@isofront/linalg";
import type { Block } from "@isofront/stencil";

/** How the ghosts of a flow vector are filled. */
export interface FlowRules {
  readonly velocity: BoundaryRules;
  readonly pressure: BoundaryRules;
}

/** A velocity at faces and a pressure at cells, or the momentum and continuity rows that sit there. */
export class FlowVector {
  readonly velocity: GridField;
  readonly pressure: GridField;
  /** The components of the velocity, and then the pressure. */
  readonly blocks: readonly GridField[];
  /** The memory of all the blocks, and where each starts in it. */
  readonly values: Float64Array;
  readonly offsets: readonly number[];

  constructor(
    private readonly grid: Grid,
    name: string,
    rules?: FlowRules,
  ) {
    this.velocity = grid.field(name, { location: "faces" });
    this.pressure = grid.field(`${name}.pressure`);
    this.blocks = [...this.velocity.components, this.pressure];
    const [{ byteOffset }, { buffer }] = [this.velocity.values, this.pressure.values];
    this.offsets = this.blocks.map(({ values }) => (values.byteOffset - byteOffset) / 8);
    this.values = new Float64Array(buffer, byteOffset, this.offsets.at(-1)! + this.pressure.values.length);
    if (!rules) return;
    grid.setBoundary(this.velocity, rules.velocity);
    grid.setBoundary(this.pressure, rules.pressure);
  }

  fillGhosts(): void {
    this.grid.fillGhosts(this.velocity);
    this.grid.fillGhosts(this.pressure);
  }
}

/** The vectors that the matrix and its preconditioner share. */
export interface SolverVectors {
  /** The factor of each row. It is 0 where there is no unknown. */
  readonly scales: FlowVector;
  readonly residual: FlowVector;
  readonly direction: FlowVector;
}

/** Which velocities and pressures are unknown. Vectors span all nodes, and their rows are zero where nothing is. */
export class Unknowns {
  readonly space: Space;
  /**
   * For each component and then the pressure, tables along the axes whose product is the share of a cell that the
   * unknown stands for: 1, 1/2 on an outflow, and 0 where there is none.
   */
  readonly shares: readonly (readonly Block[])[];
  /** The axes along which no boundary holds the fluid back, so that it could drift at any speed. */
  readonly freeAxes: readonly number[];
  readonly outflows: readonly Side[];
  /**
   * For the flow, and for a change in it. Across an outflow the velocity is even and the pressure odd, which makes the
   * row of a face on it the balance of the half cell within. The given pressure counts among the forces.
   */
  readonly rules: FlowRules;
  readonly changeRules: FlowRules;
  /** The longest side of the domain, and its volume. */
  readonly extent: number;
  readonly volume: number;

  constructor(
    readonly grid: Grid,
    readonly boundaries: FlowBoundaries,
    readonly hasSolids = false,
  ) {
    this.space = { bind: (stencil, args) => grid.bind(stencil, args, grid.allNodes) };
    const outflows = (this.outflows = boundaries.outflows.map(({ side }) => side));
    [this.rules, this.changeRules] = [boundaries.velocity, boundaries.change].map((rules): FlowRules => ({
      velocity: (side, component) => (outflows.includes(side) ? mirror : rules(side, component)),
      pressure: (side) => (outflows.includes(side) ? boundaryValue(0) : mirror),
    }));
    const { min, max } = grid.bounds;
    const sizes = max.map((high, a) => high - min[a]);
    this.extent = Math.max(...sizes);
    this.volume = sizes.reduce(
      (product, size) => product * size,
      grid.radius ? Math.PI * (min[0] + max[0]) : 1,
    );
    const cells = grid.axes.map((a) => grid.table(a, (i) => +(i < grid.cells[a])));
    const faces = grid.axes.map((a) =>
      grid.table(a, (i) => {
        if (grid.periodic[a]) return +(i < grid.cells[a]);
        return i > 0 && i < grid.cells[a] ? 1 : this.holds(a, i > 0, a) ? 0 : 0.5;
      }),
    );
    this.shares = [...grid.axes.map((a) => grid.axes.map((b) => (a === b ? faces : cells)[b])), cells];
    this.freeAxes = grid.axes.filter(
      (a) =>
        !hasSolids &&
        !(a === 0 && grid.radius) &&
        grid.sides.every(({ axis, high }) => !this.holds(axis, high, a)),
    );
  }

  /** Whether one end of an axis prescribes a component of the velocity. */
  holds(axis: number, high: boolean, component: number): boolean {
    const side = this.grid.sides.find((each) => each.axis === axis && each.high === high);
    if (side) return this.changeRules.velocity(side, component) !== mirror;
    return !this.grid.periodic[axis] && component === 0; // on the axis of revolution
  }
}
