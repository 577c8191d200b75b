/**
 * What a material holds of a cell: its volume, and then its mass, energy and momentum, as one list. All are per
 * `Grid.cellMeasure`, so that content passes between any two cells by plain addition. For stencils.
 */
import { conservedOf, isPossible, stateOf, type FlowState, type Gas } from "@isofront/gas-dynamics";
import { helper } from "@isofront/stencil";

/** The content of a unit of volume in a state. */
export const contentOf = helper(
  { conservedOf },
  ({ conservedOf }) =>
    (state: FlowState, gas: Gas): number[] => {
      const { mass, momentum, energy } = conservedOf(state, gas);
      return [1, mass, energy, ...momentum];
    },
);

/**
 * The state of some content. If its volume is under `least`, too small for the step, it is made up to that in its
 * `former` state. The state then trails the content by a few steps, and the content itself is untouched.
 */
export const stateOfContent = helper(
  { contentOf, stateOf, isPossible },
  ({ contentOf, stateOf, isPossible }) =>
    (
      content: readonly number[],
      former: FlowState,
      least: number,
      gas: Gas,
    ): { state: FlowState; holds: boolean } => {
      const [volume] = content;
      let amounts = content.map((amount) => amount * (1 / volume));
      if (volume < least) {
        const trust = Math.max(0, Math.min((5 * volume) / least, 1)) / least;
        amounts = contentOf(former, gas).map((was, n) => was + trust * (content[n] - volume * was));
      }
      const state = stateOf({ mass: amounts[1], energy: amounts[2], momentum: amounts.slice(3) }, gas);
      return { state, holds: isPossible(state, gas) };
    },
);
