import type { FrontBoundaries } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import { isField, type Motion } from "@isofront/kernel";
import { output, scalar, shifted, stencil, Variable } from "@isofront/stencil";

/** Beyond this many cells from the front, a cell on the right side of it is left as it is. */
const NEAR_CELLS = 2;

/** The upwind step of a cell beside the boundary, redone with the ghost that an inflow would have. */
const bringBack = stencil(
  "levelSet.backflow",
  {
    h: scalar,
    near: scalar,
    inwardStep: scalar,
    velocity: scalar,
    brought: scalar,
    ghost: scalar,
    phi: output,
  },
  ({ h, near, inwardStep, velocity, brought, ghost, phi }) => {
    const courant = inwardStep * velocity;
    if (!(courant > 0) || (Math.abs(phi.here) > near && phi.here < 0 === brought < 0)) return;
    const stepped = phi.here + courant * (Math.max(phi.here - h, Math.min(brought, phi.here + h)) - ghost);
    // What comes back waits on the boundary itself, half a cell away.
    phi.set(brought > h ? Math.max(stepped, -h / 2) : brought < -h ? Math.min(stepped, h / 2) : stepped);
  },
);

/**
 * The ghosts of an outflow continue φ. Where the flow turns inward that would bring more of whatever is leaving, and one
 * splash at the open top of a tank would pour in for ever. So there, after each move, φ takes in what touched that
 * boundary at the start. Returns the function that does so for a step, if there are outflows.
 */
export function prepareBackflow(
  phi: GridField,
  { backflows }: FrontBoundaries,
  motions: readonly Motion[],
): ((dt: number) => void) | undefined {
  const grid = phi.mesh;
  const velocity = motions.find(({ outflows }) => outflows?.length)?.velocity;
  if (backflows.size === 0 || !isField(velocity) || velocity.location !== "faces") return undefined;
  const sides = grid.sides
    .filter(({ name }) => backflows.has(name))
    .map((side) => {
      const { name, axis, high } = side;
      const below = shifted(phi, axis, -1);
      const inwardStep = new Variable();
      const args = {
        h: grid.coarsest,
        near: NEAR_CELLS * grid.coarsest,
        inwardStep,
        velocity: grid.own(velocity).components[axis],
        brought: backflows.get(name)!.source,
        ghost: high ? phi : below,
        phi: high ? below : phi,
      };
      return {
        inwardStep,
        perTime: (high ? -1 : 1) / grid.spacing[axis],
        call: grid.bind(bringBack, args, grid.facesOn(side)),
      };
    });
  return (dt) => {
    for (const { inwardStep, perTime, call } of sides) {
      inwardStep.value = dt * perTime;
      call.run();
    }
  };
}
