import { mirror, type Grid, type GridField } from "@isofront/grid";
import { Variable } from "@isofront/stencil";
import type { Walls } from "./boundaries.js";

/** The fields and numbers that the parts of a step share. */
export class FlowFields {
  readonly velocity: GridField;
  /** The change in velocity over the last step, per time. */
  readonly slope: GridField;
  /** The velocity on its way to the end of the step. It is also what moves the front. */
  readonly trial: GridField;
  /** The acceleration by pressure, tension, gravity and forces, as the last projection left it. */
  readonly push: GridField;
  readonly pressure: GridField;
  /** 1/ρ. */
  readonly mobility: GridField;
  readonly tension: GridField;
  readonly dt = new Variable();
  /** The time that a rate at the end of the step acts for: the step itself in backward Euler, 2/3 of it in BDF2. */
  readonly tau = new Variable();

  constructor(
    readonly grid: Grid,
    readonly walls: Walls,
  ) {
    const location = "faces";
    this.velocity = grid.field("velocity", { location, boundary: walls.velocity });
    this.trial = grid.field("trialVelocity", { location, boundary: walls.velocity });
    // These two are zero on walls, and are not read beyond them.
    this.slope = grid.field("velocitySlope", { location, boundary: () => undefined });
    this.push = grid.field("push", { location, boundary: () => undefined });
    this.mobility = grid.field("mobility", { location });
    this.tension = grid.field("tension", { location });
    this.pressure = grid.field("pressure", { boundary: () => mirror });
  }
}
