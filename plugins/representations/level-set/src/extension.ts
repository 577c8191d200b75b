import { prepareMarchedExtension } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import { isField } from "@isofront/kernel";
import type { BoxList, Source } from "@isofront/stencil";
import type { MotionTerms } from "./transport.js";

/**
 * Extension velocities (after Adalsteinsson and Sethian, 1999). Each component of the velocity, and the normal speed,
 * is replaced by its value at the nearest point of the front, by fast marching. Then ∇φ·∇u = 0, which keeps |∇φ| = 1.
 * Weakness: the march is of first order, so φ still drifts far from the
 * front; and it costs more than the transport.
 * @param reach - How far from the front the terms are extended.
 * @param boxes - Where the terms are kept up to date. They must cover that reach.
 */
export function extendMotion(
  phi: GridField,
  { velocity, normalSpeed, curvature }: MotionTerms,
  reach: number | undefined,
  boxes: BoxList | undefined,
): MotionTerms & { update(): void } {
  const grid = phi.mesh;
  const extended: GridField[] = [];
  const copies: ((time: number) => void)[] = [];
  const extend = (term: Source): Source => {
    if (!isField(term)) return term;
    const copy = grid.field(`extended ${term.name}`);
    extended.push(copy);
    copies.push(grid.assignment(copy, term, boxes));
    return copy;
  };
  const terms = {
    velocity: velocity?.map(extend),
    normalSpeed: normalSpeed === undefined ? undefined : extend(normalSpeed),
    curvature,
  };
  const march = prepareMarchedExtension(extended, phi, { limit: reach });
  return {
    ...terms,
    update() {
      for (const copy of copies) copy(0);
      if (extended.length > 0) march();
    },
  };
}
