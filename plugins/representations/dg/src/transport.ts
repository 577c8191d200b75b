import { fixed, helper, input, output, scalar, stencil, type Input } from "@isofront/stencil";
import { timesCoordinate, type Basis } from "./basis.js";

/** The normal velocity on a face: mean + Σ slopes[b] · ξ_b. */
interface FaceVelocity {
  readonly mean: number;
  readonly slopes: readonly number[];
}

/** G on the low (−1) or high (1) face of a cell, in the modes that are constant along the axis. */
function trace({ modes, lines }: Basis, g: readonly number[], axis: number, side: number): number[] {
  return modes.map((mode, m) =>
    mode[axis] > 0 ? 0 : lines[axis][m].reduce((sum, n, k) => sum + side ** k * g[n], 0),
  );
}

/**
 * The flux u·G through a face, with G from the upwind side. Where u changes sign along the face, the jump is damped at
 * the speed of its slopes, which keeps the scheme stable with no need to find that place.
 */
const faceFlux = helper(
  { trace, timesCoordinate },
  ({ trace, timesCoordinate }) =>
    (basis: Basis, below: number[], above: number[], axis: number, u: FaceVelocity): number[] => {
      const [left, right] = [trace(basis, below, axis, 1), trace(basis, above, axis, -1)];
      const both = left.map((value, m) => value + right[m]);
      const damping = Math.max(
        Math.abs(u.mean),
        u.slopes.reduce((sum, slope) => sum + Math.abs(slope), 0),
      );
      const tilted = u.slopes.map((_, b) => timesCoordinate(basis, both, b));
      return left.map((value, m) =>
        u.slopes.reduce(
          (flux, slope, b) => flux + (slope / 2) * tilted[b][m],
          ((u.mean + damping) / 2) * value + ((u.mean - damping) / 2) * right[m],
        ),
      );
    },
);

/**
 * ∂G/∂t = −∇·(uG) + G ∇·u by discontinuous Galerkin, with no quadrature (Czajkowski and Desjardins). Along an axis,
 * with F = uG in the cell and k the degree of a mode,
 *
 *   dg_k/dt = (2k + 1)/h · [2 (F_(k−1) + F_(k−3) + …) − flux(high) + (−1)^k flux(low)].
 *
 * The last term of the equation vanishes in the paper's solenoidal flows. In the paper u is one number per face and
 * their mean in the cell. Weakness: where u varies, that is of order p + 1 no longer, and a constant G does not stay so.
 *
 * With `polynomial`, u is linear along each face, and in the cell it is the blend of its two faces plus
 * bulge · (ξ² − 1). It is then continuous across faces, exact for a linear flow, and solenoidal at every point if the
 * face values are so on the grid.
 */
export const transportRate = stencil(
  "dg.transport",
  {
    faceFlux,
    timesCoordinate,
    basis: fixed<Basis>(),
    polynomial: fixed<boolean>(),
    h: [scalar],
    velocity: [input],
    coefficients: [input],
    rates: [output],
  },
  ({ faceFlux, timesCoordinate, axes, basis, polynomial, h, velocity, coefficients, rates }) => {
    const cell = (axis: number, steps: number): number[] => coefficients.map((mode) => mode.at(axis, steps));
    const g = cell(0, 0);
    const tilted = axes.map((b) => timesCoordinate(basis, g, b));
    /** The projection of (mean + Σ slopes[b] · ξ_b) · G. */
    const times = (mean: number, slopes: readonly number[]): number[] =>
      g.map((value, m) => slopes.reduce((sum, slope, b) => sum + slope * tilted[b][m], mean * value));

    const parts = axes.map((axis) => {
      const u = velocity[axis];
      const onFace = (face: Input): FaceVelocity => ({
        mean: face.here,
        slopes: axes.map((b) => (polynomial && b !== axis ? (face.at(b, 1) - face.at(b, -1)) / 4 : 0)),
      });
      const [low, high] = [onFace(u), onFace(u.shifted(axis, 1))];
      const bulge = polynomial ? (u.at(axis, -1) - low.mean - high.mean + u.at(axis, 2)) / 16 : 0;
      const stretch = (high.mean - low.mean) / 2;
      const twist = axes.map((b) => (b === axis ? bulge : (high.slopes[b] - low.slopes[b]) / 2));
      const level = times(
        (low.mean + high.mean) / 2 - bulge,
        axes.map((b) => (low.slopes[b] + high.slopes[b]) / 2),
      );
      const rising = timesCoordinate(basis, times(polynomial ? stretch : 0, twist), axis);
      const fluxLow = faceFlux(basis, cell(axis, -1), g, axis, low);
      const fluxHigh = faceFlux(basis, g, cell(axis, 1), axis, high);
      const change = basis.modes.map((mode, m) => {
        const [k, line] = [mode[axis], basis.lines[axis][m]];
        const below = line.filter((_, j) => j < k && (k - j) % 2 === 1);
        const within = below.reduce((sum, n) => sum + (level[n] + rising[n]), 0);
        return ((2 * k + 1) / h[axis]) * (2 * within - fluxHigh[line[0]] + (-1) ** k * fluxLow[line[0]]);
      });
      const spread = [stretch, ...twist.map((value, b) => (b === axis ? 2 * value : value))];
      return { change, spread: spread.map((value) => value * (2 / h[axis])) };
    });

    const divergence = parts[0].spread.map((_, n) => parts.reduce((sum, { spread }) => sum + spread[n], 0));
    const source = times(divergence[0], divergence.slice(1));
    rates.forEach((rate, m) => rate.set(parts.reduce((sum, { change }) => sum + change[m], source[m])));
  },
);
