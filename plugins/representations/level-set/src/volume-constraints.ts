/** Two forms of the constraint of Sussman and Fatemi (1999), which holds the volume in each cell during a reinitialisation. */
import type { GridField } from "@isofront/grid";
import {
  input,
  output,
  scalar,
  stencil,
  type BoxList,
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";

/** The quartic interpolant, which is as accurate as WENO5, at an offset in cells along each axis. */
function interpolate(field: Input, offset: readonly number[]): number {
  const nodes = [-2, -1, 0, 1, 2];
  const weights = offset.map((t) =>
    nodes.map((k) => nodes.reduce((weight, m) => (m === k ? weight : weight * (t - m) * (1 / (k - m))), 1)),
  );
  const along = (cell: Input, axis: number): number =>
    axis === offset.length
      ? cell.here
      : nodes.reduce((sum, k, n) => sum + weights[axis][n] * along(cell.shifted(axis, k), axis + 1), 0);
  return along(field, 0);
}

/** In each cell that the front cuts, the offset of the front's point along the gradient, by Newton's method, and φ there. */
const findFront = stencil(
  "reinitialise.front",
  { interpolate, phi: input, cut: output, offset: [output], held: output },
  ({ interpolate, axes, phi, cut, offset, held }) => {
    cut.set(0);
    const gradient = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2);
    if (!(Math.abs(phi.here) < gradient.reduce((sum, g) => sum + Math.abs(g) / 2, 0))) return;
    const squared = gradient.reduce((sum, g) => sum + g * g, 0);
    let length = -phi.here / squared;
    for (let turn = 0; turn < 2; turn++)
      length -=
        interpolate(
          phi,
          gradient.map((g) => length * g),
        ) / squared;
    for (const a of axes) offset[a].set(length * gradient[a]);
    held.set(
      interpolate(
        phi,
        gradient.map((g) => length * g),
      ),
    );
    // At a kink the search may leave the cell, which then goes unconstrained.
    if (length ** 2 * squared < 1) cut.set(1);
  },
);

/**
 * The correction λδ(φ⁰)|∇φ⁰| of Sussman and Fatemi (1999), with λ = −∫δ(φ⁰)(φ − φ⁰) ÷ ∫δ(φ⁰)²|∇φ⁰| over one cell, which
 * keeps the volume in that cell to first order. Here δ is sharp in the first integral, and its mean over the cell
 * elsewhere. The correction is then minus the mean of φ − φ⁰ over the cell's piece of the front, taken at one point.
 * A smoothed δ would hold φ at φ⁰ throughout its width, and so keep a distorted field from becoming a distance.
 */
const constrain = stencil(
  "reinitialise.constraint",
  { interpolate, phi: input, held: scalar, cut: scalar, offset: [scalar], change: output },
  ({ interpolate, phi, held, cut, offset, change }) =>
    change.set(cut > 0 ? held - interpolate(phi, offset) : 0),
);

/**
 * The same correction with δ = S′(φ⁰) of the smoothed sign, and integrals by Simpson's rule on the 3ᵈ cells around
 * (Duchamp de Lageneste and Pitsch, 2002). That δ never vanishes, so it acts only where φ⁰ changes sign among them.
 * Weakness: it takes φ⁰ to be close to a distance, and moves the front of one that is not.
 */
const constrainSmoothly = stencil(
  "reinitialise.smoothedConstraint",
  { h: [scalar], phi: input, before: input, change: output },
  ({ axes, h, phi, before, change }) => {
    const block = axes.reduce(
      (cells, a) =>
        cells.flatMap(({ now, then, weight }) =>
          [-1, 0, 1].map((k) => ({
            now: now.shifted(a, k),
            then: then.shifted(a, k),
            weight: k === 0 ? 4 * weight : weight,
          })),
        ),
      [{ now: phi, then: before, weight: 1 }],
    );
    const values = block.map(({ then }) => then.here);
    change.set(0);
    if (!(Math.min(...values) < 0 && Math.max(...values) >= 0)) return;
    const width = Math.max(...h);
    const delta = (cell: Input): number => {
      const root = Math.sqrt(1 + (cell.here / width) ** 2);
      return 1 / (root * root * root);
    };
    const force = (cell: Input): number =>
      delta(cell) * Math.hypot(...axes.map((a) => (cell.at(a, 1) - cell.at(a, -1)) / (2 * h[a])));
    const gained = block.reduce(
      (sum, { now, then, weight }) => sum + weight * delta(then) * (now.here - then.here),
      0,
    );
    const response = block.reduce(
      (sum, { then, weight }) => sum + weight * delta(then) * force(then),
      1e-100,
    );
    change.set((-force(before) * gained) / response);
  },
);

/** `begin` reads the front from φ = φ⁰, and `correct` sets `change` to the correction after a pseudo-step. */
export type VolumeConstraint = (
  phi: GridField,
  change: GridField,
  h: readonly Source[],
  boxes: BoxList | undefined,
) => { begin(): void; correct: Call };

export const CONSTRAINTS: Readonly<Record<"sharp" | "smoothed", VolumeConstraint>> = {
  sharp(phi, change, _, boxes) {
    const grid = phi.mesh;
    const [cut, held] = [grid.field("cut"), grid.field("held")];
    const offset = grid.field("offset", { components: grid.dimension }).components;
    const find = grid.bind(findFront, { phi, cut, offset, held }, boxes);
    return {
      begin: () => void find.run(),
      correct: grid.bind(constrain, { phi, held, cut, offset, change }, boxes),
    };
  },
  smoothed(phi, change, h, boxes) {
    const before = phi.mesh.field("before", { ghosts: phi.ghosts });
    const correct = phi.mesh.bind(constrainSmoothly, { h, phi, before, change }, boxes);
    return { begin: () => before.values.set(phi.values), correct };
  },
};
