import { formatPoint, InputError, type Bounds, type Mesh, type Point, type Surface } from "@isofront/kernel";
import { cellCentres, indexAlong } from "./cell-values.js";
import { FacetTree } from "./facet-tree.js";
import { latticeDistances, windingNumbers } from "./lattice-distance.js";
import type { Shape } from "./shapes.js";

/** The distance at cell centres is exact out to this many cells. In 2D it is exact everywhere. */
const EXACT_CELLS = 5;
/** A facet this near a boundary, as a share of the domain's size, lies on it. Binary STL keeps seven digits. */
const ON_BOUNDARY = 1e-6;

const tolerance = ({ min, max }: Bounds, axis: number): number => ON_BOUNDARY * (max[axis] - min[axis]);

/** A surface without the facets whose corners are all at one side of the domain, as `isAt` judges it. */
function withoutFacets(surface: Surface, isAt: (x: number, axis: number, high: boolean) => boolean): Surface {
  const { dimension, points, facets } = surface;
  const dropped = new Uint8Array(facets.length / dimension);
  for (let side = 0; side < 2 * dimension; side++) {
    const axis = side >> 1;
    for (let facet = 0; facet < dropped.length; facet++) {
      let at = dimension * facet;
      while (
        at < dimension * (facet + 1) &&
        isAt(points[dimension * facets[at] + axis], axis, side % 2 === 1)
      )
        at++;
      if (at === dimension * (facet + 1)) dropped[facet] = 1;
    }
  }
  return { ...surface, facets: facets.filter((_, i) => !dropped[(i / dimension) | 0]) };
}

function signedDistance(closed: Surface, mesh: Mesh): (point: Point) => number {
  const { bounds } = mesh;
  // As with a box, a side that lies on the domain's boundary is no front.
  const front = withoutFacets(
    closed,
    (x, axis, high) => Math.abs(x - (high ? bounds.max : bounds.min)[axis]) <= tolerance(bounds, axis),
  );
  const tree = new FacetTree(front);
  const isCut = front.facets.length < closed.facets.length;
  const sides = isCut ? new FacetTree(closed) : tree;
  const held = (x: number, axis: number): number => {
    const margin = 2 * tolerance(bounds, axis);
    return Math.max(bounds.min[axis] + margin, Math.min(x, bounds.max[axis] - margin));
  };
  const exact = (point: Point): number => {
    const [x, y, z] = isCut ? point.map(held) : point;
    return (
      (sides.winding(x, y, z) & 1 ? -1 : 1) * tree.distance(point[0], point[1], point[2], Number.MAX_VALUE)
    );
  };
  const lines = closed.dimension === 3 && front.facets.length > 0 ? cellCentres(mesh) : undefined;
  if (!lines || lines.some(({ length }) => length < 2)) return exact;

  const tabulate = (): Float64Array => {
    const windings = windingNumbers(closed, lines);
    const band = EXACT_CELLS * Math.max(...lines.map((line) => line[1] - line[0]));
    return latticeDistances(tree, lines, band).map((distance, node) =>
      windings[node] & 1 ? -distance : distance,
    );
  };
  let table: Float64Array | undefined;
  return (point) => {
    let node = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const index = indexAlong(lines[axis], point[axis]);
      if (!Number.isInteger(index) || index < 0 || index >= lines[axis].length) return exact(point);
      node = node * lines[axis].length + index;
    }
    return (table ??= tabulate())[node];
  };
}

function extent(surfaces: readonly Surface[]): string {
  const [{ dimension, points }] = surfaces;
  const [low, high] = [Math.min, Math.max].map((pick) =>
    points
      .slice(0, dimension)
      .map((first, axis) => points.reduce((x, y, i) => (i % dimension === axis ? pick(x, y) : x), first)),
  );
  return `${formatPoint(low)} to ${formatPoint(high)}`;
}

/** A file that reaches this many domains away is probably in other units. */
const MOST_OVERHANG = 50;

/**
 * The union of some closed curves or surfaces that share their points. A place is inside one if a ray from there
 * crosses it an odd number of times, so the way that facets face does not matter.
 * @param hasUnknownUnits - Whether it comes from a file with no scale.
 */
export function surfaceShape(key: string, surfaces: readonly Surface[], hasUnknownUnits = false): Shape {
  const [{ dimension }] = surfaces;
  // A shape is asked for more than once, and its trees and tables are costly.
  const prepared = new WeakMap<Mesh, ((point: Point) => number)[]>();
  return {
    isDistance: true,
    on(mesh, path = []) {
      const { bounds } = mesh;
      const refuse = (message: string): never => {
        throw new InputError(message, [...path, key]);
      };
      if (mesh.dimension !== dimension)
        refuse(`it needs a ${dimension}D mesh, and this one is ${mesh.dimension}D`);
      const isBeyond = (x: number, axis: number, high: boolean): boolean =>
        (high ? bounds.max[axis] - x : x - bounds.min[axis]) <= tolerance(bounds, axis);
      const sizes = (): string =>
        `it spans ${extent(surfaces)}, and the domain ${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}. ` +
        "Check its units: scale: 0.001 turns millimetres into metres";
      if (surfaces.every((surface) => withoutFacets(surface, isBeyond).facets.length === 0))
        refuse(`its surface misses the domain: ${sizes()}, and translate moves it`);
      const reach = MOST_OVERHANG * Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis]));
      const isFar = (x: number, i: number): boolean => Math.abs(x - bounds.min[i % dimension]) > reach;
      if (hasUnknownUnits && surfaces[0].points.some(isFar))
        refuse(`it is far larger than the domain: ${sizes()}, and scale: 1 keeps it as it is`);
      const parts = prepared.get(mesh) ?? surfaces.map((surface) => signedDistance(surface, mesh));
      prepared.set(mesh, parts);
      return {
        variesInTime: false,
        at: (point) => parts.reduce((least, part) => Math.min(least, part(point)), Infinity),
      };
    },
  };
}
