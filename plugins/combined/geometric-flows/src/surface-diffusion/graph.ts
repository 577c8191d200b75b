import { checkFormula, formula } from "@isofront/expression";
import { boundaryValue, GRID, mirror, ScalarBoundaries } from "@isofront/grid";
import { adaptive, pairs } from "@isofront/integrators";
import { component, INTEGRATOR, optional, PHYSICS } from "@isofront/kernel";
import { z } from "zod";
import { flowOptions, prepareFlow } from "./flow.js";

const options = flowOptions.extend({
  height: formula.describe("The surface at the start, as its height over the grid."),
  boundaries: z
    .record(
      z.string(),
      z
        .union([z.literal("insulated"), z.strictObject({ value: formula })])
        .meta({ accepts: "insulated or { value }" }),
    )
    .default({})
    .describe(
      "By name: a height at which the surface is held, with no curvature. By default nothing crosses.",
    ),
});

/** The `surface-diffusion-graph` physics. */
export const surfaceDiffusionGraph = component({
  kind: PHYSICS,
  type: "surface-diffusion-graph",
  description:
    "Smooths a surface that is a height over the grid, by diffusion along it. The volume beneath is kept exactly.",
  options,
  needs: { grid: GRID, integrator: optional(INTEGRATOR) },
  create(given, { grid, integrator = adaptive(pairs.merson, { absolute: 0, relative: 1e-7 }) }) {
    checkFormula(grid, given.height, ["height"]);
    const boundaries = new ScalarBoundaries(grid, given.boundaries);
    const height = grid.field("height", { ghosts: 2, boundary: boundaries.reflected });
    const assign = grid.assignment(height, given.height);
    let now = 0;
    const fill = (time: number): void => {
      boundaries.update((now = time));
      grid.fillGhosts(height);
    };
    const flow = prepareFlow(height, {
      ...given,
      epsilon: 1,
      fluxes: "faces",
      outward: -1,
      open: { tension: boundaries.reach, transport: boundaries.reach },
      curvatureGhosts: ({ name }) => (boundaries.values.has(name) ? boundaryValue(0) : mirror),
      integrator,
      fill,
    });
    return {
      fields: { height: () => height },
      state: {
        fields: [height],
        save: () => ({ ...flow.state.save?.(), now }),
        restore(saved) {
          flow.state.restore?.(saved);
          fill(saved.now as number);
        },
      },
      start(time) {
        assign(time);
        fill(time);
      },
      stepLimits: flow.stepLimits,
      afterMove: flow.advance,
      diagnostics() {
        const values = grid.read(height);
        return {
          "height.total": grid.integrate(height),
          "height.min": values.reduce((least, value) => Math.min(least, value)),
          "height.max": values.reduce((most, value) => Math.max(most, value)),
        };
      },
    };
  },
});
