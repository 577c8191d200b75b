import { DistanceRegion, FrontBoundaries, prepareInitialDistance } from "@isofront/distance";
import { Continuation, CutFractions, prepareCarrier } from "@isofront/distance/internal";
import { shape } from "@isofront/geometry";
import {
  GRID,
  GridMotion,
  mirror,
  SOLIDS,
  valuesOnSide,
  VOLUME_FLUXES,
  type Grid,
  type GridField,
  type Solids,
} from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  includesSolvedFlow,
  INTEGRATOR,
  INTERFACE,
  isField,
  optional,
  refuseOtherTerms,
  TIME,
  token,
  type Diagnostics,
  type Formula,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeIntegrator,
  type TimeSettings,
} from "@isofront/kernel";
import { input, maximum, stencil, Variable } from "@isofront/stencil";
import { z } from "zod";
import type { Budget } from "./budget.js";
import { prepareConservedFront } from "./conserved-front.js";
import { ProfileFluxes } from "./fluxes.js";
import { bindFittedCurvature } from "./least-squares.js";
import { Profile } from "./profile.js";
import { prepareSharpening } from "./sharpening.js";
import { prepareTransport } from "./transport.js";

const DEFAULT_COURANT = 0.6;
/** Fifth-order upwinding with SSP-RK3. */
const STABLE_COURANT = 1.43;

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  method: z.enum(["cd17", "acls", "ok07", "ok05"]).default("cd17").describe("How the profile is sharpened."),
  scheme: z
    .enum(["houc5", "superbee"])
    .optional()
    .describe("The value on faces. superbee for ok05, otherwise houc5."),
  bounding: z
    .enum(["blend", "switch", "none"])
    .default("blend")
    .describe(
      "Where ψ would leave [0, 1]: blend in first-order upwinding, switch to it, or do nothing. cd17 needs one of the first two.",
    ),
  curvature: z
    .enum(["heights", "least-squares"])
    .optional()
    .describe("How the curvature is found. least-squares for acls, otherwise heights."),
  width: z.number().min(0.25).max(4).default(0.5).describe("ε, the width of the profile, in cells."),
  band: z
    .number()
    .min(4)
    .optional()
    .describe(
      "How many cells from the front the distance reaches, and acls and cd17 sharpen. 5, or ten widths if that is more.",
    ),
  sharpening: z
    .number()
    .min(0)
    .optional()
    .describe(
      "The pseudo-time of each step, over the farthest that anything moved in it. 0.25, or 1 for cd17 under a flow solver.",
    ),
});

type Options = z.output<typeof options>;

/** The conserved field itself. */
export interface PhaseProfile {
  /** 1 inside and 0 outside. Its sum changes only by what crosses the boundaries. */
  readonly psi: GridField;
  /** Sharpens it over a span of pseudo-time, which is a length, with the normal frozen. */
  sharpen(span: number): void;
}

/** Gives the field of a conservative level set. */
export const PHASE_PROFILE = token<PhaseProfile>("phase profile", {
  hint: "Use the interface type conservative-level-set.",
});

const findFastest = stencil(
  "conservative.fastest",
  { velocity: [input], square: maximum },
  ({ velocity, square }) =>
    square.add(velocity.reduce((total, u, a) => total + ((u.here + u.at(a, 1)) / 2) ** 2, 0)),
);

class ConservativeLevelSet implements InterfaceRepresentation {
  readonly regions: readonly [DistanceRegion];
  readonly movesByFluxes = true;
  /** @deprecated Read `movesByFluxes`. */
  readonly feelsShearInCells = true;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly addsNoEnergy: boolean;
  readonly wetsSolids = true;
  readonly phase: PhaseProfile;
  readonly fluxes: ProfileFluxes;
  private readonly sharpen: ReturnType<typeof prepareSharpening>;
  private readonly profile: Profile;
  private readonly flux: GridField;
  private readonly initial: { shape: Formula; time: number };
  private readonly initialise: ReturnType<typeof prepareInitialDistance>;
  /** Both are present if there are solids. */
  private readonly cut?: CutFractions;
  private readonly continuation?: Continuation;
  private boundaries?: FrontBoundaries;
  private updateShares?: (time: number) => void;
  private budget?: Budget;
  private followContent?: () => void;

  constructor(
    private readonly options: Options,
    private readonly grid: Grid,
    private readonly integrator: TimeIntegrator,
    private readonly time: TimeSettings,
    private readonly solids?: Solids,
  ) {
    const { method, curvature = method === "acls" ? "least-squares" : "heights" } = options;
    this.addsNoEnergy = method === "cd17" && curvature === "heights";
    const [psi, phi] = [grid.field("psi", { boundary: () => mirror }), grid.field("distance")];
    const h = Math.max(...grid.spacing);
    const profile = (this.profile = new Profile(
      psi,
      phi,
      options.width * h,
      (options.band ?? Math.max(5, 10 * options.width)) * h,
    ));
    const inside = new DistanceRegion("inside", phi, {
      refresh: () => {
        // Heights read two cells on each side of the front. Taken from ψ, those do not depend on the order of the march.
        if (!this.followContent) return profile.march({ trusted: curvature === "heights" ? 2 : 1 });
        profile.march({});
        this.followContent();
      },
      bindCurvature: curvature === "least-squares" ? bindFittedCurvature : undefined,
    });
    this.flux = grid.field("flux", { location: "faces" });
    const cut = (this.cut =
      solids &&
      new CutFractions(psi, solids, {
        isSplit: false,
        prepareTarget: (target) => profile.prepareContinued(target, solids.near),
      }));
    this.continuation = solids && new Continuation(profile.mapped, solids, profile.farthest, "derived");
    const sharpen = prepareSharpening(
      profile,
      this.flux,
      method,
      cut && { weight: cut.weight, openFaces: solids.openFaces },
    );
    this.sharpen = (span, afterStep) => {
      sharpen(span, afterStep);
      grid.fillGhosts(psi);
      inside.changed();
    };
    this.phase = { psi, sharpen: (span) => this.conserving(() => this.sharpen(span)) };
    this.fluxes = new ProfileFluxes(psi, inside);
    this.regions = [inside];
    this.fields = { distance: () => inside.wholeDistance(), psi: () => psi };
    this.state = {
      fields: [psi, ...(cut ? [cut.excess] : [])],
      // The obstacle of an earlier release cut no cells.
      upgrade: ({ fields, values }) => ({
        fields: { ...(cut && { excess: grid.read(psi).fill(0) }), ...fields },
        values,
      }),
      save: () => ({ ...this.budget?.read(), ...inside.wetted.save(), ...cut?.save() }),
      restore: (saved) => {
        this.budget?.write(saved);
        inside.wetted.restore(saved);
        cut?.restore(saved);
        inside.changed();
      },
    };
    this.initial = { shape: options.shape.on(grid, ["shape"]), time: time.start };
    this.initialise = prepareInitialDistance(phi, options.shape);
  }

  start(time: number): void {
    this.initialise(time, this.boundaries?.brings);
    this.updateShares?.(time);
    this.profile.build();
    this.regions[0].wetted.enterSolids();
    this.continuation?.start();
    this.cut?.start();
    this.regions[0].changed();
    this.regions[0].wetted.start(time);
  }

  diagnostics(): Diagnostics {
    return {
      conservedVolume: this.cut?.volume ?? this.grid.integrate(this.phase.psi),
      ...this.budget?.read(),
    };
  }

  appendedDiagnostics(): Diagnostics {
    return this.cut?.diagnostics() ?? {};
  }

  /**
   * Changes ψ by fluxes. Among solids, the cut cells are then settled.
   * @param keepsTotal - Whether the content is to change by what crosses the boundaries alone.
   */
  private conserving(change: () => void, keepsTotal = false): void {
    const { cut, budget } = this;
    if (!cut) return change();
    const entered = (): number => (budget ? budget.read().inflowVolume - budget.read().outflowVolume : 0);
    const kept = keepsTotal ? cut.volumeBefore - entered() : 0;
    cut.begin();
    change();
    cut.settle();
    if (keepsTotal) cut.keepTotal(kept + entered());
    cut.continueFront();
    this.regions[0].changed();
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid, options, solids } = this;
    const { cfl = DEFAULT_COURANT } = this.time;
    const { psi } = this.profile;
    const advice =
      "it carries a conserved volume with a velocity, and that term makes or destroys volume. Use level-set or front-tracking";
    refuseOtherTerms(motions, "conservative-level-set", ["velocity"], advice);
    const motion = new GridMotion(grid, motions, "faces");
    const boundaries = (this.boundaries = new FrontBoundaries(grid, motions, {
      initial: this.initial,
      wets: true,
    }));
    const { wetted } = this.regions[0];
    wetted.meet(boundaries, solids && { solids, cap: this.profile.band, use: "derived" });
    const shares = new Map(
      motions
        .flatMap(({ inflowShares = {} }) => Object.entries(inflowShares))
        .map(([name, share]) => [name, valuesOnSide(grid, grid.side(name, []), share)]),
    );
    this.profile.meet(boundaries, shares);
    this.updateShares = (time) => shares.forEach((values) => values.update(time));
    if (this.fluxes.recorded || motions.some((each) => each.asksToKeepVolume))
      this.followContent = prepareConservedFront(this.profile, solids);
    const inflows = [...boundaries.inflows.keys()];
    const carrier = prepareCarrier(motion.velocity ?? grid.axes.map(() => 0), solids);
    const velocity = carrier.components;
    const keepsTotal = !!solids?.before && !motions.some(({ divergences }) => divergences?.length);
    const [rate, stepLength] = [grid.field("rate"), new Variable()];
    const recording = this.fluxes.recorded?.follow(velocity, this.flux);
    const { findRate, budget } = prepareTransport(psi, this.flux, rate, {
      faceValue: options.scheme ?? (options.method === "ok05" ? "superbee" : "houc5"),
      bounding: options.bounding,
      dt: stepLength,
      // A velocity at faces comes from a projection. A formula may have any divergence, and so has the fluid beside a moving solid.
      expands: !!solids?.before || motions.some((each) => each.velocity && !isField(each.velocity)),
      velocity,
      inflows,
      backflows: boundaries.backflows,
      applied: recording?.stageFlux,
      weight: this.cut?.weight,
      counts: keepsTotal && boundaries.backflows.size > 0,
    });
    this.budget = budget;
    // A solved flow keeps straining the profile, which then holds another volume than its 0.5 contour. Only cd17 can
    // be applied freely against that.
    const { sharpening = options.method === "cd17" && includesSolvedFlow(motions) ? 1 : 0.25 } = options;
    const fastest = grid.bind(findFastest, { velocity });
    const stepper = this.integrator.stepper({
      state: [psi, ...(budget ? [budget.totals] : []), ...(recording?.totals ?? [])],
      rates: [rate, ...(budget ? [budget.rates] : []), ...(recording?.rates ?? [])],
      evaluate: (time) => {
        this.regions[0].changed();
        motion.update(time);
        carrier.update();
        this.updateShares?.(time);
        findRate();
        recording?.takeVelocity();
      },
    });
    return wetted.following({
      stepLimits(time) {
        const { crossing } = motion.rates(time);
        return [{ name: "front speed", step: cfl / crossing, stable: STABLE_COURANT / crossing }];
      },
      advance: (step) => {
        stepLength.value = step.dt;
        recording?.begin();
        this.conserving(() => {
          stepper.advance(step);
          this.sharpen(sharpening * Math.sqrt(fastest.run().square) * step.dt, recording?.addSharpening);
        }, keepsTotal);
        recording?.end(step.dt);
      },
    });
  }
}

/** The `conservative-level-set` representation. */
export const conservativeLevelSet = component({
  kind: INTERFACE,
  type: "conservative-level-set",
  distributes: true,
  description:
    "A tanh profile, carried and sharpened in flux form. It keeps volume well; sheets under two cells thick bead up.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR), solids: optional(SOLIDS) },
  provides: { phase: PHASE_PROFILE, fluxes: VOLUME_FLUXES },
  create: (given, { grid, time, integrator, solids }) =>
    new ConservativeLevelSet(given, grid, integrator ?? methods.sspRk3, time, solids),
});
