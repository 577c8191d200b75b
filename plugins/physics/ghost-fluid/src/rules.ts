import { isentropicDensity, type GasState } from "@isofront/gas-dynamics";
import { helper } from "@isofront/stencil";

/** What a ghost fluid rule knows of one material at a front. Velocities are along the normal. */
export interface FrontStates {
  /** In its cell beside the front. */
  readonly near: GasState;
  /** In the next cell within. This is what the predictor was given. */
  readonly deep: GasState;
  /** On its side of the front, as predicted. */
  readonly front: GasState;
}

/** The states that a material's ghosts, and its real cell beside the front, are given. It is compiled into a stencil. */
export type GhostFluidRule = (states: FrontStates) => { ghost: GasState; real: GasState };

/** A state with its density moved to the isentrope through another. */
export const withEntropyOf = helper(
  { isentropicDensity },
  ({ isentropicDensity }) =>
    (source: GasState, state: GasState): GasState => ({
      ...state,
      density: isentropicDensity(source, state.pressure),
    }),
);

/** The ghosts take the predicted state, and the real cell only its entropy (equation 4.5 of Xu and Liu, 2010). */
export const modifiedRule: GhostFluidRule = helper(
  { withEntropyOf },
  ({ withEntropyOf }) =>
    ({ near, front }) => ({
      ghost: front,
      real: withEntropyOf(front, near),
    }),
);

/** The real cell takes the predicted state too (Wang, Wang and Zhao, 2013). Weakness: a strong shock then makes mass. */
export const realRule: GhostFluidRule = ({ front }) => ({ ghost: front, real: front });

/** The same, but with the entropy of the second cell within (Wang, Wang and Zhao, 2013). */
export const simpleRule: GhostFluidRule = helper(
  { withEntropyOf },
  ({ withEntropyOf }) =>
    ({ deep, front }) => {
      const state = withEntropyOf(deep, front);
      return { ghost: state, real: state };
    },
);
