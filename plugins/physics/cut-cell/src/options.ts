import { checkFormula, checkVector, formula } from "@isofront/expression";
import type { Grid } from "@isofront/grid";
import { flowOptions } from "@isofront/incompressible";
import { InputError, type InterfaceRepresentation } from "@isofront/kernel";
import { z } from "zod";

const LEAST_CELLS = 4;

const speed = z.number().positive();

export const options = flowOptions.omit({ fluids: true }).extend({
  surfaceTension: z.number().min(0).default(0).describe("Force per length."),
  velocity: z
    .array(formula)
    .optional()
    .describe("The velocity at the start, which is made free of divergence. At rest by default."),
  soundSpeed: z
    .union([speed, z.strictObject({ inside: speed, outside: speed })])
    .meta({ accepts: "a number above 0, or { inside, outside }" })
    .optional()
    .describe(
      "The artificial speed of sound. By default such that neither fluid is compressed by over about 1%.",
    ),
  pressure: formula
    .optional()
    .describe("The pressure at the start. By default, that of the incompressible flow."),
  method: z
    .enum(["sim3", "sim2", "diffuse"])
    .default("sim3")
    .describe(
      "At the front: cut cells with a reconstruction of third or second order, or smeared properties.",
    ),
  smearing: z
    .strictObject({
      width: z.number().min(1).default(2).describe("How many cells to each side of the front."),
      mean: z
        .enum(["arithmetic", "harmonic"])
        .default("arithmetic")
        .describe("Of the two fluids' properties."),
    })
    .optional()
    .describe("For the diffuse method."),
});

export type Options = z.output<typeof options>;

/** Refuses what the solver cannot serve. */
export function checkOptions(
  grid: Grid,
  given: Options,
  representation: InterfaceRepresentation | undefined,
): void {
  if (grid.dimension !== 2)
    throw new InputError("cut-cell needs a 2D mesh, planar or axisymmetric. Use navier-stokes");
  if (Math.min(...grid.cells) < LEAST_CELLS)
    throw new InputError(`cut-cell needs at least ${LEAST_CELLS} cells along each axis`);
  if ((representation?.regions.length ?? 0) > 1)
    throw new InputError(
      "cut-cell serves two fluids, and the interface has further regions. Use navier-stokes",
    );
  if (given.smearing && given.method !== "diffuse")
    throw new InputError(
      `the method ${given.method} smears nothing. Leave it out, or choose the method diffuse`,
      ["smearing"],
    );
  checkFormula(grid, given.pressure, ["pressure"]);
  for (const key of ["gravity", "force", "velocity"] as const) checkVector(grid, given[key], [key]);
}
