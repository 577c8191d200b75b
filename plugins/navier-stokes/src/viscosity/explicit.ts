import type { Workspace } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { maximum, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STEP, type PreparedStress, type PreparedViscousStep } from "./kinds.js";
import { viscosities, viscousDiagonal } from "./operator.js";

const faces = { open: [scalar], weights: [scalar], mobility: [scalar] };

const accelerate = stencil(
  "navierStokes.explicitViscosity",
  { faces, tau: scalar, push: [scalar], slope: [scalar], force: [scalar], trial: [output] },
  ({ axes, faces: { open, weights, mobility }, tau, push, slope, force, trial }) => {
    for (const a of axes) {
      if (open[a] > 0)
        trial[a].set(trial[a].here + tau * (push[a] - slope[a] + (mobility[a] * force[a]) / weights[a]));
    }
  },
);

const findRate = stencil(
  "navierStokes.viscousRate",
  { viscousDiagonal, viscosities, faces, rate: maximum },
  ({ viscousDiagonal, axes, viscosities, faces: { open, weights, mobility }, rate }) => {
    for (const a of axes)
      rate.add(open[a] > 0 ? (viscousDiagonal(viscosities, a) * mobility[a]) / weights[a] : 0);
  },
);

/** Extrapolated BDF2 is stable for decay rates up to 4/(3 dt), and none is above twice the diagonal. */
function prepareExplicit(flow: Flow, stress: PreparedStress, work: Workspace): PreparedViscousStep {
  const { grid, tau } = flow;
  const force = work.field("viscousForce", { location: "faces" });
  const findForce = stress.bindForce(flow.trial, force);
  const [mobility, push, slope, trial] = [flow.mobility, flow.push, flow.slope, flow.trial].map(
    (field) => field.components,
  );
  const faces = { open: flow.passages.open, weights: grid.weights.face, mobility };
  const apply = grid.bind(accelerate, { faces, tau, push, slope, force: force.components, trial });
  const measure = grid.bind(findRate, { viscosities: stress.viscosities, faces });
  return {
    run() {
      stress.update();
      findForce();
      apply.run();
      return 0;
    },
    stepLimit() {
      stress.update();
      const { rate } = measure.run();
      return { name: "explicit viscosity", step: 0.5 / rate, stable: 4 / (3 * rate) };
    },
  };
}

/** The `explicit` viscous step. */
export const explicit = component({
  kind: VISCOUS_STEP,
  type: "explicit",
  description: "Takes the viscous term from the extrapolated velocity. The step must stay below about h²/ν.",
  options: z.strictObject({}),
  create: () => ({ prepare: prepareExplicit }),
});
