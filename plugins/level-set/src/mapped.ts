/** What a distance needs on a polar or stretched grid, in place of the methods that take the cells to be equal. */
import { ContourTracer, FacetTree, frontOf, type ClosedSurface } from "@isofront/geometry";
import type { GridField, MappedGrid } from "@isofront/grid";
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
import { bending } from "./derivatives.js";
import { beyondDomain } from "./marching/reinitialiser.js";

/** Traces a contour among the indices, and then puts its points and normals in their places. */
export function mappedTracer(grid: MappedGrid): Pick<ContourTracer, "trace"> {
  const { cells, periodic, axes } = grid;
  const bounds = { min: cells.map(() => -0.5), max: cells.map((n) => n - 0.5) };
  const tracer = new ContourTracer({ bounds, cells, periodic });
  return {
    trace(block): ClosedSurface {
      const closed = tracer.trace(block);
      for (let at = 0; at < closed.points.length; at += 3) {
        const [index, normal] = [closed.points, closed.normals].map((all) => all.subarray(at, at + 3));
        const along = axes.map((a) => grid.coordinate(a, index[a]));
        for (const a of axes)
          normal[a] /= grid.coordinate(a, index[a] + 0.5) - grid.coordinate(a, index[a] - 0.5);
        if (grid.isPolar) {
          // A cap on a ring is an arc, which the radial normal describes.
          const ring = +(index[0] === bounds.max[0]) - +(index[0] === bounds.min[0]);
          const radial = Math.hypot(...normal) > 0 ? normal[0] : ring;
          const [angular, cos, sin] = [normal[1] / along[0], Math.cos(along[1]), Math.sin(along[1])];
          normal.set(along[0] > 0 ? [radial * cos - angular * sin, radial * sin + angular * cos] : [0, 0, 0]);
        }
        const length = Math.hypot(...normal) || 1;
        for (const a of axes) normal[a] /= length;
        index.set(grid.place(along));
      }
      return { ...closed, bounds: grid.bounds };
    },
  };
}

/** Sets `result` to the distance from the traced zero of `phi`. Weakness: it does not look across periodic sides. */
export function measureDistance(grid: MappedGrid, phi: GridField, result: GridField): void {
  const front = frontOf(mappedTracer(grid).trace(phi));
  const [far, [nx, ny = 1]] = [beyondDomain(grid), grid.cells];
  const tree = grid.dimension > 1 && front.facets.length > 0 ? new FacetTree(front) : undefined;
  const distances = grid.read(phi).map((value, n) => {
    const index = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))];
    const [x, y, z] = grid.place(grid.axes.map((a) => grid.coordinate(a, index[a])));
    const gap =
      tree?.distance(x, y, z) ?? front.points.reduce((least, end) => Math.min(least, Math.abs(x - end)), far);
    return value < 0 ? -gap : gap;
  });
  grid.write(result, distances);
}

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
  { metricBending, widths: [input], ring: optional(scalar), phi: input, curvature: scalar, rate: output },
  ({ metricBending, axes, widths, ring, phi, curvature, rate }) =>
    rate.set(rate.here + curvature * metricBending(phi, axes, widths, ring)),
);

/** The curvature of the level surface, carried to the front as if that were a sphere. */
const levelCurvature = stencil(
  "levelSet.mappedCurvature",
  {
    bending,
    metricBending,
    widths: [input],
    ring: optional(scalar),
    radius: optional(scalar),
    phi: input,
    curvature: output,
  },
  ({ bending, metricBending, axes, widths, ring, radius, phi, curvature }) => {
    const h = widths.map((width) => width.here);
    const { steepness, mean } = bending(phi, axes, h, radius);
    const level = (mean + metricBending(phi, axes, widths, ring)) / steepness;
    const ways = Math.max(1, axes.length - (radius === undefined ? 1 : 0));
    const atFront = level / Math.max(1 - (phi.here * level) / (steepness * ways), 0.25);
    const limit = ways / Math.min(...h);
    curvature.set(Math.max(-limit, Math.min(atFront, limit)));
  },
);

const ringOf = (grid: MappedGrid): MappedGrid["radius"] => (grid.isPolar ? grid.weights.cell : undefined);

/** The call that completes a rate whose curvature term took the local widths for a spacing. */
export function bindMetricBending(
  grid: MappedGrid,
  terms: { phi: GridField; curvature: Source; rate: GridField },
): Call {
  return grid.bind(addMetricBending, { widths: grid.widths, ring: ringOf(grid), ...terms });
}

export function bindMappedCurvature(grid: MappedGrid, phi: GridField, curvature: GridField): Call[] {
  return [
    grid.bind(levelCurvature, {
      widths: grid.widths,
      ring: ringOf(grid),
      radius: grid.radius,
      phi,
      curvature,
    }),
  ];
}
