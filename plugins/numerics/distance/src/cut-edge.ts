import type { Input } from "@isofront/stencil";

/** Whether the front passes between a cell and its neighbour at `step` = ±1. `inner` is `grid.innerFaces`. */
export function isCut(phi: Input, inner: readonly Input[], axis: number, step: number): boolean {
  return inner[axis].at(axis, Math.max(step, 0)) > 0 && phi.here < 0 !== phi.at(axis, step) < 0;
}
