/** The `png` and `npy` forms of a shape. */
import { checkVector } from "@isofront/expression";
import { InputError, type Bounds, type Formula, type Mesh, type Path } from "@isofront/kernel";
import { enclosedBody } from "./bodies.js";
import { cellValues } from "./cell-values.js";
import { frontOf } from "./closed-surface.js";
import { extentOf, sidesOf } from "./extent.js";
import { FacetTree } from "./facet-tree.js";
import type { NpyFile, PngFile, RasterFile, Warn } from "./file-options.js";
import { parseNpy } from "./formats/npy.js";
import { parsePng } from "./formats/png.js";
import { traceRaster, type Raster } from "./raster.js";
import type { Shape } from "./shapes.js";
import { surfaceShape } from "./surface-shape.js";

/** Pixels that are longer than wide by more than this were probably not meant to be. */
const MOST_STRETCH = 1.05;
/** Changes of sign between neighbouring values. Each becomes a point of the surface. */
const MOST_CROSSINGS = 2_000_000;

function countCrossings({ counts, values }: Raster): number {
  let crossings = 0;
  counts.reduce((stride, count) => {
    for (let n = stride; n < values.length; n++) if (values[n] < 0 !== values[n - stride] < 0) crossings++;
    return stride * count;
  }, 1);
  return crossings;
}

/** How much longer than wide the cells of a raster are in a box. */
function stretchOf(counts: readonly number[], box: Bounds): number {
  const widths = sidesOf(box).map((side, axis) => side / counts[axis]);
  return Math.max(...widths) / Math.min(...widths);
}

/** The signed distance from the ends of intervals. */
function intervals(ends: readonly number[], { min, max }: Bounds): Formula {
  const fronts = ends.filter((x) => x !== min[0] && x !== max[0]);
  return {
    variesInTime: false,
    at([x]) {
      const held = Math.max(min[0], Math.min(x, max[0] - 1e-9 * (max[0] - min[0])));
      const sign = ends.filter((end) => end <= held).length % 2 ? -1 : 1;
      return sign * fronts.reduce((least, end) => Math.min(least, Math.abs(x - end)), Number.MAX_VALUE);
    },
  };
}

/**
 * The shape whose function a raster samples. It is traced at the raster's own resolution, so that the cells of the mesh
 * see a distance and not a staircase.
 */
function rasterShape(
  key: string,
  raster: Raster,
  given: RasterFile,
  warn: Warn,
  { isMask = true, transposing = "" } = {},
): Shape {
  const { counts, values } = raster;
  const size = `${given.file} has ${counts.join(" × ")} values`;
  if (!values.some((value) => value < 0) || values.every((value) => value < 0))
    throw new InputError(
      `${given.file}: all its values lie on one side of the threshold, so it shows no shape`,
    );
  if (countCrossings(raster) > MOST_CROSSINGS)
    throw new InputError(
      `${given.file}: its outline may pass ${MOST_CROSSINGS} cells; this one passes more. Smooth it, or scale it down`,
    );
  const prepare = (mesh: Mesh, path: Path): Formula => {
    const place = [...path, key];
    if (mesh.dimension !== counts.length)
      throw new InputError(
        `${size}, so it needs a ${counts.length}D mesh, and this one is ${mesh.dimension}D`,
        place,
      );
    const { min = [...mesh.bounds.min], max = [...mesh.bounds.max] } = given;
    const box = { min, max };
    checkVector(mesh, min, [...place, "min"]);
    checkVector(mesh, max, [...place, "max"]);
    if (sidesOf(box).some((side) => side <= 0))
      throw new InputError("expected each entry to be greater than that of min", [...place, "max"]);
    const topology = mesh.topology();
    const cells = topology.kind === "lattice" ? topology.edges.map(({ length }) => length - 1) : [];
    const fillsDomain = !given.min && !given.max;
    const isOnCells = fillsDomain && String(cells) === String(counts);
    if (fillsDomain && !isOnCells && stretchOf(counts, box) > MOST_STRETCH) {
      const reversed = counts.toReversed();
      if (transposing && (String(cells) === String(reversed) || stretchOf(reversed, box) < MOST_STRETCH))
        throw new InputError(
          `${size} along x, y and so on, which would fit the domain the other way round. ${transposing}`,
          place,
        );
      warn(
        `${size}, and is stretched by ${stretchOf(counts, box).toFixed(2)} to fill the domain`,
        "Give its corners as min and max.",
      );
    }
    if (isOnCells && !isMask) return cellValues(values).on(mesh, place);
    const traced = traceRaster(raster, box);
    if (mesh.dimension === 1) return intervals([...traced.points.filter((_, i) => i % 3 === 0)], mesh.bounds);
    const closed = frontOf({ ...traced, front: Int32Array.from([...traced.front, ...traced.caps]) });
    return surfaceShape(key, [enclosedBody(new FacetTree(closed))]).on(mesh, path);
  };
  const prepared = new WeakMap<Mesh, Formula>();
  return {
    isDistance: isMask,
    on: (mesh, path = []) => prepared.get(mesh) ?? prepared.set(mesh, prepare(mesh, path)).get(mesh)!,
  };
}

export function pngShape(bytes: Uint8Array, given: PngFile, warn: Warn): Shape {
  const { counts, values } = parsePng(bytes, given.file);
  const { min, max } = extentOf(values, 1);
  const { threshold = (min[0] + max[0]) / 2, inside = "dark" } = given;
  const sign = inside === "dark" ? 1 : -1;
  return rasterShape(
    "png",
    { counts, values: values.map((value) => sign * (value - threshold)) },
    given,
    warn,
  );
}

export function npyShape(bytes: Uint8Array, given: NpyFile, warn: Warn): Shape {
  const { counts, values } = parseNpy(bytes, given.file, given.axes?.startsWith("x"));
  const {
    min: [least],
    max: [most],
  } = extentOf(values, 1);
  const hasTwoLevels = values.every((value) => value === least || value === most);
  const isSigned = least < 0;
  // Without negative values, only a mask or a fraction says where its surface is.
  if (
    given.threshold === undefined &&
    !isSigned &&
    !hasTwoLevels &&
    Math.abs(most - 1) > 1e-6 &&
    most !== 255
  ) {
    throw new InputError(
      `${given.file}: its values run from ${least} to ${most}, so it is neither a mask nor negative inside. Give a threshold`,
    );
  }
  const { threshold = isSigned ? 0 : (least + most) / 2, inside = isSigned ? "below" : "above" } = given;
  const sign = inside === "below" ? 1 : -1;
  const [xFirst, xLast] = counts.length === 2 ? ["xy", "yx"] : ["xyz", "zyx"];
  return rasterShape(
    "npy",
    { counts, values: values.map((value) => sign * (value - threshold)) },
    given,
    warn,
    {
      isMask: !isSigned || hasTwoLevels,
      transposing: given.axes ? "" : `Give axes: ${xFirst} if its first index is x, or else axes: ${xLast}`,
    },
  );
}
