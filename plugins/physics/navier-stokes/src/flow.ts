import { boundaryValue, mirror, type BoundaryRules, type Grid, type GridField } from "@isofront/grid";
import type { FlowBoundaries, Fluids, StaggeredFlow } from "@isofront/incompressible";
import type { Quantity } from "@isofront/kernel";
import { Variable } from "@isofront/stencil";
import type { Passages } from "./passages.js";

/** Prepares to set each component of a field to its own quantity, at a time. */
export function vectorAssignment(field: GridField, vector: readonly Quantity[]): (time: number) => void {
  const parts = field.components.map((part, axis) => field.mesh.assignment(part, vector[axis]));
  return (time) => parts.forEach((assign) => assign(time));
}

/** The fields and numbers that the parts of a step share. All vectors are at faces. */
export class Flow implements StaggeredFlow {
  /** At the start of the step, until the projection brings it to the end. */
  readonly velocity: GridField;
  /**
   * Between steps, the change in velocity over the last one, per time. Within a step the same memory holds first the
   * acceleration that the prediction assumes, and then the residual of the viscous solve.
   */
  readonly slope: GridField;
  /** The velocity on its way to the end of the step. It is also what moves the front. */
  readonly trial: GridField;
  /**
   * The acceleration by pressure, tension, gravity and forces, as the last projection left it. The viscous step takes it
   * out of `trial`. Its memory then serves as that step's preconditioner, and as the tension.
   */
  readonly push: GridField;
  readonly pressure: GridField;
  /** 1/ρ. */
  readonly mobility: GridField;
  /** The distance to each region at the start of the step. */
  readonly before: readonly GridField[];
  readonly dt = new Variable();
  /** The time that a rate at the end of the step acts for: the step itself in backward Euler, 2/3 of it in BDF2. */
  readonly tau = new Variable();
  /** That of `velocity`. */
  time = 0;
  private readonly combine: (weights: readonly number[]) => void;

  constructor(
    readonly grid: Grid,
    readonly fluids: Fluids,
    readonly boundaries: FlowBoundaries,
    readonly passages: Passages,
    /** Present if mass crosses the front. See `DivergenceSource`. */
    readonly massShare?: GridField,
  ) {
    const location = "faces";
    this.velocity = grid.field("velocity", { location, boundary: boundaries.velocity });
    this.trial = grid.field("trialVelocity", { location, boundary: boundaries.velocity });
    const boundary: BoundaryRules = ({ name, axis }, component) =>
      component === axis && !boundaries.isOutflow(name) ? boundaryValue(0) : mirror;
    [this.slope, this.push] = ["velocitySlope", "push"].map((name) =>
      grid.field(name, { location, ghosts: 1, boundary }),
    );
    this.mobility = grid.field("mobility", { location, ghosts: 1 });
    this.before = fluids.distances().map(({ ghosts }) => grid.field("distanceBefore", { ghosts }));
    this.pressure = grid.field("pressure", { ghosts: 1, boundary: boundaries.pressure });
    this.combine = grid.combination(this.trial, [this.velocity, this.slope]);
  }

  get solid(): GridField | undefined {
    return this.passages.solid;
  }

  /** Sets `before` from the present front. */
  keepFront(): void {
    this.fluids.distances().forEach((phi, n) => this.before[n].values.set(phi.values));
  }

  /** Gives a velocity the boundary values of some time after the start of the step. */
  fillAhead(field: GridField, ahead: number): void {
    this.boundaries.update(this.time + ahead);
    this.grid.fillGhosts(field);
  }

  /** Sets `trial` to the velocity some time after the start of the step, as the last step's change continues it. */
  extrapolate(ahead: number): void {
    this.combine([1, ahead]);
    this.fillAhead(this.trial, ahead);
  }
}
