/**
 * Cavitation by a cut-off. A cell's stored pressure follows the equation of state however low it falls, so that it still
 * gives the energy. Below the cut-off the cell is liquid at that pressure, with voids, which must close before the
 * pressure rises again. There is no vapour and no latent heat. Stencils may call these; without a cut-off they do nothing.
 */
import { helper } from "@isofront/stencil";
import type { EquationOfState, Gas } from "./equation-of-state.js";
import type { FlowState, Flux } from "./states.js";

/** The pressure that a material exerts. */
export function exerted(pressure: number, { cutOff }: Gas): number {
  return cutOff === undefined ? pressure : Math.max(pressure, cutOff);
}

/**
 * The share of a cell that is liquid: its density over that which has the cut-off at the same energy per mass. It is
 * exact where ρe is linear in ρ at a given pressure, as in all built-in equations of state.
 */
export function liquidShare(density: number, pressure: number, gas: Gas): number {
  const { cutOff } = gas;
  if (cutOff === undefined || pressure >= cutOff) return 1;
  const saturated = gas.energy(density, cutOff);
  const empty = 2 * gas.energy(0.5 * density, cutOff) - saturated;
  return (gas.energy(density, pressure) - saturated + empty) / empty;
}

/** The state of the liquid between the voids. */
export const withoutVoids = helper(
  { liquidShare, exerted },
  ({ liquidShare, exerted }) =>
    (state: FlowState, gas: Gas): FlowState =>
      gas.cutOff === undefined
        ? state
        : {
            density: state.density / liquidShare(state.density, state.pressure, gas),
            velocity: state.velocity,
            pressure: exerted(state.pressure, gas),
          },
);

/** Gives a material a cut-off. With voids it keeps the speed of sound of its liquid, which is therefore bounded. */
export function cavitating({ laws: plain, constants }: EquationOfState, cutOff: number): EquationOfState {
  const laws = helper({ plain, liquidShare }, ({ plain, liquidShare }) => (all: readonly number[]): Gas => {
    const gas = { ...plain(all.slice(1)), cutOff: all[0] };
    return {
      ...gas,
      fit: (density, pressure) => {
        const [share, least] = [liquidShare(density, pressure, gas), Math.max(pressure, gas.cutOff)];
        const { gamma, stiffness } = gas.fit(density / share, least);
        return { gamma, stiffness: pressure < least ? share * (least + stiffness) - pressure : stiffness };
      },
    };
  });
  return { constants: [cutOff, ...constants], laws };
}

/**
 * The flux that `find` gives between the middle two of some cells, when it is shown no pressure below the cut-off.
 * Beside voids the face bears no tension either, and the mass that crosses it takes along the energy of its own cell.
 * A cell keeps the last `dregs` of its liquid, below which round-off would hide its energy.
 */
export const cavitatingFlux = helper(
  { liquidShare, dregs: 1e-4 },
  ({ liquidShare, dregs }) =>
    (cells: readonly FlowState[], gas: Gas, find: (cells: readonly FlowState[], gas: Gas) => Flux): Flux => {
      const { cutOff } = gas;
      if (cutOff === undefined) return find(cells, gas);
      const [left, right] = cells.slice(cells.length / 2 - 1);
      const hasVoids = Math.min(left.pressure, right.pressure) < cutOff;
      const [leftSound, rightSound] = [left, right].map(
        ({ density, pressure }) => (pressure + gas.fit(density, pressure).stiffness) / density,
      );
      const flux = find(
        cells.map((cell) => ({ ...cell, pressure: Math.max(cell.pressure, cutOff) })),
        {
          pressure: (density, energy) => gas.pressure(density, energy),
          energy: (density, pressure) => gas.energy(density, pressure),
          fit: (density, pressure) => {
            const { gamma, stiffness } = gas.fit(density, Math.max(pressure, cutOff));
            const bound = density * Math.max(leftSound, rightSound) - pressure;
            return { gamma, stiffness: hasVoids ? Math.min(stiffness, bound) : stiffness };
          },
        },
      );
      if (!hasVoids && flux.pressure >= cutOff) return flux;
      const source = flux.mass > 0 ? left : right;
      const share = liquidShare(source.density, source.pressure, gas);
      const allowed = Math.max(0, Math.min(share / dregs - 1, 1));
      const { gamma, stiffness } = gas.fit(source.density, source.pressure);
      const impedance = Math.sqrt(gamma * (source.pressure + stiffness) * source.density);
      // A scheme of high order may find far more mass at the face than a nearly empty cell has.
      const most = source.density * Math.abs(source.velocity[0]) + 0.4 * impedance;
      const mass = allowed * Math.max(-most, Math.min(flux.mass, most));
      const pressure = Math.max(flux.pressure, cutOff);
      const kinetic = 0.5 * source.velocity.reduce((total, part) => total + part * part, 0);
      return {
        mass,
        momentum: source.velocity.map((part, a) => mass * part + (a === 0 ? pressure : 0)),
        energy: mass * ((gas.energy(source.density, source.pressure) + pressure) / source.density + kinetic),
        pressure,
      };
    },
);
