/** The `stl` and `obj` forms of a shape. */
import { formatPoint, InputError, type Mesh, type Surface } from "@isofront/kernel";
import { sidedBody, solidBody, wallBody } from "./bodies.js";
import { extentOf } from "./extent.js";
import type { SurfaceFile, Warn } from "./file-options.js";
import { placed } from "./placing.js";
import type { Shape } from "./shapes.js";
import { Solid } from "./solid/solid.js";
import type { Vector } from "./solid/vectors.js";
import { surfaceShape } from "./surface-shape.js";

const FOR_SHEETS =
  "Give it a thickness, as in { file, thickness: 0.01 }, or a point on its solid side, as in { file, inside: [x, y, z] }";

/** The open edges of a solid whose middles lie within the domain. Those on or beyond its boundary do no harm. */
function openEdgesIn({ rim }: Solid, { bounds: { min, max } }: Mesh): Vector[][] {
  const edges = Array.from({ length: rim.length / 2 }, (_, n) => rim.slice(2 * n, 2 * n + 2));
  return edges.filter(([from, to]) =>
    min.every(
      (low, axis) => Math.abs((from[axis] + to[axis] - low - max[axis]) / (max[axis] - low)) < 1 - 1e-5,
    ),
  );
}

function solidOf(surface: Surface, { file, cavities, inside }: SurfaceFile): Solid {
  try {
    return new Solid(surface, { cavities, keepsSheets: inside !== undefined });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
}

export function solidShape(key: string, read: Surface, given: SurfaceFile, warn: Warn): Shape {
  const { file, thickness, inside, cavities } = given;
  const surface = { ...read, points: placed(read.points, given) };
  const hasUnknownUnits = !given.scale;
  if (surface.facets.length === 0) throw new InputError(`${file}: it has no triangles`);
  if (thickness) {
    const { min, max } = extentOf(surface.points, 3);
    const extent = { min: min.map((x) => x - thickness / 2), max: max.map((x) => x + thickness / 2) };
    return surfaceShape(key, [wallBody(surface, thickness)], { hasUnknownUnits, extent, isWall: true });
  }

  const solid = solidOf(surface, given);
  const body = inside ? sidedBody(solid, inside) : solidBody(solid);
  const { sheets, unmarkedCavity } = solid;
  if (body.front.facets.length === 0)
    throw new InputError(`${file}: the surface is a sheet, or so open that it has no inside. ${FOR_SHEETS}`);
  if (sheets.place) {
    const share = `${Number((100 * sheets.share).toPrecision(2))}%`;
    warn(
      `${share} of the surface in ${file}, as at ${formatPoint(sheets.place)}, is sheets that enclose nothing and are left out`,
      "To keep them, take the union of this shape and the same file with a thickness.",
    );
  }
  if (unmarkedCavity && cavities === undefined && !inside) {
    warn(
      `the shell of ${file} at ${formatPoint(unmarkedCavity)} lies within another and is taken as a cavity, though both face the same way`,
      "Give cavities: false to fill it, or cavities: true to keep it.",
    );
  }
  const shape = surfaceShape(key, [body], { hasUnknownUnits, isBounded: !inside });
  return {
    ...shape,
    on(mesh, path) {
      const formula = shape.on(mesh, path);
      const open = openEdgesIn(solid, mesh);
      if (open.length === 0) return formula;
      const [from, to] = open[0].map(formatPoint);
      warn(
        `the surface in ${file} is not closed: ${open.length} edges lack a neighbouring triangle, such as that from ${from} to ${to}`,
        inside
          ? "Its sides are sure only if it parts the whole domain: extend it to the boundary, or give it a thickness."
          : "The gaps were spanned. See what isofront check makes of it, or export a watertight solid.",
      );
      return formula;
    },
  };
}
