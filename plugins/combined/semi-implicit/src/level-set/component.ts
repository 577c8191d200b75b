import { checkFormula, formula } from "@isofront/expression";
import { GRID, GridMotion, type Grid, type GridField } from "@isofront/grid";
import {
  component,
  includesSolvedFlow,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  RunError,
  TIME,
  WARNINGS,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type StepLimit,
  type TimeSettings,
  type Warnings,
} from "@isofront/kernel";
import { distanceOptions, fastMarching, MovingDistance, type Transported } from "@isofront/level-set";
import { prepareMultigrid } from "@isofront/multigrid";
import { z } from "zod";
import { holdGhosts } from "./given-ghosts.js";
import { prepareStepper, type Stepper } from "./stepper.js";

/** How many cells the front crosses in a step. This and the next three are for accuracy alone. */
const COURANT = 2;
/** The same under a velocity, behind which a curved front lags more than in proportion to it. */
const CARRIED_COURANT = 0.5;
/** By what share a radius of curvature may change in a step, at a Courant number of 1. */
const SHRINKING = 0.025;
/** Crank-Nicolson does not damp detail that is far too fine for its step, so steps grow with the time gone by. */
const START_UP = 0.25;
/** While φ is kept a distance, the tolerance holds within so many cells of the front, and grows in proportion beyond. */
const NEAR_CELLS = 3;
/** Ripples from the ridges of a carried distance are wiped out whenever it has gone so many cells. */
const LONGEST_TRAVEL = 5;

const options = distanceOptions.extend({
  reinitialiser: distanceOptions.shape.reinitialiser
    .unwrap()
    .prefault(fastMarching())
    .describe("How the distance is restored."),
  boundaryValue: formula
    .optional()
    .describe(
      "φ half a cell beyond every boundary, where that is known. It replaces the rules for walls and inflows.",
    ),
  regularisation: z.number().positive().default(1e-3).describe("ε: |∇φ| counts as √(|∇φ|² + ε²)."),
  damping: z
    .boolean()
    .default(true)
    .describe("Under a velocity, adds the terms of third-order upwinding that damp ripples."),
  solver: z
    .enum(["multigrid", "gauss-seidel"])
    .default("multigrid")
    .describe(
      "What each iteration of a step does. Gauss-Seidel alone needs about as many as explicit steps would.",
    ),
  tolerance: z
    .number()
    .positive()
    .default(1e-3)
    .describe("A step's iteration ends once φ changes by less than this, in cells."),
  maxIterations: z
    .int()
    .min(1)
    .default(200)
    .describe("After so many a step ends anyway, and counts in the column cappedSteps."),
});

type Options = z.output<typeof options>;

/** Keeps φ at the start and at the end of a step, and sets it to a blend of the two. */
function prepareStepEnds(phi: GridField): {
  keepStart(): void;
  keepEnd(): void;
  blend(weights: readonly number[]): void;
} {
  const grid = phi.mesh;
  const [start, end] = ["start", "end"].map((name) => grid.field(name));
  const [toStart, toEnd] = [start, end].map((field) => grid.combination(field, [phi]));
  return {
    keepStart: () => toStart([1]),
    keepEnd: () => toEnd([1]),
    blend: grid.combination(phi, [start, end]),
  };
}

/** A signed distance, moved in semi-implicit steps. */
class SemiImplicitLevelSet implements InterfaceRepresentation {
  readonly regions: MovingDistance["regions"];
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  private readonly distance: MovingDistance;
  private setGhosts?: (time: number) => void;
  private record = { time: 0, iterations: 0, cappedSteps: 0, travel: 0 };

  constructor(
    private readonly grid: Grid,
    private readonly options: Options,
    private readonly time: TimeSettings,
    private readonly warnings: Warnings,
  ) {
    checkFormula(grid, options.boundaryValue, ["boundaryValue"]);
    const transport = { reach: 2, bind: this.bind.bind(this) };
    this.distance = new MovingDistance(grid, options, transport, { startTime: time.start, warnings });
    const { regions, fields, state } = this.distance;
    [this.regions, this.fields] = [regions, fields];
    this.state = {
      fields: state.fields,
      save: () => ({ ...state.save!(), ...this.record }),
      restore: (saved) => {
        const { time, iterations, cappedSteps, travel } = saved as Record<string, number>;
        this.record = { time, iterations, cappedSteps, travel };
        this.setGhosts?.(time);
        state.restore!(saved);
      },
    };
  }

  start(time: number): void {
    this.record.time = time;
    this.setGhosts?.(time);
    this.distance.start(time);
  }

  moveBy(motions: readonly Motion[]): Mover {
    return this.distance.moveBy(motions);
  }

  appendedDiagnostics(): Diagnostics {
    return this.distance.appendedDiagnostics();
  }

  diagnostics(): Diagnostics {
    const { iterations, cappedSteps } = this.record;
    return { iterations, cappedSteps };
  }

  private bind(motions: readonly Motion[], { phi, announce, reinitialise }: Transported): Mover {
    const { grid, options } = this;
    const { boundaryValue } = options;
    if (boundaryValue !== undefined) this.setGhosts = holdGhosts(phi, boundaryValue);
    const motion = new GridMotion(grid, motions, "faces");
    const stepper = prepareStepper(phi, motion, {
      ...options,
      tolerance: options.tolerance * Math.min(...grid.spacing),
      reach: options.reinitialise === "never" ? Infinity : NEAR_CELLS * Math.max(...grid.spacing),
      poisson: options.solver === "multigrid" ? { prepare: prepareMultigrid } : undefined,
      given: grid.sides.filter(
        ({ name }) => boundaryValue !== undefined || motions.some(({ inflows = {} }) => name in inflows),
      ),
    });
    // A motion that is updated may depend on the front. It is then asked again, with the front halfway through the step.
    const ends = motions.some(({ update }) => update) ? prepareStepEnds(phi) : undefined;
    const showAt = (share: number, time: number): void => {
      ends!.blend([1 - share, share]);
      this.setGhosts?.(time);
      announce();
    };
    // A given velocity may never distort φ enough to have it reinitialised, as a solved flow soon does.
    const renews = options.reinitialise === "auto" && motion.velocity && !includesSolvedFlow(motions);
    return {
      stepLimits: (time) => this.limits(motion, stepper, time),
      advance: ({ time, dt }) => {
        ends?.keepStart();
        const travel = this.record.travel + dt * motion.rates(time + dt / 2).crossing;
        stepper.begin(dt);
        this.setGhosts?.(time + dt);
        let { iterations, converged } = stepper.solve();
        if (ends) {
          ends.keepEnd();
          showAt(0.5, time + dt / 2);
          motion.update(time + dt / 2);
          showAt(0, time);
          stepper.begin(dt);
          showAt(1, time + dt);
          const again = stepper.solve();
          [iterations, converged] = [iterations + again.iterations, again.converged];
        }
        if (!converged) {
          this.warnings.raise({
            id: "capped step",
            what: `the solve for a step of semi-implicit-level-set stopped at its cap of ${options.maxIterations} iterations`,
            cure: "Take shorter steps, raise maxIterations, or use solver: multigrid. The column cappedSteps counts them.",
          });
        }
        if (renews && travel >= LONGEST_TRAVEL) reinitialise();
        this.record = {
          time: time + dt,
          travel: travel >= LONGEST_TRAVEL ? 0 : travel,
          iterations,
          cappedSteps: this.record.cappedSteps + Number(!converged),
        };
      },
    };
  }

  private limits(motion: GridMotion, stepper: Stepper, time: number): StepLimit[] {
    const { start, cfl = COURANT } = this.time;
    const { crossing, diffusion, leastCurvature } = motion.rates(time);
    if (leastCurvature < 0) {
      const cure = "Such motion is ill-posed; keep it at 0 or above.";
      throw new RunError({ field: "curvature", what: "the coefficient is negative", cure });
    }
    const moving = {
      name: "front speed",
      step: (this.time.cfl ?? (motion.velocity ? CARRIED_COURANT : COURANT)) / crossing,
    };
    if (diffusion === 0) return [moving];
    const bending = stepper.measure();
    const cellTime = 8 / diffusion;
    return [
      moving,
      {
        name: "curvature",
        step: Math.max(cellTime, cfl / Math.max(bending.crossing, bending.shrinking / SHRINKING)),
      },
      { name: "start-up", step: Math.max(cellTime, START_UP * (time - start)) },
    ];
  }
}

/** The `semi-implicit-level-set` representation. */
export const semiImplicitLevelSet = component({
  kind: INTERFACE,
  type: "semi-implicit-level-set",
  description:
    "A signed distance on a grid, moved in steps far above the explicit limit. Second order; made for motion with curvature.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR), warnings: WARNINGS },
  create(given, { grid, time, integrator, warnings }) {
    if (integrator) throw new InputError("it has a step of its own. Leave out time.integrator", ["type"]);
    return new SemiImplicitLevelSet(grid, given, time, warnings);
  },
});
