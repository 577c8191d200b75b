import { DistanceRegion, FrontBoundaries, prepareInitialDistance } from "@isofront/distance";
import { shape } from "@isofront/geometry";
import type { Grid, GridField, GridMotion, MotionRates } from "@isofront/grid";
import {
  InputError,
  type Diagnostics,
  type Formula,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type StepLimit,
  type Stepper,
  type TimeIntegrator,
  type TimeSettings,
} from "@isofront/kernel";
import { explicitLimits } from "@isofront/level-set";
import { output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import { Mobility, mobilityOptions } from "./mobility.js";
import { depthOf, SATURATED, WELL_STIFFNESS } from "./potential.js";

/** The options that both forms take. */
export const profileOptions = z.strictObject({
  shape: shape.describe("The inside at the start."),
  thickness: z
    .number()
    .positive()
    .optional()
    .describe(
      "e: the profile has the slope 2/e at the front. Five cells by default; to converge, keep it as the grid is refined.",
    ),
  ...mobilityOptions.shape,
});

const DEFAULT_CELLS = 5;

const findDistance = stencil(
  "nonLocal.distance",
  { depthOf, thickness: scalar, saturated: scalar, cap: scalar, phi: scalar, distance: output },
  ({ depthOf, thickness, saturated, cap, phi, distance }) => {
    if (Math.abs(phi) < saturated) distance.set(thickness * depthOf(phi));
    else distance.set(phi < 0 ? -cap : cap);
  },
);

/** What a discretisation is given. */
export interface Setting {
  /** φ at the cells, which the discretisation keeps or shows. */
  readonly profile: GridField;
  /** The distance from the shape, when `start` is called. */
  readonly distance: GridField;
  /** The same at any point, if the shape gives it. */
  readonly exactDistance: Formula | undefined;
  readonly thickness: number;
  readonly mobility: Mobility;
  readonly boundaries: FrontBoundaries;
  readonly motions: readonly Motion[];
  /** Says that φ has changed. */
  announce(): void;
}

/** The non-local equation, discretised in space and bound to its integrator. */
export interface Discretisation {
  readonly motion: GridMotion;
  /** The field that holds φ. */
  readonly unknowns: GridField;
  readonly stepper: Stepper;
  /** The greatest eigenvalues of the first and second derivative, over 1/h and 4/h² of the grid's cells. */
  readonly stiffness: { readonly first: number; readonly second: number };
  start(time: number): void;
  /** Brings `profile` and its ghosts up to date. */
  show(): void;
  /** The root of the mean square of f^g. */
  profileError(): number;
}

/** The Courant number of an implicit integrator, for accuracy. */
const IMPLICIT_COURANT = 0.5;

/**
 * ∂φ/∂t + u·∇φ + (F − bκ)|∇φ| + M f^g = 0, with f^g = ψ′(φ) − (e²/2) n·∇∇φ·n (Valance, "A non-local formulation for
 * level-set modelling", equation 11). f^g draws φ to a fixed profile from −1 to 1, and has no part along the front, so it
 * takes the place of reinitialisation and does not move the front by its curvature.
 * Weakness: what is thinner than about 2e cannot hold two profiles, and fades.
 */
export class NonLocalLevelSet implements InterfaceRepresentation {
  readonly regions: readonly [DistanceRegion];
  readonly fields: InterfaceRepresentation["fields"];
  private readonly setting: Omit<Setting, "boundaries" | "motions">;
  private readonly initial: { shape: Formula; time: number };
  private readonly initialise: (time: number) => void;
  private readonly cap: number;
  private boundaries!: FrontBoundaries;
  private method!: Discretisation;

  constructor(
    private readonly grid: Grid,
    given: z.output<typeof profileOptions>,
    private readonly time: TimeSettings,
    private readonly form: {
      type: string;
      symmetry?: readonly string[];
      integrator: TimeIntegrator;
      discretise(setting: Setting): Discretisation;
    },
  ) {
    const { thickness = DEFAULT_CELLS * grid.coarsest } = given;
    if (thickness < 2 * grid.coarsest * (1 - 1e-9))
      throw new InputError(`expected at least two cells, which is ${2 * grid.coarsest}; got ${thickness}`, [
        "thickness",
      ]);
    const [profile, distance] = [grid.field("profile"), grid.field("distance")];
    const cap = (this.cap = Math.max(thickness, 4 * grid.coarsest));
    const invert = grid.bind(findDistance, { thickness, saturated: SATURATED, cap, phi: profile, distance });
    const refresh = (): void => {
      this.method.show();
      invert.run();
      grid.fillGhosts(distance);
    };
    const inside = new DistanceRegion("inside", distance, { refresh });
    this.regions = [inside];
    this.fields = { distance: () => inside.wholeDistance(), profile: () => (inside.distance(), profile) };
    this.initial = { shape: given.shape.on(grid, ["shape"]), time: time.start };
    this.initialise = prepareInitialDistance(distance, given.shape);
    this.setting = {
      profile,
      distance,
      exactDistance: given.shape.isDistance ? this.initial.shape : undefined,
      thickness,
      mobility: new Mobility(given),
      announce: () => inside.changed(),
    };
  }

  get state(): State {
    const { unknowns, stepper } = this.method;
    const { mobility, announce } = this.setting;
    return {
      fields: [unknowns, ...(stepper.state?.fields ?? [])],
      save: () => ({ ...stepper.state?.save?.(), mobility: mobility.value }),
      restore(saved) {
        stepper.state?.restore?.(saved);
        mobility.value = saved.mobility as number;
        announce();
      },
    };
  }

  start(time: number): void {
    this.initialise(time);
    this.method.start(time);
    this.setting.announce();
    this.boundaries.refuseNewFronts(this.form.type, this.regions[0]);
  }

  diagnostics(): Diagnostics {
    return { mobility: this.setting.mobility.value, profileError: this.method.profileError() };
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid } = this;
    const { distance, thickness, mobility, announce } = this.setting;
    const boundaries = (this.boundaries = new FrontBoundaries(grid, motions, {
      symmetry: this.form.symmetry,
      initial: this.initial,
    }));
    grid.setBoundary(distance, boundaries.distance(this.cap));
    const method = (this.method = this.form.discretise({ ...this.setting, boundaries, motions }));
    return {
      stepLimits: (time) => [
        ...this.limitsUnder(method.motion.rates(time)),
        ...(method.stepper.stepLimit ? [method.stepper.stepLimit()] : []),
      ],
      advance: (step) => {
        mobility.value = mobility.under(method.motion.rates(step.time), grid.spacing, thickness);
        method.stepper.advance(step);
        announce();
        mobility.control(() => method.profileError());
      },
    };
  }

  private limitsUnder(rates: MotionRates): StepLimit[] {
    const { spacing } = this.grid;
    const { thickness, mobility } = this.setting;
    const { integrator } = this.form;
    const { first, second } = this.method.stiffness;
    const m = mobility.under(rates, spacing, thickness);
    const restoring = m * (WELL_STIFFNESS + (2 * second * thickness ** 2) / Math.min(...spacing) ** 2);
    const limits = explicitLimits(
      { ...rates, diffusion: second * rates.diffusion + restoring },
      integrator,
      { stiffness: first },
      this.time.cfl,
    );
    if (integrator.stability.real < Infinity)
      return limits.map((limit) =>
        limit.name === "curvature" && restoring > second * rates.diffusion
          ? { ...limit, name: "mobility" }
          : limit,
      );
    // Curvature counts as the speed that it gives the smallest circle that the profile can hold, of radius 2e.
    const bending = (rates.diffusion * Math.min(...spacing)) / (16 * thickness);
    return [
      { name: "front speed", step: (this.time.cfl ?? IMPLICIT_COURANT) / (rates.crossing + bending) },
      // Newton's method needs a step in which the well's pull is not overwhelming.
      { name: "mobility", step: 2 / (m * WELL_STIFFNESS) },
    ];
  }
}
