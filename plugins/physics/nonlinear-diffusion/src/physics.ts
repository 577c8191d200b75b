import { GRID, type Grid } from "@isofront/grid";
import { thetaMethod } from "@isofront/integrators";
import {
  all,
  forcedStep,
  later,
  PHYSICS,
  InputError,
  INTEGRATOR,
  optional,
  RunError,
  TIME,
  WARNINGS,
  type Injected,
  type Physics,
} from "@isofront/kernel";
import { z } from "zod";
import { Equation, type Problem } from "./equation.js";

/** The weight of the new time in each scheme. */
const THETAS = { "crank-nicolson": 0.5, implicit: 1, "semi-implicit": 1, explicit: 0 };
/** By what share its greatest size and its range may change in a step, at first order and at higher ones. */
const CHANGES = [0.002, 0.02];
/** A range counts as at least this share of the size, so that one which has died away does not keep the steps short. */
const LEAST_RANGE = 1e-4;

const timeFor = (change: number, rate: number): number => (rate > 0 ? change / rate : Infinity);

/** The options that choose how steps are taken. */
export const steppingOptions = z.strictObject({
  stepping: z
    .enum(["crank-nicolson", "implicit", "semi-implicit", "explicit"])
    .optional()
    .describe(
      "By default time.integrator, or else crank-nicolson. The others are of first order; semi-implicit does not iterate.",
    ),
  tolerance: z
    .number()
    .min(1e-12)
    .default(1e-10)
    .describe("A step's iteration ends once no value changes by more than this share of the greatest."),
});

export const needs = {
  grid: GRID,
  time: TIME,
  integrator: optional(INTEGRATOR),
  physics: later(all(PHYSICS)),
  warnings: WARNINGS,
};

/** Refuses a grid that is no plain line. */
export function checkLine({ dimension, metric, periodic }: Grid): void {
  if (dimension > 1 || metric !== "cartesian" || periodic[0])
    throw new InputError("it works on a 1D Cartesian grid that is not periodic", ["type"]);
}

/** The physics that solves a problem. Its field sits at the nodes. */
export function diffusing(
  problem: Problem,
  { stepping, tolerance }: z.output<typeof steppingOptions>,
  { grid, time: settings, integrator: chosen, physics, warnings }: Injected<typeof needs>,
): Physics & Required<Pick<Physics, "fields" | "diagnostics">> {
  const { name } = problem;
  const equation = new Equation(grid, problem, { lagged: stepping === "semi-implicit", tolerance });
  const { u } = equation;
  const integrator = (!stepping && chosen) || thetaMethod(THETAS[stepping ?? "crank-nicolson"]);
  const stepper = integrator.stepper(equation);
  const assign = grid.assignment(u, problem.initial);
  return {
    fields: { [name]: () => u },
    state: { ...stepper.state, fields: [u, ...(stepper.state?.fields ?? [])] },
    start(time) {
      if (physics().filter(({ fields }) => fields?.[name]).length > 1)
        throw new InputError(`another physics has a field "${name}". Choose another name`);
      assign(time);
      equation.finish(time);
    },
    stepLimits(time) {
      const { lowest, highest, stiffness } = equation.inspect(time);
      const place = grid.findNonFinite(equation.rates[0]);
      if (place) {
        const cure = "Check that every formula is defined there, for the values that the solution takes.";
        throw new RunError({ field: name, what: "its rate of change is not finite", place, time, cure });
      }
      const stable = integrator.stability.real / stiffness;
      // A solution that is near zero has no size to go by. The time of one cell, or a sliver of the run, is then short enough.
      const shortest = Math.min(1 / stiffness, forcedStep(settings) / 100);
      const { least, most } = equation.measure.run();
      const size = Math.max(-least, most);
      const spans = [
        timeFor(size, Math.max(-lowest, highest)),
        timeFor(Math.max(most - least, LEAST_RANGE * size), highest - lowest),
      ];
      const changing = CHANGES[Number(integrator.order > 1)] * Math.min(...spans);
      return [
        { name: `${name} diffusion`, step: 0.9 * stable, stable },
        { name: `${name} change`, step: Math.min(Math.max(changing, shortest), forcedStep(settings)) },
      ];
    },
    afterMove(step) {
      equation.begin(step.time);
      stepper.advance(step);
      equation.finish(step.time + step.dt);
      if (problem.drift === 0 || !equation.hasRipples()) return;
      warnings.raise({
        id: `ripples of ${name}`,
        what: `the drift of ${name} outweighs its diffusion over a cell, and has made ripples`,
        cure: "Use more cells, until |drift| times a cell is under twice the diffusivity.",
      });
    },
    diagnostics() {
      const { total, least, most } = equation.measure.run();
      return { [`${name}.total`]: total * grid.spacing[0], [`${name}.min`]: least, [`${name}.max`]: most };
    },
  };
}
