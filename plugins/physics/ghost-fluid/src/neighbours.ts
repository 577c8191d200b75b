/** What the stencils of the couplings share. */
import { meanOf, type Neighbour } from "@isofront/distance/internal";
import { stateAt, type FlowOf, type FlowState } from "@isofront/gas-dynamics";
import { helper, type Input } from "@isofront/stencil";

/** The mean state of some neighbours, with each pressure carried to this cell as in a fluid at rest. */
export const meanState = helper(
  { meanOf, stateAt },
  ({ meanOf, stateAt }) =>
    (
      around: readonly Neighbour[],
      flow: FlowOf<Input>,
      h: readonly number[],
      gravity: readonly number[],
    ): FlowState => ({
      density: meanOf(around, (a, side) => flow.density.at(a, side)),
      velocity: flow.velocity.map((part) => meanOf(around, (a, side) => part.at(a, side))),
      pressure: meanOf(around, (a, side) => {
        const { density, pressure } = stateAt(flow, a, side);
        return pressure - side * h[a] * gravity[a] * density;
      }),
    }),
);

/**
 * The unit normal out of a material, by central differences: one-sided at a boundary, and towards the nearer front
 * where the cell lies between two. `inner` is 0 on faces that are boundaries.
 */
export function normalOf(distance: Input, h: readonly number[], inner: readonly Input[]): number[] {
  const gradient = h.map((width, a) => {
    const [low, high] = [distance.here - distance.at(a, -1), distance.at(a, 1) - distance.here];
    const isBetween =
      distance.at(a, -1) < 0 !== distance.here < 0 && distance.at(a, 1) < 0 !== distance.here < 0;
    const central = (low + high) * (1.5 - 0.5 * (inner[a].here + inner[a].at(a, 1)));
    return (isBetween ? (Math.abs(low) > Math.abs(high) ? low : high) : central) / width;
  });
  const length = Math.hypot(...gradient);
  return gradient.map((part) => (length > 0 ? part * (1 / length) : 0));
}

/** h over the least radius of the level surface: h∇²φ, or in 3D the greater principal curvature, from the norm of ∇∇φ. */
export function bendOf(distance: Input, h: readonly number[]): number {
  const straight = h.map((width, a) => (distance.at(a, -1) - 2 * distance.here + distance.at(a, 1)) / width);
  const total = straight.reduce((sum, part) => sum + part);
  if (h.length < 3) return total;
  const squares = straight.reduce((sum, part, a) => {
    const b = (a + 1) % 3;
    const rise = (k: number): number => distance.shifted(a, k).at(b, 1) - distance.shifted(a, k).at(b, -1);
    return sum + part ** 2 + (rise(1) - rise(-1)) ** 2 / (8 * h[a] * h[b]);
  }, 0);
  return 0.5 * (total + Math.sqrt(Math.max(0, 2 * squares - total ** 2)));
}

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((total, part, axis) => total + part * b[axis], 0);
}

/** A vector with another part along a normal. */
export const withNormalPart = helper(
  { dot },
  ({ dot }) =>
    (vector: readonly number[], normal: readonly number[], wanted: number): number[] =>
      vector.map((part, a) => part - dot(vector, normal) * normal[a] + wanted * normal[a]),
);
