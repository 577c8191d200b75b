/** The velocity relative to a solid, w, at places beside its surface that are no unknowns. */
import type { Solids } from "@isofront/grid";
import { helper, input, scalar, type Bound, type Input, type Seen, type Source } from "@isofront/stencil";

/** In a signature: the faces about a solid. */
export const wall = {
  open: [input],
  faceDistance: [input],
  surfaceVelocity: [input],
  nearest: scalar,
  slipLengths: [scalar],
  /** ν/h. */
  viscousSpeed: input,
} as const;
export type Wall = Seen<typeof wall>;

/** What is bound to `wall`. */
export function wallOf(
  { faceDistance, surfaceVelocity, nearest, bodies }: Solids,
  open: readonly Source[],
  viscousSpeed: Source,
): Bound<typeof wall> {
  const slipLengths = bodies.map(({ slipLength }) => slipLength);
  return {
    open,
    faceDistance: faceDistance.components,
    surfaceVelocity: surfaceVelocity.components,
    nearest,
    slipLengths,
    viscousSpeed,
  };
}

/** A value on the face that lies some steps along an axis from this one. */
export type AtNeighbour = (axis: number, steps: number) => number;

export function slipLengthOf({ nearest, slipLengths }: Pick<Wall, "nearest" | "slipLengths">): number {
  return slipLengths.reduce((length, each, n) => (nearest === n ? each : length));
}

/**
 * The mean over the unknowns beside a face, weighted by their distance from the solid. 0 if there are none.
 * @param reach - Beyond 1, it takes the first two that it meets within so many steps along each way.
 */
export function meanBeside({ open, faceDistance }: Wall, a: number, value: AtNeighbour, reach = 1): number {
  let [total, weights] = [0, 0];
  open.forEach((_, b) => {
    for (const way of [-1, 1]) {
      for (let k = way; Math.abs(k) <= reach; k += way) {
        const counts = open[a].at(b, k) > 0 && (Math.abs(k) < 3 || open[a].at(b, way) === 0);
        total += counts ? faceDistance[a].at(b, k) * value(b, k) : 0;
        weights += counts ? faceDistance[a].at(b, k) : 0;
      }
    }
  });
  return weights > 0 ? total / weights : 0;
}

/**
 * 1 where the grid resolves the viscous layer, and 0 where the fluid slides along the wall as far as the grid can tell. The
 * profile is linear up to five wall units, where w h/ν is 25.
 */
export function adherence({ viscousSpeed }: Wall, a: number, relative: number): number {
  const speed = (viscousSpeed.here + viscousSpeed.at(a, -1)) / 2;
  return speed > 0 ? 1 / (1 + (relative / (25 * speed)) ** 2) : 0;
}

/** w at a distance from the solid, by a least-squares fit of the profile to the unknowns beside a face. */
export const profileAt = helper(
  { adherence, meanBeside, slipLengthOf },
  ({ adherence, meanBeside, slipLengthOf }) =>
    (own: Wall, velocity: readonly Input[], a: number, distance: number, reach = 1): number => {
      const { faceDistance, surfaceVelocity } = own;
      const relative = meanBeside(
        own,
        a,
        (b, k) => velocity[a].at(b, k) - surfaceVelocity[a].at(b, k),
        reach,
      );
      const slip = slipLengthOf(own);
      const known = meanBeside(own, a, (b, k) => faceDistance[a].at(b, k), reach) + slip;
      const share = known > 0 ? Math.max(-2, Math.min((distance + slip) / known, 1)) : 0;
      return relative * (1 - adherence(own, a, relative) * (1 - share));
    },
);
