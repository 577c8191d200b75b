import type { GridField } from "@isofront/grid";
import { fixed, input, output, scalar, stencil } from "@isofront/stencil";
import { isCut } from "../cut-edge.js";
import { neighbours, totalWeight } from "./upwind.js";

/** A sweep of Jacobi's method, which is the upwind step in pseudo-time at its stable limit. */
const extend = stencil(
  "front.extend",
  {
    isCut,
    neighbours,
    totalWeight,
    fromInside: fixed<boolean>(),
    h: [scalar],
    inner: [input],
    phi: input,
    from: input,
    to: output,
  },
  ({ isCut, neighbours, totalWeight, fromInside, h, inner, phi, from, to }) => {
    const upwind = neighbours(h, (a, side) => {
      const rise = (phi.here < 0 ? -1 : 1) * (phi.here - phi.at(a, side));
      return inner[a].at(a, Math.max(side, 0)) * Math.max(rise, 0);
    });
    const weights = totalWeight(upwind);
    const total = upwind.reduce((sum, { axis, side, weight }) => sum + weight * from.at(axis, side), 0);
    const cuts = upwind.reduce((count, { axis, side }) => count + (isCut(phi, inner, axis, side) ? 1 : 0), 0);
    const isGiven = cuts > 0 && (fromInside ? phi.here < 0 : phi.here >= 0);
    // A local minimum of |φ| may hide a piece too small to cut any edge. It keeps its value, and so goes on shrinking.
    const hidesPiece = weights === 0 && Math.abs(phi.here) < 2 * Math.max(...h);
    to.set(isGiven || hidesPiece ? from.here : weights > 0 ? total / weights : 0);
  },
);

/**
 * Prepares to solve sign(φ) ∇φ·∇F = 0 by first-order upwinding. F keeps its values in the cells of one side that have
 * a neighbour across the front; the others are the first guess, and become 0 where φ is flat. Each sweep reaches one
 * cell further, and their number is rounded up to an even one.
 *
 * Use it for a value that only one side knows, such as a one-sided gradient, and that is needed within a few cells of the
 * front. For a field that is smooth across the front, or for a long way, use `prepareMarchedExtension`.
 */
export function prepareExtension(
  field: GridField,
  phi: GridField,
  given: "inside" | "outside",
): (sweeps: number) => void {
  const grid = field.mesh;
  const other = grid.workspace().field("extended", { ghosts: 1 });
  const common = { fromInside: given === "inside", h: grid.spacing, inner: grid.innerFaces, phi };
  const bothWays = [
    [field, other],
    [other, field],
  ].map(([from, to]) => ({ to, call: grid.bind(extend, { ...common, from, to }) }));
  return (sweeps) => {
    grid.claimWorkspace();
    grid.fillGhosts(field);
    for (let done = 0; done < sweeps; done += 2) {
      for (const { call, to } of bothWays) {
        call.run();
        grid.fillGhosts(to);
      }
    }
  };
}
