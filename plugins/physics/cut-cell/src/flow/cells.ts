import {
  boundaryValue,
  extrapolate,
  mirror,
  type GhostRule,
  type Grid,
  type GridField,
} from "@isofront/grid";
import type { FlowBoundaries, FlowBoundary } from "@isofront/incompressible";
import { BoxList, output, scalar, shifted, slab, stencil, box, type Call } from "@isofront/stencil";
import { restPressure, restSignature, type Medium } from "./medium.js";

/** The means beyond a boundary of the parabola that has a value on it, and the means of the two cells within. */
const alongParabola: GhostRule["ghost"] = ({ inner, layer, value }) => {
  const slope = 3.5 * inner(0) - 0.5 * inner(1) - 3 * value;
  const bend = 0.75 * inner(1) - 2.25 * inner(0) + 1.5 * value;
  return value - slope * (layer - 0.5) + bend * (layer * (layer - 1) + 1 / 3);
};

const findHeld = stencil(
  "cutCell.heldCompression",
  {
    restPressure,
    rest: restSignature,
    pressure: scalar,
    density: scalar,
    stiffness: scalar,
    share: scalar,
    held: output,
  },
  ({ restPressure, rest, pressure, density, stiffness, share, held }) =>
    held.set((pressure - restPressure(rest, density, share)) / stiffness),
);

/** The flow in the cells of the grid (the C1 grid), as means over them, and the material that fills them. */
export class Cells {
  /** ρ/ρ₀ − 1 and ρu/ρ₀. */
  readonly compression: GridField;
  readonly momentum: GridField;
  /** The three scalars of the state. */
  readonly parts: readonly GridField[];
  /** Its components are the four fields below: the share of the inside, ρ₀, μ and ρ₀c². */
  readonly material: GridField;
  readonly share: GridField;
  readonly density: GridField;
  readonly viscosity: GridField;
  readonly stiffness: GridField;
  private readonly held?: GridField;
  private readonly holds: Call[] = [];

  constructor(
    readonly grid: Grid,
    readonly medium: Medium,
    readonly boundaries: FlowBoundaries,
  ) {
    this.material = grid.field("material", { components: 4 });
    [this.share, this.density, this.viscosity, this.stiffness] = this.material.components;
    // One per outflow. The two spare ones keep the grid from taking it for a vector, which turns its sign at the axis.
    if (boundaries.outflows.length > 0)
      this.held = grid.field("held", { components: boundaries.outflows.length + 2 });
    const at = (name: string): FlowBoundary => boundaries.all.find(({ side }) => side.name === name)!;
    this.compression = grid.field("compression", { boundary: ({ name }) => this.compressionRule(at(name)) });
    this.momentum = grid.field("momentum", {
      components: 2,
      boundary({ name, axis }, component) {
        const { type, velocity } = at(name);
        if (type === "outflow") return mirror;
        if (type === "slip") return component === axis ? boundaryValue(0) : mirror;
        return { ghost: alongParabola, value: velocity[component].source };
      },
    });
    this.parts = [this.compression, ...this.momentum.components];
  }

  /** Fills the ghosts of the state with the boundary values of a time. */
  fillGhosts(time: number): void {
    const { grid, held } = this;
    this.boundaries.update(time);
    for (const hold of this.holds) hold.run();
    if (held) grid.fillGhosts(held);
    grid.fillGhosts(this.compression);
    grid.fillGhosts(this.momentum);
  }

  private compressionRule(boundary: FlowBoundary): GhostRule {
    const { grid, share, density, stiffness } = this;
    const { side, type, pressure } = boundary;
    if (!pressure) return type === "slip" ? mirror : extrapolate;
    const held = this.held!.components[this.boundaries.outflows.indexOf(boundary)];
    const index = side.high ? grid.cells[side.axis] - 1 : 0;
    const onSide = (axis: number, i: number): number =>
      axis === side.axis ? grid.coordinate(axis, index + Number(side.high), true) : grid.coordinate(axis, i);
    const layer = new BoxList(2, [slab(box(grid.cells), side.axis, index, index + 1)]);
    const rest = this.medium.rest(grid, onSide);
    this.holds.push(
      grid.bind(findHeld, { rest, pressure: pressure.source, density, stiffness, share, held }, layer),
    );
    return boundaryValue(shifted(held, side.axis, index));
  }
}
