import type { GridField, Solids } from "@isofront/grid";
import { input, optional, scalar, stencil, sum, type BoxList } from "@isofront/stencil";
import { godunov } from "./derivatives.js";

const sumDepartures = stencil(
  "levelSet.distortion",
  { godunov, h: [scalar], phi: input, solidDistance: optional(scalar), departures: sum, cells: sum },
  ({ godunov, axes, h, phi, solidDistance, departures, cells }) => {
    if (solidDistance !== undefined && solidDistance <= 0) return;
    const neighbours = axes.flatMap((a) => [phi.at(a, -1), phi.at(a, 1)]);
    if (!(phi.here < 0 ? Math.max(...neighbours) >= 0 : Math.min(...neighbours) < 0)) return;
    // Slopes that look towards the front are not fooled by the ridge in a thin film. They are made second order
    // where that is safe, so that curvature alone does not count as distortion.
    const slopes = axes.map((a) =>
      [-1, 1].map((side) => {
        const [own, next] = [0, side].map((k) => phi.at(a, k - 1) - 2 * phi.at(a, k) + phi.at(a, k + 1));
        const bend = Math.abs(own) < Math.abs(next) ? own : next;
        return (side * (phi.at(a, side) - phi.here - bend / 2)) / h[a];
      }),
    );
    const steepness = godunov(slopes, phi.here >= 0);
    departures.add(((2 * (steepness - 1)) / (steepness + 1)) ** 4);
    cells.add(1);
  },
);

/**
 * Prepares to measure how far a field is from a distance: about |ln |∇φ||, in the 4-norm over the cells beside the
 * front, so that a strained part of a long front still shows. The measure is NaN if there is no front.
 */
export function prepareDistortion(
  phi: GridField,
  boxes?: BoxList,
  spacing = phi.mesh.widths,
  solids?: Solids,
): () => number {
  const call = phi.mesh.bind(sumDepartures, { h: spacing, phi, solidDistance: solids?.distance }, boxes);
  return () => {
    const { departures, cells } = call.run();
    return (departures / cells) ** 0.25;
  };
}
