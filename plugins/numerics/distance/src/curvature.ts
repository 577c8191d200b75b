import { crossing } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import {
  BoxList,
  fixed,
  grown,
  helper,
  input,
  optional,
  output,
  scalar,
  stencil,
  type Call,
  type Input,
} from "@isofront/stencil";
import { bending } from "./derivatives.js";
import { bindMetricBending } from "./metric-bending.js";

/** Stands for the height of a column that does not meet the front. */
const NO_HEIGHT = 1e6;

/** How many cells along an axis the front lies from each cell, if that is at most 3, looking the way that φ falls to zero. */
const findHeights = stencil(
  "levelSet.heights",
  { crossing, axis: fixed<number>(), none: scalar, phi: input, height: output },
  ({ crossing, axis, none, phi, height }) => {
    const forward = phi.at(axis, 1) > phi.at(axis, -1) === phi.here < 0;
    const column = [-1, 0, 1, 2, 3].map((k) => (forward ? phi.at(axis, k) : phi.at(axis, -k)));
    column.push(4 * (column[4] + column[2]) - 6 * column[3] - column[1]); // continues the last cubic
    const nearest = (k: number): number[] => {
      if (k === 3) return [none, 0, -1, 1, 0];
      return column[k + 2] < 0 !== phi.here < 0 ? [k, ...column.slice(k, k + 4)] : nearest(k + 1);
    };
    const [cells, a, b, c, d] = nearest(0);
    height.set(cells < none ? (forward ? 1 : -1) * (cells + crossing(a, b, c, d)) : none);
  },
);

/** The curvature of the graph of heights along an axis, for an inside that lies below it. NaN if a height is missing. */
function graphCurvature(
  height: Input,
  axis: number,
  h: readonly number[],
  radius: number | undefined,
): number {
  const across = h.map((_, a) => a).filter((a) => a !== axis);
  // The derivatives along a line are those of the circle through its three points.
  const arc = (low: Input, high: Input, run: number): { slope: number; bend: number } => {
    const [before, after] = [low, high].map((cell) =>
      Math.max(cell.here, height.here) < 4 ? (cell.here - height.here) * h[axis] : NaN,
    );
    const sag = (before + after) / (2 * run ** 2 + before ** 2 + after ** 2);
    const slope = ((after - before) * (1 - sag * (before + after))) / (2 * run);
    return { slope, bend: 2 * sag * (1 + slope ** 2) };
  };
  const along = (a: number): ReturnType<typeof arc> => arc(height.shifted(a, -1), height.shifted(a, 1), h[a]);
  const slope = (a: number): number => along(a).slope;
  const bend = (a: number, b: number): number => {
    if (a === b) return along(a).bend;
    // Either diagonal gives the twist. On a steep graph the level one counts alone, as the other's columns run out.
    const [first, second] = across;
    const level = Math.max(
      0,
      Math.min(0.5 + (slope(first) * slope(second) * h[first] * h[second]) / h[axis] ** 2, 1),
    );
    const run = Math.hypot(h[first], h[second]);
    const straight = along(first).bend * h[first] ** 2 + along(second).bend * h[second] ** 2;
    const twist = (k: number, weight: number): number => {
      const [low, high] = [
        height.shifted(first, -1).shifted(second, -k),
        height.shifted(first, 1).shifted(second, k),
      ];
      return weight > 0
        ? (weight * k * (arc(low, high, run).bend * run ** 2 - straight)) / (2 * h[a] * h[b])
        : 0;
    };
    return twist(1, 1 - level) + twist(-1, level);
  };
  const sum = (term: (a: number) => number): number => across.reduce((total, a) => total + term(a), 0);
  const stretch = 1 + sum((a) => slope(a) ** 2);
  const inPlane = sum((a) => sum((b) => slope(a) * slope(b) * bend(a, b)) / stretch - bend(a, a));
  const around =
    radius === undefined ? 0 : axis === 0 ? 1 / (radius + height.here * h[0]) : -slope(0) / radius;
  return across.length > 0 || height.here < 4 ? (inPlane + around) / Math.sqrt(stretch) : NaN;
}

/** The curvature of the front from that of the level surface a distance d away: each principal one, k, becomes k/(1 − dk). */
const offsetCurvature = helper(
  { bending },
  ({ bending }) =>
    (phi: Input, axes: readonly number[], h: readonly number[], radius?: number): number => {
      const { steepness, mean, gaussian } = bending(phi, axes, h, radius);
      const [d, sum, product] = [phi.here / steepness, mean / steepness, gaussian / steepness ** 2];
      return (sum - 2 * d * product) / Math.max(1 - d * sum + d * d * product, 0.25);
    },
);

/**
 * The curvature by height functions (Cummins, Francois and Kothe, 2005), with the heights taken from roots of φ along
 * the axes nearest to the normal. Second order, and as exact for a sphere as its heights are. It depends on where the
 * front is and not on how steep φ is beside it: that dependence lets a flow of low viscosity feed on its own error.
 * Weakness: where the columns miss the front, below a radius of about four cells, it falls back on the level surfaces.
 * It is held to what the grid can show, a radius of one cell.
 */
const frontCurvature = stencil(
  "levelSet.curvature",
  {
    graphCurvature,
    offsetCurvature,
    h: [scalar],
    radius: optional(scalar),
    spherical: fixed<boolean>(),
    phi: input,
    heights: [input],
    curvature: output,
  },
  ({ graphCurvature, offsetCurvature, axes, h, radius, spherical, phi, heights, curvature }) => {
    curvature.set(0);
    const largestChange = Math.max(
      ...axes.flatMap((a) => [-1, 1].map((side) => Math.abs(phi.at(a, side) - phi.here))),
    );
    if (Math.abs(phi.here) > 3 * largestChange) return;
    const changes = axes.map((a) => phi.at(a, 1) - phi.at(a, -1));
    const steepest = Math.max(...changes.map((change) => change ** 2));
    let [total, weights] = [0, 0];
    for (const a of axes) {
      const found = graphCurvature(heights[a], a, h, radius);
      const weight = changes[a] ** 2 - 0.7 * steepest;
      if (!(weight > 0) || Number.isNaN(found)) continue;
      total += weight * (changes[a] > 0 ? found : -found);
      weights += weight;
    }
    const atFront = weights > 0 ? total / weights : offsetCurvature(phi, axes, h, radius);
    const limit = (axes.length - (radius === undefined ? 1 : 0)) / Math.min(...h);
    curvature.set((spherical ? 2 : 1) * Math.max(-limit, Math.min(atFront, limit)));
  },
);

/** The calls that set `curvature` in the cells beside the zero of `phi`, which needs three layers of ghosts. */
export function bindCurvature(phi: GridField, curvature: GridField): Call[] {
  const grid = phi.mesh;
  const work = grid.workspace();
  const heights = grid.axes.map(() => work.field("height"));
  const columns = heights.map((height, axis) => {
    const margins = grid.axes.map((a) => (a === axis ? 0 : 1));
    return grid.bind(
      findHeights,
      { axis, none: NO_HEIGHT, phi, height },
      new BoxList(grid.dimension, [grown(grid.share, margins)]),
    );
  });
  return [
    ...columns,
    grid.bind(frontCurvature, {
      h: grid.widths,
      radius: grid.radius,
      spherical: grid.metric === "spherical",
      phi,
      heights,
      curvature,
    }),
    ...bindMetricBending(phi, curvature),
  ];
}
