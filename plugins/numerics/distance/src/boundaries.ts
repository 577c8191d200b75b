import {
  MappedGrid,
  mirror,
  valuesOnSide,
  type BoundaryRules,
  type GhostRule,
  type Grid,
  type Side,
  type SideValues,
} from "@isofront/grid";
import { InputError, type Formula, valueAt, type Motion, type Region, type Wetting } from "@isofront/kernel";
import { helper, type Source } from "@isofront/stencil";
import { beyondDomain } from "./marching/redistance.js";
import { continuedCells, continueIntoWall } from "./wetting/ghosts.js";

/** How near the front, in cells, a boundary may continue the distance towards zero. */
const NEAR_CELLS = 6;

/**
 * Continues the distance in a straight line. Far from any front a line towards zero is flattened, or an inflow could
 * invent a front. Weakness: that bends a front that slides along an inflow by a fraction of a cell.
 */
const continueFront: GhostRule["ghost"] = ({ inner, layer, value: near }) => {
  const slope = inner(0) - inner(1);
  return inner(0) + (Math.abs(inner(0)) < near || slope * inner(0) > 0 ? layer * slope : 0);
};

/**
 * The same on a stretched grid, as if its cells went on growing at their last ratio. With equal ghosts the outermost
 * cell would see another slope than the next, and an inflow would then steepen φ without end.
 */
function continueStretched(grid: Grid, { axis, high }: Side): GhostRule["ghost"] {
  const count = grid.cells[axis];
  const [first, second, third] = [0, 1, 2].map((depth) =>
    grid.coordinate(axis, high ? count - 1 - depth : depth),
  );
  const ratio = count > 2 ? (second - first) / (third - second) : 1;
  return helper({ continueFront, ratio }, ({ continueFront, ratio }): GhostRule["ghost"] => (context) => {
    let reach = 0;
    for (let k = 0; k < context.layer; k++) reach = ratio * (1 + reach);
    return context.inner(0) + (reach / context.layer) * (continueFront(context) - context.inner(0));
  });
}

/**
 * ∂φ/∂n = cot θ |∇φ along the wall| (Ding and Spelt, 2007), which holds however steep φ is.
 * Weakness: beyond about 60 to 120 degrees it leaves a film in the ghosts, and under surface tension it shakes a liquid.
 */
const meetAtAngle: GhostRule["ghost"] = ({ mirrored, layer, value: cotangent, changeAlong }) =>
  mirrored - (2 * layer - 1) * cotangent * changeAlong(layer - 1);

/** What the inflow brings, as far as a distance with a slope of 1 can come to it. */
const bringPhase = (h: number): GhostRule["ghost"] =>
  helper(
    { h },
    ({ h }): GhostRule["ghost"] =>
      ({ inner, layer, value }) =>
        Math.max(inner(0) - layer * h, Math.min(value, inner(0) + layer * h)),
  );

/** Marks the part of an inflow through which nothing enters. */
const CLOSED = 1e300;

/** An inflow that is a wall where it is closed. */
const bringOrContinue = (bring: GhostRule["ghost"], wall: GhostRule["ghost"]): GhostRule["ghost"] =>
  helper(
    { bring, wall, closed: CLOSED },
    ({ bring, wall, closed }): GhostRule["ghost"] =>
      (context) =>
        context.value < closed ? bring(context) : wall(context),
  );

const cotangentOf = (degrees: number): number => 1 / Math.tan((degrees * Math.PI) / 180);

/** A function with the same zero on a side, and about the distance from that zero along the side. */
function distanceAlong(grid: Grid, { axis }: Side, given: number | Formula): number | Formula {
  const far = beyondDomain(grid);
  if (typeof given === "number") return given < 0 ? -far : far;
  return {
    variesInTime: false,
    at(point, time) {
      const moved = (a: number, share: number): number =>
        given.at(point.with(a, point[a] + share * grid.spacing[a]), time);
      const slope = Math.hypot(
        ...grid.axes.map((a) => (a === axis ? 0 : (moved(a, 0.5) - moved(a, -0.5)) / grid.spacing[a])),
      );
      return Math.max(-far, Math.min(given.at(point, time) / (slope || Number.MIN_VALUE), far));
    },
  };
}

/** What the boundaries do to a front: it meets walls at their angle, starts at inflows, and passes through the rest. */
export class FrontBoundaries {
  readonly walls: readonly string[];
  /** For each inflow whose fluid is known, about the signed distance along it from the edge of the inside. */
  readonly inflows = new Map<string, SideValues>();
  /** The same for each outflow, of what touched it at the start. That is what comes back in through it. */
  readonly backflows = new Map<string, SideValues>();
  /** The boundaries whose contact angle the representation imposes in its curvature. Their ghosts carry none. */
  readonly wetting: ReadonlyMap<string, Wetting>;
  /** For each of those that is an inflow: its `inflows`, where it is open. */
  private readonly openings = new Map<string, SideValues>();
  private readonly angles: Readonly<Record<string, number>>;
  private readonly given: readonly Side[];

  /**
   * `symmetry` names further boundaries that mirror the front. With `initial`, the shape at the start, an inflow that
   * names no fluid goes on bringing what touched it then. With `wets`, the representation imposes the motions' `wetting`
   * in its curvature. Otherwise the ghosts hold the angles, which must then be plain numbers on walls.
   */
  constructor(
    private readonly grid: Grid,
    motions: readonly Motion[],
    {
      symmetry = [],
      initial,
      wets = false,
    }: { symmetry?: readonly string[]; initial?: { shape: Formula; time: number }; wets?: boolean } = {},
  ) {
    this.walls = [...motions.flatMap(({ walls = [] }) => walls), ...symmetry];
    this.angles = Object.fromEntries(
      motions.flatMap(({ contactAngles = {} }) => Object.entries(contactAngles)),
    );
    const wetting = motions.flatMap(({ wetting = {} }) => Object.entries(wetting));
    this.wetting = new Map(wets ? wetting : []);
    for (const [name, { advancing, receding }] of wets ? [] : wetting) {
      if (typeof advancing === "number" && advancing === receding && this.walls.includes(name)) continue;
      throw new InputError(
        `here a contactAngle must be one number on a wall, and that of ${name} is not. Use level-set, conservative-level-set, volume-of-fluid or front-tracking, moved by a flow alone`,
        ["type"],
      );
    }
    const inflows = new Map(motions.flatMap(({ inflows = {} }) => Object.entries(inflows)));
    this.given = grid.sides.filter(({ name }) => inflows.get(name) !== undefined);
    for (const side of grid.sides) {
      const brought = inflows.has(side.name) ? (inflows.get(side.name) ?? initial?.shape) : undefined;
      if (brought === undefined) continue;
      const distance = distanceAlong(grid, side, brought);
      const values = valuesOnSide(grid, side, distance);
      values.update(initial?.time ?? 0);
      if (Number.isNaN(values.range.least))
        throw new InputError(`what flows in at ${side.name} is not defined all over it`);
      this.inflows.set(side.name, values);
      const speed = this.wetting.get(side.name)?.velocity?.[side.axis];
      if (speed === undefined) continue;
      const opening: Formula = {
        variesInTime: typeof speed !== "number" && speed.variesInTime,
        at: (point, time) =>
          valueAt(speed, point, time) === 0 ? CLOSED : valueAt(distance, point, initial?.time ?? 0),
      };
      this.openings.set(side.name, valuesOnSide(grid, side, opening));
    }
    this.update(initial?.time ?? 0);
    const outflows = motions.flatMap(({ outflows = [] }) => outflows);
    for (const side of grid.sides) {
      if (!initial || !outflows.includes(side.name)) continue;
      const values = valuesOnSide(grid, side, distanceAlong(grid, side, initial.shape));
      values.update(initial.time);
      if (!Number.isNaN(values.range.least)) this.backflows.set(side.name, values);
    }
  }

  /** Finds where the inflows with a contact angle are open at a time. Ghosts take that at their next fill. */
  update(time: number): void {
    for (const values of this.openings.values()) values.update(time);
  }

  /** Whether some inflow brings the inside, and whether some brings the outside. */
  get brings(): { inside: boolean; outside: boolean } {
    const ranges = this.given.map(({ name }) => this.inflows.get(name)!.range);
    return { inside: ranges.some(({ least }) => least < 0), outside: ranges.some(({ most }) => most > 0) };
  }

  /** The ghost rule at a wall, for any function that rises through the front. `undefined` at other boundaries. */
  wall(name: string): GhostRule | undefined {
    const angle = this.angles[name];
    if (angle === undefined) return this.walls.includes(name) ? mirror : undefined;
    if (!this.wetting.has(name)) return { ghost: meetAtAngle, value: cotangentOf(angle), looksAlong: true };
    return { ghost: continueIntoWall(continuedCells(cotangentOf(angle))), looksAlong: true };
  }

  /**
   * The ghost rules for a distance.
   * @param cap - The size at which the distance is capped, if it is.
   */
  distance(cap = Infinity): BoundaryRules {
    const h = this.grid.coarsest;
    return (side) => {
      const { name } = side;
      const ghost = this.grid instanceof MappedGrid ? continueStretched(this.grid, side) : continueFront;
      const open = { ghost, value: Math.min(NEAR_CELLS * h, cap - h) };
      const [inflow, opening] = [this.inflows.get(name), this.openings.get(name)];
      if (opening)
        return {
          ghost: bringOrContinue(bringPhase(h), this.wall(name)!.ghost),
          value: opening.source,
          looksAlong: true,
        };
      return inflow ? { ghost: bringPhase(h), value: inflow.source } : (this.wall(name) ?? open);
    };
  }

  /** The inflows that name what they bring. */
  get namedInflows(): { side: Side; brought: Source }[] {
    return this.given.map((side) => ({ side, brought: this.inflows.get(side.name)!.source }));
  }

  /** For a representation that cannot start a front at an inflow: refuses one that brings anything but the outside to the outside. */
  refuseNewFronts(type: string, inside: Region): void {
    const { grid } = this;
    for (const { name, axis, high } of this.given) {
      const { min, max } = inside.measures();
      const gap =
        min && max
          ? high
            ? grid.bounds.max[axis] - max[axis]
            : min[axis] - grid.bounds.min[axis]
          : Infinity;
      if (this.inflows.get(name)!.range.least > 0 && gap > 1e-6 * grid.spacing[axis]) continue;
      const cure =
        "Let the shape touch that boundary and name no fluid there, or use level-set, conservative-level-set or volume-of-fluid";
      throw new InputError(`${type} cannot start a front at the inflow ${name}. ${cure}`, ["type"]);
    }
  }
}
