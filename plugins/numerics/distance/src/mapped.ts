/** What a distance needs on a polar or stretched grid, in place of the methods that take the cells to be equal. */
import { ContourTracer, FacetTree, frontOf, type ClosedSurface } from "@isofront/geometry";
import type { GridField, MappedGrid } from "@isofront/grid";
import type { Point } from "@isofront/kernel";
import { beyondDomain } from "./marching/redistance.js";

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

/** The distance to the nearest point of the facets, once that is raised on to the arc which their normals describe. */
function distanceToArcs(
  { dimension, points, normals, front }: ClosedSurface,
  tree: FacetTree,
  place: Point,
): number {
  tree.distance(place[0], place[1], place[2]);
  const { facet, weights, point } = tree;
  const gap = place.map((x, a) => x - point[a]);
  for (let corner = 0; corner < dimension; corner++) {
    const at = 3 * front[dimension * facet + corner];
    let height = 0;
    for (let a = 0; a < dimension; a++) height += normals[at + a] * (points[at + a] - point[a]);
    for (let a = 0; a < dimension; a++) gap[a] -= (weights[corner] * height * normals[at + a]) / 2;
  }
  return Math.hypot(...gap);
}

/** Sets `result` to the distance from the traced zero of `phi`. Weakness: it does not look across periodic sides. */
export function measureDistance(grid: MappedGrid, phi: GridField, result: GridField): void {
  const closed = mappedTracer(grid).trace(phi);
  const [front, far, [nx, ny = 1]] = [frontOf(closed), beyondDomain(grid), grid.cells];
  const tree = grid.dimension > 1 && front.facets.length > 0 ? new FacetTree(front) : undefined;
  const distances = grid.read(phi).map((value, n) => {
    const index = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))];
    const place = grid.place(grid.axes.map((a) => grid.coordinate(a, index[a])));
    const gap = tree
      ? distanceToArcs(closed, tree, place)
      : front.points.reduce((least, end) => Math.min(least, Math.abs(place[0] - end)), far);
    return value < 0 ? -gap : gap;
  });
  grid.write(result, distances);
}
