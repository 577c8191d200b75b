import { helper } from "@isofront/stencil";
import type { Contact, ContactSolver } from "./contact.js";
import type { Gas } from "./equation-of-state.js";
import {
  conservedOf,
  eachConserved,
  fluxOf,
  gasState,
  soundSpeed,
  type FlowState,
  type Flux,
  type GasState,
} from "./states.js";
import { acrossWave } from "./waves.js";

/** The flux through a face between two states of one material. It is NaN where the solver has no answer. */
export type FaceFlux = (left: FlowState, right: FlowState, gas: Gas) => Flux;

/** The state at x/t = `speed` in a solved Riemann problem. */
export const sampleWaves = helper(
  { acrossWave },
  ({ acrossWave }) =>
    (left: GasState, right: GasState, contact: Contact, speed: number): GasState => {
      const isLeft = speed <= contact.velocity;
      const [side, sign] = [isLeft ? left : right, isLeft ? 1 : -1];
      const { gamma, stiffness } = side;
      const turned = (density: number, velocity: number, pressure: number): GasState => ({
        density,
        velocity: sign * velocity,
        pressure,
        gamma,
        stiffness,
      });
      const { density, velocity, pressure } = acrossWave(
        turned(side.density, side.velocity, side.pressure),
        turned(isLeft ? contact.leftDensity : contact.rightDensity, contact.velocity, contact.pressure),
        sign * speed,
      );
      return turned(density, velocity, pressure);
    },
);

/** Godunov's flux: that of the state which the solution has on the face. */
export function godunovFlux(solve: ContactSolver): FaceFlux {
  const uses = { solve, gasState, sampleWaves, fluxOf, nothing: NaN };
  return helper(uses, ({ solve, gasState, sampleWaves, fluxOf, nothing }) => (left, right, gas) => {
    const [l, r] = [gasState(left, gas), gasState(right, gas)];
    const contact = solve(l, r);
    const { density, velocity, pressure } = sampleWaves(l, r, contact, 0);
    const carried = contact.velocity >= 0 ? left.velocity : right.velocity;
    const onFace = carried.map((part, a) => (a === 0 ? velocity : part));
    return fluxOf({ density: contact.found ? density : nothing, velocity: onFace, pressure }, gas);
  });
}

/** The least u − c and the greatest u + c of two states (Davis, 1988). */
const outerSpeeds = helper(
  { gasState, soundSpeed },
  ({ gasState, soundSpeed }) =>
    (left: FlowState, right: FlowState, gas: Gas): number[] => {
      const [l, r] = [left, right].map((side) => soundSpeed(gasState(side, gas)));
      const [u, v] = [left.velocity[0], right.velocity[0]];
      return [Math.min(u - l, v - r), Math.max(u + l, v + r)];
    },
);

/** One mean state between the outer waves (after Harten, Lax and van Leer, 1983). Weakness: it smears contacts and shear. */
export const hllFlux: FaceFlux = helper(
  { outerSpeeds, fluxOf, conservedOf, eachConserved },
  ({ outerSpeeds, fluxOf, conservedOf, eachConserved }) =>
    (left, right, gas) => {
      const [slowest, fastest] = outerSpeeds(left, right, gas);
      const [low, high] = [Math.min(slowest, 0), Math.max(fastest, 0)];
      const share = low / (low - high);
      const { mass, momentum, energy } = eachConserved(
        [fluxOf(left, gas), fluxOf(right, gas), conservedOf(left, gas), conservedOf(right, gas)],
        ([f, g, u, v]) => f + share * (g - f - high * (v - u)),
      );
      return { mass, momentum, energy, pressure: left.pressure + share * (right.pressure - left.pressure) };
    },
);

/**
 * HLL with the contact put back (after Toro, Spruce and Speares, 1994): F = F + S(U* − U) on its upwind side.
 * Weakness: a strong shock that lies along the grid can break up into a carbuncle.
 */
export const hllcFlux: FaceFlux = helper(
  { outerSpeeds, conservedOf },
  ({ outerSpeeds, conservedOf }) =>
    (left, right, gas) => {
      const [slowest, fastest] = outerSpeeds(left, right, gas);
      const [u, v] = [left.velocity[0], right.velocity[0]];
      const [l, r] = [left.density * (slowest - u), right.density * (fastest - v)];
      const contact = (right.pressure - left.pressure + (l * u - r * v)) / (l - r);
      const isLeft = contact >= 0;
      const [side, wave, swept] = [isLeft ? left : right, isLeft ? slowest : fastest, isLeft ? l : r];
      const gain = wave * (isLeft ? 1 : -1) < 0 ? contact - side.velocity[0] : 0;
      const extra = (wave * gain) / (wave - contact);
      const carrying = side.velocity[0] + extra;
      const { mass, momentum, energy } = conservedOf(side, gas);
      const pressure = side.pressure + swept * gain;
      return {
        mass: carrying * mass,
        momentum: momentum.map(
          (part, a) => carrying * (a === 0 ? part + mass * gain : part) + (a === 0 ? pressure : 0),
        ),
        energy: carrying * (energy + side.pressure) + extra * swept * contact,
        pressure,
      };
    },
);
