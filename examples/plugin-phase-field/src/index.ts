import { shape } from "@isofront/geometry";
import { GRID } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import { component, INTEGRATOR, INTERFACE, optional, TIME, type Plugin } from "@isofront/kernel";
import { z } from "zod";
import { createPhaseField } from "./phase-field.js";

/** The `phase-field` representation. */
export const phaseField = component({
  kind: INTERFACE,
  type: "phase-field",
  description: "A diffuse front, kept thin by the conservative Allen-Cahn equation.",
  options: z.strictObject({
    shape: shape.describe("The inside at the start."),
    width: z.number().gt(0.5).max(4).default(0.75).describe("ε, the width of the profile, in cells."),
    mobility: z.number().min(1).default(1).describe("Γ, over the greatest speed of the flow."),
  }),
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR) },
  create: (options, { grid, time, integrator = methods.sspRk3 }) =>
    createPhaseField(grid, integrator, { ...options, cfl: time.cfl }),
});

const plugin: Plugin = [phaseField];
export default plugin;
