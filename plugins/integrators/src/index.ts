import { component, INTEGRATOR, type Component, type Plugin, type TimeIntegrator } from "@isofront/kernel";
import { z } from "zod";
import { backwardDifferences } from "./bdf2.js";
import { methods } from "./runge-kutta.js";

export { backwardDifferences, methods };

function declare(
  type: string,
  method: TimeIntegrator,
  description: string,
): Component<TimeIntegrator, Record<string, never>> {
  return component({
    kind: INTEGRATOR,
    type,
    description,
    options: z.strictObject({}),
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

const plugin: Plugin = [forwardEuler, sspRk2, sspRk3, rk4, bdf2];
export default plugin;
