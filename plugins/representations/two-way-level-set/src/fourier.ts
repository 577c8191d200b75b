/** What a linear scheme for Cₜ + uCₓ = 0 does to the wave exp(ikx). Weights are centred lists of odd length. */
import { InputError } from "@isofront/kernel";
import type { TwoLevelScheme } from "./sowmac.js";

/** The errors of a scheme for one wave number. */
export interface WaveErrors {
  /** The computed phase speed over the true one, less 1. */
  readonly phaseError: number;
  /** The factor by which the amplitude changes. */
  readonly amplitude: number;
}

/** Σ weights[l] · exp(i·l·kh), as its real and imaginary part. */
function symbol(weights: readonly number[], kh: number): number[] {
  if (weights.length % 2 === 0)
    throw new InputError(
      `expected an odd number of weights, centred on the cell; got ${weights.length}. Add a 0`,
    );
  const reach = (weights.length - 1) / 2;
  return [Math.cos, Math.sin].map((wave) =>
    weights.reduce((sum, w, n) => sum + w * wave((n - reach) * kh), 0),
  );
}

/** The errors of one step of a scheme on two time levels, such as `sowmacWeights(courant)`. */
export function stepErrors({ after, before }: TwoLevelScheme, courant: number, kh: number): WaveErrors {
  const [[a, b], [c, d]] = [symbol(before, kh), symbol(after, kh)];
  return {
    phaseError: -Math.atan2(b * c - a * d, a * c + b * d) / (courant * kh) - 1,
    amplitude: Math.hypot(a, b) / Math.hypot(c, d),
  };
}

/** The errors of the weights of h ∂/∂x in the one-way equation, exact in time, while the wave moves one cell up the axis. */
export function oneWayErrors(weights: readonly number[], kh: number): WaveErrors {
  const [damping, frequency] = symbol(weights, kh);
  return { phaseError: frequency / kh - 1, amplitude: Math.exp(-damping) };
}

/** The same for the weights of h² ∂²/∂x² in the two-way equation Cₜₜ = u²Cₓₓ. */
export function twoWayErrors(weights: readonly number[], kh: number): WaveErrors {
  const [real, imaginary] = symbol(weights, kh);
  // The frequency is the square root of minus the symbol.
  const [size, angle] = [Math.sqrt(Math.hypot(real, imaginary)), Math.atan2(-imaginary, -real) / 2];
  return { phaseError: (size * Math.cos(angle)) / kh - 1, amplitude: Math.exp(size * Math.sin(angle)) };
}
