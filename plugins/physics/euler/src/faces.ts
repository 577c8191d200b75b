/** The fluxes through the faces along one axis, and what they bring into the cells. Vectors have that axis's part first. */
import {
  balanceOf,
  eachConserved,
  flowInput,
  materialParameter,
  stateAt,
  throughFace,
  type Conserved,
  type FlowOf,
  type Flux,
  type GasScheme,
} from "@isofront/gas-dynamics";
import {
  cavitatingFlux,
  fluxAt,
  fluxInput,
  fluxOutput,
  setFlux,
  turned,
  turnedBack,
  turnedFlow,
} from "@isofront/gas-dynamics/internal";
import type { FaceFluxes, RadialMetric, Sweep } from "@isofront/ghost-fluid";
import type { Grid, GridField } from "@isofront/grid";
import {
  Constant,
  fixed,
  helper,
  input,
  optional,
  scalar,
  stencil,
  Variable,
  type Bound,
  type Seen,
  type Source,
} from "@isofront/stencil";
import type { Material } from "./material.js";
import { viscousFlux } from "./viscosity.js";

const findFlux = stencil(
  "euler.flux",
  {
    stateAt,
    eachConserved,
    throughFace,
    viscousFlux,
    cavitatingFlux,
    fluxAt,
    setFlux,
    adds: fixed<boolean>(),
    order: fixed<readonly number[]>(),
    scheme: fixed<{ flux: GasScheme["flux"]; offsets: readonly number[] } | undefined>(),
    viscous: optional({ viscosity: scalar, conduction: scalar }),
    h: [scalar],
    dt: scalar,
    gravity: scalar,
    fastest: scalar,
    spreading: input,
    open: scalar,
    material: materialParameter,
    flow: flowInput,
    flux: fluxOutput,
  },
  (cell) => {
    const { order, scheme, viscous, h, dt, gravity, fastest, spreading, open, material, flow, flux } = cell;
    const [axis] = order;
    const gas = material.laws(material.constants);
    let parts: Flux[] = cell.adds ? [cell.fluxAt(flux)] : [];
    if (scheme) {
      const cells = scheme.offsets.map((k) => cell.stateAt(flow, axis, k));
      const along = scheme.offsets.map((k) => (axis === 0 ? spreading.at(axis, k) : 0));
      const found = cell.cavitatingFlux(cells, gas, (cells, gas) =>
        scheme.flux(cells, { gas, h: h[0], dt, gravity, fastest, spreading: along }),
      );
      parts = [cell.throughFace(found, open)];
    }
    if (viscous) {
      const { viscosity, conduction } = viscous;
      parts = [
        ...parts,
        cell.viscousFlux({ axes: order, h, flow, gas, spreading, viscosity, conduction: open * conduction }),
      ];
    }
    const total = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term);
    cell.setFlux(flux, {
      ...cell.eachConserved(parts, total),
      pressure: total(parts.map(({ pressure }) => pressure)),
    });
  },
);

/** The parameters of `inflowRate`. `low` and `high` are the areas of a cell's faces over its volume. */
export const balance = {
  axis: fixed<number>(),
  h: scalar,
  low: scalar,
  high: scalar,
  gravity: scalar,
  flux: fluxInput,
} as const;

/** The rate of change of a cell by the stored fluxes along one axis, and by gravity. */
export const inflowRate = helper(
  { balanceOf, fluxAt },
  ({ balanceOf, fluxAt }) =>
    (faces: Seen<typeof balance>, density: number, ahead: number): Conserved => {
      const { axis, h, low, high, gravity, flux } = faces;
      const areas = flux.pressure ? [low, high] : undefined;
      return balanceOf(fluxAt(flux, axis, 0), fluxAt(flux, axis, 1), { h, areas, gravity, density }, ahead);
    },
);

/** The terms of a flux. */
export interface Terms {
  readonly scheme?: GasScheme;
  readonly viscous?: boolean;
  /** The states to take in place of the material's own. */
  readonly flow?: FlowOf<GridField>;
  /** Where to keep the fluxes in place of the shared store. */
  readonly store?: readonly GridField[];
}

/** Prepares to change the inviscid fluxes of a material once they are found. */
export type Amender = (
  medium: Material,
  sweep: Omit<Sweep, "medium" | "faces">,
  terms: Terms,
) => (() => void) | undefined;

/** The fluxes of a material along an axis. */
export interface BoundFluxes {
  find(): void;
  readonly flux: FaceFluxes;
  /** The arguments of `inflowRate`. */
  readonly balance: Bound<typeof balance>;
  /** Those of mass, of momentum along x, y and z, and of energy. */
  readonly fluxes: GridField[];
}

/** The faces of a grid. All axes and materials take turns with one store of fluxes. */
export class Faces {
  readonly dt = new Variable();
  /** The greatest |u| + c of the material whose turn it is. */
  readonly fastest = new Variable();
  /** The mean area of a cell's two faces along x, times h over its volume. It is above 1 only near a sphere's centre. */
  readonly crowding: Source;
  readonly radial: RadialMetric;
  /** They run in this order. Add them before any `bind`. */
  readonly amenders: Amender[] = [];
  readonly store: readonly GridField[];
  private readonly areas: { readonly low: Source; readonly high: Source };
  private readonly spreading: Source;
  private readonly open: readonly Source[];

  constructor(
    private readonly grid: Grid,
    private readonly gravity: readonly number[],
    walls: readonly string[],
  ) {
    const { revolutions: power } = grid;
    const [h] = grid.spacing;
    this.store = this.newStore();
    const edge = (i: number): number => grid.coordinate(0, i, true);
    const area = (i: number, face: number): number =>
      ((power + 1) * edge(i + face) ** power) / (edge(i + 1) ** (power + 1) - edge(i) ** (power + 1)) || 0;
    const radial = (value: (i: number) => number, flat: number): Source =>
      power > 0 ? grid.table(0, value) : new Constant(flat);
    this.areas = { low: radial((i) => area(i, 0), 0), high: radial((i) => area(i, 1), 0) };
    this.crowding = radial((i) => 0.5 * h * (area(i, 0) + area(i, 1)), 1);
    // Beyond a boundary it is reflected, as the velocity is at a wall, so that no mass crosses one.
    const [last] = grid.cells;
    const spreading = (i: number): number =>
      i < 0 ? -spreading(-1 - i) : i >= last ? -spreading(2 * last - 1 - i) : area(i, 1) - area(i, 0);
    const isOpen = (i: number): boolean =>
      grid.sides.some(
        ({ name, axis, high }) => axis === 0 && !walls.includes(name) && (high ? i >= last : i < 0),
      );
    this.radial = { area, spreading: (i) => spreading(isOpen(i) ? Math.max(0, Math.min(i, last - 1)) : i) };
    this.spreading = radial(this.radial.spreading, 0);
    // Under gravity the ghosts of a wall are no mirror image, so the wall is shut by hand.
    this.open = grid.axes.map((axis) => {
      const shut = grid.sides.filter((side) => side.axis === axis && walls.includes(side.name));
      const isShut = (i: number): boolean => shut.some(({ high }) => i === (high ? grid.cells[axis] : 0));
      return gravity[axis] === 0 ? new Constant(1) : grid.table(axis, (i) => +!isShut(i));
    });
  }

  /** A further store, for a step that needs the fluxes along several axes at once. */
  newStore(): readonly GridField[] {
    const { dimension, revolutions } = this.grid;
    return this.grid.field("flux", { components: dimension + (revolutions > 0 ? 3 : 2) }).components;
  }

  /** What a scheme is told of the lines along an axis. */
  lineAlong(axis: number): Sweep["line"] {
    const { grid, dt, fastest } = this;
    const [gravity, spreading] = [
      this.gravity[axis] || new Constant(0),
      axis === 0 ? this.spreading : new Constant(0),
    ];
    return { h: grid.spacing[axis], dt, gravity, fastest, spreading };
  }

  /** Binds the search for a material's fluxes along an axis. */
  bind(medium: Material, axis: number, terms: Terms): BoundFluxes {
    const { grid, dt, fastest, spreading } = this;
    const { scheme, viscous, flow = medium.flow, store = this.store } = terms;
    const { material, viscosity, prandtl } = medium;
    const [mass, energy, ...rest] = store;
    const momentum = rest.slice(0, grid.dimension);
    const flux = { mass, energy, momentum, pressure: axis === 0 ? rest.at(grid.dimension) : undefined };
    const line = this.lineAlong(axis);
    const gravity = scheme ? line.gravity : new Constant(0);
    const offsets = Array.from({ length: 2 * (scheme?.reach ?? 0) }, (_, n) => n - scheme!.reach);
    const open = this.open[axis];
    const common = {
      ...{ dt, gravity, fastest, spreading, material, flux, open },
      order: turned(grid.axes, axis),
      h: turned(grid.spacing, axis),
      flow: turnedFlow(flow, axis),
    };
    const search = (isInviscid: boolean, isViscous = false, adds = false): (() => void) => {
      const args = {
        scheme: scheme && isInviscid ? { flux: scheme.flux, offsets } : undefined,
        viscous: isViscous ? { viscosity, conduction: viscosity / prandtl } : undefined,
      };
      const call = grid.bind(findFlux, { ...common, ...args, adds }, medium.faces[axis]);
      return () => void call.run();
    };
    const sweep = { axis, flux, line, open };
    const changes = scheme ? this.amenders.flatMap((amend) => amend(medium, sweep, terms) ?? []) : [];
    const stages =
      changes.length === 0
        ? [search(true, viscous)]
        : [search(true), ...changes, ...(viscous ? [search(false, true, true)] : [])];
    return {
      find: () => stages.forEach((stage) => stage()),
      flux,
      balance: { axis, h: grid.spacing[axis], ...this.areas, gravity, flux },
      fluxes: [mass, ...turnedBack(momentum, axis), energy],
    };
  }
}
