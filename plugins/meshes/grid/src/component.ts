import { formula } from "@isofront/expression";
import { AXIS_NAMES, COMMUNICATOR, component, InputError, MESH, token } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { z } from "zod";
import { Grid, type GridGeometry } from "./grid.js";
import { MappedGrid } from "./mapped.js";
import { stretchedEdges } from "./stretching.js";

/** Gives the mesh to components that work on grids of equal cells only. On a polar or stretched grid they are refused. */
export const GRID = token<Grid>("grid", { hint: "It works on a mesh of type grid." });

/** Gives the mesh to components that also honour a `MappedGrid`: they use `widths` and `place`, and never `spacing`. */
export const ANY_GRID = token<Grid>("grid of any metric", { hint: GRID.hint });

const corner = z.array(z.number()).min(1).max(3);

function refuse(key: string, message: string): never {
  throw new InputError(message, [key]);
}

/** The options of a grid of equal cells, for a mesh to extend. */
export const gridOptions = z.strictObject({
  min: corner.describe("The low corner. Its length sets the dimension."),
  max: corner.describe("The high corner."),
  cells: z
    .array(
      z
        .int()
        .min(1)
        .max(2 ** 24),
    )
    .describe("The number of cells along each axis."),
  periodic: z.array(z.enum(AXIS_NAMES)).default([]).describe("The axes whose two ends are joined."),
  axisymmetric: z
    .boolean()
    .default(false)
    .describe(
      "Revolves the grid about x = 0: x is the radius and y the axis. In 1D, a cylinder of unit length.",
    ),
  spherical: z.boolean().default(false).describe("Makes the x of a 1D grid the radius of a sphere."),
});

const options = gridOptions.extend({
  polar: z
    .boolean()
    .default(false)
    .describe(
      "Makes the first two entries of min, max and cells the radius and the angle in radians. In 3D, a cylinder along z. Formulas, shapes, vectors and outputs stay Cartesian.",
    ),
  stretch: z
    .partialRecord(z.enum(AXIS_NAMES), formula)
    .default({})
    .describe(
      "For any axis, a formula of it to which the widths of the cells are in proportion. On a polar grid, x stands for the radius.",
    ),
});

function checkAxes(key: string, names: readonly string[], dimension: number): void {
  const absent = AXIS_NAMES.slice(dimension).find((name) => names.includes(name));
  if (absent) refuse(key, `a ${dimension}D grid has no axis ${absent}`);
}

/** Refuses a polar grid that makes no sense, and tells whether it goes all the way round. */
function checkPolar({ min, max, cells, periodic, axisymmetric, stretch }: z.output<typeof options>): boolean {
  if (min.length < 2 || axisymmetric)
    refuse("polar", "expected a 2D or 3D grid that is not also axisymmetric");
  if (min[0] < 0) refuse("min", "the first entry is the radius of this grid; expected at least 0");
  if (periodic.some((name) => name !== "z"))
    refuse("periodic", "expected z alone on a polar grid. A full turn is periodic by itself");
  if (stretch.y !== undefined) refuse("stretch", "the angle of a polar grid cannot be stretched");
  const excess = (max[1] - min[1]) / (2 * Math.PI) - 1;
  if (excess > 1e-9)
    refuse("max", "the second entry is the angle of this grid; expected at most 2*pi above min");
  if (min[0] === 0 && excess < -1e-9)
    refuse(
      "max",
      "a polar grid that starts at radius 0 must make a full turn; expected an angle 2*pi above min",
    );
  if (min[0] === 0 && (cells[0] < 4 || cells[1] % 2))
    refuse(
      "cells",
      "a polar grid that starts at radius 0 needs at least 4 rings, of an even number of cells",
    );
  return excess >= -1e-9;
}

/** The geometry that some options give. Throws an `InputError` if they make no sense together. */
export function geometryOf(
  given: z.output<typeof gridOptions>,
  ranks = 1,
): GridGeometry & { periodic: boolean[] } {
  const { min, max, periodic, axisymmetric, spherical } = given;
  for (const key of ["max", "cells"] as const) {
    const { length } = given[key];
    if (length !== min.length)
      refuse(key, `expected ${min.length} entries, one per axis of min; got ${length}`);
  }
  if (max.some((high, axis) => high <= min[axis]))
    refuse("max", "expected each entry to be greater than that of min");
  // The engine refuses what does not fit as fields are made. This spares a hopeless grid the tables along its axes.
  const gibibytes = given.cells.reduce((bytes, n) => bytes * n, 8) / 2 ** 30 / ranks;
  if (gibibytes > 15)
    refuse(
      "cells",
      `the fields need at least ${gibibytes.toPrecision(3)} GiB, and one process holds 4 GiB. Use fewer cells`,
    );
  checkAxes("periodic", periodic, min.length);
  if (axisymmetric && min.length > 2)
    refuse("axisymmetric", "expected a 1D or 2D grid, with x the radius and y the axis");
  if (spherical && (axisymmetric || min.length > 1))
    refuse("spherical", "expected a 1D grid that is not also axisymmetric");
  if (axisymmetric || spherical) {
    if (min[0] < 0) refuse("min", "x is the radius of this grid; expected at least 0");
    if (periodic.includes("x")) refuse("periodic", "the radius of a grid cannot be periodic");
  }
  return { ...given, periodic: AXIS_NAMES.map((name) => periodic.includes(name)) };
}

/** The `grid` mesh. */
export const grid = component({
  kind: MESH,
  type: "grid",
  description:
    "Cells in rows: 1D, 2D, 3D, axisymmetric or spherical. The spacing may differ between axes. Few methods serve a polar or stretched one.",
  options,
  needs: { engine: ENGINE, communicator: COMMUNICATOR },
  provides: { grid: GRID, anyGrid: ANY_GRID },
  distributes: true,
  create(given, { engine, communicator }) {
    const { periodic } = geometryOf(given, communicator.size);
    const { min, max, cells, polar, stretch } = given;
    checkAxes("stretch", Object.keys(stretch), min.length);
    if (polar) periodic[1] = checkPolar(given);
    const edges = cells.map((n, a) => {
      const width = stretch[AXIS_NAMES[a]];
      return width === undefined ? undefined : stretchedEdges(width, a, [min[a], max[a]], n);
    });
    if (!polar && !edges.some(Boolean)) return new Grid({ ...given, periodic }, engine, communicator);
    if (communicator.size > 1)
      refuse(polar ? "polar" : "stretch", "such a grid is not split among ranks. Run one process");
    if (given.spherical) refuse("stretch", "a spherical grid cannot be stretched");
    return new MappedGrid({ ...given, periodic, edges }, engine, communicator);
  },
});
