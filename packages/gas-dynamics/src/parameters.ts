/** How stencils take a material and its state. */
import { fixed, input, output, scalar } from "@isofront/stencil";
import type { Input, Output } from "@isofront/stencil";
import type { EquationOfState } from "./equation-of-state.js";
import type { FlowState } from "./states.js";

/** One thing for each number in a `FlowState`, such as a field. */
export interface FlowOf<T> {
  readonly density: T;
  readonly velocity: readonly T[];
  readonly pressure: T;
}

/** Bind it to an `EquationOfState`. The function then has the gas as `material.laws(material.constants)`. */
export const materialParameter = { laws: fixed<EquationOfState["laws"]>(), constants: [scalar] } as const;
/** The fields of a state, to read. */
export const flowInput = { density: input, velocity: [input], pressure: input } as const;
/** The fields of a state, to write. */
export const flowOutput = { density: output, velocity: [output], pressure: output } as const;

/** The state here, or some cells away along an axis. */
export function stateAt({ density, velocity, pressure }: FlowOf<Input>, axis = 0, steps = 0): FlowState {
  return {
    density: density.at(axis, steps),
    velocity: velocity.map((part) => part.at(axis, steps)),
    pressure: pressure.at(axis, steps),
  };
}

/** Writes the state here. */
export function setState(flow: FlowOf<Output>, { density, velocity, pressure }: FlowState): void {
  flow.density.set(density);
  flow.velocity.forEach((part, a) => part.set(velocity[a]));
  flow.pressure.set(pressure);
}
