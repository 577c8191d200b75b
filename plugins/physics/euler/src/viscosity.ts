import type { FlowOf, Flux, Gas } from "@isofront/gas-dynamics";
import type { Input } from "@isofront/stencil";

/** What the viscous flux through a cell's low face depends on. Lists have the face's normal first. */
export interface ViscousFace {
  readonly axes: readonly number[];
  readonly h: readonly number[];
  readonly flow: FlowOf<Input>;
  readonly gas: Gas;
  readonly viscosity: number;
  /** μ/Pr. */
  readonly conduction: number;
  /** The growth of a ring's or a shell's area per length of radius, and per area. */
  readonly spreading: Input;
}

/**
 * −τ·n and −(τ·u + (μ/Pr)∇h)·n by central differences, with τ = μ(∇u + ∇uᵀ − ⅔ ∇·u). For a stiffened gas the enthalpy
 * h is cₚT. Round an axis the hoop stress adds 2μ ∂(u/r)/∂r to the radial force, which therefore acts like a pressure.
 * Second order. Weakness: it is explicit, so the step falls as h².
 */
export function viscousFlux({ axes, h, flow, gas, viscosity, conduction, spreading }: ViscousFace): Flux {
  const { density, velocity, pressure } = flow;
  const [normal] = axes;
  const mean = (at: (steps: number) => number): number => 0.5 * (at(-1) + at(0));
  const slope = (part: number, along: number): number => {
    const u = velocity[part];
    if (along === 0) return (u.here - u.at(normal, -1)) / h[0];
    return (
      mean((k) => u.shifted(normal, k).at(axes[along], 1) - u.shifted(normal, k).at(axes[along], -1)) /
      (2 * h[along])
    );
  };
  const hoop = mean((k) => spreading.at(normal, k) * velocity[axes.indexOf(0)].at(normal, k));
  const divergence = axes.reduce((total, _, a) => total + slope(a, a), hoop);
  const stress = axes.map(
    (_, a) => viscosity * (slope(a, 0) + slope(0, a) - (a === 0 ? (2 / 3) * divergence : 0)),
  );
  const enthalpy = (k: number): number =>
    (gas.energy(density.at(normal, k), pressure.at(normal, k)) +
      (gas.cutOff === undefined ? pressure.at(normal, k) : Math.max(pressure.at(normal, k), gas.cutOff))) /
    density.at(normal, k);
  const work = stress.reduce((total, part, a) => total + part * mean((k) => velocity[a].at(normal, k)), 0);
  const pull = stress[0] + (normal === 0 ? 2 * viscosity * hoop : 0);
  return {
    mass: 0,
    momentum: stress.map((part, a) => (a === 0 ? -pull : -part)),
    energy: -work - (conduction * (enthalpy(0) - enthalpy(-1))) / h[0],
    pressure: -pull,
  };
}
