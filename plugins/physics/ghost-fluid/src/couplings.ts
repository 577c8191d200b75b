import { exact, linearised, natural, RIEMANN_SOLVER, twoShock } from "@isofront/gas-dynamics";
import { component, part } from "@isofront/kernel";
import { z } from "zod";
import { prepareConservative } from "./conservative/method.js";
import { COUPLING, type Coupling } from "./coupling.js";
import { prepareFrontFlux } from "./front-flux/method.js";
import { checkPredictor, ghostFluidMethod } from "./ghost-fluid-method.js";
import { modifiedRule, realRule, simpleRule } from "./rules.js";

export * from "./coupling.js";
export { ghostFluidMethod, type GhostFluidChoices } from "./ghost-fluid-method.js";
export type { FrontStates, GhostFluidRule } from "./rules.js";

const predicted = z.strictObject({
  predictor: part(RIEMANN_SOLVER, [twoShock, exact, linearised, natural])
    .prefault(exact())
    .describe("Finds the pressure and velocity at the front. The papers take two-shock."),
});

/** The `front-flux` coupling. */
export const frontFlux = component({
  kind: COUPLING,
  type: "front-flux",
  distributes: true,
  description:
    "As mgfm, but a liquid takes the front's pressure in its flux, and a gas the front's velocity. It is right for drops and bubbles too.",
  options: predicted,
  create({ predictor }): Coupling {
    checkPredictor(predictor);
    return { prepare: (problem) => prepareFrontFlux(problem, predictor) };
  },
});

/** The `conservative` coupling. */
export const conservative = component({
  kind: COUPLING,
  type: "conservative",
  distributes: true,
  description:
    "Cut cells: each material keeps its mass, and both their energy, to round-off. For violent collapse and break-up, of two inviscid materials.",
  options: predicted,
  create({ predictor }): Coupling {
    checkPredictor(predictor);
    return { prepare: (problem) => prepareConservative(problem, predictor) };
  },
});

/** The `mgfm` coupling. */
export const mgfm = component({
  kind: COUPLING,
  type: "mgfm",
  distributes: true,
  description:
    "The modified ghost fluid method: ghosts take the state that a Riemann problem gives at the front.",
  options: predicted.extend({
    inputs: z
      .enum(["extrapolated", "cells", "characteristics"])
      .default("extrapolated")
      .describe(
        "What the predictor is given: the second cell on each side with its incoming wave continued to the front, that cell as it stands, or the feet of the characteristics.",
      ),
    farGhosts: z
      .enum(["predicted", "copied"])
      .default("predicted")
      .describe(
        "Whether ghosts beyond the first take the predicted pressure and velocity, or the other fluid's.",
      ),
  }),
  create: ({ predictor, inputs, farGhosts }) =>
    ghostFluidMethod({
      rule: modifiedRule,
      predictor,
      inputs,
      copiesFrom: farGhosts === "copied" ? 2 : undefined,
    }),
});

/** The `rgfm` coupling. */
export const rgfm = component({
  kind: COUPLING,
  type: "rgfm",
  distributes: true,
  description: "The real ghost fluid method: the real cells beside the front take the predicted state too.",
  options: predicted,
  create: ({ predictor }) => ghostFluidMethod({ rule: realRule, predictor }),
});

/** The `sgfm` coupling. */
export const sgfm = component({
  kind: COUPLING,
  type: "sgfm",
  distributes: true,
  description: "As rgfm, but each side keeps the entropy of its second cell.",
  options: predicted,
  create: ({ predictor }) => ghostFluidMethod({ rule: simpleRule, predictor }),
});

/** The `gfm` coupling (after Fedkiw, Aslam, Merriman and Osher, 1999), with the isobaric fix. */
export const gfm = component({
  kind: COUPLING,
  type: "gfm",
  distributes: true,
  description:
    "The original ghost fluid method: ghosts copy the other fluid's pressure and normal velocity. It fails at strong shocks and between gas and liquid.",
  create: () => ghostFluidMethod({ rule: modifiedRule, copiesFrom: 1 }),
});
