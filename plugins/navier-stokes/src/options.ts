import { formula } from "@isofront/expression";
import { ghostFluid, PRESSURE_JUMP } from "@isofront/ghost-fluid";
import { POISSON_SOLVER } from "@isofront/grid";
import { part } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { z } from "zod";

const fluid = z.strictObject({
  density: z.number().positive().describe("Mass per volume."),
  viscosity: z.number().min(0).default(0).describe("The dynamic viscosity."),
});

const boundaryType = z.enum(["wall", "slip"]);
const boundary = z
  .union([boundaryType, z.strictObject({ type: boundaryType, velocity: z.array(z.number()).optional() })])
  .meta({ accepts: "wall, slip or { type: wall, velocity }" });

export const options = z.strictObject({
  inside: fluid.optional().describe("The fluid within the interface. Needed if there is one."),
  outside: fluid.describe("The other fluid. With no interface it fills the domain."),
  surfaceTension: z.number().min(0).default(0).describe("Force per length."),
  gravity: z.array(z.number()).optional().describe("An acceleration, one entry per axis."),
  force: z.array(formula).optional().describe("A force per volume, one formula per axis."),
  velocity: z
    .array(formula)
    .optional()
    .describe("The velocity at the start, which is made free of divergence. At rest by default."),
  boundaries: z
    .record(z.string(), boundary)
    .default({})
    .describe("By name, such as xmin. The default is a wall at rest."),
  tolerance: z
    .number()
    .min(1e-12)
    .max(1e-2)
    .default(1e-6)
    .describe(
      "The largest |∇·u| h that a step leaves, over the largest speed. The viscous solve reduces its residual by the cube root of it.",
    ),
  pressureJump: part(PRESSURE_JUMP, [ghostFluid])
    .prefault(ghostFluid())
    .describe("How the front enters the projection."),
  pressureSolver: part(POISSON_SOLVER, [multigrid])
    .prefault(multigrid())
    .describe("Solves for the pressure."),
});

export type Options = z.output<typeof options>;
export type Fluid = z.output<typeof fluid>;
