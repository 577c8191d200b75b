import type { GridField } from "@isofront/grid";
import { fixed, input, output, scalar, stencil } from "@isofront/stencil";
import { isCut } from "./cut-edges.js";

/** A turn of Jacobi's method, which is the upwind step in pseudo-time at its stable limit. */
const extend = stencil(
  "front.extend",
  { isCut, fromInside: fixed<boolean>(), h: [scalar], inner: [input], phi: input, from: input, to: output },
  ({ isCut, fromInside, axes, h, inner, phi, from, to }) => {
    let [total, weights, cuts] = [0, 0, 0];
    for (const a of axes) {
      for (const step of [-1, 1]) {
        const descent = (phi.here < 0 ? -1 : 1) * (phi.here - phi.at(a, step));
        const weight = (inner[a].at(a, Math.max(step, 0)) * Math.max(descent, 0)) / h[a] ** 2;
        total += weight * from.at(a, step);
        weights += weight;
        cuts += isCut(phi, inner, a, step) ? 1 : 0;
      }
    }
    const isGiven = cuts > 0 && (fromInside ? phi.here < 0 : phi.here >= 0);
    // A hollow of |φ| may hold a piece too small to part two cells, which so goes on as it did until it is gone.
    const isHollow = weights === 0 && Math.abs(phi.here) < 2 * Math.max(...h);
    to.set(isGiven || isHollow ? from.here : weights > 0 ? total / weights : 0);
  },
);

/**
 * Prepares to solve sign(φ) ∇φ·∇F = 0 by first-order upwinding. F keeps its values in the cells of one side that have
 * a neighbour across the front; the others are the first guess, and become 0 where φ is flat. Each sweep reaches one
 * cell further, and their number is rounded up to an even one.
 */
export function prepareExtension(
  field: GridField,
  phi: GridField,
  given: "inside" | "outside",
): (sweeps: number) => void {
  const grid = field.mesh;
  const other = grid.workspace().field("extended", { ghosts: 1 });
  const common = { fromInside: given === "inside", h: grid.spacing, inner: grid.innerFaces, phi };
  const turns = [
    [field, other],
    [other, field],
  ].map(([from, to]) => ({ to, call: grid.bind(extend, { ...common, from, to }) }));
  return (sweeps) => {
    grid.fillGhosts(field);
    for (let done = 0; done < sweeps; done += 2) {
      for (const { call, to } of turns) {
        call.run();
        grid.fillGhosts(to);
      }
    }
  };
}
