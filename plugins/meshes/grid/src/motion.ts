import { Expression, expressionSource } from "@isofront/expression";
import { componentName, InputError, isField, RunError, type Motion, type Quantity } from "@isofront/kernel";
import {
  fixed,
  input,
  maximum,
  minimum,
  optional,
  output,
  scalar,
  stencil,
  sum,
  type BoxList,
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";
import { bindCombination } from "./field-operations.js";
import type { GridField } from "./field.js";
import type { Grid } from "./grid.js";
import { MappedGrid } from "./mapped.js";

/** How fast a motion is, for step limits. */
export interface MotionRates {
  /** The greatest Σ |speed along an axis| / h. */
  readonly crossing: number;
  /** The greatest eigenvalue of the curvature term: 4 · coefficient · Σ 1/h². */
  readonly diffusion: number;
  /** Motion by a negative coefficient of curvature is ill-posed. */
  readonly leastCurvature: number;
}

const measureRates = stencil(
  "motion.rates",
  {
    h: [scalar],
    velocity: optional([scalar]),
    normalSpeed: optional(scalar),
    curvature: optional(scalar),
    crossing: maximum,
    diffusion: maximum,
    leastCurvature: minimum,
    check: sum,
  },
  ({ axes, h, velocity, normalSpeed = 0, curvature = 0, crossing, diffusion, leastCurvature, check }) => {
    const inverseSquares = axes.reduce((total, a) => total + 1 / h[a] ** 2, 0);
    const carried = axes.reduce((total, a) => total + Math.abs(velocity?.[a] ?? 0) / h[a], 0);
    crossing.add(carried + Math.abs(normalSpeed) * Math.sqrt(inverseSquares));
    diffusion.add(4 * curvature * inverseSquares);
    leastCurvature.add(curvature);
    check.add(carried + normalSpeed + curvature);
  },
);

/**
 * A face velocity at the centres of cells. The mean of two faces smooths along its own axis only, which gives a
 * solenoidal flow a divergence of second order, and a front a drift in volume. The second term smooths the other axes
 * equally, taking a face value as the mean over its face, so that the divergence is of fourth order.
 */
const centreVelocity = stencil(
  "motion.centreVelocity",
  { axis: fixed<number>(), faces: input, centres: output },
  ({ axes, axis, faces, centres }) => {
    const mean = (cell: Input): number => (cell.here + cell.at(axis, 1)) / 2;
    const bend = (b: number): number =>
      mean(faces.shifted(b, -1)) - 2 * mean(faces) + mean(faces.shifted(b, 1));
    centres.set(axes.reduce((value, b) => (b === axis ? value : value + bend(b) / 12), mean(faces)));
  },
);

const project = stencil(
  "motion.project",
  { vector: [scalar], direction: [scalar], part: output },
  ({ vector, direction, part }) => part.set(vector[0] * direction[0] + vector[1] * direction[1]),
);

/** The sum of several motions as numbers and fields of a grid, ready to be bound to stencils. */
export class GridMotion {
  /** Each term is `undefined` if no motion has it. The velocity is along the axes of the grid, also of a polar one. */
  readonly velocity: readonly Source[] | undefined;
  readonly normalSpeed: Source | undefined;
  readonly curvature: Source | undefined;
  /** The boundaries that some motion calls a wall. */
  readonly walls: readonly string[];
  private readonly steady: ((time: number) => void)[] = [];
  private readonly refreshes: ((time: number) => void)[] = [];
  /** Each stores a term that is otherwise computed, to find where it is not finite. */
  private readonly stores: ((time: number) => GridField)[] = [];
  private readonly measure: Call<MotionRates & { check: number }>;

  /**
   * @param velocityAt - Where the velocity is wanted. The other terms are at cells. With `stencils` it is at cells too, for
   * a `scalar` alone: a formula of time is then not stored, but computed where it is used.
   * @param boxes - Where terms that change are kept up to date. Everywhere by default.
   */
  constructor(
    private readonly grid: Grid,
    private readonly motions: readonly Motion[],
    velocityAt: "cells" | "faces" | "stencils" = "cells",
    private readonly boxes?: BoxList,
  ) {
    const vectors = motions.flatMap(({ velocity }) =>
      velocity ? [isField(velocity) ? velocity.components : velocity] : [],
    );
    const location = velocityAt === "faces" ? "faces" : "cells";
    const vectorStores: GridField[] = [];
    const vectorStore = (n: number): GridField =>
      (vectorStores[n] ??= grid.field("velocity", { location, components: grid.dimension }));
    const velocity = grid.axes.map((axis) => {
      const staggered = grid.axes.map((a) => velocityAt === "faces" && a === axis);
      if (grid instanceof MappedGrid && grid.isPolar && axis < 2 && vectors.length > 0)
        return this.turn(vectors, axis, location);
      const parts = vectors.map((vector) => vector[axis]);
      const [only] = parts;
      const isComputed =
        velocityAt === "stencils" && parts.length === 1 && only instanceof Expression && only.variesInTime;
      return isComputed
        ? this.compute(only, axis)
        : this.add(parts, staggered, (n) => vectorStore(n).components[axis]);
    });
    this.velocity = vectors.length > 0 ? (velocity as Source[]) : undefined;
    [this.normalSpeed, this.curvature] = (["normalSpeed", "curvature"] as const).map((term) =>
      this.add(
        motions.flatMap((motion) => motion[term] ?? []),
        [],
        () => grid.field(term),
      ),
    );
    this.walls = motions.flatMap(({ walls = [] }) => walls);
    const terms = { velocity: this.velocity, normalSpeed: this.normalSpeed, curvature: this.curvature };
    this.measure = grid.bind(measureRates, { h: grid.widths, ...terms }, boxes);
  }

  /** Brings the terms to a time. */
  update(time: number): void {
    for (const motion of this.motions) motion.update?.(time);
    while (this.steady.length > 0) this.steady.pop()!(time);
    for (const refresh of this.refreshes) refresh(time);
  }

  /** Brings the terms to a time, and measures them. */
  rates(time: number): MotionRates {
    this.update(time);
    const { crossing, diffusion, leastCurvature, check } = this.measure.run();
    if (!Number.isFinite(check)) this.refuseNonFinite(time);
    return {
      crossing: Math.max(crossing, 0),
      diffusion: Math.max(diffusion, 0),
      leastCurvature,
    };
  }

  private refuseNonFinite(time: number): never {
    const terms = [
      ...this.stores.map((store) => store(time)),
      ...(this.velocity ?? []),
      this.normalSpeed,
      this.curvature,
    ];
    const field = terms.filter(isField).find((term) => this.grid.findNonFinite(term as GridField)) as
      GridField | undefined;
    const place = field && this.grid.findNonFinite(field);
    const cure = "Check that the motion is defined everywhere and at all times.";
    throw new RunError({
      field: field?.name ?? "motion",
      what: "the value is not finite",
      place,
      time,
      cure,
    });
  }

  /** The radial or the angular part of the sum of some Cartesian vectors. */
  private turn(vectors: readonly (readonly Quantity[])[], axis: number, location: "cells" | "faces"): Source {
    const { grid } = this;
    if (vectors.some(([first]) => isField(first) && first.location === "faces"))
      throw new InputError("on a polar grid, a velocity is given by formulas or at cells, and not at faces");
    const store = (): GridField =>
      grid.field("velocity", { location }).components.at(location === "faces" ? axis : 0)!;
    const part = store();
    const vector = [0, 1].map((a) =>
      this.add(
        vectors.map((each) => each[a]),
        part.staggered,
        store,
      )!,
    );
    const angle = (j: number): number => grid.coordinate(1, j, part.staggered[1]) + (axis * Math.PI) / 2;
    const direction = [Math.cos, Math.sin].map((along) => grid.table(1, (j) => along(angle(j))));
    const call = grid.bind(project, { vector, direction, part }, grid.boxesFor(part.staggered));
    this.refreshes.push(() => call.run());
    return part;
  }

  private compute(formula: Expression, axis: number): Source {
    const { grid } = this;
    const coordinate = (a: number, index: number): number => grid.coordinate(a, index);
    const { source, update } = expressionSource(formula, {
      engine: grid.engine,
      extent: grid.share,
      coordinate,
    });
    this.refreshes.push(update);
    this.stores.push((time) => {
      const field = grid.field(componentName("velocity", axis));
      grid.assignment(field, formula, this.boxes)(time);
      return field;
    });
    return source;
  }

  /** The sum of some quantities. Each that is not already in place gets the field `store(n)`. */
  private add(
    quantities: readonly Quantity[],
    staggered: readonly boolean[],
    store: (n: number) => GridField,
  ): Source | undefined {
    const { grid } = this;
    const changing = this.boxes ?? grid.boxesFor(staggered);
    const sources = quantities.map((quantity, n): Source => {
      if (typeof quantity === "number") return quantity;
      if (isField(quantity) && grid.own(quantity).staggered.every((s, a) => s === (staggered[a] ?? false)))
        return grid.own(quantity);
      const target = store(n);
      if (isField(quantity) && quantity.location === "faces") {
        const faces = grid.own(quantity);
        const call = grid.bind(
          centreVelocity,
          { axis: faces.staggered.indexOf(true), faces, centres: target },
          changing,
        );
        this.refreshes.push(() => call.run());
      } else if (isField(quantity) || quantity.variesInTime) {
        this.refreshes.push(grid.assignment(target, quantity, changing));
      } else {
        this.steady.push(grid.assignment(target, quantity));
      }
      return target;
    });
    if (sources.length < 2) return sources[0];
    const total = store(sources.length);
    const [combine, ones] = [bindCombination(total, sources, changing), sources.map(() => 1)];
    this.refreshes.push(() => combine(ones));
    return total;
  }
}
