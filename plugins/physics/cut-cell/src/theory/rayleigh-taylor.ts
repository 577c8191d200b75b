import { checkWave, type LayeredWave } from "./layers.js";

/**
 * The rate s at which a small wave between two deep viscous fluids at rest grows, as e^(st), or 0 if it does not.
 *
 * After Chandrasekhar (1961). With shares a = ρ/(ρ₁ + ρ₂), 1 being the lower fluid, q = √(k² + s/ν), D = a₁ν₁ − a₂ν₂ and
 * the inviscid rate s₀² = (a₂ − a₁)gk − σk³/(ρ₁ + ρ₂), it is the root of
 * (s₀²/s² − 1)(a₂q₁ + a₁q₂ − k) − 4k a₁a₂ + 4k²D(a₂q₁ − a₁q₂ + k(a₁ − a₂))/s + 4k³D²(q₁ − k)(q₂ − k)/s².
 */
export function rayleighTaylorGrowth(wave: LayeredWave): number {
  checkWave(wave, ["density", "viscosity"]);
  const { wavenumber: k, lower, upper, gravity = 0, surfaceTension = 0 } = wave;
  const total = lower.density + upper.density;
  const [a1, a2] = [lower.density / total, upper.density / total];
  const contrast = (lower.viscosity - upper.viscosity) / total;
  const inviscid = (a2 - a1) * gravity * k - (surfaceTension * k ** 3) / total;
  if (inviscid <= 0) return 0;
  const residual = (s: number): number => {
    // q − k, in a form that keeps its digits in creeping flow.
    const [e1, e2] = [lower, upper].map(({ density, viscosity }) => {
      const excess = (s * density) / viscosity;
      return excess / (Math.sqrt(k * k + excess) + k);
    });
    const driven = (inviscid / s ** 2 - 1) * (a2 * e1 + a1 * e2) - 4 * k * a1 * a2;
    return driven + (4 * k * k * contrast * (a2 * e1 - a1 * e2 + (k * contrast * e1 * e2) / s)) / s;
  };
  let [low, high] = [0, Math.sqrt(inviscid)];
  while (high - low > 1e-14 * high) {
    const middle = (low + high) / 2;
    if (residual(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
