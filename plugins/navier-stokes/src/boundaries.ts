import { checkVector } from "@isofront/expression";
import { boundaryValue, mirror, type BoundaryRules, type Grid } from "@isofront/grid";
import { InputError } from "@isofront/kernel";
import type { Options } from "./options.js";

/** The walls around a flow. */
export class Walls {
  /** The largest Σ |velocity| / h of a wall. */
  readonly crossingRate: number;
  private readonly slips = new Set<string>();
  private readonly velocities = new Map<string, readonly number[]>();

  constructor(grid: Grid, given: Options["boundaries"]) {
    for (const [name, entry] of Object.entries(given)) {
      const side = grid.side(name, ["boundaries", name]);
      const { type, velocity } = typeof entry === "string" ? { type: entry, velocity: undefined } : entry;
      if (type === "slip") this.slips.add(name);
      if (!velocity) continue;
      const path = ["boundaries", name, "velocity"];
      checkVector(grid, velocity, path);
      if (type === "slip") throw new InputError("a slip boundary takes no velocity; use type wall", path);
      if (velocity[side.axis] !== 0)
        throw new InputError("a wall moves only along itself; expected 0", [...path, side.axis]);
      this.velocities.set(name, velocity);
    }
    const rates = [...this.velocities.values()].map((v) =>
      v.reduce((rate, part, a) => rate + Math.abs(part) / grid.spacing[a], 0),
    );
    this.crossingRate = Math.max(0, ...rates);
  }

  /** The ghost rules of the velocity. */
  readonly velocity: BoundaryRules = ({ name, axis }, component) =>
    this.slips.has(name) && component !== axis
      ? mirror
      : boundaryValue(this.velocities.get(name)?.[component] ?? 0);

  /** The ghost rules of a change in the velocity. */
  readonly change: BoundaryRules = (side, component) =>
    this.velocity(side, component) === mirror ? mirror : boundaryValue(0);
}
