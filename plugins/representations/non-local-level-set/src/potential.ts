/**
 * The double well of Valance: W(c) = c ln c + (1 − c) ln(1 − c) + 3c(1 − c), scaled to ψ(±1) = 0 and ψ(0) = 1, and continued
 * beyond ±1 by its quartic Taylor polynomial. Stencils may call the functions of this file.
 */
import { gaussRule, legendre } from "@isofront/linalg";
import { helper } from "@isofront/stencil";

const energy = (c: number): number => c * Math.log(c) + (1 - c) * Math.log(1 - c) + 3 * c * (1 - c);

/** c = ½ + spread · φ, so that the wells lie at φ = ±1. */
const spread = Array.from({ length: 100 }).reduce<number>((s) => Math.tanh(3 * s) / 2, 0.5);
const [WELL, OTHER] = [0.5 + spread, 0.5 - spread];
const height = energy(0.5) - energy(WELL);
/** The second, third and fourth derivative of ψ at 1. */
const taylor = [1 / WELL + 1 / OTHER - 6, OTHER ** -2 - WELL ** -2, 2 * OTHER ** -3 + 2 * WELL ** -3].map(
  (derivative, n) => (derivative * spread ** (n + 2)) / height,
);

/** ψ″(±1). */
export const WELL_STIFFNESS = taylor[0];

/** Beyond this value, a thickness from the front, the profile says more about its ripples than about the distance. */
export const SATURATED = 0.9811;

/** ψ′. */
export const pull = helper(
  { spread, height, taylor },
  ({ spread, height, taylor }) =>
    (phi: number): number => {
      const beyond = Math.abs(phi) - 1;
      if (beyond >= 0)
        return (
          (phi < 0 ? -beyond : beyond) * (taylor[0] + beyond * (taylor[1] / 2 + (beyond * taylor[2]) / 6))
        );
      return (spread / height) * (Math.log((0.5 + spread * phi) / (0.5 - spread * phi)) - 6 * spread * phi);
    },
);

/** ψ″. */
export function pullSlope(phi: number): number {
  const beyond = Math.abs(phi) - 1;
  if (beyond >= 0) return taylor[0] + beyond * (taylor[1] + (beyond * taylor[2]) / 2);
  return (spread ** 2 / height) * (1 / (0.25 - (spread * phi) ** 2) - 6);
}

/** At rest, dφ/dx = 2√ψ with x in thicknesses. So x = tail · atanh φ + a smooth rest, of which `series` has the odd Legendre terms. */
const tail = Math.sqrt(2 / WELL_STIFFNESS);
const series = ((): number[] => {
  const slope = (phi: number): number =>
    0.5 / Math.sqrt((energy(0.5 + spread * phi) - energy(WELL)) / height) - tail / (1 - phi * phi);
  const rule = gaussRule(24);
  const moment = (k: number): number =>
    rule.reduce((sum, { xi, weight }) => sum + weight * slope(xi) * legendre(k, xi)[k], 0);
  return Array.from({ length: 10 }, (_, n) => moment(2 * n) - moment(2 * n + 2));
})();

const smoothPart = helper({ series }, ({ series }) => (phi: number): number => {
  const polynomials = [1, phi];
  for (let k = 2; k < 2 * series.length; k++)
    polynomials.push((2 - 1 / k) * phi * polynomials[k - 1] - (1 - 1 / k) * polynomials[k - 2]);
  return series.reduce((sum, weight, n) => sum + weight * polynomials[2 * n + 1], 0);
});

/** How many thicknesses from the front the profile at rest has a value between −1 and 1. */
export const depthOf = helper(
  { smoothPart, tail },
  ({ smoothPart, tail }) =>
    (phi: number): number =>
      (tail / 2) * Math.log((1 + phi) / (1 - phi)) + smoothPart(phi),
);

/** The profile at rest: the inverse of `depthOf`, by Newton's method in atanh φ with a rough slope. */
export const profileAt = helper({ smoothPart, tail }, ({ smoothPart, tail }) => (depth: number): number => {
  const tanh = (u: number): number => 1 - 2 / (1 + Math.exp(2 * u));
  const held = Math.max(-8, Math.min(depth, 8));
  let u = 2 * held;
  for (let turn = 0; turn < 6; turn++) {
    const phi = tanh(u);
    u -= (tail * u + smoothPart(phi) - held) / (tail + (0.5 - tail) * (1 - phi * phi));
  }
  return tanh(u);
});
