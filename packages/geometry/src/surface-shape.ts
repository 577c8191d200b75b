import { InputError, type Bounds, type Mesh, type Point, type Surface } from "@isofront/kernel";
import { forEachNode, type Body } from "./bodies.js";
import { cellCentres, indexAlong } from "./cell-values.js";
import { extentOf, formatBounds, sidesOf } from "./extent.js";
import { FacetTree } from "./facet-tree.js";
import { latticeDistances, type NodeLines } from "./lattice-distance.js";
import { imagesOf, periodsFor } from "./periodic.js";
import type { Shape } from "./shapes.js";

/** The distance at cell centres is exact out to this many cells. In 2D it is exact everywhere. */
const EXACT_CELLS = 5;
/** A query costs more the further it reaches, so beside a surface of very many facets it is exact out to fewer. */
const LARGE_SURFACE = { facets: 300_000, exactCells: 3 };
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
  if (!dropped.includes(1)) return surface;
  return { ...surface, facets: facets.filter((_, i) => !dropped[(i / dimension) | 0]) };
}

/** Looks values up at the nodes of a lattice, in a table that is made on first use, and works them out elsewhere. */
function tabulated(
  lines: NodeLines,
  tabulate: () => Float64Array,
  exact: (point: Point) => number,
): (point: Point) => number {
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

/** The signed distance from a body and its copies, which are moved by `shifts`. */
function signedDistance(
  body: Body,
  mesh: Mesh,
  periods: readonly number[],
  shifts: readonly Point[],
  hasCaps: boolean,
): (point: Point) => number {
  const { bounds } = mesh;
  // As with a box, a side that lies on the domain's boundary is no front.
  const front = withoutFacets(
    body.front,
    (x, axis, high) =>
      hasCaps &&
      !periods[axis] &&
      Math.abs(x - (high ? bounds.max : bounds.min)[axis]) <= tolerance(bounds, axis),
  );
  const tree = new FacetTree(front);
  const held = (x: number, axis: number): number => {
    const margin = periods[axis] || front === body.front ? -Infinity : 2 * tolerance(bounds, axis);
    return Math.max(bounds.min[axis] + margin, Math.min(x, bounds.max[axis] - margin));
  };
  const exact = (point: Point): number => {
    let least = Infinity;
    for (const shift of shifts) {
      const own = point.map((x, axis) => x - shift[axis]);
      const distance = tree.distance(own[0], own[1], own[2], Number.MAX_VALUE);
      least = Math.min(least, body.signed(own.map(held), distance, tree));
    }
    return least;
  };
  const lines = front.dimension === 3 && front.facets.length > 0 ? cellCentres(mesh) : undefined;
  if (!lines || lines.some(({ length }) => length < 2)) return exact;

  const exactCells = front.facets.length > 3 * LARGE_SURFACE.facets ? LARGE_SURFACE.exactCells : EXACT_CELLS;
  const band = exactCells * Math.max(...lines.map((line) => line[1] - line[0]));
  const tableOf = (shift: Point): Float64Array => {
    const own = lines.map((line, axis) => line.map((x) => x - shift[axis]));
    const distances = latticeDistances(tree, own, band);
    if (body.signAll) body.signAll(own, distances, tree);
    else forEachNode(own, (point, node) => (distances[node] = body.signed(point, distances[node], tree)));
    return distances;
  };
  const tabulate = (): Float64Array =>
    shifts
      .slice(1)
      .reduce(
        (least, shift) => tableOf(shift).map((value, node) => Math.min(value, least[node])),
        tableOf(shifts[0]),
      );
  return tabulated(lines, tabulate, exact);
}

/** A file that reaches this many domains away is probably in other units. */
const MOST_OVERHANG = 50;

/** What else is known of some bodies. */
export interface SurfaceOptions {
  /** Whether they come from a file with no scale. */
  readonly hasUnknownUnits?: boolean;
  /** Whether their facets are a wall, which stays where it lies on the domain's boundary. */
  readonly isWall?: boolean;
  readonly isDistance?: boolean;
  /** Whether the inside lies within the extent, so that it can wrap round a periodic domain. */
  readonly isBounded?: boolean;
  /** That of the points by default. */
  readonly extent?: Bounds;
}

/** The union of some bodies that share their points. */
export function surfaceShape(
  key: string,
  bodies: readonly Body[],
  {
    hasUnknownUnits = false,
    isWall = false,
    isDistance = true,
    isBounded = true,
    ...given
  }: SurfaceOptions = {},
): Shape {
  const [{ front: first }] = bodies;
  const { dimension } = first;
  const extent = given.extent ?? extentOf(first.points, dimension);
  // A shape is asked for more than once, and its trees and tables are costly.
  const prepared = new WeakMap<Mesh, ((point: Point) => number)[]>();
  return {
    isDistance,
    on(mesh, path = []) {
      const { bounds } = mesh;
      const refuse = (message: string): never => {
        throw new InputError(message, [...path, key]);
      };
      if (mesh.dimension !== dimension)
        refuse(`it needs a ${dimension}D mesh, and this one is ${mesh.dimension}D`);
      const sizes =
        `it spans ${formatBounds(extent)}, and the domain ${formatBounds(bounds)}. ` +
        "Check its units: scale: 0.001 turns millimetres into metres";
      const isBeyond = (x: number, axis: number, high: boolean): boolean =>
        (high ? bounds.max[axis] - x : x - bounds.min[axis]) <= (isWall ? -1 : 1) * tolerance(bounds, axis);
      const size = Math.max(...sidesOf(bounds));
      const prepare = (): ((point: Point) => number)[] => {
        if (bodies.every(({ front }) => withoutFacets(front, isBeyond).facets.length === 0))
          refuse(`its surface misses the domain: ${sizes}, and translate moves it`);
        const isFar = (x: number, axis: number): boolean =>
          Math.abs(x - bounds.min[axis]) > MOST_OVERHANG * size;
        if (hasUnknownUnits && (extent.min.some(isFar) || extent.max.some(isFar)))
          refuse(`it is far larger than the domain: ${sizes}, and scale: 1 keeps it as it is`);
        const periods = periodsFor(extent, mesh).map((period) => (isBounded ? period : 0));
        const shifts = imagesOf(extent, periods, bounds);
        return bodies.map((body) => signedDistance(body, mesh, periods, shifts, !isWall));
      };
      const parts = prepared.get(mesh) ?? prepare();
      prepared.set(mesh, parts);
      return {
        variesInTime: false,
        at: (point) => parts.reduce((least, part) => Math.min(least, part(point)), Infinity),
      };
    },
  };
}
