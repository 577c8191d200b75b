import type { Grid, GridField } from "@isofront/grid";
import { BDF2_GROWTH } from "@isofront/incompressible";
import type { SavedValues, StepLimit } from "@isofront/kernel";
import { output, scalar, stencil, Variable, type Call } from "@isofront/stencil";

/** Stores a new speed and its rate of change. A speed of 0 marks a cell beyond the band, where no rate can be formed. */
const takeSpeed = stencil(
  "front.takeSpeed",
  { inverseStep: scalar, found: scalar, speed: output, rate: output },
  ({ inverseStep, found, speed, rate }) => {
    rate.set(speed.here === 0 || found === 0 ? 0 : (found - speed.here) * inverseStep);
    speed.set(found);
  },
);

/**
 * For a front normal to each axis that moves with the gradient of a harmonic field: the rate at which the grid's shortest
 * ripple decays, over the speed that the gradient gives. On square cells of a plane it is 4.83/h.
 */
export function rippleRates({ spacing }: Grid): number[] {
  return spacing.map((h, axis) => {
    const along = spacing.reduce((total, other, a) => total + (a === axis ? 0 : ((2 * h) / other) ** 2), 0);
    // In 1D there are no ripples, and the front is only kept from passing a cell in a step.
    return (along / 2 + Math.sqrt(along + along ** 2 / 4) || 2) / h;
  });
}

/**
 * A normal speed that is found once in each step, and continued through the next in a straight line. That makes the
 * coupling to the front of second order, as Adams-Bashforth's method is, for one solve in a step.
 */
export class FrontSpeed {
  /** For a `Motion`. `update` brings it to a time. */
  readonly now: GridField;
  /** These and what `save` gives belong in the `state` of the physics. */
  readonly fields: readonly GridField[];
  /** When the speed was last found, and the length of the step before that. */
  time = 0;
  lastStep = 0;
  private readonly inverseStep = new Variable();
  private readonly take: Call;
  private readonly extrapolate: (weights: readonly number[]) => void;

  /** @param found - Where the physics leaves the speed, extended from the front. */
  constructor(
    private readonly grid: Grid,
    found: GridField,
  ) {
    // Checkpoints hold the rate under the name `front.trend`.
    const [speed, rate] = (this.fields = ["speed", "trend"].map((name) =>
      grid.field(`front.${name}`, { ghosts: 1 }),
    ));
    this.now = grid.field("frontSpeed");
    this.take = grid.bind(takeSpeed, { inverseStep: this.inverseStep, found, speed, rate });
    this.extrapolate = grid.combination(this.now, [speed, rate]);
  }

  /** Takes in the speed that was found at the end of a step, which has no length at the start. */
  record(time: number, step: number): void {
    this.time = time;
    this.lastStep = step;
    this.inverseStep.value = step > 0 ? 1 / step : 0;
    this.take.run();
  }

  update(time: number): GridField {
    this.extrapolate([1, time - this.time]);
    this.grid.fillGhosts(this.now);
    return this.now;
  }

  /** @param decay - The rate of the fastest ripple. */
  stepLimits(name: string, decay: number): StepLimit[] {
    return [
      { name, step: 0.9 / decay, stable: 1.5 / decay },
      { name: "step growth", step: BDF2_GROWTH * this.lastStep || Infinity },
    ];
  }

  save(): SavedValues {
    return { time: this.time, lastStep: this.lastStep };
  }

  restore({ time, lastStep }: SavedValues): void {
    this.time = time as number;
    this.lastStep = lastStep as number;
  }
}
