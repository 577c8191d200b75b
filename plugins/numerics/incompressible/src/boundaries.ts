import { checkFormula, checkVector } from "@isofront/expression";
import {
  boundaryValue,
  ghostValue,
  mirror,
  valuesOnSide,
  type BoundaryRules,
  type GhostRule,
  type Grid,
  type Side,
  type SideValues,
} from "@isofront/grid";
import { meanOverFaces } from "@isofront/grid/internal";
import {
  InputError,
  RunError,
  valueAt,
  type Formula,
  type Motion,
  type Path,
  type Wetting,
} from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { flattestAngle, wettingOf } from "./contact-angle.js";
import type { WettingFlowOptions } from "./options.js";

type Entry = Exclude<WettingFlowOptions["boundaries"][string], string>;

/** The keys that each type of boundary takes. */
const KEYS: Record<Entry["type"], readonly string[]> = {
  wall: ["velocity", "contactAngle", "slipLength"],
  slip: ["contactAngle"],
  inflow: ["velocity", "phase", "shape", "contactAngle"],
  outflow: ["pressure"],
};

/** One boundary of a flow. */
export interface FlowBoundary {
  readonly side: Side;
  readonly type: Entry["type"];
  /** Of each component, where its values sit. Zero unless given. */
  readonly velocity: readonly SideValues[];
  /** Only at a wall with Navier slip. */
  readonly slipLength?: number;
  /** Only at an outflow. */
  readonly pressure?: SideValues;
}

const SIGNS = { inside: -1, outside: 1 };

const level: GhostRule = { ghost: ({ inner }) => inner(0) };

/** Navier slip, u − u_wall = λ ∂u/∂n, for a velocity along the wall that is linear across it. λ is in cells. */
const slipAlong = (length: number): GhostRule["ghost"] =>
  helper(
    { length },
    ({ length }): GhostRule["ghost"] =>
      ({ mirrored, layer, value }) =>
        value + ((mirrored - value) * (length - layer + 0.5)) / (length + layer - 0.5),
  );

function checkEntry(grid: Grid, side: Side, entry: Entry, path: Path): void {
  const stray = Object.keys(entry).find((key) => key !== "type" && !KEYS[entry.type].includes(key));
  if (stray) {
    const message = `a boundary of type ${entry.type} takes no ${stray}. Accepted: ${KEYS[entry.type].join(", ")}`;
    throw new InputError(message, [...path, stray]);
  }
  checkVector(grid, entry.velocity, [...path, "velocity"]);
  checkFormula(grid, entry.pressure, [...path, "pressure"]);
  if (entry.type === "inflow" && !entry.velocity)
    throw new InputError("missing; expected one formula per axis", [...path, "velocity"]);
  if (entry.type === "wall" && entry.velocity && entry.velocity[side.axis] !== 0) {
    const message = "a wall moves only along itself; expected 0, or type inflow";
    throw new InputError(message, [...path, "velocity", side.axis]);
  }
  if (entry.phase && entry.shape) throw new InputError("give phase or shape, not both", [...path, "shape"]);
}

/** The pressure of a fluid at rest. Along a periodic axis no pressure can bear its weight. */
function hydrostatic(grid: Grid, { outside, gravity }: WettingFlowOptions): number | Formula {
  if (!gravity) return 0;
  const depth = (point: readonly number[]): number =>
    grid.axes.reduce((sum, a) => (grid.periodic[a] ? sum : sum + gravity[a] * point[a]), 0);
  return { variesInTime: false, at: (point) => outside.density * depth(point) };
}

/** The inside's share of what a velocity carries through each face of a side, where a function is negative for the inside. */
function insideShare(
  grid: Grid,
  side: Side,
  brought: number | Formula,
  velocity: number | Formula,
): number | Formula {
  if (typeof brought === "number") return Number(brought < 0);
  const variesInTime = typeof velocity !== "number" && velocity.variesInTime;
  const [inside, outside] = [true, false].map((isInside) =>
    meanOverFaces(grid, side, {
      variesInTime,
      at: (point, time) =>
        brought.at(point, time) < 0 === isInside ? Math.abs(valueAt(velocity, point, time)) : 0,
    }),
  );
  return {
    variesInTime,
    at(point, time) {
      const part = inside.at(point, time);
      return part > 0 ? part / (part + outside.at(point, time)) : 0;
    },
  };
}

/** The boundaries of an incompressible flow on a grid: checked, and turned into ghost rules. */
export class FlowBoundaries {
  readonly all: readonly FlowBoundary[];
  readonly outflows: readonly FlowBoundary[];
  /** What a representation has to know of them. */
  readonly motion: Pick<
    Motion,
    "walls" | "contactAngles" | "wetting" | "inflows" | "inflowShares" | "outflows"
  >;
  readonly variesInTime: boolean;
  private readonly byName: ReadonlyMap<string, FlowBoundary>;

  /** @param velocityAt - Where the solver keeps its velocity. */
  constructor(
    private readonly grid: Grid,
    options: WettingFlowOptions,
    velocityAt: "faces" | "cells" = "faces",
  ) {
    for (const name of Object.keys(options.boundaries)) grid.side(name, ["boundaries", name]);
    const contactAngles: Record<string, number> = {};
    const wetting: Record<string, Wetting> = {};
    const inflows: Record<string, number | Formula | undefined> = {};
    const inflowShares: Record<string, number | Formula> = {};
    const given: (number | Formula | undefined)[] = [];
    this.all = grid.sides.map((side) => {
      const written = options.boundaries[side.name] ?? "wall";
      const path = ["boundaries", side.name];
      const entry: Entry = typeof written === "string" ? { type: written } : written;
      checkEntry(grid, side, entry, path);
      const { type, velocity = [], contactAngle, slipLength, phase, shape, pressure } = entry;
      // A wall's right angle is that of its mirror image. An inflow has none unless it is given one.
      if (contactAngle !== undefined && (contactAngle !== 90 || type === "inflow")) {
        const at = [...path, "contactAngle"];
        if (type === "inflow" && velocityAt === "cells")
          throw new InputError("this flow solver takes none on an inflow. Use navier-stokes or stokes", at);
        wetting[side.name] = { ...wettingOf(grid, contactAngle, at), velocity: entry.velocity };
        contactAngles[side.name] = flattestAngle(grid, side, wetting[side.name], at);
      }
      if (type === "inflow") inflows[side.name] = phase ? SIGNS[phase] : shape?.on(grid, [...path, "shape"]);
      const brought = inflows[side.name];
      if (brought !== undefined)
        inflowShares[side.name] = insideShare(grid, side, brought, velocity[side.axis]);
      given.push(...velocity, pressure);
      const staggered = (component: number): boolean[] =>
        grid.axes.map((a) => velocityAt === "faces" && a === component);
      // A face passes the mean of the velocity over it, so that an inlet has its exact flow rate wherever its edge lies.
      const onFaces = velocity.map((part, a) =>
        a === side.axis && velocityAt === "faces" && typeof part !== "number"
          ? meanOverFaces(grid, side, part)
          : part,
      );
      return {
        side,
        type,
        slipLength: slipLength || undefined,
        velocity: grid.axes.map((a) => valuesOnSide(grid, side, onFaces[a] ?? 0, staggered(a))),
        pressure:
          type === "outflow" ? valuesOnSide(grid, side, pressure ?? hydrostatic(grid, options)) : undefined,
      };
    });
    this.byName = new Map(this.all.map((each) => [each.side.name, each]));
    this.outflows = this.all.filter(({ type }) => type === "outflow");
    const walls = this.all.flatMap(({ side, type }) =>
      type === "wall" || type === "slip" ? [side.name] : [],
    );
    this.motion = {
      walls,
      contactAngles,
      // A solver with its velocity at cells puts the angles into its own normals.
      wetting: velocityAt === "faces" ? wetting : undefined,
      inflows,
      inflowShares,
      outflows: this.outflows.map(({ side }) => side.name),
    };
    this.variesInTime = given.some((each) => typeof each === "object" && each.variesInTime);
  }

  /** The ghost rules of the velocity. The values on an outflow itself are left to the solver. */
  readonly velocity: BoundaryRules = ({ name, axis }, component) => {
    const { type, velocity, slipLength } = this.byName.get(name)!;
    if (type === "outflow") return level;
    if (slipLength && component !== axis)
      return { ghost: slipAlong(slipLength / this.grid.spacing[axis]), value: velocity[component].source };
    return type === "slip" && component !== axis ? mirror : boundaryValue(velocity[component].source);
  };

  /** The ghost rules of a change in the velocity that leaves the flow through every boundary as it is. */
  readonly change: BoundaryRules = ({ name, axis }, component) => {
    const { type, slipLength } = this.byName.get(name)!;
    if (component === axis) return boundaryValue(0);
    if (slipLength) return { ghost: slipAlong(slipLength / this.grid.spacing[axis]), value: 0 };
    return type === "slip" || type === "outflow" ? mirror : boundaryValue(0);
  };

  /** The first ghost of such a change along a boundary, over the value within: from −1 without slip to 1 without shear. */
  slipFactor({ name, axis }: Side): number {
    const { type, slipLength = 0 } = this.byName.get(name)!;
    const half = this.grid.spacing[axis] / 2;
    return type === "slip" || type === "outflow" ? 1 : (slipLength - half) / (slipLength + half);
  }

  /** The ghost rules of the pressure. At an outflow the ghost holds the value on the boundary, half a cell away. */
  readonly pressure: BoundaryRules = ({ name }) => {
    const { pressure } = this.byName.get(name)!;
    return pressure ? ghostValue(pressure.source) : mirror;
  };

  isOutflow(name: string): boolean {
    return this.byName.get(name)?.type === "outflow";
  }

  /** Brings the boundary values to a time. Ghosts take them at their next fill. */
  update(time: number): void {
    for (const { side, velocity, pressure } of this.all) {
      for (const values of pressure ? [pressure] : velocity) {
        values.update(time);
        if (Number.isFinite(values.range.least + values.range.most)) continue;
        throw new RunError({
          field: pressure ? "pressure" : "velocity",
          what: `the value on ${side.name} is not finite`,
          cure: "Check that its formula is defined all over that boundary.",
        });
      }
    }
  }

  /** An upper bound on Σ |velocity| / h over the boundaries, at the last update. */
  crossingRate(): number {
    const rate = ({ velocity }: FlowBoundary): number =>
      velocity.reduce(
        (sum, { range }, a) => sum + Math.max(-range.least, range.most) / this.grid.spacing[a],
        0,
      );
    return Math.max(0, ...this.all.map(rate));
  }
}
