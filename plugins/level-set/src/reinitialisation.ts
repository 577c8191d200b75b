import { crossing, limitedCubic } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import { component, kind } from "@isofront/kernel";
import { input, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import { godunov, oneSided } from "./derivatives.js";

/** A way to turn a level set function into a signed distance with the same zero. */
export interface Reinitialiser {
  /** Binds it to a field with three layers of ghosts. The function that it returns leaves them filled. */
  prepare(phi: GridField): () => void;
}

/** The kind of the level set's `reinitialiser` option. */
export const REINITIALISER = kind<Reinitialiser>(
  "reinitialiser",
  "Restores a level set function to a distance",
);

/** Where the front crosses the line from the cell below to this one, as a share of its length. */
const findAnchors = stencil(
  "reinitialise.anchors",
  { crossing, phi: input, side: output, anchors: [output] },
  ({ crossing, axes, phi, side, anchors }) => {
    side.set(phi.here < 0 ? -1 : 1);
    for (const a of axes) {
      const cut = phi.at(a, -1) < 0 !== phi.here < 0;
      anchors[a].set(cut ? crossing(phi.at(a, -2), phi.at(a, -1), phi.here, phi.at(a, 1)) : -1);
    }
  },
);

/**
 * ∂φ/∂τ = sign(φ⁰)(1 − |∇φ|) (Sussman, Smereka and Osher, 1994), with WENO5 and Godunov's flux. A derivative that
 * looks across the front is corrected by the value that the cubic interpolant has where the front began. With a linear
 * interpolant that is the sub-cell fix of Russo and Smereka (2000); the cubic holds the front to fourth order.
 * Each cell takes its own pseudo-step. Weakness: corners round off a little at every use.
 */
const relax = stencil(
  "reinitialise.relax",
  {
    oneSided,
    godunov,
    limitedCubic,
    h: [scalar],
    courant: scalar,
    phi: input,
    side: scalar,
    anchors: [input],
    change: output,
  },
  ({ oneSided, godunov, limitedCubic, axes, h, courant, phi, side, anchors, change }) => {
    let shortest = Math.min(...h);
    const derivatives = axes.map((a) =>
      [0, 1].map((high) => {
        const derivative = oneSided(phi, a, h[a], high === 0);
        const anchor = anchors[a].at(a, high);
        if (anchor < 0) return derivative;
        const gap = Math.max(high ? anchor : 1 - anchor, 1e-6) * h[a];
        const drift = limitedCubic(
          phi.at(a, high - 2),
          phi.at(a, high - 1),
          phi.at(a, high),
          phi.at(a, high + 1),
          anchor,
        );
        shortest = Math.min(shortest, gap);
        return derivative + (high ? -drift : drift) / gap;
      }),
    );
    change.set(courant * shortest * side * (1 - godunov(derivatives, side > 0)));
  },
);

/** Relaxes a field to a distance out to `cells` cells from its front. Farther out, it comes closer to one. */
export function prepareSubcellRelaxation(phi: GridField, cells: number): () => void {
  const grid = phi.mesh;
  const [side, change] = [grid.field("side"), grid.field("change")];
  const anchors = grid.field("anchors", { location: "faces" }).components;
  const courant = 0.9 / Math.max(2, grid.dimension);
  const anchor = grid.bind(findAnchors, { phi, side, anchors }, grid.allNodes);
  const rate = grid.bind(relax, { h: grid.spacing, courant, phi, side, anchors, change });
  const stepper = methods.sspRk2.stepper({
    state: [phi],
    rates: [change],
    evaluate() {
      grid.fillGhosts(phi);
      rate.run();
    },
  });
  const sweeps = Math.ceil((cells * Math.max(...grid.spacing)) / (courant * Math.min(...grid.spacing)));
  return () => {
    grid.fillGhosts(phi);
    anchor.run();
    for (let time = 0; time < sweeps; time++) stepper.advance({ time, dt: 1 });
    grid.fillGhosts(phi);
  };
}

/** The `subcell` reinitialiser. */
export const subcell = component({
  kind: REINITIALISER,
  type: "subcell",
  description: "Relaxes to a distance in pseudo-time, with the front anchored where a cubic puts it.",
  options: z.strictObject({
    cells: z
      .number()
      .positive()
      .default(5)
      .describe("How many cells from the front the distance is restored."),
  }),
  create: ({ cells }) => ({ prepare: (phi) => prepareSubcellRelaxation(phi, cells) }),
});
