import { GRID, type Grid, type GridField } from "@isofront/grid";
import {
  all,
  component,
  INTERFACE,
  PHYSICS,
  SERVICE,
  token,
  type Diagnostics,
  type Participant,
  type Point,
  type Region,
  type State,
  type Step,
} from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { z } from "zod";
import { PointVelocity } from "./point-velocity.js";
import { pointsIn, pointsOn } from "./seeding.js";

/** Gives the present coordinates of the tracers, one point after another. */
export const TRACERS = token<Float64Array>("tracers", { hint: "Add a service of type tracers." });

const options = z.strictObject({
  count: z.int().min(1).max(1e7).default(1000).describe("How many there are."),
  on: z.enum(["front", "inside"]).default("front").describe("Where they start, evenly spread."),
});

/**
 * Passive points, advanced by Heun's method with the motion at both ends of each step. A normal speed moves each along
 * the normal that it had at the start. Weakness: they know nothing of each other, so they run on through corners and
 * mergers. One that reaches a boundary stays on it.
 */
class Tracers implements Participant {
  readonly positions: Float64Array;
  readonly state: State;
  readonly fields = { tracers: () => this.countPerCell() };
  private readonly normals: Float64Array;
  private readonly rates: Float64Array;
  private readonly counts: GridField;
  private readonly point: number[];

  constructor(
    private readonly given: z.output<typeof options>,
    private readonly grid: Grid,
    private readonly region: Region,
    private readonly velocity: PointVelocity,
  ) {
    [this.positions, this.normals, this.rates] = [0, 1, 2].map(
      () => new Float64Array(given.count * grid.dimension),
    );
    this.counts = grid.field("tracers");
    this.point = grid.axes.map(() => 0);
    this.state = {
      save: () => ({ positions: this.positions.slice(), normals: this.normals.slice() }),
      restore: ({ positions, normals }) => {
        this.positions.set(positions as Float64Array);
        this.normals.set(normals as Float64Array);
      },
    };
  }

  start(): void {
    const { grid, region } = this;
    const { count, on } = this.given;
    const distance = region.distance();
    const slope = (point: Point, a: number): number => {
      const beside = (side: number): number =>
        grid.sample(
          distance,
          point.map((x, b) => (a === b ? x + (side * grid.spacing[a]) / 4 : x)),
        );
      return (beside(1) - beside(-1)) / grid.spacing[a];
    };
    (on === "front" ? pointsOn(region.surface(), count) : pointsIn(grid, region, count)).forEach(
      (point, n) => {
        const gradient = grid.axes.map((a) => slope(point, a));
        const length = Math.hypot(...gradient) || 1;
        this.positions.set(point, n * grid.dimension);
        this.normals.set(
          gradient.map((part) => part / length),
          n * grid.dimension,
        );
      },
    );
  }

  beforeMove({ time }: Step): void {
    const { rates, normals, velocity } = this;
    const { dimension } = this.grid;
    velocity.update(time);
    for (let at = 0; at < rates.length; at += dimension) {
      const point = this.pointAt(at);
      for (let a = 0; a < dimension; a++) rates[at + a] = velocity.along(a, point, normals[at + a]);
    }
  }

  afterStep({ time, dt }: Step): void {
    const { positions, rates, normals, velocity } = this;
    const { dimension } = this.grid;
    velocity.update(time + dt);
    for (let at = 0; at < rates.length; at += dimension) {
      const guess = this.pointAt(at, dt);
      for (let a = 0; a < dimension; a++) {
        const rate = (rates[at + a] + velocity.along(a, guess, normals[at + a])) / 2;
        positions[at + a] = this.withinDomain(a, positions[at + a] + dt * rate);
      }
    }
  }

  diagnostics(): Diagnostics {
    const { grid, positions } = this;
    const distance = this.region.distance();
    let inside = 0;
    for (let at = 0; at < positions.length; at += grid.dimension)
      if (grid.sample(distance, this.pointAt(at)) < 0) inside++;
    return { tracersInside: inside / this.given.count };
  }

  private countPerCell(): GridField {
    const { grid, counts, positions } = this;
    counts.values.fill(0);
    for (let at = 0; at < positions.length; at += grid.dimension) {
      const [i, j, k] = this.pointAt(at).map((x, a) =>
        Math.min(Math.floor((x - grid.bounds.min[a]) / grid.spacing[a]), grid.cells[a] - 1),
      );
      counts.values[placeOf(counts, i, j, k)]++;
    }
    grid.fillGhosts(counts);
    return counts;
  }

  /** Where a tracer is, or will be at its last rate. The list is reused. */
  private pointAt(at: number, ahead = 0): Point {
    const { point, positions, rates } = this;
    for (let a = 0; a < point.length; a++)
      point[a] = this.withinDomain(a, positions[at + a] + ahead * rates[at + a]);
    return point;
  }

  private withinDomain(axis: number, x: number): number {
    const low = this.grid.bounds.min[axis];
    const high = this.grid.bounds.max[axis];
    const wrapped = this.grid.periodic[axis] ? x - (high - low) * Math.floor((x - low) / (high - low)) : x;
    return Math.max(low, Math.min(wrapped, high));
  }
}

/** The `tracers` service. */
export const tracers = component({
  kind: SERVICE,
  type: "tracers",
  description:
    "Passive points that follow the motion. Adds the field tracers (their number in each cell) and the column tracersInside (the share that is inside).",
  options,
  needs: { grid: GRID, representation: INTERFACE, physics: all(PHYSICS) },
  provides: { positions: TRACERS },
  create: (given, { grid, representation, physics }) =>
    new Tracers(given, grid, representation.regions[0], new PointVelocity(grid, physics)),
});
