import type { Workspace } from "@isofront/grid";
import { component, RunError } from "@isofront/kernel";
import { conjugateGradients } from "@isofront/linalg";
import { Constant, input, output, scalar, stencil, sum } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STEP, type PreparedStress, type PreparedViscousStep, type ViscousWalls } from "./kinds.js";
import { viscosities, viscousDiagonal, viscousForce } from "./operator.js";

const MOST_ITERATIONS = 20_000;

const inertia = { tau: scalar, weights: [scalar], mobility: [scalar], friction: [scalar] };

/**
 * Finds the residual of ρ(Du/Dt − acceleration) = ∇·(2μD), and the inverse of the diagonal. Each takes the memory of
 * one of the two accelerations, so those are read first.
 */
const startSolve = stencil(
  "navierStokes.viscousResidual",
  {
    viscousDiagonal,
    viscosities,
    inertia,
    open: [scalar],
    force: [scalar],
    wallVelocity: [scalar],
    acceleration: [input],
    materialAcceleration: [input],
    trial: [output],
    residual: [output],
    inverseDiagonal: [output],
  },
  ({
    viscousDiagonal,
    viscosities,
    axes,
    inertia: { tau, weights, mobility, friction },
    open,
    force,
    wallVelocity,
    acceleration,
    materialAcceleration,
    trial,
    residual,
    inverseDiagonal,
  }) => {
    for (const a of axes) {
      const mass = weights[a] / mobility[a];
      const driving = acceleration[a].here;
      const viscous = force[a] - friction[a] * (trial[a].here - wallVelocity[a]);
      residual[a].set(open[a] > 0 ? mass * (driving - materialAcceleration[a].here) + viscous : 0);
      trial[a].set(trial[a].here - tau * driving);
      inverseDiagonal[a].set(
        open[a] > 0 ? 1 / (mass / tau + viscousDiagonal(viscosities, a) + friction[a]) : 0,
      );
    }
  },
);

const multiply = stencil(
  "navierStokes.viscousProduct",
  { viscousForce, viscosities, inertia, direction: [input], product: [output], dot: sum },
  ({
    viscousForce,
    viscosities,
    axes,
    inertia: { tau, weights, mobility, friction },
    direction,
    product,
    dot,
  }) => {
    for (const a of axes) {
      product[a].set(
        (weights[a] * direction[a].here) / (tau * mobility[a]) -
          viscousForce(viscosities, direction, a) +
          friction[a] * direction[a].here,
      );
      dot.add(product[a].here * direction[a].here);
    }
  },
);

/** Conjugate gradients with a diagonal preconditioner. Weakness: the iterations grow as √(ν dt)/h. */
function prepareImplicit(
  flow: Flow,
  stress: PreparedStress,
  work: Workspace,
  tolerance: number,
  walls?: ViscousWalls,
): PreparedViscousStep {
  const { grid } = flow;
  const product = work.field("product", { location: "faces" });
  const direction = work.field("direction", {
    location: "faces",
    ghosts: 1,
    boundary: flow.boundaries.change,
  });
  const findForce = stress.bindForce(flow.trial, product);
  const zeros = grid.axes.map(() => new Constant(0));
  const [addDrag, couple] = [
    walls?.prepareDrag(flow.viscousResidual.components, 1),
    walls?.prepareCoupling(direction, product),
  ];
  const matrix = {
    viscosities: stress.viscosities,
    inertia: {
      tau: flow.tau,
      weights: grid.weights.face,
      mobility: flow.mobility.components,
      friction: walls?.friction ?? zeros,
    },
  };
  const vectors = { direction: direction.components, product: product.components };
  const start = grid.bind(startSolve, {
    ...matrix,
    open: flow.passages.open,
    acceleration: flow.acceleration.components,
    materialAcceleration: flow.materialAcceleration.components,
    force: product.components,
    wallVelocity: walls?.wallVelocity ?? zeros,
    trial: flow.trial.components,
    residual: flow.viscousResidual.components,
    inverseDiagonal: flow.viscousWeights.components,
  });
  const apply = grid.bind(multiply, { ...matrix, ...vectors });
  const solve = conjugateGradients(grid, {
    ...vectors,
    solution: flow.trial.components,
    residual: flow.viscousResidual.components,
    weights: flow.viscousWeights.components,
    multiply() {
      grid.fillGhosts(direction);
      return apply.run().dot + (couple?.() ?? 0);
    },
  });
  // The first guess is already of second order, so a modest reduction of its residual keeps the step accurate.
  const relative = Math.cbrt(tolerance);
  return {
    run() {
      stress.update();
      findForce();
      const change = walls?.begin();
      start.run();
      if (change) addDrag?.(change);
      const { converged, iterations, residual } = solve({ relative, maxIterations: MOST_ITERATIONS });
      if (converged || Number.isNaN(residual)) return iterations;
      throw new RunError({
        field: "velocity",
        what: "the viscous solve did not converge",
        cure: "Set a smaller time.maxStep, or use the stokes physics for so viscous a flow.",
      });
    },
  };
}

/** The `implicit` viscous step. */
export const implicit = component({
  kind: VISCOUS_STEP,
  type: "implicit",
  distributes: true,
  description: "Solves for the viscous term at the end of the step. Second order, with no limit on the step.",
  options: z.strictObject({}),
  create: () => ({ takesSolids: true, prepare: prepareImplicit }),
});
