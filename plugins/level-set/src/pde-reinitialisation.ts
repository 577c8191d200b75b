import type { GridField } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import { component } from "@isofront/kernel";
import { input, optional, output, scalar, stencil, type Input } from "@isofront/stencil";
import { z } from "zod";
import type { Band } from "./band.js";
import { godunov, oneSided } from "./derivatives.js";
import { REINITIALISER } from "./reinitialisation.js";

/**
 * The change in one pseudo-step of ∂φ/∂τ = S(1 − |∇φ|), with S = φ⁰/√(φ⁰² + h²) (Sussman, Smereka and Osher, 1994), by
 * HJ-WENO5 and Godunov's flux. Weakness: nothing holds the front, which moves a little at every use.
 */
const relax = stencil(
  "reinitialise.pde",
  {
    oneSided,
    godunov,
    h: [scalar],
    step: scalar,
    cap: optional(scalar),
    phi: input,
    before: scalar,
    change: output,
  },
  ({ oneSided, godunov, axes, h, step, cap, phi, before, change }) => {
    const derivatives = axes.map((a) => [oneSided(phi, a, h[a], true), oneSided(phi, a, h[a], false)]);
    const sign = before / Math.sqrt(before ** 2 + Math.max(...h) ** 2);
    const free = step * sign * (1 - godunov(derivatives, before > 0));
    change.set(cap === undefined ? free : Math.max(-cap - phi.here, Math.min(free, cap - phi.here)));
  },
);

/** The quartic interpolant, which is as accurate as WENO5, at an offset in cells along each axis. */
function interpolate(field: Input, offset: readonly number[]): number {
  const nodes = [-2, -1, 0, 1, 2];
  const weights = offset.map((t) =>
    nodes.map((k) => nodes.reduce((weight, m) => (m === k ? weight : weight * (t - m) * (1 / (k - m))), 1)),
  );
  const along = (cell: Input, axis: number): number =>
    axis === offset.length
      ? cell.here
      : nodes.reduce((sum, k, n) => sum + weights[axis][n] * along(cell.shifted(axis, k), axis + 1), 0);
  return along(field, 0);
}

/** In each cell that the front cuts, the offset of the front's point along the gradient, by Newton's method, and φ there. */
const findFront = stencil(
  "reinitialise.front",
  { interpolate, phi: input, cut: output, offset: [output], held: output },
  ({ interpolate, axes, phi, cut, offset, held }) => {
    cut.set(0);
    const gradient = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2);
    if (!(Math.abs(phi.here) < gradient.reduce((sum, g) => sum + Math.abs(g) / 2, 0))) return;
    const squared = gradient.reduce((sum, g) => sum + g * g, 0);
    let length = -phi.here / squared;
    for (let turn = 0; turn < 2; turn++)
      length -=
        interpolate(
          phi,
          gradient.map((g) => length * g),
        ) / squared;
    for (const a of axes) offset[a].set(length * gradient[a]);
    held.set(
      interpolate(
        phi,
        gradient.map((g) => length * g),
      ),
    );
    // At a kink the search may leave the cell, which then goes unconstrained.
    if (length ** 2 * squared < 1) cut.set(1);
  },
);

/**
 * The correction λδ(φ⁰)|∇φ⁰| of Sussman and Fatemi (1999), with λ = −∫δ(φ⁰)(φ − φ⁰) ÷ ∫δ(φ⁰)²|∇φ⁰| over one cell, which
 * keeps the volume in that cell to first order. Here δ is sharp in the first integral, and its mean over the cell
 * elsewhere. The correction is then minus the mean of φ − φ⁰ over the cell's piece of the front, taken at one point.
 * A smoothed δ would hold φ at φ⁰ throughout its width, and so keep a distorted field from becoming a distance.
 */
const constrain = stencil(
  "reinitialise.constraint",
  { interpolate, phi: input, held: scalar, cut: scalar, offset: [scalar], change: output },
  ({ interpolate, phi, held, cut, offset, change }) =>
    change.set(cut > 0 ? held - interpolate(phi, offset) : 0),
);

const options = z.strictObject({
  iterations: z.int().min(1).default(10).describe("The pseudo-steps of one use."),
  pseudoStep: z
    .number()
    .positive()
    .max(1)
    .default(0.5)
    .describe("The length of each, in cells. Above 0.5, many in a row may be unstable."),
});

/** Prepares the constraint: `begin` reads the front from φ = φ⁰, and `apply` corrects φ after a pseudo-step. */
function prepareConstraint(
  phi: GridField,
  change: GridField,
  band: Band | undefined,
): { begin(): void; apply(): void } {
  const grid = phi.mesh;
  const [cut, held] = [grid.field("cut"), grid.field("held")];
  const offset = grid.field("offset", { components: grid.dimension }).components;
  const find = grid.bind(findFront, { phi, cut, offset, held }, band?.cells);
  const correct = grid.bind(constrain, { phi, held, cut, offset, change }, band?.cells);
  const add = grid.combination(phi, [phi, change], band?.cells);
  return {
    begin: () => void find.run(),
    apply() {
      grid.fillGhosts(phi, band?.cells);
      correct.run();
      add([1, 1]);
    },
  };
}

function prepareRelaxation(
  { iterations, pseudoStep }: z.output<typeof options>,
  constrained: boolean,
  phi: GridField,
  band: Band | undefined,
  spacing = phi.mesh.spacing,
): () => void {
  const grid = phi.mesh;
  const boxes = band?.cells;
  const [before, change] = [grid.field("before"), grid.field("change")];
  const keep = grid.assignment(before, phi, boxes);
  const step = pseudoStep * Math.min(...spacing);
  const rate = grid.bind(relax, { h: spacing, step, cap: band?.cap, phi, before, change }, boxes);
  const constraint = constrained ? prepareConstraint(phi, change, band) : undefined;
  const stepper = methods.sspRk2.stepper({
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
      constraint?.apply();
    }
    grid.fillGhosts(phi, boxes);
  };
}

/** The `pde` reinitialiser. */
export const pde = component({
  kind: REINITIALISER,
  type: "pde",
  description: "Relaxes to a distance in pseudo-time, with a smoothed sign. The front drifts at each use.",
  options,
  create: (given) => ({
    followsBand: true,
    prepare: (phi, band, spacing) => prepareRelaxation(given, false, phi, band, spacing),
  }),
});

/** The `constrained-pde` reinitialiser. */
export const constrainedPde = component({
  kind: REINITIALISER,
  type: "constrained-pde",
  description:
    "Relaxes to a distance in pseudo-time, under Sussman and Fatemi's constraint on each cell's volume.",
  options,
  create: (given) => ({
    followsBand: true,
    prepare: (phi, band, spacing) => prepareRelaxation(given, true, phi, band, spacing),
  }),
});
