import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { contactAngle } from "@isofront/incompressible/internal";
import { z } from "zod";

/** The six ways in which a rigid body can move, in the order of its vectors. */
export const FREEDOMS = ["x", "y", "z", "angleX", "angleY", "angleZ"] as const;

export const bodyOptions = z.strictObject({
  shape: shape.describe("Where the body is at the start."),
  contactAngle: contactAngle
    .optional()
    .describe(
      "In degrees, within the inside: a number, a formula of place or { advancing, receding }. 90 by default.",
    ),
  slipLength: z
    .number()
    .min(0)
    .default(0)
    .describe("The depth within the body at which the fluid would have its velocity."),
  velocity: z
    .array(formula)
    .optional()
    .describe("That of the centre, one formula of t per axis. A free body starts with it."),
  angularVelocity: z
    .union([formula, z.array(formula)])
    .meta({ accepts: "a formula in 2D, a list of three in 3D" })
    .optional()
    .describe("About the centre, in radians per time, anticlockwise. A free body starts with it."),
  center: z
    .array(z.number())
    .optional()
    .describe("What the body turns about, and what its torque and place refer to. By default the centroid."),
  surfaceVelocity: z
    .array(formula)
    .optional()
    .describe("Of a surface that runs along itself, as a belt does: one formula of place and t per axis."),
  density: z
    .number()
    .positive()
    .optional()
    .describe("Makes the body free, so that the flow and gravity move it."),
  locked: z
    .array(z.enum(FREEDOMS))
    .default([])
    .describe(
      "The freedoms of a free body that keep to velocity and angularVelocity, which are 0 by default.",
    ),
});

export type BodyOptions = z.output<typeof bodyOptions>;
