import { shape } from "@isofront/geometry";
import { GRID, GridMotion, type Grid, type GridField } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  part,
  TIME,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeIntegrator,
} from "@isofront/kernel";
import { z } from "zod";
import { distanceBoundaries } from "./boundaries.js";
import { prepareDistortion } from "./distortion.js";
import { prepareInitialDistance } from "./initial-distance.js";
import { radiusOf } from "./curvature.js";
import { DistanceRegion } from "./region.js";
import { REINITIALISER, subcell } from "./reinitialisation.js";
import { explicitLimits } from "./step-limits.js";
import { levelSetRate } from "./transport.js";

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  reinitialise: z
    .union([z.enum(["auto", "never"]), z.int().min(1)])
    .default("auto")
    .describe("When to restore the distance: once it is distorted, never, or every so many steps."),
  distortion: z
    .number()
    .positive()
    .default(0.1)
    .describe("For auto: by how much |∇φ| at the front may drift from 1."),
  reinitialiser: part(REINITIALISER, [subcell]).prefault(subcell()).describe("How the distance is restored."),
  symmetry: z
    .array(z.string())
    .default([])
    .describe("Boundaries that mirror the front, beside the walls of a flow."),
});

type Options = z.output<typeof options>;

class LevelSet implements InterfaceRepresentation {
  readonly regions: readonly [DistanceRegion];
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  private readonly phi: GridField;
  private readonly initialise: (time: number) => void;
  private readonly distortion: () => number;
  private readonly reinitialise?: () => void;
  /** The distortion that reinitialising cannot remove, such as that of corners. */
  private baseline = 0;
  private stepsSinceReinitialising = 0;

  constructor(
    private readonly options: Options,
    private readonly grid: Grid,
    private readonly integrator: TimeIntegrator,
    private readonly cfl: number | undefined,
  ) {
    const unknown = options.symmetry.find((name) => !grid.boundaries.includes(name));
    if (unknown !== undefined) {
      throw new InputError(`there is no boundary "${unknown}". Accepted: ${grid.boundaries.join(", ")}`, [
        "symmetry",
      ]);
    }
    const phi = (this.phi = grid.field("distance"));
    const inside = new DistanceRegion("inside", phi);
    this.regions = [inside];
    this.fields = { distance: () => phi };
    this.initialise = prepareInitialDistance(phi, options.shape);
    this.distortion = prepareDistortion(phi);
    if (options.reinitialise !== "never") this.reinitialise = options.reinitialiser.prepare(phi);
    this.state = {
      fields: [phi],
      save: () => ({ baseline: this.baseline, steps: this.stepsSinceReinitialising }),
      restore: ({ baseline, steps }) => {
        [this.baseline, this.stepsSinceReinitialising] = [baseline as number, steps as number];
        inside.changed();
      },
    };
  }

  start(time: number): void {
    this.initialise(time);
    this.baseline = Math.min(this.distortion(), this.options.distortion);
    this.regions[0].changed();
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { grid, phi, integrator } = this;
    const motion = new GridMotion(grid, motions);
    grid.setBoundary(phi, distanceBoundaries(grid, [...motion.walls, ...this.options.symmetry]));
    const rate = grid.field("rate");
    const { velocity, normalSpeed, curvature } = motion;
    const findRate = grid.bind(levelSetRate, {
      h: grid.spacing,
      radius: radiusOf(grid),
      phi,
      velocity,
      normalSpeed,
      curvature,
      rate,
    });
    const stepper = integrator.stepper({
      state: [phi],
      rates: [rate],
      evaluate: (time) => {
        this.announce();
        motion.update(time);
        findRate.run();
      },
    });
    return {
      stepLimits: (time) => explicitLimits(motion.rates(time), integrator, this.cfl),
      advance: (step) => {
        stepper.advance(step);
        this.announce();
        this.keepDistance();
      },
    };
  }

  private announce(): void {
    this.grid.fillGhosts(this.phi);
    this.regions[0].changed();
  }

  private keepDistance(): void {
    const { reinitialise: when, distortion: allowed } = this.options;
    this.stepsSinceReinitialising++;
    if (!this.reinitialise) return;
    if (when === "auto") {
      const now = this.distortion();
      if (now < this.baseline) this.baseline = now;
      if (!(now > this.baseline + allowed)) return;
    } else if (this.stepsSinceReinitialising !== when) {
      return;
    }
    this.reinitialise();
    this.baseline = this.distortion() || 0;
    this.stepsSinceReinitialising = 0;
  }
}

/** The `level-set` representation. */
export const levelSet = component({
  kind: INTERFACE,
  type: "level-set",
  description:
    "The zero of a signed distance on a grid, moved by fifth-order WENO. Accurate curvature; thin features lose volume.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR) },
  create: (given, { grid, time, integrator }) =>
    new LevelSet(given, grid, integrator ?? methods.sspRk3, time.cfl),
});
