import type { Band } from "@isofront/distance";
import { derivativeBy, godunov, type oneSided } from "@isofront/distance/internal";
import type { GridField } from "@isofront/grid";
import { sspRk2, sspRk3 } from "@isofront/integrators";
import { component, InputError, INTEGRATOR, part } from "@isofront/kernel";
import { BUILT_IN_SCHEMES, SCHEME, weno } from "@isofront/schemes";
import { fixed, input, optional, output, scalar, stencil, type Source } from "@isofront/stencil";
import { z } from "zod";
import { REINITIALISER } from "./reinitialisation.js";
import { CONSTRAINTS, type VolumeConstraint } from "./volume-constraints.js";

/**
 * The change in one pseudo-step of ∂φ/∂τ = S(1 − |∇φ|), with S = φ⁰/√(φ⁰² + h²) (Sussman, Smereka and Osher, 1994), by
 * Godunov's flux. Peng's sign is φ/√(φ² + |∇φ|²h²) of the present φ (after Peng et al., 1999), which holds the front far
 * better where φ⁰ is steep or flat. Each cell takes the pseudo-step of its own size.
 * Weakness: nothing holds the front, which moves a little at every use.
 */
const relax = stencil(
  "reinitialise.pde",
  {
    oneSided: fixed<typeof oneSided>(),
    godunov,
    h: [scalar],
    peng: fixed<boolean>(),
    courant: scalar,
    cap: optional(scalar),
    phi: input,
    before: scalar,
    change: output,
  },
  ({ oneSided, godunov, axes, h, peng, courant, cap, phi, before, change }) => {
    const derivatives = axes.map((a) => [oneSided(phi, a, h[a], true), oneSided(phi, a, h[a], false)]);
    const level = peng ? phi.here : before;
    const steepness = godunov(derivatives, level > 0);
    const width = Math.max(...h) * (peng ? steepness + 1e-30 : 1);
    const free = courant * Math.min(...h) * (level / Math.sqrt(level ** 2 + width ** 2)) * (1 - steepness);
    change.set(cap === undefined ? free : Math.max(-cap - phi.here, Math.min(free, cap - phi.here)));
  },
);

const options = z.strictObject({
  iterations: z.int().min(1).default(10).describe("The pseudo-steps of one use."),
  pseudoStep: z
    .number()
    .positive()
    .max(1)
    .default(0.5)
    .describe("The length of each, in cells. Above 0.5, many in a row may be unstable."),
  sign: z
    .enum(["frozen", "peng"])
    .default("frozen")
    .describe(
      "The smoothed sign: that of the field at the start, or Peng's, of the present field and its slope.",
    ),
  scheme: part(SCHEME, BUILT_IN_SCHEMES).prefault(weno()).describe("Gives the one-sided slopes."),
  integrator: part(INTEGRATOR, [sspRk2, sspRk3]).prefault(sspRk2()).describe("Takes the pseudo-steps."),
});

function prepareRelaxation(
  { iterations, pseudoStep, sign, scheme, integrator }: z.output<typeof options>,
  constrain: VolumeConstraint | undefined,
  phi: GridField,
  band: Band | undefined,
  h: readonly Source[] = phi.mesh.widths,
): () => void {
  const grid = phi.mesh;
  const boxes = band?.cells;
  const [before, change] = [grid.field("before"), grid.field("change")];
  const keep = grid.assignment(before, phi, boxes);
  if (!scheme.servesNormalSpeed || scheme.reach > phi.ghosts) {
    const wanted = `weno, eno or upwind, looking at most ${phi.ghosts} cells to each side`;
    throw new InputError(`expected ${wanted}`, ["reinitialiser", "scheme"]);
  }
  const method = { oneSided: derivativeBy(scheme), peng: sign === "peng", courant: pseudoStep };
  const rate = grid.bind(relax, { ...method, h, cap: band?.cap, phi, before, change }, boxes);
  const constraint = constrain?.(phi, change, h, boxes);
  const add = constraint && grid.combination(phi, [phi, change], boxes);
  const stepper = integrator.stepper({
    state: [phi],
    rates: [change],
    subset: boxes,
    evaluate() {
      grid.fillGhosts(phi, boxes);
      rate.run();
    },
  });
  return () => {
    grid.fillGhosts(phi, boxes);
    keep(0);
    constraint?.begin();
    for (let time = 0; time < iterations; time++) {
      stepper.advance({ time, dt: 1 });
      if (!constraint) continue;
      grid.fillGhosts(phi, boxes);
      constraint.correct.run();
      add!([1, 1]);
    }
    grid.fillGhosts(phi, boxes);
  };
}

/** The `pde` reinitialiser. */
export const pde = component({
  kind: REINITIALISER,
  type: "pde",
  distributes: true,
  description: "Relaxes to a distance in pseudo-time, with a smoothed sign. The front drifts at each use.",
  options,
  create: (given) => ({
    followsBand: true,
    prepare: (phi, band, spacing) => prepareRelaxation(given, undefined, phi, band, spacing),
  }),
});

/** The `constrained-pde` reinitialiser. */
export const constrainedPde = component({
  kind: REINITIALISER,
  type: "constrained-pde",
  distributes: true,
  description:
    "Relaxes to a distance in pseudo-time, under Sussman and Fatemi's constraint on each cell's volume.",
  options: options.extend({
    constraint: z
      .enum(["sharp", "smoothed"])
      .default("sharp")
      .describe(
        "Holds φ at a point of the front in each cut cell, or its smoothed integral over the cells around.",
      ),
  }),
  create: (given) => ({
    followsBand: true,
    prepare: (phi, band, spacing) =>
      prepareRelaxation(given, CONSTRAINTS[given.constraint], phi, band, spacing),
  }),
});
