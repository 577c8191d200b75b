import { GRID, mirror } from "@isofront/grid";
import { adaptive, pairs } from "@isofront/integrators";
import {
  component,
  INTEGRATOR,
  INTERFACE,
  optional,
  refuseOtherTerms,
  TIME,
  WARNINGS,
  type InterfaceRepresentation,
} from "@isofront/kernel";
import { distanceOptions, MovingDistance, type Transport } from "@isofront/level-set";
import { z } from "zod";
import { holdSides } from "./clear-sides.js";
import { flowOptions, prepareFlow, type Flow } from "./flow.js";

/** The error allowed in a step, in cells. */
const TOLERANCE = 1e-4;

const ALLOWED_DRIFT = 0.05;

const options = distanceOptions
  .pick({ shape: true })
  .extend(flowOptions.shape)
  .extend({
    regularisation: z.number().positive().default(0.01).describe("ε: |∇φ| counts as √(|∇φ|² + ε²)."),
    fluxes: z
      .enum(["corners", "faces"])
      .default("corners")
      .describe(
        "Where the flux along the levels is found. Faces are as published, and let far more leak between levels.",
      ),
    walls: z
      .union([z.array(z.string()), z.literal("none")])
      .default([])
      .describe(
        "Boundaries that the front may come to meet. Those that it meets at the start are walls anyway. With none, it may reach the others and be bent there.",
      ),
  });

/** The `surface-diffusion-level-set` representation. */
export const surfaceDiffusionLevelSet = component({
  kind: INTERFACE,
  type: "surface-diffusion-level-set",
  description:
    "A level set that moves by anisotropic surface diffusion, and needs no physics. Its steps go as h⁴.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR), warnings: WARNINGS },
  create(given, { grid, time: { start }, integrator, warnings }): InterfaceRepresentation {
    let flow: Flow;
    const bind: Transport["bind"] = (motions, { phi }) => {
      const advice = "it moves by surface diffusion alone. Leave out the physics that move the front";
      refuseOtherTerms(motions, "surface-diffusion-level-set", [], advice);
      const sides = holdSides(
        phi,
        { shape: given.shape.on(grid), time: start },
        given.walls === "none" ? [] : given.walls,
      );
      flow = prepareFlow(phi, {
        ...given,
        epsilon: given.regularisation,
        outward: 1,
        open: { tension: sides.open, transport: grid.innerFaces },
        curvatureGhosts: () => mirror,
        integrator:
          integrator ??
          adaptive(pairs.merson, { absolute: TOLERANCE * Math.min(...grid.spacing), relative: 0 }),
        fill: () => grid.fillGhosts(phi),
      });
      return {
        stepLimits: flow.stepLimits,
        advance(step) {
          flow.advance(step);
          if (given.walls !== "none") sides.check();
        },
      };
    };
    // φ is never reinitialised: that adds to the drift of the volume, and does not cure it.
    const upkeep = {
      shape: given.shape,
      reinitialise: "never" as const,
      distortion: Infinity,
      reinitialiser: { prepare: () => () => {} },
      symmetry: [],
    };
    const distance = new MovingDistance(grid, upkeep, { reach: 2, bind }, { startTime: start });
    const { regions, fields, state } = distance;
    let firstVolume = 0;
    return {
      regions,
      fields,
      state: {
        fields: state.fields,
        save: () => ({ ...state.save!(), ...flow.state.save?.(), firstVolume }),
        restore(saved) {
          state.restore!(saved);
          flow.state.restore?.(saved);
          firstVolume = saved.firstVolume as number;
        },
      },
      start(time) {
        distance.start(time);
        firstVolume = regions[0].measures().volume;
      },
      moveBy: (motions) => distance.moveBy(motions),
      afterStep() {
        // The fractions are cheap, and the measures exact.
        const drift = (volume: number): number => Math.abs(volume / firstVolume - 1);
        const id = "volume drift of inside";
        if (warnings.raised.some((each) => each.id === id)) return;
        if (drift(grid.integrate(regions[0].fraction())) < ALLOWED_DRIFT / 2) return;
        if (drift(regions[0].measures().volume) <= ALLOWED_DRIFT) return;
        warnings.raise({
          id,
          what: `surface diffusion keeps volume, and the inside's has drifted by over ${100 * ALLOWED_DRIFT}%`,
          cure: "Use more cells, above all across necks and thin films.",
        });
      },
      diagnostics: () => ({ volumeDrift: regions[0].measures().volume / firstVolume - 1 }),
    };
  },
});
