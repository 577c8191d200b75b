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
import type { RadialMetric } from "@isofront/ghost-fluid";
import type { Grid, GridField } from "@isofront/grid";
import {
  Constant,
  fixed,
  helper,
  input,
  optional,
  output,
  scalar,
  stencil,
  Variable,
  type Bound,
  type Call,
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
    flux: { mass: output, momentum: [output], energy: output, pressure: optional(output) },
  },
  (cell) => {
    const { order, scheme, viscous, h, dt, gravity, fastest, spreading, open, material, flow, flux } = cell;
    const [axis] = order;
    const gas = material.laws(material.constants);
    let parts: Flux[] = [];
    if (scheme) {
      const cells = scheme.offsets.map((k) => cell.stateAt(flow, axis, k));
      const along = scheme.offsets.map((k) => (axis === 0 ? spreading.at(axis, k) : 0));
      const found = scheme.flux(cells, { gas, h: h[0], dt, gravity, fastest, spreading: along });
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
    const { mass, momentum, energy } = cell.eachConserved(parts, total);
    flux.mass.set(mass);
    flux.momentum.forEach((part, a) => part.set(momentum[a]));
    flux.energy.set(energy);
    flux.pressure?.set(total(parts.map(({ pressure }) => pressure)));
  },
);

/** The parameters of `inflowRate`. `low` and `high` are the areas of a cell's faces over its volume. */
export const balance = {
  axis: fixed<number>(),
  h: scalar,
  low: scalar,
  high: scalar,
  gravity: scalar,
  flux: { mass: input, momentum: [input], energy: input, pressure: optional(input) },
} as const;

/** The rate of change of a cell by the stored fluxes along one axis, and by gravity. */
export const inflowRate = helper(
  { balanceOf },
  ({ balanceOf }) =>
    (faces: Seen<typeof balance>, density: number, ahead: number): Conserved => {
      const { axis, h, low, high, gravity, flux } = faces;
      const through = (face: number): Flux => ({
        mass: flux.mass.at(axis, face),
        momentum: flux.momentum.map((part) => part.at(axis, face)),
        energy: flux.energy.at(axis, face),
        pressure: flux.pressure ? flux.pressure.at(axis, face) : 0,
      });
      const areas = flux.pressure ? [low, high] : undefined;
      return balanceOf(through(0), through(1), { h, areas, gravity, density }, ahead);
    },
);

/** A vector's parts, with that along an axis first. */
export function turned<T>(parts: readonly T[], axis: number): T[] {
  return [parts[axis], ...parts.filter((_, a) => a !== axis)];
}

export function turnedFlow<T>(flow: FlowOf<T>, axis: number): FlowOf<T> {
  return { ...flow, velocity: turned(flow.velocity, axis) };
}

/** The terms of a flux. */
export interface Terms {
  readonly scheme?: GasScheme;
  readonly viscous?: boolean;
}

/** The faces of a grid. All axes and materials take turns with one store of fluxes. */
export class Faces {
  readonly dt = new Variable();
  /** The greatest |u| + c of the material whose turn it is. */
  readonly fastest = new Variable();
  /** The mean area of a cell's two faces along x, times h over its volume. It is above 1 only near a sphere's centre. */
  readonly crowding: Source;
  readonly radial: RadialMetric;
  private readonly store: readonly GridField[];
  private readonly areas: { readonly low: Source; readonly high: Source };
  private readonly spreading: Source;
  private readonly open: readonly Source[];

  constructor(
    private readonly grid: Grid,
    private readonly gravity: readonly number[],
    walls: readonly string[],
  ) {
    const { revolutions: power, dimension } = grid;
    const [h] = grid.spacing;
    this.store = grid.field("flux", { components: dimension + (power > 0 ? 3 : 2) }).components;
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

  /** Binds the search for a material's fluxes along an axis, and gives the arguments of their balance. `fluxes` are those of mass, of momentum along x, y and z, and of energy. */
  bind(
    medium: Material,
    axis: number,
    { scheme, viscous }: Terms,
  ): { find: Call; balance: Bound<typeof balance>; fluxes: GridField[] } {
    const { grid, dt, fastest, spreading } = this;
    const { material, viscosity, prandtl } = medium;
    const [mass, energy, ...rest] = this.store;
    const momentum = rest.slice(0, grid.dimension);
    const flux = { mass, energy, momentum, pressure: axis === 0 ? rest.at(grid.dimension) : undefined };
    const gravity = (scheme && this.gravity[axis]) || new Constant(0);
    const offsets = Array.from({ length: 2 * (scheme?.reach ?? 0) }, (_, n) => n - scheme!.reach);
    const args = {
      order: turned(grid.axes, axis),
      scheme: scheme && { flux: scheme.flux, offsets },
      viscous: viscous ? { viscosity, conduction: viscosity / prandtl } : undefined,
      h: turned(grid.spacing, axis),
      flow: turnedFlow(medium.flow, axis),
      open: this.open[axis],
    };
    return {
      find: grid.bind(
        findFlux,
        { ...args, dt, gravity, fastest, spreading, material, flux },
        medium.faces[axis],
      ),
      balance: { axis, h: grid.spacing[axis], ...this.areas, gravity, flux },
      fluxes: [mass, ...grid.axes.map((a) => momentum[args.order.indexOf(a)]), energy],
    };
  }
}
