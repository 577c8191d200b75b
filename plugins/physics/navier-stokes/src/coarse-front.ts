import type { Warnings } from "@isofront/kernel";
import { input, scalar, stencil, sum } from "@isofront/stencil";
import type { Flow } from "./flow.js";

/** Below this radius, in cells, heights may feed a swinging drop over a tenth of its energy in a period. */
const LEAST_RADIUS = 9;
/** Above this Ohnesorge number, μ/√(ρσR), viscosity takes more than that. */
const DAMPED = 0.006;

/** The same for the errors of the curvature beside a solid. */
const DAMPED_AT_SOLIDS = 0.03;

const sumCurvature = stencil(
  "navierStokes.meanCurvature",
  { fraction: input, curvature: scalar, total: sum, weights: sum },
  ({ axes, fraction, curvature, total, weights }) => {
    const area = Math.hypot(...axes.map((a) => fraction.at(a, 1) - fraction.at(a, -1)));
    total.add(area * curvature);
    weights.add(area);
  },
);

/** Warns if a front of fractions is, on average, so tightly curved that the errors of its curvature outweigh viscosity. */
export function warnOfCoarseFront({ grid, fluids, volumes, solids }: Flow, warnings: Warnings): void {
  if (!volumes || fluids.within[0].tension === 0) return;
  const [curvature] = fluids.curvatures();
  const { total, weights } = grid.bind(sumCurvature, { fraction: volumes.after, curvature }).run();
  const radius = ((grid.dimension - 1 + grid.revolutions) * weights) / Math.abs(total);
  const [inside] = fluids.within;
  const density = inside.density + fluids.outside.density;
  const ohnesorgeOf = (size: number): number =>
    (inside.viscosity + fluids.outside.viscosity) / Math.sqrt(density * inside.tension * size);
  const ohnesorge = ohnesorgeOf(radius);
  const wetted = solids?.bodies.find(({ wetting }) => wetting);
  if (wetted && ohnesorgeOf(LEAST_RADIUS * grid.coarsest) < DAMPED_AT_SOLIDS)
    warnings.raise({
      id: "stirred contact line",
      what: `this interface finds its curvature only roughly where it meets ${wetted.name}, and with so little viscosity a drop there does not come to rest`,
      cure: "Use level-set. Watch the column kineticEnergy.",
    });
  if (!(radius < LEAST_RADIUS * grid.coarsest && ohnesorge < DAMPED)) return;
  warnings.raise({
    id: "coarse drop",
    what: `the front starts with a radius of ${(radius / grid.coarsest).toFixed(1)} cells, and with so little viscosity its swings may gain energy`,
    cure: `Give it a radius of ${LEAST_RADIUS} cells or more, or use level-set. Watch the energy columns.`,
  });
}
