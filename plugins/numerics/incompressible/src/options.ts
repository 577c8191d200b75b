import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { z } from "zod";
import { contactAngle } from "./contact-angle.js";

const fluid = z.strictObject({
  density: z.number().positive().describe("Mass per volume."),
  viscosity: z.number().min(0).default(0).describe("The dynamic viscosity."),
});

const plainBoundary = z.enum(["wall", "slip", "outflow"]);
const plainEntry = z.strictObject({
  type: z.enum([...plainBoundary.options, "inflow"]),
  velocity: z.array(formula).optional().describe("Of a wall or an inflow, one formula per axis."),
  phase: z
    .enum(["inside", "outside"])
    .optional()
    .describe("What an inflow brings. By default, what touches it at the start."),
  shape: shape.optional().describe("Where an inflow brings the inside, if it brings both fluids."),
  pressure: formula
    .optional()
    .describe("At an outflow. By default that of the outside fluid at rest, which is 0 at the origin."),
  contactAngle: z
    .number()
    .min(10)
    .max(170)
    .optional()
    .describe("At a wall or slip boundary: in degrees, measured within the inside. 90 by default."),
});
const wettedEntry = plainEntry.extend({
  contactAngle: contactAngle
    .optional()
    .describe(
      "At a wall, slip boundary or inflow: in degrees from 10 to 170, measured within the inside. A number, a formula of place, or { advancing, receding }. 90 by default.",
    ),
  slipLength: z
    .number()
    .min(0)
    .optional()
    .describe(
      "At a wall: the depth within it at which the velocity along it would be the wall's. 0 by default.",
    ),
});
const accepts = "wall, slip, outflow or { type: wall | inflow, velocity }";
const boundary = z.union([plainBoundary, plainEntry]).meta({ accepts });

/** The options of every incompressible flow, for a solver to extend. */
export const flowOptions = z.strictObject({
  inside: fluid.optional().describe("The fluid within the interface. Needed if there is one."),
  outside: fluid.describe("The other fluid. With no interface it fills the domain."),
  fluids: z
    .record(z.string(), fluid)
    .default({})
    .describe("The fluids of the interface's further regions, by name."),
  surfaceTension: z
    .union([z.number().min(0), z.record(z.string(), z.number().min(0))])
    .meta({ accepts: "a number of at least 0, or for three fluids one per pair, such as inside-oil" })
    .default(0)
    .describe("Force per length. Three fluids may have one for each pair, such as inside-oil."),
  gravity: z.array(z.number()).optional().describe("An acceleration, one entry per axis."),
  force: z.array(formula).optional().describe("A force per volume, one formula per axis."),
  boundaries: z
    .record(z.string(), boundary)
    .default({})
    .describe(
      "By name, such as xmin. The default is a wall at rest. A wall or slip boundary also takes contactAngle, an inflow phase or shape, and an outflow pressure.",
    ),
});

/** Those options, as a solver gets them. */
export type FlowOptions = z.output<typeof flowOptions>;

/** The same with Navier slip and every kind of contact angle, for a solver that uses the regions' curvature and the ghost rules of `FlowBoundaries`. */
export const wettingFlowOptions = flowOptions.extend({
  boundaries: z
    .record(z.string(), z.union([plainBoundary, wettedEntry]).meta({ accepts }))
    .default({})
    .describe(
      "By name, such as xmin. The default is a wall at rest. All but an outflow also take contactAngle, a wall slipLength, an inflow phase or shape, and an outflow pressure.",
    ),
});

/** Those options, as a solver gets them. `FlowOptions` fit them too. */
export type WettingFlowOptions = z.output<typeof wettingFlowOptions>;
