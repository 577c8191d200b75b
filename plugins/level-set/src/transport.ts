import { input, optional, output, scalar, stencil } from "@isofront/stencil";
import { bending, godunov, oneSided } from "./derivatives.js";

/**
 * ∂φ/∂t = −u·∇φ − F|∇φ| + bκ|∇φ| (Osher and Sethian, 1988): upwind, Godunov and central differences in turn.
 * Weakness: it is not conservative, so features near the size of a cell lose volume.
 */
export const levelSetRate = stencil(
  "levelSet.rate",
  {
    oneSided,
    godunov,
    bending,
    h: [scalar],
    radius: optional(scalar),
    phi: input,
    velocity: optional([scalar]),
    normalSpeed: optional(scalar),
    curvature: optional(scalar),
    rate: output,
  },
  ({ oneSided, godunov, bending, axes, h, radius, phi, velocity, normalSpeed, curvature, rate }) => {
    let change = 0;
    if (velocity !== undefined) {
      for (const a of axes) change -= velocity[a] * oneSided(phi, a, h[a], velocity[a] > 0);
    }
    if (normalSpeed !== undefined) {
      const derivatives = axes.map((a) => [oneSided(phi, a, h[a], true), oneSided(phi, a, h[a], false)]);
      change -= normalSpeed * godunov(derivatives, normalSpeed > 0);
    }
    if (curvature !== undefined) change += curvature * bending(phi, axes, h, radius).mean;
    rate.set(change);
  },
);
