import { helper, type Input } from "@isofront/stencil";

/** The value half-way from `upwind` to `downwind`: third-order upwind, limited as by Koren (1993). */
function limitedMidpoint(farUpwind: number, upwind: number, downwind: number): number {
  const [behind, ahead] = [upwind - farUpwind, downwind - upwind];
  const smooth = (behind + 2 * ahead) / 6;
  return upwind + Math.max(0, Math.min(behind, ahead, smooth)) + Math.min(0, Math.max(behind, ahead, smooth));
}

/**
 * (u·∇)u for one component on a staggered grid, from upwind values on the sides of the face's own cell. Second order.
 * Weakness: it carries velocity, not momentum, so a light fluid can drag a much heavier one at high speed.
 */
export const advection = helper(
  { limitedMidpoint },
  ({ limitedMidpoint }) =>
    (velocity: readonly Input[], component: number, h: readonly number[]): number => {
      const own = velocity[component];
      const across = (axis: number, side: number): number => {
        const carriers = velocity[axis].shifted(axis, side);
        const speed = (carriers.here + carriers.at(component, -1)) / 2;
        const upwind = (k: number): number =>
          speed > 0 ? own.at(axis, side - 1 + k) : own.at(axis, side - k);
        return speed * (limitedMidpoint(upwind(-1), upwind(0), upwind(1)) - own.here);
      };
      return velocity.reduce((total, _, axis) => total + (across(axis, 1) - across(axis, 0)) / h[axis], 0);
    },
);
