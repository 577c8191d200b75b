/**
 * The conservative Allen-Cahn equation for a phase c, which is 1 inside and 0 outside (after Chiu and Lin, 2011):
 *
 *   ∂c/∂t + ∇·(uc) = ∇·Γ(ε∇c + c(1 − c) n).
 *
 * Diffusion and sharpening balance where c = 1/(1 + exp(d/ε)), with d the signed distance. The sharpening and the normal
 * n are taken from d, which is smooth where c is steep (after Jain, 2022). Differences are central, and of second order.
 * Its weakness is that features thinner than a few ε bead up or dissolve, and that a stretched profile sheds faint specks.
 */
import { input, maximum, output, scalar, stencil, type Input } from "@isofront/stencil";

export const toPhase = stencil(
  "phaseField.phase",
  { width: scalar, distance: scalar, phase: output },
  ({ width, distance, phase }) => phase.set((1 - Math.tanh(distance / (2 * width))) / 2),
);

export const toDistance = stencil(
  "phaseField.distance",
  { width: scalar, phase: scalar, distance: output },
  ({ width, phase, distance }) =>
    distance.set(width * Math.log(Math.max(1 - phase, 1e-14) / Math.max(phase, 1e-14))),
);

export const findFastest = stencil(
  "phaseField.fastest",
  { velocity: [scalar], fastest: maximum },
  ({ velocity, fastest }) => fastest.add(Math.hypot(...velocity)),
);

/** The flux through the face on the low side of a cell, along each axis. */
export const findFlux = stencil(
  "phaseField.flux",
  {
    h: [scalar],
    width: scalar,
    mobility: scalar,
    inner: [scalar],
    velocity: [scalar],
    phase: input,
    distance: input,
    flux: [output],
  },
  ({ axes, h, width, mobility, inner, velocity, phase, distance, flux }) => {
    // Normals are found at cells and averaged. Found on the faces themselves, they let a chequerboard grow.
    const normal = (d: Input, a: number): number => {
      const slopes = axes.map((b) => (d.at(b, 1) - d.at(b, -1)) / (2 * h[b]));
      return slopes[a] / (Math.hypot(...slopes) + 1e-30);
    };
    for (const a of axes) {
      const mean = (field: Input): number => (field.at(a, -1) + field.here) / 2;
      const n = (normal(distance.shifted(a, -1), a) + normal(distance, a)) / 2;
      const sharpening = (n * (1 - Math.tanh(mean(distance) / (2 * width)) ** 2)) / 4;
      const diffusion = (width * (phase.here - phase.at(a, -1))) / h[a];
      flux[a].set(velocity[a] * mean(phase) - inner[a] * mobility * (diffusion + sharpening));
    }
  },
);

/** −∇·flux + c∇·u. The last term is zero in an incompressible flow; in another, it lets the inside swell. */
export const findRate = stencil(
  "phaseField.rate",
  { h: [scalar], cell: scalar, face: [input], velocity: [input], phase: scalar, flux: [input], rate: output },
  ({ axes, h, cell, face, velocity, phase, flux, rate }) => {
    const outflow = (a: number, side: number): number =>
      face[a].at(a, side) * (flux[a].at(a, side) - phase * velocity[a].at(a, side));
    rate.set(axes.reduce((total, a) => total + (outflow(a, 0) - outflow(a, 1)) / (cell * h[a]), 0));
  },
);
