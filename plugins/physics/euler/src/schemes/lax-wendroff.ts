import {
  conservedOf,
  eachConserved,
  fluxOf,
  GAS_SCHEME,
  stateOf,
  type GasScheme,
} from "@isofront/gas-dynamics";
import { component } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { z } from "zod";

/**
 * Richtmyer's two steps: the flux of U = (Uₗ + Uᵣ)/2 − (dt/2h)(Fᵣ − Fₗ) + (dt/2) S, less Lapidus's viscosity
 * ν|uᵣ − uₗ|(Uᵣ − Uₗ). Weakness: it rings at every jump, and a strong one makes the pressure negative.
 */
function richtmyer(viscosity: number): GasScheme["flux"] {
  const uses = { viscosity, conservedOf, eachConserved, fluxOf, stateOf };
  return helper(uses, ({ viscosity, conservedOf, eachConserved, fluxOf, stateOf }) => (cells, line) => {
    const { gas, h, dt, gravity, spreading } = line;
    const held = cells.map((cell) => conservedOf(cell, gas));
    const fluxes = cells.map((cell) => fluxOf(cell, gas));
    const sources = fluxes.map(({ mass, momentum, energy, pressure }, n) => ({
      mass: -spreading[n] * mass,
      momentum: momentum.map((part, a) =>
        a === 0 ? gravity * held[n].mass - spreading[n] * (part - pressure) : -spreading[n] * part,
      ),
      energy: gravity * mass - spreading[n] * energy,
    }));
    const midway = eachConserved(
      [...held, ...fluxes, ...sources],
      ([u, v, f, g, s, t]) => 0.5 * (u + v - (dt / h) * (g - f) + 0.5 * dt * (s + t)),
    );
    const flux = fluxOf(stateOf(midway, gas), gas);
    const damping = viscosity * Math.abs(cells[1].velocity[0] - cells[0].velocity[0]);
    return {
      ...eachConserved([flux, ...held], ([f, u, v]) => f - damping * (v - u)),
      pressure: flux.pressure,
    };
  });
}

/** The `lax-wendroff` scheme. */
export const laxWendroff = component({
  kind: GAS_SCHEME,
  type: "lax-wendroff",
  description: "Central differences in two steps. Second order and cheap; for smooth flow and weak shocks.",
  options: z.strictObject({
    artificialViscosity: z
      .number()
      .min(0)
      .default(0.5)
      .describe("Damps ringing, in proportion to the jump in velocity between cells."),
  }),
  create: ({ artificialViscosity }) => ({ reach: 1, courant: 0.75, flux: richtmyer(artificialViscosity) }),
});
