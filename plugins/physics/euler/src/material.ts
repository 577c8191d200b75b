import { checkFormula, checkVector } from "@isofront/expression";
import {
  flowOutput,
  isPossible,
  materialParameter,
  setState,
  stateAt,
  stiffenedGas,
  type EquationOfState,
  type FlowOf,
  type FlowState,
} from "@isofront/gas-dynamics";
import { cavitating, withTemperature } from "@isofront/gas-dynamics/internal";
import {
  cellMark,
  markedPlace,
  type FluxLedger,
  type Grid,
  type GridField,
  type Level,
} from "@isofront/grid";
import {
  componentName,
  formatPoint,
  InputError,
  RunError,
  valueAt,
  type Path,
  type Point,
} from "@isofront/kernel";
import { Constant, maximum, scalar, stencil, type BoxList, type Source } from "@isofront/stencil";
import type { Boundaries } from "./boundaries.js";
import type { Fluid } from "./options.js";
import { conservedForm } from "./refinement.js";
import type { Share } from "./territory.js";
import { wholeCover } from "./tiles.js";

/** Where a stencil met a state that the material cannot hold. Each is a cell's mark, or not above 0. */
export interface Breakdown {
  readonly badDensity: number;
  readonly badPressure: number;
}

/** A formula need hold only in its material's own cells. Elsewhere any possible state will do. */
const checkInitial = stencil(
  "euler.checkInitial",
  {
    stateAt,
    setState,
    isPossible,
    cellMark,
    cells: [scalar],
    material: materialParameter,
    distance: scalar,
    flow: flowOutput,
    density: maximum,
    velocity: maximum,
    pressure: maximum,
  },
  (cell) => {
    const { material, flow } = cell;
    const state = cell.stateAt(flow);
    const gas = material.laws(material.constants);
    const isLoose = (gas.nobleAbel?.covolume ?? 0) * state.density < 1;
    const faults = [
      { found: cell.density, holds: state.density > 0 && isLoose && Number.isFinite(state.density) },
      { found: cell.velocity, holds: Number.isFinite(Math.hypot(...state.velocity)) },
      {
        found: cell.pressure,
        holds:
          cell.isPossible(state, gas) &&
          (gas.cutOff === undefined || state.pressure >= gas.cutOff) &&
          Number.isFinite(state.pressure),
      },
    ];
    for (const { found, holds } of faults) {
      if (holds) continue;
      if (cell.distance < 0) found.add(cell.cellMark(cell.index, cell.cells));
      else cell.setState(flow, { density: 1, velocity: state.velocity.map(() => 0), pressure: 1 });
    }
  },
);

const EXPECTED = {
  density: "a finite density above 0",
  velocity: "a finite velocity",
  pressure: "a finite pressure above −stiffness, which for a gas is above 0",
} as const;

function equationOf({ gamma, stiffness, heatCapacity, equationOfState }: Fluid, path: Path): EquationOfState {
  if (equationOfState && (gamma ?? stiffness) !== undefined)
    throw new InputError("give either this, or gamma and stiffness", [...path, "equationOfState"]);
  if (equationOfState && heatCapacity !== undefined)
    throw new InputError("give it within equationOfState", [...path, "heatCapacity"]);
  if (equationOfState) return equationOfState;
  if (gamma === undefined)
    throw new InputError("missing; expected a number above 1, such as 1.4 for air", [...path, "gamma"]);
  return withTemperature(stiffenedGas(gamma, stiffness), heatCapacity);
}

/** The equation of state, with the fluid's cut-off. */
function materialOf(fluid: Fluid, path: Path): EquationOfState {
  const equation = equationOf(fluid, path);
  const { cavitationPressure: cutOff, density } = fluid;
  if (cutOff === undefined) return equation;
  const gas = equation.laws(equation.constants);
  const { stiffness } = gas.nobleAbel ?? gas.fit(typeof density === "number" ? density : 1, cutOff);
  if (!(stiffness > 0 && cutOff > -stiffness))
    throw new InputError("expected a pressure above −stiffness, for a liquid that has a stiffness", [
      ...path,
      "cavitationPressure",
    ]);
  return cavitating(equation, cutOff);
}

/** The options of a material, and where they stand. */
export interface NamedFluid {
  readonly name: string;
  readonly path: Path;
  readonly fluid: Fluid;
}

/** What a material is set in. */
export interface Surroundings {
  readonly boundaries: Boundaries;
  /** That of the scheme. */
  readonly reach: number;
  readonly share?: Share;
  readonly level?: Level;
  /** Called when other levels have changed the fields. */
  readonly changed?: () => void;
}

/** The fields of one material. A material that is alone has no `share`, and its cells are all real. */
export class Material {
  readonly name: string;
  readonly material: EquationOfState;
  readonly viscosity: number;
  readonly prandtl: number;
  readonly flow: FlowOf<GridField>;
  readonly fields: readonly GridField[];
  readonly distance: Source;
  readonly active: Source;
  readonly cells: BoxList;
  readonly faces: readonly BoxList[];
  /** On a refined mesh, where its fluxes are entered. */
  readonly ledger?: FluxLedger;
  readonly initial: (point: Point, time: number) => FlowState;
  readonly fillGhosts: (time: number) => void;
  /** Makes a further set of its fields, with the same boundaries. */
  readonly newFlow: () => Pick<Material, "flow" | "fillGhosts">;
  /** Sets the initial state, once the cells are shared out. */
  readonly start: (time: number) => void;

  constructor(
    { name, path, fluid }: NamedFluid,
    readonly grid: Grid,
    { boundaries, reach, share, level, changed }: Surroundings,
  ) {
    this.name = name;
    checkVector(grid, fluid.velocity, [...path, "velocity"]);
    for (const key of ["density", "pressure"] as const) checkFormula(grid, fluid[key], [...path, key]);
    const material = (this.material = materialOf(fluid, path));
    [this.viscosity, this.prandtl] = [fluid.viscosity, fluid.prandtl];
    const field = (what: string, components = 1): GridField =>
      grid.field(share ? `${name}.${what}` : what, { components, ghosts: Math.max(reach, 3) });
    const [density, pressure] = [field("density"), field("pressure")];
    const velocity = field(grid.dimension === 1 ? componentName("velocity", 0) : "velocity", grid.dimension);
    const flow = (this.flow = { density, velocity: velocity.components, pressure });
    this.fields = [density, velocity, pressure];
    this.distance = share?.distance ?? new Constant(-1);
    this.active = share?.active ?? new Constant(1);
    ({ cells: this.cells, faces: this.faces } = share ?? wholeCover(grid));
    const farField = boundaries.farField(fluid.pressure);
    const fillerOf = (
      density: GridField,
      velocity: GridField,
      pressure: GridField,
    ): ((time: number) => void) =>
      boundaries.bind({ density, velocity: velocity.components, pressure }, velocity, {
        material,
        isViscous: fluid.viscosity > 0,
        farPressure: farField?.pressure,
      });
    this.fillGhosts = fillerOf(density, velocity, pressure);
    this.newFlow = () => {
      const [density, velocity, pressure] = this.fields.map(({ name, ghosts, components }) =>
        grid.field(name, { ghosts, components: components.length }),
      );
      return {
        flow: { density, velocity: velocity.components, pressure },
        fillGhosts: fillerOf(density, velocity, pressure),
      };
    };
    this.ledger = level?.carry({
      fields: this.fields,
      form: conservedForm(material),
      constants: material.constants,
      where: share?.distance,
      reach,
      margin: reach,
      changed,
    });

    this.initial = (point, time) => {
      const at = (given: Fluid["density"] = 0): number => valueAt(given, point, time);
      const velocity = grid.axes.map((axis) => at(fluid.velocity?.[axis]));
      return { density: at(fluid.density), velocity, pressure: at(fluid.pressure) };
    };
    const assignments = [
      grid.assignment(density, fluid.density),
      grid.assignment(pressure, fluid.pressure),
      ...flow.velocity.map((part, axis) => grid.assignment(part, fluid.velocity?.[axis] ?? 0)),
    ];
    const check = grid.bind(checkInitial, { cells: grid.cells, material, distance: this.distance, flow });
    this.start = (time) => {
      for (const assign of assignments) assign(time);
      farField?.set(time);
      const marks = check.run();
      const key = (["density", "velocity", "pressure"] as const).find((each) => marks[each] > 0);
      if (!key) return;
      const place = formatPoint(markedPlace(grid, marks[key]));
      const { nobleAbel, cutOff } = material.laws(material.constants);
      const further = {
        density: nobleAbel && " and below 1/covolume",
        velocity: undefined,
        pressure: cutOff === undefined ? undefined : ", and not below cavitationPressure",
      };
      throw new InputError(`expected ${EXPECTED[key]}${further[key] ?? ""}; it is not so at ${place}`, [
        ...path,
        key,
      ]);
    };
  }

  /** Ends the run if a real cell was brought to a state that the material cannot hold. */
  insistPossible({ badDensity, badPressure }: Breakdown): void {
    if (!(badDensity > 0 || badPressure > 0)) return;
    const [field, what] =
      badDensity > 0
        ? ["density", "fell to nothing, or its scheme found no flux"]
        : ["pressure", "fell below what it can hold (0, or −stiffness)"];
    throw new RunError({
      field,
      what: `that of the ${this.name} fluid ${what}`,
      place: markedPlace(this.grid, badDensity > 0 ? badDensity : badPressure),
      cure: "If a vacuum or cavitation is to be expected, set positivity or the liquid's cavitationPressure. If not, lower time.cfl, or take muscl-hancock with the limiter minmod and the solver hllc.",
    });
  }
}
