import { GridMotion } from "@isofront/grid";
import {
  InputError,
  refuseOtherTerms,
  type Motion,
  type Mover,
  type Quantity,
  type StepLimit,
  type TimeIntegrator,
} from "@isofront/kernel";
import { bindInflows, continued } from "./boundaries.js";
import type { GridPolynomials } from "./polynomials.js";
import { transportRate } from "./transport.js";

/** How the polynomials are carried. */
export interface TransportSettings {
  readonly velocity: "polynomial" | "constant";
  readonly integrator: TimeIntegrator;
  /** C in dt = C / ((2p + 1) Σ |u|/h). */
  readonly cfl: number | undefined;
  /** Called when the polynomials hold a new stage, before the motions are asked about it. */
  readonly onStage: () => void;
}

/** The largest stable dt · Σ |u|/h. The greatest eigenvalue of upwind DG is real, and this fit lies just above it. */
export function stableCourant(degree: number, { stability }: TimeIntegrator): number {
  return stability.real / (1.87 * (degree + 1) ** 1.69);
}

function check(motions: readonly Motion[], degree: number, integrator: TimeIntegrator): void {
  const advice = "its integrals are known in advance only for transport by a velocity. Use level-set";
  refuseOtherTerms(motions, "dg-level-set", ["velocity"], advice);
  if (integrator.stability.imaginary === 0 && integrator.order <= degree) {
    throw new InputError(
      `degree ${degree} is unstable at any step with an integrator of order ${integrator.order}. Set time.integrator to ssp-rk3 or rk4, or leave it out`,
      ["degree"],
    );
  }
}

/** Binds polynomials to the motions that carry them. Throws an `InputError` for a motion that is no velocity. */
export function prepareTransport(
  polynomials: GridPolynomials,
  motions: readonly Motion[],
  { velocity: form, integrator, cfl, onStage }: TransportSettings,
): Mover {
  const { grid, basis, degree, coefficients } = polynomials;
  check(motions, degree, integrator);
  const motion = new GridMotion(grid, motions, "faces");
  const velocity = grid.field("velocity", { location: "faces", ghosts: 1, boundary: continued(grid) });
  const copies = velocity.components.map((part, axis) =>
    grid.assignment(part, (motion.velocity?.[axis] ?? 0) as Quantity),
  );
  const rates = polynomials.field("rates");
  const calls = [
    ...bindInflows(polynomials),
    grid.bind(transportRate, {
      basis,
      polynomial: form === "polynomial",
      h: grid.spacing,
      velocity: velocity.components,
      coefficients: coefficients.components,
      rates: rates.components,
    }),
  ];
  const stepper = integrator.stepper({
    state: [coefficients],
    rates: [rates],
    evaluate(time) {
      onStage();
      motion.update(time);
      for (const copy of copies) copy(time);
      grid.fillGhosts(velocity);
      grid.fillGhosts(coefficients);
      for (const call of calls) call.run();
    },
  });
  const stable = stableCourant(degree, integrator);
  const courant = cfl === undefined ? 0.87 * stable : cfl / (2 * degree + 1);
  return {
    stepLimits(time): StepLimit[] {
      const { crossing } = motion.rates(time);
      return [{ name: "front speed", step: courant / crossing, stable: stable / crossing }];
    },
    advance: (step) => stepper.advance(step),
  };
}
