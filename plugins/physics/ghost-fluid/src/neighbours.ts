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
