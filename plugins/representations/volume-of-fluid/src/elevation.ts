import type { GridField } from "@isofront/grid";
import { output, scalar, stencil, type Bound, type BoxList, type Source } from "@isofront/stencil";
import { holdsFront, isCut, seenFrom } from "./cells.js";
import { prepareFrontValues } from "./front-values.js";
import { columnHeight, columnSource } from "./heights.js";
import { facetCentroid, hasDirection, planeOf } from "./plane.js";

const projection = { direction: [scalar], centre: [scalar], elevation: output };

const atCentres = stencil("volumeOfFluid.centreElevation", projection, ({ direction, centre, elevation }) =>
  elevation.set(direction.reduce((total, part, a) => total + part * centre[a], 0)),
);

/** The point of the front is the mean of those in the cell's columns that lie near the normal, or else its facet's centroid. */
const atFront = stencil(
  "volumeOfFluid.frontElevation",
  {
    uses: { columnHeight, facetCentroid, hasDirection, holdsFront, isCut, planeOf, seenFrom },
    source: columnSource,
    ...projection,
  },
  ({ uses, axes, source, direction, centre, elevation }) => {
    const { columnHeight, facetCentroid, hasDirection, holdsFront, isCut, planeOf, seenFrom } = uses;
    const { fraction, h } = source;
    if (!holdsFront(fraction, axes)) return;
    const plane = planeOf((offset) => seenFrom(fraction, axes, offset).here, axes);
    const square = plane.normal.reduce((sum, part) => sum + part ** 2, 0);
    let offset = 0;
    let weights = 0;
    for (const axis of axes) {
      const weight = Math.max(plane.normal[axis] ** 2 - 0.2 * square, 0) ** 2;
      if (weight === 0) continue;
      const { found, height } = columnHeight(source, fraction, axis, plane.normal[axis] < 0 ? -1 : 1);
      if (!found) continue;
      offset += weight * direction[axis] * height;
      weights += weight;
    }
    if (weights > 0) offset /= weights;
    if (weights === 0 && isCut(fraction.here) && hasDirection(plane))
      offset = facetCentroid(plane).reduce((total, x, a) => total + direction[a] * x * h[a], 0);
    elevation.set(direction.reduce((total, part, a) => total + part * centre[a], offset));
  },
);

/** Prepares to set `elevation` to direction · x, with x a point of the front where that is near, and else the cell's centre. */
export function prepareElevation(
  elevation: GridField,
  direction: readonly Source[],
  source: Bound<typeof columnSource>,
  band: BoxList,
): () => void {
  const grid = elevation.mesh;
  const found = grid.workspace().field("frontElevation", { ghosts: 1 });
  const centre = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
  const everywhere = grid.bind(atCentres, { direction, centre, elevation });
  const near = grid.bind(atFront, { uses: {}, source, direction, centre, elevation: found }, band);
  const find = prepareFrontValues(elevation, band, found, () => near.run());
  return () => {
    everywhere.run();
    find();
  };
}
