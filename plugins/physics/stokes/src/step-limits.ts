import type { StepLimit } from "@isofront/kernel";
import type { Options } from "./options.js";
import type { Unknowns } from "./unknowns.js";

/**
 * The limits of a front that moves explicitly. A wave of number k on it grows or decays at the rate
 * (σk ± Δρg/k) / 2(μ₁ + μ₂): tension acts fastest on the shortest wave, and buoyancy on the longest.
 */
export function frontLimits(
  { grid, extent }: Unknowns,
  { inside, outside, surfaceTension, gravity = [0], viscosityJump }: Options,
  stiffSurrounds: boolean,
): StepLimit[] {
  if (!inside) return [];
  const total = inside.viscosity + outside.viscosity;
  // The error of the tension pushes a stiff body as a whole, and a harmonic mean leaves the front itself weak.
  const isHeld = stiffSurrounds && viscosityJump !== "harmonic";
  const atFront = isHeld ? total : Math.min(total, 8 * Math.min(inside.viscosity, outside.viscosity));
  const capillary = (Math.min(...grid.spacing) * atFront) / surfaceTension;
  const buoyancy = Math.abs(inside.density - outside.density) * Math.hypot(...gravity);
  return [
    { name: "capillary", step: capillary, stable: (4 * capillary * total) / atFront },
    { name: "buoyancy", step: (Math.PI * total) / (buoyancy * extent) },
  ];
}
