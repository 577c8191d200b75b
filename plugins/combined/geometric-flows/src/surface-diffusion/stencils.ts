import { faceGradient } from "@isofront/grid";
import { fixed, input, output, scalar, stencil, type Input } from "@isofront/stencil";
import type { EnergyGradient } from "./energy.js";

const faces = {
  faceGradient,
  h: [scalar],
  epsilon: scalar,
  open: [scalar],
  weights: [scalar],
  u: input,
  flux: [output],
} as const;

/**
 * ∂γ/∂p through the low faces. `outward` is the sign of ∇u in the normal. On a ridge of u the gradient at a face may vanish
 * while those around it do not, and the steps would then shrink with ε. So ε is raised by `blunting` times the change of
 * slope from cell to cell, which is of second order in H elsewhere.
 */
export const findTension = stencil(
  "surfaceDiffusion.tension",
  { ...faces, gradient: fixed<EnergyGradient>(), outward: fixed<number>(), blunting: fixed<number>() },
  ({ faceGradient, axes, h, epsilon, open, weights, u, flux, gradient, outward, blunting }) => {
    const kink = (cell: Input): number =>
      axes.reduce((sum, b) => sum + ((cell.at(b, -1) - 2 * cell.here + cell.at(b, 1)) / h[b]) ** 2, 0);
    for (const a of axes) {
      const normal = faceGradient(u, a, h).map((slope) => outward * slope);
      const raised =
        blunting > 0
          ? Math.sqrt(epsilon ** 2 + (blunting ** 2 * (kink(u) + kink(u.shifted(a, -1)))) / 2)
          : epsilon;
      flux[a].set(open[a] > 0 ? outward * weights[a] * gradient(normal, raised, a) : 0);
    }
  },
);

/** P∇H, for the gradients of u and H at one place. */
function project(p: readonly number[], rise: readonly number[], epsilon: number): number[] {
  const squared = p.reduce((sum, slope) => sum + slope * slope, epsilon ** 2);
  const along = p.reduce((sum, slope, a) => sum + slope * rise[a], 0);
  return p.map((slope, a) => (squared * rise[a] - slope * along) / Math.sqrt(squared));
}

/**
 * P∇H through the low faces, from the gradients there. Weakness: those are sharper across a face than along it, so
 * where H changes quickly from level to level, some of that passes for a change along a level.
 */
export const transportAtFaces = stencil(
  "surfaceDiffusion.faceTransport",
  { ...faces, project, curvature: input },
  ({ faceGradient, project, axes, h, epsilon, open, weights, u, flux, curvature }) => {
    for (const a of axes) {
      const whole = project(faceGradient(u, a, h), faceGradient(curvature, a, h), epsilon);
      flux[a].set(open[a] > 0 ? weights[a] * whole[a] : 0);
    }
  },
);

/** The mean of a field over a cell and its neighbours on one side, along all axes but one. */
function meanAcross(field: Input, axes: readonly number[], except: number, side: number): number {
  const cells = axes.reduce(
    (all, a) => (a === except ? all : all.flatMap((c) => [c, c.shifted(a, side)])),
    [field],
  );
  return cells.reduce((sum, cell) => sum + cell.here, 0) / cells.length;
}

/**
 * P∇H at the low corners, where all parts of a gradient are equally sharp (after Günter, Yu, Krüger and Lackner, 2005).
 * The flux is then at a right angle to the discrete ∇u, so that ∫u² is kept as well as ∫u.
 */
export const transportAtCorners = stencil(
  "surfaceDiffusion.cornerTransport",
  { meanAcross, project, h: [scalar], epsilon: scalar, u: input, curvature: input, corners: [output] },
  ({ meanAcross, project, axes, h, epsilon, u, curvature, corners }) => {
    const gradient = (field: Input): number[] =>
      axes.map(
        (a) => (meanAcross(field, axes, a, -1) - meanAcross(field.shifted(a, -1), axes, a, -1)) / h[a],
      );
    project(gradient(u), gradient(curvature), epsilon).forEach((part, a) => corners[a].set(part));
  },
);

/** The flux through each low face, as the mean of those at its corners. */
export const gatherCorners = stencil(
  "surfaceDiffusion.gather",
  { meanAcross, open: [scalar], weights: [scalar], corners: [input], flux: [output] },
  ({ meanAcross, axes, open, weights, corners, flux }) => {
    for (const a of axes) flux[a].set(open[a] > 0 ? weights[a] * meanAcross(corners[a], axes, a, 1) : 0);
  },
);

export const diverge = stencil(
  "surfaceDiffusion.divergence",
  { h: [scalar], factor: scalar, weight: scalar, flux: [input], result: output },
  ({ axes, h, factor, weight, flux, result }) =>
    result.set(
      (factor / weight) * axes.reduce((sum, a) => sum + (flux[a].at(a, 1) - flux[a].here) / h[a], 0),
    ),
);
