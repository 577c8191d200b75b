import {
  COMMUNICATOR,
  component,
  INTEGRATOR,
  type Component,
  type Plugin,
  type TimeIntegrator,
} from "@isofront/kernel";
import { z } from "zod";
import { backwardDifferences } from "./bdf2.js";
import { adaptive, pairs, type EmbeddedPair } from "./embedded.js";
import { generalisedAlphaMethod } from "./generalised-alpha.js";
import { methods } from "./runge-kutta.js";
import { thetaMethod } from "./theta.js";

export type { EmbeddedPair, ErrorTolerance } from "./embedded.js";
export { adaptive, backwardDifferences, generalisedAlphaMethod, methods, pairs, thetaMethod };

function declare(
  type: string,
  method: TimeIntegrator,
  description: string,
): Component<TimeIntegrator, Record<string, never>> {
  return component({
    kind: INTEGRATOR,
    type,
    description,
    distributes: true,
    create: () => method,
  });
}

/** The `euler` integrator. */
export const forwardEuler = declare(
  "euler",
  methods.euler,
  "Forward Euler. First order, and weakly unstable with high-order advection.",
);
/** The `ssp-rk2` integrator. */
export const sspRk2 = declare(
  "ssp-rk2",
  methods.sspRk2,
  "Heun's method. Second order, and strong-stability preserving.",
);
/** The `ssp-rk3` integrator. */
export const sspRk3 = declare(
  "ssp-rk3",
  methods.sspRk3,
  "Shu and Osher's method. Third order, and strong-stability preserving.",
);
/** The `rk4` integrator. */
export const rk4 = declare("rk4", methods.rk4, "The classical Runge-Kutta method. Fourth order.");
/** The `bdf2` integrator. */
export const bdf2 = declare(
  "bdf2",
  backwardDifferences,
  "Backward differences. Second order and implicit, for methods that can solve for a step.",
);

/** The `theta` integrator. */
export const theta = component({
  kind: INTEGRATOR,
  type: "theta",
  description: "The θ-method, for methods that can solve for a step. Crank-Nicolson by default.",
  options: z.strictObject({
    theta: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe("The weight of the new time: 0 is forward Euler, and 1 backward Euler."),
  }),
  create: (given) => thetaMethod(given.theta),
});

const tolerances = z.strictObject({
  absoluteTolerance: z
    .number()
    .positive()
    .optional()
    .describe("The error allowed in a step, in the units of the state."),
  relativeTolerance: z
    .number()
    .positive()
    .optional()
    .describe("The same as a share of the state's greatest size. They add; with neither, this is 1e-6."),
});

function declareAdaptive(
  type: string,
  pair: EmbeddedPair,
  description: string,
): Component<TimeIntegrator, { absoluteTolerance?: number; relativeTolerance?: number }> {
  return component({
    kind: INTEGRATOR,
    type,
    description,
    options: tolerances,
    needs: { communicator: COMMUNICATOR },
    create: (
      { absoluteTolerance: absolute = 0, relativeTolerance: relative = absolute > 0 ? 0 : 1e-6 },
      { communicator },
    ) => adaptive(pair, { absolute, relative }, communicator),
  });
}

/** The `merson` integrator. */
export const merson = declareAdaptive(
  "merson",
  pairs.merson,
  "Runge-Kutta-Merson. Fourth order; it shortens a step whose error is too large.",
);
/** The `cash-karp` integrator. */
export const cashKarp = declareAdaptive(
  "cash-karp",
  pairs.cashKarp,
  "Cash and Karp's method. Fifth order; it shortens a step whose error is too large.",
);

/** The `generalised-alpha` integrator. */
export const generalisedAlpha = component({
  kind: INTEGRATOR,
  type: "generalised-alpha",
  description: "Second order and implicit, with a choice of damping, for methods that can solve for a step.",
  options: z.strictObject({
    spectralRadius: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe("ρ∞: the share of the stiffest modes that a step leaves."),
    absoluteTolerance: z
      .number()
      .positive()
      .optional()
      .describe(
        "By how much a step may differ from backward Euler's, in the units of the state. Without it, steps are not checked.",
      ),
  }),
  needs: { communicator: COMMUNICATOR },
  create: (given, { communicator }) => generalisedAlphaMethod(given, communicator),
});

const plugin: Plugin = [forwardEuler, sspRk2, sspRk3, rk4, bdf2, theta, generalisedAlpha, merson, cashKarp];
export default plugin;
