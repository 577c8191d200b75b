import type { Shape } from "@isofront/geometry";
import { MappedGrid, type GridField } from "@isofront/grid";
import { formatPoint, InputError, type Path } from "@isofront/kernel";
import { input, maximum, minimum, scalar, stencil, sum } from "@isofront/stencil";
import { prepareDistortion } from "./distortion.js";
import { measureDistance } from "./mapped.js";
import { beyondDomain, prepareFastMarching } from "./marching/redistance.js";

/** A formula whose slope at the front is this close to 1 is kept as it is. */
const CLOSE_ENOUGH = 0.02;
/** Over the whole domain, ridges and walls spoil the slope of a true distance by about this much. */
const EVEN_ENOUGH = 0.15;

const findRange = stencil(
  "levelSet.range",
  { phi: scalar, least: minimum, most: maximum },
  ({ phi, least, most }) => {
    least.add(phi);
    most.add(phi);
  },
);

const sumSlopes = stencil(
  "levelSet.slopes",
  { h: [scalar], phi: input, slopes: sum, squares: sum, nearSlopes: sum, nearCells: sum },
  ({ axes, h, phi, slopes, squares, nearSlopes, nearCells }) => {
    const changes = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2);
    const slope = Math.hypot(...changes.map((change, a) => change / h[a]));
    slopes.add(slope);
    squares.add(slope ** 2);
    if (!(Math.abs(phi.here) < Math.hypot(...changes))) return;
    nearSlopes.add(slope);
    nearCells.add(1);
  },
);

/** Whether some inflow brings the inside, and whether some brings the outside. */
type Brings = { inside: boolean; outside: boolean };

/**
 * Prepares to set a field to a shape's own function, and to find its range. The function that it returns throws an
 * `InputError` about the shape, which the case has at `path`, if that has no surface in the domain and no inflow `brings` one.
 */
export function prepareShapeValues(
  phi: GridField,
  shape: Shape,
  path: Path,
): (time: number, brings?: Brings) => { least: number; most: number } {
  const grid = phi.mesh;
  const assign = grid.assignment(phi, shape.on(grid, path));
  const range = grid.bind(findRange, { phi });
  const refuse = (message: string): never => {
    throw new InputError(message, path);
  };
  return (time, brings) => {
    assign(time);
    const { least, most } = range.run();
    if (least >= 0 && !brings?.inside)
      refuse(
        "it has no surface in the domain: no cell centre is inside it. Check its position, its units and its size against a cell",
      );
    if (most < 0 && !brings?.outside)
      refuse("it has no surface in the domain: every cell centre is inside it. Check its sign and its units");
    const place = grid.findNonFinite(phi);
    if (place) refuse(`it is not finite at ${formatPoint(place)}`);
    return { least, most };
  };
}

/**
 * Prepares to set a field to the signed distance from a shape. The function that it returns throws an `InputError`
 * about the shape, which the case has at `path`, if that has no surface in the domain and no inflow `brings` one.
 */
export function prepareInitialDistance(
  phi: GridField,
  shape: Shape,
  path: Path = ["shape"],
): (time: number, brings?: { inside: boolean; outside: boolean }) => void {
  const grid = phi.mesh;
  const setValues = prepareShapeValues(phi, shape, path);
  const distortion = prepareDistortion(phi);
  const measureSlopes = grid.bind(sumSlopes, { h: grid.widths, phi });
  const rescale = grid.combination(phi, [phi]);
  return (time, brings) => {
    const { least, most } = setValues(time, brings);
    if (least >= 0 || most < 0) grid.assignment(phi, (most < 0 ? -1 : 1) * beyondDomain(grid))(time);
    grid.fillGhosts(phi);
    if (least >= 0 || most < 0 || shape.isDistance) return;
    // A distance times a constant, such as a plane, is better divided than marched: it holds beyond the boundaries too.
    const { slopes, squares, nearSlopes, nearCells } = measureSlopes.run();
    const scale = nearSlopes / nearCells;
    const spread = Math.sqrt(
      Math.abs(squares / scale ** 2 - (2 * slopes) / scale + grid.cellCount) / grid.cellCount,
    );
    if (spread < EVEN_ENOUGH) {
      if (Math.abs(scale - 1) > CLOSE_ENOUGH) rescale([1 / scale]);
      grid.fillGhosts(phi);
      if (distortion() < CLOSE_ENOUGH) return;
    }
    if (grid instanceof MappedGrid) measureDistance(grid, phi, phi);
    else prepareFastMarching(phi)();
  };
}
