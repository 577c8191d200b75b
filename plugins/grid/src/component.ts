import { AXIS_NAMES, COMMUNICATOR, component, InputError, MESH, token } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { z } from "zod";
import { Grid } from "./grid.js";

/** Gives the mesh to components that work on grids only. */
export const GRID = token<Grid>("grid", { hint: "It works on a mesh of type grid." });

const corner = z.array(z.number()).min(1).max(3);

const options = z.strictObject({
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

function check(given: z.output<typeof options>): void {
  const { min, max, periodic, axisymmetric, spherical } = given;
  const refuse = (key: string, message: string): never => {
    throw new InputError(message, [key]);
  };
  for (const key of ["max", "cells"] as const) {
    const { length } = given[key];
    if (length !== min.length)
      refuse(key, `expected ${min.length} entries, one per axis of min; got ${length}`);
  }
  if (max.some((high, axis) => high <= min[axis]))
    refuse("max", "expected each entry to be greater than that of min");
  // The engine refuses what does not fit as fields are made. This spares a hopeless grid the tables along its axes.
  const gibibytes = given.cells.reduce((bytes, n) => bytes * n, 8) / 2 ** 30;
  if (gibibytes > 4)
    refuse(
      "cells",
      `the fields need at least ${gibibytes.toPrecision(3)} GiB, and one process holds 4 GiB. Use fewer cells`,
    );
  const absent = periodic.find((name) => AXIS_NAMES.indexOf(name) >= min.length);
  if (absent) refuse("periodic", `a ${min.length}D grid has no axis ${absent}`);
  if (axisymmetric && min.length > 2)
    refuse("axisymmetric", "expected a 1D or 2D grid, with x the radius and y the axis");
  if (spherical && (axisymmetric || min.length > 1))
    refuse("spherical", "expected a 1D grid that is not also axisymmetric");
  if (!axisymmetric && !spherical) return;
  if (min[0] < 0) refuse("min", "x is the radius of this grid; expected at least 0");
  if (periodic.includes("x")) refuse("periodic", "the radius of a grid cannot be periodic");
}

/** The `grid` mesh. */
export const grid = component({
  kind: MESH,
  type: "grid",
  description:
    "Equal cells in a box: 1D, 2D, 3D, axisymmetric or spherical. The spacing may differ between axes.",
  options,
  needs: { engine: ENGINE, communicator: COMMUNICATOR },
  provides: { grid: GRID },
  create(given, { engine, communicator }) {
    check(given);
    const periodic = AXIS_NAMES.map((name) => given.periodic.includes(name));
    return new Grid({ ...given, periodic }, engine, communicator);
  },
});
