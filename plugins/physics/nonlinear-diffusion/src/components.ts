import { checkFormula, formula, law, Law } from "@isofront/expression";
import { scalarBoundary, scalarName, type Grid } from "@isofront/grid";
import { component, PHYSICS } from "@isofront/kernel";
import { z } from "zod";
import type { Problem } from "./equation.js";
import { checkLine, diffusing, needs, steppingOptions } from "./physics.js";

const common = steppingOptions.extend({
  name: scalarName("u"),
  initial: formula.describe("The value at the start."),
  drift: formula.prefault(0).describe("f, in the term f ∂u/∂x. It carries u towards lower x."),
  growth: formula.prefault(0).describe("g, in the term g u."),
  source: formula.prefault(0).describe("What is added per time."),
  boundaries: z
    .record(z.string(), scalarBoundary)
    .default({})
    .describe(
      "For xmin and xmax: a value, or the flux that the terms in β bring into the domain. Insulated by default.",
    ),
});

/** The user's terms, checked against the grid. */
function termsOn(grid: Grid, given: z.output<typeof common>): Omit<Problem, "beta" | "firstOrder" | "cure"> {
  checkLine(grid);
  for (const key of ["initial", "drift", "growth", "source"] as const) checkFormula(grid, given[key], [key]);
  for (const [name, end] of Object.entries(given.boundaries)) {
    grid.side(name, ["boundaries", name]);
    if (end !== "insulated") checkFormula(grid, "value" in end ? end.value : end.flux, ["boundaries", name]);
  }
  return { ...given, ends: grid.boundaries.map((name) => given.boundaries[name] ?? "insulated") };
}

/** The `nonlinear-diffusion` physics. */
export const nonlinearDiffusion = component({
  kind: PHYSICS,
  type: "nonlinear-diffusion",
  description: "∂u/∂t = ∂²β/∂x² + f ∂u/∂x + g u + source in 1D, for any β(u, x, t) that rises with u.",
  options: common.extend({
    beta: law("u").describe("β, a formula of u, x and t. Its derivative by u is the diffusivity."),
    firstOrder: z.boolean().default(false).describe("Adds the term ∂β/∂x, as the Gamma equation has."),
  }),
  needs,
  create(given, injected) {
    const { beta, firstOrder } = given;
    const terms = termsOn(injected.grid, given);
    checkFormula(injected.grid, beta, ["beta"]);
    const cure = "That is ill-posed. β must rise with u over all the values that it takes.";
    return diffusing({ ...terms, beta, firstOrder, cure }, given, injected);
  },
});

/** The `porous-medium` physics. */
export const porousMedium = component({
  kind: PHYSICS,
  type: "porous-medium",
  description: "∂u/∂t = k ∂²(uᵐ)/∂x² in 1D, in which what is wet spreads with a sharp edge.",
  options: common.extend({
    exponent: z
      .number()
      .min(1)
      .describe("m. It is 2 for groundwater or an isothermal gas, and 4 for a viscous film."),
    coefficient: z.number().positive().default(1).describe("k."),
  }),
  needs,
  create(given, injected) {
    const beta = new Law("k * max(u, 0)^m", ["u"], { k: given.coefficient, m: given.exponent });
    const terms = termsOn(injected.grid, given);
    return diffusing({ ...terms, beta, firstOrder: false, cure: "Check the units." }, given, injected);
  },
});
