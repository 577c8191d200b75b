/** States and fluxes along one direction. The first entry of each vector is the part along it. Stencils may call these. */
import { helper } from "@isofront/stencil";
import type { Gas, Stiffened } from "./equation-of-state.js";

/** The state of a flow at a point. */
export interface FlowState {
  readonly density: number;
  readonly velocity: readonly number[];
  readonly pressure: number;
}

/** Mass, momentum and total energy: per volume, or per area and time. */
export interface Conserved {
  readonly mass: number;
  readonly momentum: readonly number[];
  readonly energy: number;
}

/** What crosses a face. */
export interface Flux extends Conserved {
  /** The part of `momentum[0]` that is a pressure. On a curved mesh it is not weighted by the face's area. */
  readonly pressure: number;
}

/** One side of a Riemann problem: a material, and its state along the normal. */
export interface GasState extends Stiffened {
  readonly density: number;
  readonly velocity: number;
  readonly pressure: number;
  /** Makes the material a Noble-Abel stiffened gas. */
  readonly covolume?: number;
}

/** ρc². */
export function bulkModulus({ gamma, stiffness, density, pressure, covolume }: GasState): number {
  const modulus = gamma * (pressure + stiffness);
  return covolume === undefined ? modulus : modulus / (1 - covolume * density);
}

/** The speed of sound. */
export const soundSpeed = helper(
  { bulkModulus },
  ({ bulkModulus }) =>
    (state: GasState): number =>
      Math.sqrt(bulkModulus(state) * (1 / state.density)),
);

/** A state as one side of a Riemann problem. */
export function gasState({ density, velocity, pressure }: FlowState, gas: Gas): GasState {
  const { gamma, stiffness } = gas.fit(density, pressure);
  return { density, velocity: velocity[0], pressure, gamma, stiffness };
}

/** Whether the material can be in this state. NaN is not possible. */
export function isPossible({ density, pressure }: FlowState, gas: Gas): boolean {
  return density > 0 && pressure + gas.fit(density, pressure).stiffness > 0;
}

/** The conserved quantities of a state. */
export function conservedOf({ density, velocity, pressure }: FlowState, gas: Gas): Conserved {
  const square = velocity.reduce((total, part) => total + part * part, 0);
  return {
    mass: density,
    momentum: velocity.map((part) => density * part),
    energy: gas.energy(density, pressure) + 0.5 * density * square,
  };
}

/** The inverse of `conservedOf`. */
export function stateOf({ mass, momentum, energy }: Conserved, gas: Gas): FlowState {
  const volume = 1 / mass;
  const velocity = momentum.map((part) => part * volume);
  const kinetic = 0.5 * velocity.reduce((total, part, a) => total + part * momentum[a], 0);
  return { density: mass, velocity, pressure: gas.pressure(mass, energy - kinetic) };
}

/** The flux of the Euler equations. */
export const fluxOf = helper({ conservedOf }, ({ conservedOf }) => (state: FlowState, gas: Gas): Flux => {
  const { mass, momentum, energy } = conservedOf(state, gas);
  const [speed, pressure] = [state.velocity[0], state.pressure];
  return {
    mass: speed * mass,
    momentum: momentum.map((part, a) => speed * part + (a === 0 ? pressure : 0)),
    energy: speed * (energy + pressure),
    pressure,
  };
});

/** Applies a function to the masses of some values, then to each part of their momenta, then to their energies. */
export function eachConserved(values: readonly Conserved[], join: (parts: number[]) => number): Conserved {
  return {
    mass: join(values.map(({ mass }) => mass)),
    momentum: values[0].momentum.map((_, a) => join(values.map(({ momentum }) => momentum[a]))),
    energy: join(values.map(({ energy }) => energy)),
  };
}
