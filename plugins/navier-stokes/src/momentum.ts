import { RunError } from "@isofront/kernel";
import { conjugateGradients } from "@isofront/linalg";
import { input, output, scalar, stencil, sum, type Bound } from "@isofront/stencil";
import { advection } from "./advection.js";
import type { FlowFields } from "./flow-fields.js";
import { viscosities, viscousDiagonal, viscousForce } from "./viscosity.js";

const MOST_ITERATIONS = 5000;

/**
 * The residual of ρ(a + u·∇u − push) = ∇·(2μD) for the extrapolated velocity, whose BDF2 acceleration a is just
 * the slope of the last step.
 */
const startSolve = stencil(
  "navierStokes.momentum",
  {
    advection,
    viscousForce,
    viscousDiagonal,
    viscosities,
    tau: scalar,
    open: [scalar],
    weights: [scalar],
    mobility: [scalar],
    trial: [input],
    slope: [scalar],
    push: [scalar],
    inertia: [output],
    inverse: [output],
    residual: [output],
  },
  ({
    advection,
    viscousForce,
    viscousDiagonal,
    viscosities,
    axes,
    tau,
    open,
    weights,
    mobility,
    trial,
    slope,
    push,
    inertia,
    inverse,
    residual,
  }) => {
    for (const a of axes) {
      const mass = weights[a] / mobility[a];
      const acceleration = push[a] - slope[a] - advection(trial, a, viscosities.h);
      residual[a].set(open[a] * (mass * acceleration + viscousForce(viscosities, trial, a)));
      inertia[a].set(mass / tau);
      inverse[a].set(open[a] > 0 ? 1 / (mass / tau + viscousDiagonal(viscosities, a)) : 0);
    }
  },
);

const multiply = stencil(
  "navierStokes.viscousProduct",
  { viscousForce, viscosities, inertia: [scalar], direction: [input], product: [output], dot: sum },
  ({ viscousForce, viscosities, axes, inertia, direction, product, dot }) => {
    for (const a of axes) {
      product[a].set(inertia[a] * direction[a].here - viscousForce(viscosities, direction, a));
      dot.add(product[a].here * direction[a].here);
    }
  },
);

/**
 * Prepares the momentum step, which corrects the extrapolated velocity in `trial`: advection is explicit, viscosity
 * implicit, and the push that of the last step. Conjugate gradients with a diagonal preconditioner solve it.
 * Weakness: the iterations grow as √(ν dt)/h.
 * @returns The function that takes the step, and returns its iterations.
 */
export function prepareMomentum(
  flow: FlowFields,
  viscous: Bound<typeof viscosities>,
  tolerance: number,
): () => number {
  const { grid, walls } = flow;
  const [inertia, inverse, residual, product] = ["inertia", "inverse", "residual", "product"].map(
    (name) => grid.field(name, { location: "faces" }).components,
  );
  const direction = grid.field("direction", { location: "faces", ghosts: 1, boundary: walls.change });
  const [trial, slope, push, mobility] = [flow.trial, flow.slope, flow.push, flow.mobility].map(
    (field) => field.components,
  );
  const given = {
    viscosities: viscous,
    tau: flow.tau,
    open: grid.innerFaces,
    weights: grid.weights.face,
    mobility,
    trial,
    slope,
    push,
  };
  const start = grid.bind(startSolve, { ...given, inertia, inverse, residual });
  const apply = grid.bind(multiply, {
    viscosities: viscous,
    inertia,
    direction: direction.components,
    product,
  });
  const solve = conjugateGradients(grid, {
    solution: trial,
    residual,
    direction: direction.components,
    product,
    weights: inverse,
    multiply() {
      grid.fillGhosts(direction);
      return apply.run().dot;
    },
  });
  // The first guess is already of second order, so a modest reduction of its residual keeps the step accurate.
  const relative = Math.cbrt(tolerance);
  return () => {
    start.run();
    const { converged, iterations, residual } = solve({
      relative,
      maxIterations: MOST_ITERATIONS,
    });
    if (!converged && !Number.isNaN(residual)) {
      throw new RunError({
        field: "velocity",
        what: "the viscous solve did not converge",
        cure: "Set a smaller time.maxStep.",
      });
    }
    grid.fillGhosts(flow.trial);
    return iterations;
  };
}
