import {
  boundaryValue,
  extrapolate,
  GRID,
  type BoundaryRules,
  type Grid,
  type GridField,
} from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  componentName,
  InputError,
  PHYSICS,
  TIME,
  type Diagnostics,
  type Motion,
  type Physics,
  type State,
  type Step,
  type StepLimit,
  type Stepper,
  type TimeSettings,
} from "@isofront/kernel";
import { explicitLimits } from "@isofront/level-set";
import { maximum, scalar, stencil, sum, type Call } from "@isofront/stencil";
import { bindCarrying } from "../carrying.js";
import { prepareInduction, type Induction } from "./induction.js";
import {
  addStretching,
  findVorticity,
  options,
  periodicRises,
  profileOf,
  type Options,
} from "./vorticity.js";

const measureSpeed = stencil(
  "vortex.speed",
  { velocity: [scalar], squares: sum, most: maximum },
  ({ velocity, squares, most }) => {
    const squared = velocity.reduce((total, part) => total + part * part, 0);
    squares.add(squared);
    most.add(squared);
  },
);

const slipWalls: BoundaryRules = ({ axis }, component) =>
  axis === component ? boundaryValue(0) : extrapolate;

/**
 * Incompressible, inviscid flow whose vorticity is P(φ) η (Harabetian and Osher, in Osher, 1995). The flow carries φ,
 * and carries and stretches η, which is 1 in 2D. It is never reinitialised, since 1/|∇φ| is the strength of a sheet.
 * Weakness: once a sheet has wound up finer than the grid, its circulation drifts.
 */
class VortexMethod implements Physics {
  readonly motion: Motion;
  readonly fields: Physics["fields"];
  readonly state: State;
  private readonly vorticity: readonly GridField[];
  private readonly induction: Induction;
  private readonly stepper: Stepper;
  private readonly assignments: ((time: number) => void)[];
  private readonly speed: Call<{ squares: number; most: number }>;
  private readonly keepVelocity: (weights: readonly number[]) => void;
  /** Brings φ and the vorticity up to date with the state. */
  private readonly derive: () => void;
  private crossing = 0;
  private stages = 0;
  /** The step within which others may ask for the velocity. */
  private taken?: Step;

  constructor(
    private readonly grid: Grid,
    private readonly given: Options,
    private readonly time: TimeSettings,
  ) {
    const profile = profileOf(grid, given);
    const initial = given.shape.on(grid, ["shape"]);
    const { min, max } = grid.bounds;
    const rises = periodicRises(grid, initial, time.start);
    const slopes = rises.map((rise, a) => rise / (max[a] - min[a]));
    const carrier = (name: string): GridField =>
      grid.field(name, { ghosts: Math.max(given.scheme.reach, 3), boundary: () => extrapolate });
    const periodic = carrier("levelSet.periodic");
    const direction = (given.direction ?? []).map((_, a) => carrier(componentName("direction", a)));
    const carried = [periodic, ...direction];
    const rates = carried.map(({ name }) => grid.field(`${name}.rate`));
    const phi = carrier("levelSet");
    const names = direction.length > 0 ? grid.axes.map((a) => componentName("vorticity", a)) : ["vorticity"];
    const vorticity = (this.vorticity = names.map((name) => grid.field(name)));
    const [velocity, earlier, shown] = ["velocity", "earlier", "shown"].map((name) =>
      grid.field(name, { components: grid.dimension, boundary: slipWalls }),
    );
    const induction = (this.induction = prepareInduction(grid, vorticity, velocity, given.solver));

    const h = grid.spacing;
    const point = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
    const rise = Math.abs(rises.find((each) => each !== 0) ?? 0);
    const find = grid.bind(findVorticity, {
      profile,
      h,
      point,
      slopes,
      rise,
      periodic,
      direction,
      phi,
      vorticity,
    });
    this.derive = () => {
      for (const field of carried) grid.fillGhosts(field);
      find.run();
    };
    const calls = [
      ...carried.flatMap((field, n) => bindCarrying(given.scheme, velocity.components, field, rates[n])),
      grid.bind(addStretching, { h, slopes, velocity: velocity.components, direction, rates }),
    ];
    this.stepper = methods.sspRk3.stepper({
      state: carried,
      rates,
      evaluate: () => {
        // The first stage has the velocity with which the last step ended.
        if (this.stages++ > 0) this.induce();
        for (const call of calls) call.run();
      },
    });
    const periodicPart = {
      variesInTime: false,
      at: (place: readonly number[], now: number) =>
        slopes.reduce((value, slope, a) => value - slope * place[a], initial.at(place, now)),
    };
    this.assignments = [periodicPart, ...(given.direction ?? [])].map((each, n) =>
      grid.assignment(carried[n], each),
    );
    this.speed = grid.bind(measureSpeed, { velocity: velocity.components });
    this.keepVelocity = grid.combination(earlier, [velocity]);
    const blend = grid.combination(shown, [earlier, velocity]);
    this.motion = {
      velocity: shown.components,
      walls: grid.boundaries,
      update: (now) => {
        const share = this.taken ? (now - this.taken.time) / this.taken.dt : 1;
        blend([1 - share, share]);
        grid.fillGhosts(shown);
      },
    };
    const outputs = [...vorticity, ...velocity.components, phi];
    this.fields = Object.fromEntries(
      outputs.map((field) => [field.name, () => (grid.fillGhosts(field), field)]),
    );
    this.state = {
      fields: [...carried, ...induction.potentials],
      restore: () => {
        this.derive();
        this.crossing = induction.curl();
      },
    };
  }

  start(time: number): void {
    for (const assign of this.assignments) assign(time);
    // The second solve has the mixed differences of the first.
    for (let turn = 0; turn < 2; turn++) this.induce();
    if (this.vorticity.every((part) => this.grid.read(part).every((value) => value === 0)))
      throw new InputError(
        "it puts no vorticity in the domain. Check its position, its units and its size against a cell",
        ["shape"],
      );
  }

  stepLimits(): StepLimit[] {
    const rates = { crossing: this.crossing, diffusion: 0, leastCurvature: 0 };
    return explicitLimits(rates, methods.sspRk3, this.given.scheme, this.time.cfl);
  }

  beforeMove(step: Step): void {
    this.keepVelocity([1]);
    this.stages = 0;
    this.stepper.advance(step);
    this.induce();
    this.taken = step;
  }

  afterStep(): void {
    this.taken = undefined;
  }

  diagnostics(): Diagnostics {
    const { grid, vorticity } = this;
    const { squares, most } = this.speed.run();
    return {
      maxSpeed: Math.sqrt(most),
      rmsSpeed: Math.sqrt(squares / grid.cellCount),
      ...Object.fromEntries(vorticity.map((part) => [`${part.name}.total`, grid.integrate(part)])),
    };
  }

  private induce(): void {
    this.derive();
    this.induction.solve();
    this.crossing = this.induction.curl();
  }
}

/** The `vortex-method` physics. */
export const vortexMethod = component({
  kind: PHYSICS,
  type: "vortex-method",
  description:
    "Vortex sheets and patches in an ideal fluid, held by a level set of their own. The flow also carries any interface or scalar.",
  options,
  needs: { grid: GRID, time: TIME },
  create: (given, { grid, time }) => new VortexMethod(grid, given, time),
});
