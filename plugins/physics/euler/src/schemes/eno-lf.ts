import {
  conservedOf,
  fluxOf,
  GAS_SCHEME,
  gasState,
  soundSpeed,
  type Conserved,
  type FlowState,
  type Gas,
  type GasScheme,
} from "@isofront/gas-dynamics";
import { methods } from "@isofront/integrators";
import { component } from "@isofront/kernel";
import { enoReconstruction } from "@isofront/reconstruction";
import { helper } from "@isofront/stencil";
import { z } from "zod";

/** The eigenvectors of the Euler equations in a state. The waves are u − c, u + c, entropy, and then the shears. */
const wavesOf = helper(
  { gasState, soundSpeed },
  ({ gasState, soundSpeed }) =>
    (state: FlowState, gas: Gas) => {
      const { density, velocity, pressure } = state;
      const side = gasState(state, gas);
      const c = soundSpeed(side);
      const along = (vector: readonly number[]): number =>
        velocity.reduce((sum, u, a) => sum + u * vector[a], 0);
      // dp = byEnergy · d(ρe) + byDensity · dρ.
      const byEnergy = side.gamma - 1;
      const byDensity = c * c - (byEnergy * (gas.energy(density, pressure) + pressure)) / density;
      const byMass = byDensity + 0.5 * byEnergy * along(velocity);
      return {
        split: ({ mass, momentum, energy }: Conserved): number[] => {
          const compression = (byEnergy * (energy - along(momentum)) + byMass * mass) * (1 / c) ** 2;
          const [push, ...shears] = momentum.map((part, a) => part - velocity[a] * mass);
          const sounds = [-1, 1].map((way) => 0.5 * (compression + way * push * (1 / c)));
          return [...sounds, mass - compression, ...shears];
        },
        join: ([back, forth, entropy, ...shears]: readonly number[]): Conserved => {
          const mass = back + forth + entropy;
          const momentum = [c * (forth - back), ...shears].map((part, a) => part + velocity[a] * mass);
          return {
            mass,
            momentum,
            energy: (c * c * (back + forth) - byMass * mass) / byEnergy + along(momentum),
          };
        },
      };
    },
);

/**
 * Conservative differences (after Shu and Osher, 1989): in each characteristic field of the face, the split fluxes
 * (F ± αU)/2 are reconstructed from their upwind sides, with α the greatest |u| + c anywhere.
 * Weakness: contacts spread, nothing keeps the pressure positive, and on a curved mesh it is of second order.
 */
function enoFlux(order: number, bias: number): GasScheme["flux"] {
  const uses = { order, reconstruct: enoReconstruction(order, bias), wavesOf, conservedOf, fluxOf };
  return helper(uses, ({ order, reconstruct, wavesOf, conservedOf, fluxOf }) => (cells, { gas, fastest }) => {
    const [left, right] = cells.slice(order - 1);
    const mean = {
      density: 0.5 * (left.density + right.density),
      velocity: left.velocity.map((part, a) => 0.5 * (part + right.velocity[a])),
      pressure: 0.5 * (left.pressure + right.pressure),
    };
    const { split, join } = wavesOf(mean, gas);
    const held = cells.map((cell) => split(conservedOf(cell, gas)));
    const fluxes = cells.map((cell) => split(fluxOf(cell, gas)));
    const atFace = held[0].map((_, wave) => {
      const moving = (way: number): number[] =>
        held.map((u, n) => 0.5 * (fluxes[n][wave] + way * fastest * u[wave]));
      return reconstruct(moving(1)) + reconstruct(moving(-1).toReversed());
    });
    return { ...join(atFace), pressure: mean.pressure };
  });
}

/** The `eno-lf` scheme. */
export const enoLf = component({
  kind: GAS_SCHEME,
  type: "eno-lf",
  description:
    "ENO differences of Lax-Friedrichs fluxes in characteristic fields, with third-order Runge-Kutta steps.",
  options: z.strictObject({
    order: z.int().min(2).max(5).default(3).describe("The order in space where the flow is smooth."),
    bias: z
      .number()
      .min(1)
      .default(2)
      .describe("How much smoother a stencil must be to replace the centred one. 1 is the original scheme."),
  }),
  create: ({ order, bias }) => ({
    reach: order,
    courant: 0.8,
    integrator: methods.sspRk3,
    flux: enoFlux(order, bias),
  }),
});
