import type { Workspace } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STEP, type PreparedStress, type PreparedViscousStep } from "./kinds.js";
import { faces, facesOf, prepareStiffness } from "./stiffness.js";

const accelerate = stencil(
  "navierStokes.explicitViscosity",
  { faces, tau: scalar, materialAcceleration: [scalar], force: [scalar], trial: [output] },
  ({ axes, faces: { open, weights, mobility }, tau, materialAcceleration, force, trial }) => {
    for (const a of axes) {
      if (open[a] > 0)
        trial[a].set(trial[a].here + tau * ((mobility[a] * force[a]) / weights[a] - materialAcceleration[a]));
    }
  },
);

/** Extrapolated BDF2 is stable for decay rates up to 4/(3 dt), and none is above twice the diagonal. */
function prepareExplicit(flow: Flow, stress: PreparedStress, work: Workspace): PreparedViscousStep {
  const { grid, tau } = flow;
  const force = work.field("viscousForce", { location: "faces" });
  const findForce = stress.bindForce(flow.trial, force);
  const apply = grid.bind(accelerate, {
    faces: facesOf(flow),
    tau,
    materialAcceleration: flow.materialAcceleration.components,
    force: force.components,
    trial: flow.trial.components,
  });
  const stiffness = prepareStiffness(flow, stress);
  return {
    run() {
      stress.update();
      findForce();
      apply.run();
      return 0;
    },
    stepLimit() {
      stress.update();
      const rate = stiffness();
      return { name: "explicit viscosity", step: 0.5 / rate, stable: 4 / (3 * rate) };
    },
  };
}

/** The `explicit` viscous step. */
export const explicit = component({
  kind: VISCOUS_STEP,
  type: "explicit",
  distributes: true,
  description: "Takes the viscous term from the extrapolated velocity. The step must stay below about h²/ν.",
  options: z.strictObject({}),
  create: () => ({ prepare: prepareExplicit }),
});
