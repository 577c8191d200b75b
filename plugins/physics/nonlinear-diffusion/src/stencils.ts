import type { LawFunction } from "@isofront/expression";
import type { TridiagonalRow } from "@isofront/linalg";
import {
  fixed,
  helper,
  input,
  maximum,
  minimum,
  output,
  scalar,
  stencil,
  sum,
  type Input,
} from "@isofront/stencil";

/**
 * The flux between two nodes is diffusivity · (their difference)/h + rest. Index i is the face
 * between nodes i and i + 1. The derivatives of β are central differences, over a step far below the error of the grid.
 */
export const findCoefficients = stencil(
  "nonlinearDiffusion.coefficients",
  {
    beta: fixed<LawFunction>(),
    firstOrder: fixed<boolean>(),
    h: scalar,
    x: scalar,
    time: scalar,
    scale: scalar,
    u: input,
    diffusivity: output,
    rest: output,
    least: minimum,
    most: maximum,
  },
  ({ beta, firstOrder, h, x, time, scale, u, diffusivity, rest, least, most }) => {
    const mean = (u.here + u.at(0, 1)) / 2;
    const [du, dx] = [1e-4 * (Math.abs(mean) + 1e-2 * scale), 1e-2 * h];
    const at = (place: number, value: number): number => beta([place], time, [value]);
    // β need not be defined below zero, if the solution is not.
    const low = mean >= 0 ? Math.max(mean - du, 0) : mean - du;
    const slope = (at(x, mean + du) - at(x, low)) / (mean + du - low);
    least.add(slope);
    most.add(slope);
    diffusivity.set(slope);
    rest.set((at(x + dx, mean) - at(x - dx, mean)) / (2 * dx) + (firstOrder ? at(x, mean) : 0));
  },
);

/**
 * The rate of a node as [weight of the node below, its own weight, that of the node above, the remainder]. `share` is its
 * width in cells: ½ at an end, and 0 where its value is given. `inner` is 1 on the faces within the domain.
 */
function rateRow(
  [h, share, inner, diffusivity, rest, drift, growth, source]: readonly Input[],
  axis: number,
): number[] {
  if (share.here === 0) return [0, 0, 0, 0];
  const width = share.here * h.here;
  // The drift enters as (f u)′ − f′ u, so only the rise of u across each face is left of it.
  const [below, above] = [-1, 0].map((k) =>
    inner.at(axis, k) > 0
      ? ((diffusivity.at(axis, k) < 0 ? 0 : diffusivity.at(axis, k)) / h.here +
          (k + 0.5) * drift.at(axis, k)) /
        width
      : 0,
  );
  const [lowRest, highRest] = [-1, 0].map((k) => (inner.at(axis, k) > 0 ? rest.at(axis, k) : 0));
  return [below, growth.here - below - above, above, (highRest - lowRest) / width + source.here];
}

export const findRate = stencil(
  "nonlinearDiffusion.rate",
  { rateRow, terms: [input], u: input, rate: output, lowest: minimum, highest: maximum, stiffness: maximum },
  ({ rateRow, terms, u, rate, lowest, highest, stiffness }) => {
    const [below, own, above, remainder] = rateRow(terms, 0);
    rate.set(below * u.at(0, -1) + own * u.here + above * u.at(0, 1) + remainder);
    lowest.add(rate.here);
    highest.add(rate.here);
    stiffness.add(Math.abs(below) + Math.abs(above) - own);
  },
);

/** u − weight · rate = known, for the inputs `weight`, `known` and then the terms of the rate. */
export const implicitRow = helper(
  { rateRow },
  ({ rateRow }): TridiagonalRow =>
    ([weight, known, ...terms], axis) => {
      const [below, own, above, remainder] = rateRow(terms, axis).map((entry) => weight.here * entry);
      return [-below, 1 - own, -above, known.here + remainder];
    },
);

/** Takes the next iterate, and finds by how much it differs from the last. */
export const accept = stencil(
  "nonlinearDiffusion.accept",
  { u: scalar, iterate: output, change: maximum, size: maximum },
  ({ u, iterate, change, size }) => {
    change.add(Math.abs(u - iterate.here));
    size.add(Math.abs(u));
    iterate.set(u);
  },
);

/** The trapezoidal sum, which the scheme conserves, and the range. */
export const sumUp = stencil(
  "nonlinearDiffusion.sum",
  { inner: input, u: scalar, total: sum, least: minimum, most: maximum },
  ({ inner, u, total, least, most }) => {
    total.add((u * (inner.here + inner.at(0, -1))) / 2);
    least.add(u);
    most.add(u);
  },
);

/** The least of three changes in a row that alternate in sign, where central differences of the drift can cause that. */
export const findZigzag = stencil(
  "nonlinearDiffusion.zigzag",
  { h: scalar, drift: scalar, diffusivity: scalar, u: input, height: maximum },
  ({ h, drift, diffusivity, u, height }) => {
    const [a, b, c] = [0, 1, 2].map((i) => u.at(0, i + 1) - u.at(0, i));
    const isRipple = a * b < 0 && b * c < 0 && Math.abs(drift) * h > 2 * diffusivity;
    height.add(isRipple ? Math.min(Math.abs(a), Math.abs(b), Math.abs(c)) : 0);
  },
);
