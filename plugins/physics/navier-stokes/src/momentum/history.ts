import type { GridField } from "@isofront/grid";
import type { Flow } from "../flow.js";

/**
 * What BDF2 needs of the last step, where a transport T takes the place of the identity: u' = T u + (dt − τ) T a + τ F',
 * with a = (u' − T u)/dt the material acceleration.
 */
export class AccelerationHistory {
  /** The acceleration of the last step. Once that has been carried, the transport leaves T u here. */
  readonly field: GridField;
  private readonly subtract: (weights: readonly number[]) => void;

  constructor(private readonly flow: Flow) {
    const { grid, velocity } = flow;
    this.field = grid.field("acceleration", { location: "faces", ghosts: 1 });
    this.subtract = grid.combination(this.field, [velocity, this.field], grid.allCells);
  }

  /** Turns T u into the acceleration, once the projection is over. */
  update(): void {
    const { grid, dt } = this.flow;
    this.subtract([1 / dt.value, -1 / dt.value]);
    grid.fillGhosts(this.field);
  }
}
