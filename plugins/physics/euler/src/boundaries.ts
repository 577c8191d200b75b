import { checkFormula, checkVector } from "@isofront/expression";
import type { EquationOfState, FlowOf } from "@isofront/gas-dynamics";
import {
  boundaryValue,
  mirror,
  type BoundaryRules,
  type GhostRule,
  type Grid,
  type GridField,
  type Side,
} from "@isofront/grid";
import { InputError, type Quantity } from "@isofront/kernel";
import { BoxList, grown, helper, shifted, slab } from "@isofront/stencil";
import { bindRadiation } from "./non-reflecting.js";
import type { Options } from "./options.js";

type Boundary = Exclude<Options["boundaries"][string], string>;

const outermost: GhostRule = { ghost: ({ inner }) => inner(0) };

/** The pressure of a fluid at rest beyond a side. The rule's value is the density, and `rise` is g·h outwards. */
function hydrostatic(rise: number, isWall: boolean): GhostRule["ghost"] {
  return helper(
    { rise, isWall },
    ({ rise, isWall }) =>
      ({ mirrored, inner, layer, value }) =>
        isWall ? mirrored + (2 * layer - 1) * rise * value : inner(0) + layer * rise * value,
  );
}

function check(grid: Grid, side: Side, boundary: Boundary): void {
  const { type, velocity } = boundary;
  const path = ["boundaries", side.name];
  const refuse = (message: string, ...keys: (string | number)[]): never => {
    throw new InputError(message, [...path, ...keys]);
  };
  checkVector(grid, velocity, [...path, "velocity"]);
  for (const key of ["density", "pressure"] as const) {
    checkFormula(grid, boundary[key], [...path, key]);
    if (boundary[key] === undefined || type === "inflow") continue;
    if (key === "density") refuse("only an inflow takes a density", key);
    if (type !== "non-reflecting")
      refuse("only an inflow takes a pressure, or a non-reflecting boundary", key);
  }
  if (typeof boundary.density === "number" && boundary.density <= 0)
    refuse("expected a number above 0", "density");
  const isCentre = grid.revolutions > 0 && side.name === "xmin" && grid.bounds.min[0] === 0;
  if (isCentre && type !== "wall" && type !== "slip")
    refuse("nothing can cross the centre; leave this boundary out");
  if (type === "inflow" && !velocity) refuse("missing; expected one formula per axis", "velocity");
  if (!velocity || type === "inflow") return;
  if (type !== "wall") refuse(`a boundary of type ${type} takes no velocity; use wall or inflow`, "velocity");
  if (velocity[side.axis] !== 0) refuse("a wall moves only along itself; expected 0", "velocity", side.axis);
  const varying = velocity.findIndex((part) => typeof part !== "number");
  if (varying >= 0) refuse("a wall moves at one speed; expected a number", "velocity", varying);
}

/** The boundaries of a compressible flow. */
export class Boundaries {
  /** Those that nothing crosses. */
  readonly walls: readonly string[];
  private readonly radiating: readonly Side[];
  private readonly given = new Map<string, Boundary>();

  constructor(
    private readonly grid: Grid,
    given: Options["boundaries"],
    private readonly gravity: readonly number[],
  ) {
    for (const name of grid.boundaries) this.given.set(name, { type: "wall" });
    for (const [name, entry] of Object.entries(given)) {
      const boundary = typeof entry === "string" ? { type: entry } : entry;
      check(grid, grid.side(name, ["boundaries", name]), boundary);
      this.given.set(name, boundary);
    }
    this.radiating = grid.sides.filter(({ name }) => this.given.get(name)!.type === "non-reflecting");
    this.walls = grid.boundaries.filter((name) => ["wall", "slip"].includes(this.given.get(name)!.type));
  }

  /** The ghost rules of a velocity that slips along walls, and passes through the other boundaries unchanged. */
  readonly slipping: BoundaryRules = ({ name, axis }, component) =>
    this.walls.includes(name) ? (component === axis ? boundaryValue(0) : mirror) : outermost;

  /** If there are non-reflecting sides: the pressure that a material has beyond them at the start, and what sets it. */
  farField(initial: Quantity): { pressure: GridField; set(time: number): void } | undefined {
    const { grid, radiating } = this;
    if (radiating.length === 0) return undefined;
    const pressure = grid.field("farPressure");
    const assignments = radiating.map((side) => grid.assignment(pressure, initial, this.beyond(side, 1)));
    return { pressure, set: (time) => assignments.forEach((assign) => assign(time)) };
  }

  /** Gives the fields of a material their ghost rules, and returns what fills their ghosts at a time. */
  bind(
    flow: FlowOf<GridField>,
    velocity: GridField,
    {
      material,
      isViscous,
      farPressure,
    }: { material: EquationOfState; isViscous: boolean; farPressure?: GridField },
  ): (time: number) => void {
    const { density, pressure } = flow;
    const { grid, walls } = this;
    const inflows: ((time: number) => void)[] = [];
    const unless = (
      value: Quantity | undefined,
      field: GridField,
      side: Side,
      rule?: GhostRule,
    ): GhostRule | undefined => {
      if (value === undefined) return rule;
      inflows.push(grid.assignment(field, value, this.beyond(side, field.ghosts)));
      return undefined;
    };
    const continued = ({ name }: Side): GhostRule => (walls.includes(name) ? mirror : outermost);

    grid.setBoundary(density, (side) =>
      unless(this.given.get(side.name)!.density, density, side, continued(side)),
    );
    grid.setBoundary(pressure, (side) => {
      const { name, axis, high } = side;
      const rise = (high ? 1 : -1) * this.gravity[axis] * grid.spacing[axis];
      const value = high ? shifted(density, axis, grid.cells[axis] - 1) : density;
      const rule = rise === 0 ? continued(side) : { ghost: hydrostatic(rise, walls.includes(name)), value };
      const given = this.given.get(name)!;
      return unless(given.type === "inflow" ? given.pressure : undefined, pressure, side, rule);
    });
    grid.setBoundary(velocity, (side, axis) => {
      const { type, velocity: given } = this.given.get(side.name)!;
      if (type === "inflow") return unless(given![axis], velocity.components[axis], side);
      if (type === "wall" && isViscous) return boundaryValue((given?.[axis] as number | undefined) ?? 0);
      return this.slipping(side, axis);
    });
    const radiations = this.radiating.map((side) => {
      const given = this.given.get(side.name)!.pressure;
      if (given !== undefined) inflows.push(grid.assignment(farPressure!, given, this.beyond(side, 1)));
      const far = { farPressure: farPressure!, relaxes: given !== undefined };
      return bindRadiation(side, { ...far, flow, material, gravity: this.gravity[side.axis] });
    });
    return (time) => {
      for (const assign of inflows) assign(time);
      grid.fillGhosts(density);
      grid.fillGhosts(velocity);
      grid.fillGhosts(pressure);
      for (const call of radiations) call.run();
    };
  }

  /** The ghosts of a side, corners included. */
  private beyond({ axis, high }: Side, ghosts: number): BoxList {
    const { cells, dimension, share } = this.grid;
    const whole = grown(
      share,
      cells.map(() => ghosts),
    );
    const first = high ? cells[axis] : -ghosts;
    return new BoxList(dimension, [slab(whole, axis, first, first + ghosts)]);
  }
}
