/**
 * The waves of a stiffened gas, which are those of an ideal gas with p + stiffness in place of p.
 * Those of a Noble-Abel stiffened gas are the same again, with 1/ρ − covolume in place of 1/ρ.
 */
import { helper } from "@isofront/stencil";
import type { Gas } from "./equation-of-state.js";
import { bulkModulus, soundSpeed, type FlowState, type GasState } from "./states.js";

/** As `gasState`, but with the material's own constants where they give exact wave curves. */
export function waveState({ density, velocity, pressure }: FlowState, gas: Gas): GasState {
  return { density, velocity: velocity[0], pressure, ...(gas.nobleAbel ?? gas.fit(density, pressure)) };
}

/** The stiffened gas that has the same wave curves. */
export function withoutCovolume(state: GasState): GasState {
  const { density, velocity, pressure, gamma, stiffness, covolume } = state;
  if (covolume === undefined) return state;
  return { density: density / (1 - covolume * density), velocity, pressure, gamma, stiffness };
}

/** Takes a density of that gas back to the material of a state. */
export function withCovolume({ covolume }: GasState, density: number): number {
  return covolume === undefined ? density : density / (1 + covolume * density);
}

function forAnyCovolume(density: WaveDensity): WaveDensity {
  return helper(
    { density, withCovolume, withoutCovolume },
    ({ density, withCovolume, withoutCovolume }) =>
      (state, pressure) =>
        withCovolume(state, density(withoutCovolume(state), pressure)),
  );
}

/** The speed that a wave adds in its own direction when it takes a state to a pressure, and its derivative by that. */
export type WaveCurve = (state: GasState, pressure: number) => { change: number; slope: number };

/** The density that a wave leaves behind at a pressure. */
export type WaveDensity = (state: GasState, pressure: number) => number;

/** Rankine and Hugoniot's conditions: Δu = Δp/W, where W is the mass that the shock passes per area and time. */
export const shockCurve: WaveCurve = ({ density, pressure: ahead, gamma, stiffness }, pressure) => {
  const growth = 0.5 * (gamma + 1) * density;
  const yielding = 1 / Math.sqrt(density * gamma * (ahead + stiffness) + growth * (pressure - ahead));
  const change = (pressure - ahead) * yielding;
  return { change, slope: yielding * (1 - 0.5 * growth * change * yielding) };
};

/** A centred fan: Δu = 2Δc/(γ − 1). */
export const fanCurve: WaveCurve = helper({ soundSpeed }, ({ soundSpeed }) => (state, pressure) => {
  const { gamma, stiffness } = state;
  const sound = soundSpeed(state);
  const ratio = (pressure + stiffness) / (state.pressure + stiffness);
  const behind = sound * ratio ** ((gamma - 1) / (2 * gamma));
  return { change: (2 * (behind - sound)) / (gamma - 1), slope: behind / (gamma * (pressure + stiffness)) };
});

/** A shock that compresses, or a fan that expands. */
export const exactCurve: WaveCurve = helper(
  { shockCurve, fanCurve, withoutCovolume },
  ({ shockCurve, fanCurve, withoutCovolume }) =>
    (given, pressure) => {
      const state = withoutCovolume(given);
      return pressure >= state.pressure ? shockCurve(state, pressure) : fanCurve(state, pressure);
    },
);

/** The density on a state's Hugoniot curve. */
export const shockDensity: WaveDensity = forAnyCovolume(
  ({ density, pressure: ahead, gamma, stiffness }, pressure) => {
    const ratio = (pressure + stiffness) / (ahead + stiffness);
    return density * (((gamma + 1) * ratio + (gamma - 1)) / ((gamma - 1) * ratio + (gamma + 1)));
  },
);

/** The density at another pressure and the same entropy. */
export const isentropicDensity: WaveDensity = forAnyCovolume(
  ({ density, pressure: own, gamma, stiffness }, pressure) =>
    density * ((pressure + stiffness) / (own + stiffness)) ** (1 / gamma),
);

export const exactDensity: WaveDensity = helper(
  { shockDensity, isentropicDensity },
  ({ shockDensity, isentropicDensity }) =>
    (state, pressure) =>
      pressure >= state.pressure ? shockDensity(state, pressure) : isentropicDensity(state, pressure),
);

/**
 * The state at x/t = `speed`, on the left of a contact: `ahead` of the wave that runs left, within it, or `behind` it.
 * For the right, turn all velocities round.
 */
export const acrossWave = helper(
  { soundSpeed, bulkModulus },
  ({ soundSpeed, bulkModulus }) =>
    (ahead: GasState, behind: GasState, speed: number): GasState => {
      const { density, velocity, pressure, gamma, stiffness } = ahead;
      const rise = Math.max(0, behind.pressure - pressure);
      const head = velocity - Math.sqrt((bulkModulus(ahead) + 0.5 * (gamma + 1) * rise) / density);
      if (speed <= head) return ahead;
      if (rise > 0 || speed >= behind.velocity - soundSpeed(behind)) return behind;
      const sound = velocity - head;
      const within = (2 * sound + (gamma - 1) * (velocity - speed)) / (gamma + 1);
      const thinning = (within / sound) ** (2 / (gamma - 1));
      return {
        density: density * thinning,
        velocity: speed + within,
        pressure: (pressure + stiffness) * thinning * (within / sound) ** 2 - stiffness,
        gamma,
        stiffness,
      };
    },
);

/**
 * The same for a material with a covolume b. Within a fan x/t = u − c̃ − bρ̃c̃, where the tilde marks the gas without the
 * covolume. That is concave in c̃, so Newton's method from the head never overshoots.
 */
export function acrossNobleAbelWave(ahead: GasState, behind: GasState, speed: number): GasState {
  const plain = withoutCovolume(ahead);
  const { velocity, pressure, gamma, stiffness, covolume = 0 } = ahead;
  const rise = Math.max(0, behind.pressure - pressure);
  const massFlux = Math.sqrt(plain.density * (bulkModulus(plain) + 0.5 * (gamma + 1) * rise));
  if (speed <= velocity - massFlux / ahead.density) return ahead;
  if (rise > 0 || speed >= behind.velocity - soundSpeed(behind)) return behind;
  const [sound, power] = [soundSpeed(plain), (gamma + 1) / (gamma - 1)];
  const velocityAt = (ratio: number): number => velocity + (2 * sound * (1 - ratio)) / (gamma - 1);
  let ratio = 1;
  for (let change = 1; change > 1e-14; ratio -= change) {
    const excess = covolume * massFlux * ratio ** power;
    change = (speed - velocityAt(ratio) + sound * ratio + excess) / (power * (sound + excess / ratio));
  }
  return {
    ...ahead,
    density: withCovolume(ahead, plain.density * ratio ** (power - 1)),
    velocity: velocityAt(ratio),
    pressure: (pressure + stiffness) * ratio ** (power + 1) - stiffness,
  };
}
