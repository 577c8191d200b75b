/** A hard material along one axis, continued beyond its last cell. Stencils may call these. */
import { stateAt, type FlowOf, type FlowState, type Gas } from "@isofront/gas-dynamics";
import { eachPrimitive, withoutVoids } from "@isofront/gas-dynamics/internal";
import { minmod } from "@isofront/reconstruction";
import { helper, type Input } from "@isofront/stencil";

/** What a cell sees of a material along an axis. */
export interface Row {
  readonly axis: number;
  readonly flow: FlowOf<Input>;
  readonly gas: Gas;
  readonly distance: Input;
  /** 1 in the material's cells at a sharp rim. */
  readonly rim: Input;
  /** g·h along the axis. */
  readonly head: number;
}

/**
 * The change per cell outwards from the last cell i, which lies `last` cells away and has the front on its `side`:
 * minmod(qᵢ − qᵢ₋₁, 2(qᵢ₋₁ − qᵢ₋₂)), of what departs from a fluid at rest. It is 0 in a film and at a sharp rim,
 * where these differences say nothing of the surface.
 */
export const outwardSlope = helper(
  { stateAt, eachPrimitive, withoutVoids, minmod },
  ({ stateAt, eachPrimitive, withoutVoids, minmod }) =>
    ({ axis, flow, gas, distance, rim, head }: Row, last: number, side: number): FlowState => {
      const offsets = [0, 1, 2].map((depth) => last - side * depth);
      const isSmooth = offsets.reduce(
        (all, k) => all && distance.at(axis, k) < 0 && rim.at(axis, k) === 0,
        true,
      );
      const states = offsets.map((k) => withoutVoids(stateAt(flow, axis, k), gas));
      const atRest = side * head * states[0].density;
      const slope = eachPrimitive(
        states.map((state, depth) => ({ ...state, pressure: state.pressure + depth * atRest })),
        ([near, deep, deeper]) => (isSmooth ? minmod(near - deep, 2 * (deep - deeper)) : 0),
      );
      return { ...slope, pressure: slope.pressure + atRest };
    },
);
