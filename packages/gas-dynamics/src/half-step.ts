/** The Euler equations in ρ, u and p along one line, for half a step. Stencils may call these. */
import { helper } from "@isofront/stencil";
import type { Gas } from "./equation-of-state.js";
import { bulkModulus, gasState, type FlowState } from "./states.js";

/** Applies a function to the densities of some states, then to each part of their velocities, then to their pressures. */
export function eachPrimitive(states: readonly FlowState[], join: (parts: number[]) => number): FlowState {
  return {
    density: join(states.map(({ density }) => density)),
    velocity: states[0].velocity.map((_, a) => join(states.map(({ velocity }) => velocity[a]))),
    pressure: join(states.map(({ pressure }) => pressure)),
  };
}

/** A line through one cell. `spreading` is that of `Line`. */
export interface HalfStep {
  readonly gas: Gas;
  readonly h: number;
  readonly dt: number;
  readonly gravity: number;
  readonly spreading: number;
}

/** (dt/2)(S − A(W) ΔW/h): how a state with a slope per cell changes in half a step. The line's own velocity comes first. */
export const halfStepChange = helper(
  { bulkModulus, gasState },
  ({ bulkModulus, gasState }) =>
    (own: FlowState, slope: FlowState, { gas, h, dt, gravity, spreading }: HalfStep): FlowState => {
      const half = (0.5 * dt) / h;
      const carried = half * own.velocity[0];
      const expansion = half * slope.velocity[0] + 0.5 * dt * spreading * own.velocity[0];
      const acceleration = 0.5 * dt * gravity - (half * slope.pressure) / own.density;
      return {
        density: -carried * slope.density - expansion * own.density,
        velocity: slope.velocity.map((part, a) => (a === 0 ? acceleration : 0) - carried * part),
        pressure: -carried * slope.pressure - expansion * bulkModulus(gasState(own, gas)),
      };
    },
);
