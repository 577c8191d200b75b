/** The part of the curvature that comes from a polar or stretched grid. */
import { MappedGrid, type GridField } from "@isofront/grid";
import {
  input,
  optional,
  output,
  scalar,
  stencil,
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";

/**
 * What the metric adds to κ|∇φ|: the part along the level surface of those terms of the Hessian that come from widths
 * that change and, with a `ring` radius, from axes that turn.
 */
function metricBending(phi: Input, axes: readonly number[], widths: readonly Input[], ring?: number): number {
  const gradient = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / (2 * widths[a].here));
  const squared = gradient.reduce((sum, g) => sum + g * g, 1e-20);
  const stretching = axes.reduce((sum, a) => {
    const growth = (widths[a].at(a, 1) - widths[a].at(a, -1)) / (2 * widths[a].here ** 2);
    return sum - growth * gradient[a] * (1 - gradient[a] ** 2 / squared);
  }, 0);
  return ring === undefined
    ? stretching
    : stretching + (gradient[0] * (1 + gradient[1] ** 2 / squared)) / ring;
}

const addMetricBending = stencil(
  "levelSet.metricBending",
  {
    metricBending,
    widths: [input],
    ring: optional(scalar),
    phi: input,
    coefficient: optional(scalar),
    target: output,
  },
  ({ metricBending, axes, widths, ring, phi, coefficient, target }) => {
    const slopes = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / (2 * widths[a].here));
    const factor = coefficient ?? 1 / (Math.hypot(...slopes) + 1e-10);
    target.set(target.here + factor * metricBending(phi, axes, widths, ring));
  },
);

/** The calls that complete a curvature κ, or a rate `coefficient` · κ|∇φ|, which took the local widths for a spacing. */
export function bindMetricBending(phi: GridField, target: GridField, coefficient?: Source): Call[] {
  const grid = phi.mesh;
  if (!(grid instanceof MappedGrid)) return [];
  const ring = grid.isPolar ? grid.weights.cell : undefined;
  return [grid.bind(addMetricBending, { widths: grid.widths, ring, phi, coefficient, target })];
}
