/** The waves of a stiffened gas, which are those of an ideal gas with p + stiffness in place of p. */
import { helper } from "@isofront/stencil";
import { bulkModulus, soundSpeed, type GasState } from "./states.js";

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
  { shockCurve, fanCurve },
  ({ shockCurve, fanCurve }) =>
    (state, pressure) =>
      pressure >= state.pressure ? shockCurve(state, pressure) : fanCurve(state, pressure),
);

/** The density on a state's Hugoniot curve. */
export const shockDensity: WaveDensity = ({ density, pressure: ahead, gamma, stiffness }, pressure) => {
  const ratio = (pressure + stiffness) / (ahead + stiffness);
  return density * (((gamma + 1) * ratio + (gamma - 1)) / ((gamma - 1) * ratio + (gamma + 1)));
};

/** The density at another pressure and the same entropy. */
export const isentropicDensity: WaveDensity = ({ density, pressure: own, gamma, stiffness }, pressure) =>
  density * ((pressure + stiffness) / (own + stiffness)) ** (1 / gamma);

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
