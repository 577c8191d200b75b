import { component, kind } from "@isofront/kernel";
import { z } from "zod";

/** The constants of a stiffened gas, p = (γ − 1)ρe − γ·stiffness. Its speed of sound is √(γ(p + stiffness)/ρ). */
export interface Stiffened {
  readonly gamma: number;
  readonly stiffness: number;
}

/** The thermodynamics of one material. Energies are internal and per volume. */
export interface Gas {
  pressure(density: number, energy: number): number;
  energy(density: number, pressure: number): number;
  /**
   * The stiffened gas that has the same speed of sound in this state, and the same ∂p/∂(ρe) = γ − 1. Wave curves are
   * taken from it, and a state is possible only while its pressure is above −stiffness.
   */
  fit(density: number, pressure: number): Stiffened;
}

/** An equation of state. Its constants are passed at run time, so that one compile serves all their values. */
export interface EquationOfState {
  readonly constants: readonly number[];
  /** It is compiled as part of stencils, and also runs as it stands: `laws(constants)`. */
  readonly laws: (constants: readonly number[]) => Gas;
}

/** The kind of the `equationOfState` option. */
export const EQUATION_OF_STATE = kind<EquationOfState>(
  "equation-of-state",
  "Gives the pressure of a material from its density and energy",
  { distributes: true },
);

const stiffenedLaws = ([gamma, stiffness = 0]: readonly number[]): Gas => ({
  pressure: (_, energy) => (gamma - 1) * energy - gamma * stiffness,
  energy: (_, pressure) => (pressure + gamma * stiffness) / (gamma - 1),
  fit: () => ({ gamma, stiffness }),
});

/** A stiffened gas as a plain value. Without a stiffness it is an ideal one. */
export function stiffenedGas(gamma: number, stiffness = 0): EquationOfState {
  return { constants: stiffness === 0 ? [gamma] : [gamma, stiffness], laws: stiffenedLaws };
}

const gamma = z.number().gt(1).describe("The ratio of specific heats.");

/** The `ideal` equation of state. */
export const ideal = component({
  kind: EQUATION_OF_STATE,
  type: "ideal",
  description: "p = (γ − 1)ρe.",
  options: z.strictObject({ gamma }),
  create: ({ gamma }) => stiffenedGas(gamma),
});

/** The `stiffened` equation of state. */
export const stiffened = component({
  kind: EQUATION_OF_STATE,
  type: "stiffened",
  description: "p = (γ − 1)ρe − γ·stiffness, for liquids and solids. It holds tension down to −stiffness.",
  options: z.strictObject({ gamma, stiffness: z.number().min(0).describe("A pressure.") }),
  create: ({ gamma, stiffness }) => stiffenedGas(gamma, stiffness),
});
