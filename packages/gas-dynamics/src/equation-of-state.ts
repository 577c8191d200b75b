import { component, kind } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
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
  /** The constants of a Noble-Abel stiffened gas, if it is one. Fronts then take its exact wave curves. */
  readonly nobleAbel?: Stiffened & { readonly covolume: number };
  /** The temperature, if the material has one. */
  readonly temperature?: (density: number, pressure: number) => number;
  /** The pressure at which it cavitates, if it does. A state with a lower `pressure` is liquid with voids. */
  readonly cutOff?: number;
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

/** p = (γ − 1)ρe/(1 − bρ) − γB, with c² = γ(p + B)/ρ(1 − bρ) (Le Métayer and Saurel, 2016). */
const nobleAbelLaws = ([gamma, stiffness, covolume]: readonly number[]): Gas => ({
  pressure: (density, energy) => ((gamma - 1) * energy) / (1 - covolume * density) - gamma * stiffness,
  energy: (density, pressure) => ((pressure + gamma * stiffness) * (1 - covolume * density)) / (gamma - 1),
  fit: (density, pressure) => {
    const free = 1 - covolume * density;
    const margin = free > 0 ? (gamma * (pressure + stiffness)) / (free + gamma - 1) : 0;
    return { gamma: 1 + (gamma - 1) / free, stiffness: margin - pressure };
  },
  nobleAbel: { gamma, stiffness, covolume },
});

/** Adds T = (p + B)(1/ρ − b)/(γ − 1)cᵥ to a stiffened gas, with or without a covolume b. */
export function withTemperature(
  equation: EquationOfState,
  heatCapacity: number | undefined,
): EquationOfState {
  if (heatCapacity === undefined) return equation;
  const laws = helper({ plain: equation.laws }, ({ plain }) => (all: readonly number[]): Gas => {
    const [heatCapacity, ...constants] = all;
    const [gamma, stiffness = 0, covolume = 0] = constants;
    return {
      ...plain(constants),
      temperature: (density, pressure) =>
        ((pressure + stiffness) * (1 / density - covolume)) / ((gamma - 1) * heatCapacity),
    };
  });
  return { constants: [heatCapacity, ...equation.constants], laws };
}

const gamma = z.number().gt(1).describe("The ratio of specific heats.");
const stiffness = z.number().min(0).describe("A pressure.");
const heatCapacity = z
  .number()
  .positive()
  .optional()
  .describe("Per mass, at constant volume. With it the material has a temperature.");

/** The `ideal` equation of state. */
export const ideal = component({
  kind: EQUATION_OF_STATE,
  type: "ideal",
  description: "p = (γ − 1)ρe.",
  options: z.strictObject({ gamma, heatCapacity }),
  create: ({ gamma, heatCapacity }) => withTemperature(stiffenedGas(gamma), heatCapacity),
});

/** The `stiffened` equation of state. */
export const stiffened = component({
  kind: EQUATION_OF_STATE,
  type: "stiffened",
  description: "p = (γ − 1)ρe − γ·stiffness, for liquids and solids. It holds tension down to −stiffness.",
  options: z.strictObject({ gamma, stiffness, heatCapacity }),
  create: ({ gamma, stiffness, heatCapacity }) =>
    withTemperature(stiffenedGas(gamma, stiffness), heatCapacity),
});

/** The `noble-abel` equation of state. */
export const nobleAbel = component({
  kind: EQUATION_OF_STATE,
  type: "noble-abel",
  description:
    "p = (γ − 1)ρe/(1 − covolume·ρ) − γ·stiffness, for dense gases, and for liquids whose temperature matters.",
  options: z.strictObject({
    gamma,
    stiffness: stiffness.default(0),
    covolume: z.number().min(0).describe("The volume per mass that no pressure can remove."),
    heatCapacity,
  }),
  create: ({ gamma, stiffness, covolume, heatCapacity }) =>
    withTemperature({ constants: [gamma, stiffness, covolume], laws: nobleAbelLaws }, heatCapacity),
});
