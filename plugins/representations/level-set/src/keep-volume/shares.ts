import { shareOf } from "@isofront/distance/internal";
import { input, optional, output, scalar, stencil, sum } from "@isofront/stencil";

export const findShares = stencil(
  "keepVolume.shares",
  { shareOf, weight: scalar, open: scalar, phi: input, share: optional(output), volume: sum },
  ({ shareOf, axes, weight, open, phi, share, volume }) => {
    const own = shareOf(phi, axes, 0);
    if (share !== undefined) share.set(own);
    volume.add(weight * open * own);
  },
);
