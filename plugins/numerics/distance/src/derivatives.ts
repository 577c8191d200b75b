import { weno5 } from "@isofront/reconstruction";
import type { Scheme } from "@isofront/schemes";
import { helper, type Input } from "@isofront/stencil";

/** The derivative along an axis, biased to the low side or to the high side. */
export const oneSided = helper(
  { weno5 },
  ({ weno5 }) =>
    (phi: Input, axis: number, h: number, fromLow: boolean): number => {
      const slope = (k: number): number => (phi.at(axis, k + 1) - phi.at(axis, k)) / h;
      const upwind = (k: number): number => (fromLow ? slope(k - 1) : slope(-k));
      return weno5(upwind(-2), upwind(-1), upwind(0), upwind(1), upwind(2));
    },
);

/** The same derivative, by any scheme. */
export function derivativeBy(scheme: Scheme): typeof oneSided {
  const { reach, reconstructSlopes: reconstruct = scheme.reconstruct } = scheme;
  const offsets = Array.from({ length: 2 * reach }, (_, n) => n - reach);
  return helper(
    { reconstruct, offsets },
    ({ reconstruct, offsets }) =>
      (phi: Input, axis: number, h: number, fromLow: boolean): number => {
        const slope = (k: number): number => (phi.at(axis, k + 1) - phi.at(axis, k)) / h;
        return reconstruct(
          offsets.map((k) => (fromLow ? slope(k) : slope(-1 - k))),
          0,
        );
      },
  );
}

/** A monotone |∇φ|, with the arguments of Godunov's. It is compiled as part of a stencil. */
export type Hamiltonian = (derivatives: readonly (readonly number[])[], outward: boolean) => number;

/** Godunov's |∇φ|, from the low and high derivative along each axis, for a front that moves outward or inward. */
export function godunov(derivatives: readonly (readonly number[])[], outward: boolean): number {
  const sign = outward ? 1 : -1;
  return Math.sqrt(
    derivatives.reduce((total, [low, high]) => total + Math.max(sign * low, -sign * high, 0) ** 2, 0),
  );
}

/** The gradient and the Hessian, by second-order central differences. */
function centralDerivatives(
  phi: Input,
  axes: readonly number[],
  h: readonly number[],
): { gradient: number[]; hessian: number[][] } {
  const slope = (cell: Input, a: number): number => (cell.at(a, 1) - cell.at(a, -1)) / (2 * h[a]);
  const second = (a: number, b: number): number =>
    a === b
      ? (phi.at(a, 1) - 2 * phi.here + phi.at(a, -1)) / h[a] ** 2
      : (slope(phi.shifted(b, 1), a) - slope(phi.shifted(b, -1), a)) / (2 * h[b]);
  return {
    gradient: axes.map((a) => slope(phi, a)),
    hessian: axes.map((a) => axes.map((b) => second(Math.min(a, b), Math.max(a, b)))),
  };
}

/** The shape of the level surface through a cell. */
export interface Bending {
  /** |∇φ|. */
  readonly steepness: number;
  /** κ|∇φ|, with κ = ∇·(∇φ/|∇φ|) the sum of the principal curvatures. */
  readonly mean: number;
  /** K|∇φ|², with K their product. */
  readonly gaussian: number;
}

/** The curvatures of a level surface, to second order. With a `radius`, the surface is one of revolution. */
export const bending = helper(
  { centralDerivatives },
  ({ centralDerivatives }) =>
    (phi: Input, axes: readonly number[], h: readonly number[], radius?: number): Bending => {
      const { gradient, hessian } = centralDerivatives(phi, axes, h);
      const sum = (term: (axis: number) => number): number => axes.reduce((total, a) => total + term(a), 0);
      // At an extremum there is no normal. The floor makes it the mean over all directions, so a tiny drop can vanish.
      const floor = 1e-20;
      const squared = sum((a) => gradient[a] ** 2) + floor;
      const trace = sum((a) => hessian[a][a]);
      const turned = axes.map((a) => sum((b) => hessian[a][b] * gradient[b]));
      const along = (sum((a) => gradient[a] * turned[a]) + (floor * trace) / axes.length) / squared;
      const inPlane = trace - along;
      const around = radius === undefined ? 0 : gradient[0] / radius;
      const sumOfSquares =
        sum((a) => sum((b) => hessian[a][b] ** 2) - (2 * turned[a] ** 2) / squared) + along ** 2;
      const gaussian = axes.length === 3 ? (inPlane ** 2 - sumOfSquares) / 2 : inPlane * around;
      return { steepness: Math.sqrt(squared), mean: inPlane + around, gaussian };
    },
);
