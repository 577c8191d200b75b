/**
 * The velocity is linear within the merged cells and the ghosts. Were it constant, each step would mix away its
 * differences along the front, and the fluxes would add ρc times them to the pressure: in a liquid, a strong false drag.
 * A gradient lists, for each axis in turn, the change of each part of the velocity per cell.
 */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import { minmod, monotonisedCentral } from "@isofront/reconstruction";
import { input, output, scalar, stencil } from "@isofront/stencil";

/** A velocity at an offset in cells. Stencils may call it. */
export function carried(
  velocity: readonly number[],
  gradient: readonly number[],
  offset: readonly number[],
): number[] {
  return velocity.map((part, b) =>
    offset.reduce((total, cells, a) => total + cells * gradient[a * velocity.length + b], part),
  );
}

/** Limited differences among a material's own cells: central ones, or one-sided where the front is in the way. */
export const findSlopes = stencil(
  "conservative.slopes",
  { minmod, monotonisedCentral, distance: input, velocity: [input], slopes: [output] },
  ({ axes, minmod, monotonisedCentral, distance, velocity, slopes }) => {
    for (const a of axes) {
      const isOwn = (k: number): boolean => distance.at(a, k) < 0;
      velocity.forEach((part, b) => {
        const [farLow, low, high, farHigh] = [-1, 0, 1, 2].map((k) => part.at(a, k) - part.at(a, k - 1));
        const fromLow = isOwn(-1) && isOwn(-2) ? minmod(low, 2 * farLow) : 0;
        const fromHigh = isOwn(1) && isOwn(2) ? minmod(high, 2 * farHigh) : 0;
        const slope = isOwn(-1) && isOwn(1) ? monotonisedCentral(low, high) : fromLow + fromHigh;
        slopes[a * axes.length + b].set(isOwn(0) ? slope : 0);
      });
    }
  },
);

/** Continues the velocity from the first layer of ghosts into the second, which the slopes in the first depend on. */
export const continueVelocity = stencil(
  "conservative.continueVelocity",
  {
    neighbours,
    totalWeight,
    meanOf,
    h: [scalar],
    distance: input,
    first: { velocity: [input], layer: input },
    gradient: [input],
    velocity: [output],
  },
  ({ axes, neighbours, totalWeight, meanOf, h, distance, first, gradient, velocity }) => {
    if (distance.here < 0 || first.layer.here !== 2) return;
    const nearer = neighbours(h, (a, side) =>
      first.layer.at(a, side) === 1 ? (distance.here - distance.at(a, side)) ** 2 : 0,
    );
    if (!(totalWeight(nearer) > 0)) return;
    velocity.forEach((part, b) =>
      part.set(
        meanOf(
          nearer,
          (a, side) => first.velocity[b].at(a, side) - side * gradient[a * axes.length + b].at(a, side),
        ),
      ),
    );
  },
);
